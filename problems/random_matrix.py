"""Fletcher and Powell's trigonometric function with random matrices (Tables XII and XVIII).

The thesis does not print its random numbers. These come from SplitMix64 started at SEED, in the order
A and B (row by row), the optimum, and the start's distance from it.
"""

from collections.abc import Iterator

import numpy as np

from replica import Array, Setup
from replica.program.arithmetic import cos, sin

TITLE = "RANDOM MATRIX"
OPTIONS = {"N": (3, 1, 1000), "SEED": (1, 0, 2**31 - 1)}  # default, least, greatest


def splitmix64(state: int) -> Iterator[int]:
    """The 64-bit generator of Steele, Lea and Flood, which mixes even neighbouring seeds well."""
    while True:
        z = state = (state + 0x9E3779B97F4A7C15) % 2**64
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
        yield z ^ z >> 31


def INIT(setup: Setup) -> Array:
    n = setup.options["N"]
    numbers = splitmix64(setup.options["SEED"])
    real = setup.machine.real
    pi = real("3.14159265358979323846")

    def uniform(limit: float, count: int) -> Array:
        return setup.machine.array([limit * (real(next(numbers) >> 11) / 2**52 - 1.0) for _ in range(count)])

    a = uniform(100.0, n * n).reshape(n, n)
    b = uniform(100.0, n * n).reshape(n, n)
    setup.columns = np.ascontiguousarray(np.vstack([a.T, b.T]))
    setup.optimum = optimum = uniform(pi, n)
    setup.e = sums(optimum, setup.columns)
    return optimum + uniform(0.1 * pi, n)


def sums(x: Array, columns: Array) -> Array:
    """A sin x + B cos x, added column by column so that no BLAS decides the order."""
    angles = x.tolist()
    return np.asarray(np.add.reduce(columns * np.array([*map(sin, angles), *map(cos, angles)])[:, None], 0))


def EVAL(x: Array, setup: Setup) -> float:
    f = 0.0
    for residual in (setup.e - sums(x, setup.columns)).tolist():
        f += residual * residual
    return f
