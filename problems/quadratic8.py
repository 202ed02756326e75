"""A quadratic in eight variables with Hadamard eigenvectors (Tables VII, VIII and XVIII).

The thesis's formula lacks the factor 1/2: see docs/errata.md.
"""

import numpy as np

from replica import Array, Setup

TITLE = "EIGHT VARIABLE QUADRATIC"

OPTIMUM = np.array([2.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0])
CURVATURES = (1.0, 1025.0, 1281.0, 1345.0, 1361.0, 1365.0, 1366.0, 1367.0)
HADAMARD = np.array([[(-1.0) ** (i & j).bit_count() for j in range(8)] for i in range(8)])


def INIT(setup: Setup) -> list[float]:
    return [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0]


def EVAL(x: Array) -> float:
    # Added row by row, so that no BLAS decides the order. The matrix is symmetric.
    along = np.add.reduce(HADAMARD * (x - OPTIMUM)[:, None], 0)
    f = 0.0
    for z, curvature in zip(along.tolist(), CURVATURES, strict=True):
        f += curvature * z * z
    return f / 2.0
