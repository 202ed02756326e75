"""Osborne's second curve fit: an exponential and three Gaussians (Tables XVI and XVII)."""

from replica import Array, Setup
from replica.program.arithmetic import exp

TITLE = "SECOND CURVE FITTING PROBLEM"
COLUMNS = ("t", "y")

# Table XVI, from Osborne (1972), at t = 0, 0.1, ... 6.4. It serves when the deck has no data cards.
Y = (
    1.366, 1.191, 1.112, 1.013, 0.991, 0.885, 0.831, 0.847, 0.786, 0.725, 0.746,
    0.679, 0.608, 0.655, 0.616, 0.606, 0.602, 0.626, 0.651, 0.724, 0.649, 0.649,
    0.694, 0.644, 0.624, 0.661, 0.612, 0.558, 0.533, 0.495, 0.500, 0.423, 0.395,
    0.375, 0.372, 0.391, 0.396, 0.405, 0.428, 0.429, 0.523, 0.562, 0.607, 0.653,
    0.672, 0.708, 0.633, 0.668, 0.645, 0.632, 0.591, 0.559, 0.597, 0.625, 0.739,
    0.710, 0.729, 0.720, 0.636, 0.581, 0.428, 0.292, 0.162, 0.098, 0.054,
)  # fmt: skip


def INIT(setup: Setup) -> list[float]:
    setup.points = setup.data.tolist() or [(i / 10, y) for i, y in enumerate(Y)]
    return [1.3, 0.65, 0.65, 0.7, 0.6, 3.0, 5.0, 7.0, 2.0, 4.5, 5.5]


def EVAL(x: Array, setup: Setup) -> float:
    x1, x2, x3, x4, x5, x6, x7, x8, x9, x10, x11 = x.tolist()
    f = 0.0
    for t, y in setup.points:
        residual = (
            x1 * exp(-x5 * t)
            + x2 * exp(-x6 * ((t - x9) * (t - x9)))
            + x3 * exp(-x7 * ((t - x10) * (t - x10)))
            + x4 * exp(-x8 * ((t - x11) * (t - x11)))
            - y
        )
        f += residual * residual
    return f
