"""A quadratic in three variables with a steep-sided valley (Tables V and VI).

Its curvatures are 2, 5150 and 15050. The thesis misprints the formula: see docs/errata.md.
"""

from replica import Array, Setup
from replica.program.arithmetic import sqrt

TITLE = "THREE VARIABLE QUADRATIC"


def INIT(setup: Setup) -> list[float]:
    setup.root3 = sqrt(setup.machine.real(3))
    return [10.0, 10.0, 10.0]


def EVAL(x: Array, setup: Setup) -> float:
    x1, x2, x3 = x.tolist()
    f: float = (
        3366.0 * (x1 * x1 + x2 * x2 + x3 * x3 - x1 * x2 - x1 * x3 - x2 * x3)
        + (x1 * x1 + x2 * x2 + x3 * x3)
        + 825.0 * setup.root3 * (x2 - x1) * (x1 + x2 - 2.0 * x3)
    )
    return f
