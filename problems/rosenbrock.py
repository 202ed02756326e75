"""Rosenbrock's curved valley (Table IX)."""

from replica import Array, Setup
from replica.program.arithmetic import single

TITLE = "ROSENBROCK'S CURVED VALLEY"


def INIT(setup: Setup) -> list[float]:
    return [single(-1.2), 1.0]  # the listing's constant has no D, so it is -1.199999809


def EVAL(x: Array) -> float:
    a, x2 = x.tolist()
    b = a - 1.0
    c = a * a - x2
    f: float = b * b + 100.0 * c * c
    return f
