"""SCS: the model's curvature matrix in the original variables."""

from collections.abc import Sequence

import numpy as np

from .arithmetic import Array, add_rows


def scs(sss: Array, cc: Sequence[float], n: int) -> Array:
    """[listing] AAA = S C S^T (III.4), where `sss[k]` is column k of S."""
    aaa = np.empty_like(sss)
    for i in range(n):  # DO 599
        ww = sss[:, i] * cc  # DO 369
        w = add_rows(sss[:, i:] * ww[:, None])  # DO 469, for every J of DO 569 at once
        aaa[i, i:] = w
        aaa[i:, i] = w
    return aaa
