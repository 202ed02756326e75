"""Osborne's first curve fit: a constant and two exponentials (Tables XIV and XV)."""

from replica import Array, Setup
from replica.program.arithmetic import exp

TITLE = "FIRST CURVE FITTING PROBLEM"
COLUMNS = ("t", "y")

# Table XIV, from Osborne (1972), at t = 0, 10, ... 320. It serves when the deck has no data cards.
Y = (
    0.844, 0.908, 0.932, 0.936, 0.925, 0.908, 0.881, 0.850, 0.818, 0.784, 0.751,
    0.718, 0.685, 0.658, 0.628, 0.603, 0.580, 0.558, 0.538, 0.522, 0.506, 0.490,
    0.478, 0.467, 0.457, 0.448, 0.438, 0.431, 0.424, 0.420, 0.414, 0.411, 0.406,
)  # fmt: skip


def INIT(setup: Setup) -> list[float]:
    setup.points = setup.data.tolist() or [(10.0 * i, y) for i, y in enumerate(Y)]
    return [0.5, 1.5, -1.0, 0.01, 0.02]


def EVAL(x: Array, setup: Setup) -> float:
    x1, x2, x3, x4, x5 = x.tolist()
    f = 0.0
    for t, y in setup.points:
        residual = x1 + x2 * exp(-x4 * t) + x3 * exp(-x5 * t) - y
        f += residual * residual
    return f
