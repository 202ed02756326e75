"""Powell's quartic, as the thesis ran it (Tables X, XI and XVIII).

It has x1 - 10 x2 where the usual function has x1 + 10 x2: see docs/errata.md.
"""

from replica import Array, Setup

TITLE = "POWELL'S QUARTIC"


def INIT(setup: Setup) -> list[float]:
    return [3.0, -1.0, 0.0, 1.0]


def EVAL(x: Array) -> float:
    x1, x2, x3, x4 = x.tolist()
    a = x1 - 10.0 * x2
    b = x3 - x4
    c = (x2 - 2.0 * x3) * (x2 - 2.0 * x3)
    d = (x1 - x4) * (x1 - x4)
    f: float = a * a + 5.0 * b * b + c * c + 10.0 * d * d
    return f
