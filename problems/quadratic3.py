"""A quadratic in three variables with a steep-sided valley (Tables V and VI).

Its curvatures are 2, 5150 and 15050. The thesis misprints the formula: see docs/errata.md.
"""

from math import sqrt

from replica import Array, Setup

TITLE = "THREE VARIABLE QUADRATIC"


def INIT(setup: Setup) -> list[float]:
    return [10.0, 10.0, 10.0]


def EVAL(x: Array) -> float:
    x1, x2, x3 = x.tolist()
    return float(
        3366.0 * (x1 * x1 + x2 * x2 + x3 * x3 - x1 * x2 - x1 * x3 - x2 * x3)
        + (x1 * x1 + x2 * x2 + x3 * x3)
        + 825.0 * sqrt(3.0) * (x2 - x1) * (x1 + x2 - 2.0 * x3)
    )
