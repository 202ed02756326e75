"""The arithmetic that the routines use beyond + - * /, kept in one place so that it can be replaced."""

import math
from math import atan2, sqrt
from math import copysign as sign

import numpy as np
from numpy.typing import NDArray

__all__ = ["DEGRE", "PI", "Array", "add_rows", "atan2", "sign", "single", "sqrt", "total"]

Array = NDArray[np.float64]

PI = 3.14159265358979
DEGRE = 180.0 / PI


def single(value: float) -> float:
    """The value of a constant written without a D on the IBM 360: six hexadecimal digits, rounded."""
    exponent = math.frexp(value)[1]
    last_bit = 4 * math.ceil(exponent / 4) - 24
    return math.ldexp(round(math.ldexp(value, -last_bit)), last_bit)


def total(terms: Array) -> float:
    """Add from first to last, as a DO loop does. `sum` and `numpy.sum` choose their own order."""
    return float(np.add.accumulate(terms)[-1])


def add_rows(rows: Array) -> Array:
    """Add the rows of a C-ordered matrix from first to last; numpy regroups only along a row."""
    return np.add.reduce(rows, 0)  # type: ignore[no-any-return]
