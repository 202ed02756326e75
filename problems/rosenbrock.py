"""Rosenbrock's curved valley (Table IX)."""

from replica import Array, Setup

TITLE = "ROSENBROCK'S CURVED VALLEY"


def INIT(setup: Setup) -> list[float]:
    # The listing's -1.2 is a single-precision constant, and this was its value on the IBM 360.
    return [-1.1999998092651367, 1.0]


def EVAL(x: Array) -> float:
    a, x2 = map(float, x)
    b = a - 1.0
    c = a * a - x2
    return b * b + 100.0 * c * c
