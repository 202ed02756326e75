"""Checks on the numbers that a user's code hands over."""

import operator
import reprlib
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from .program.arithmetic import Array


def _reals(value: Any) -> Array | None:
    try:
        array = np.asarray(value)
        if array.dtype.kind in "iuf" or all(isinstance(each, Real | Decimal) for each in array.flat):
            return array.astype(float)
    except (TypeError, ValueError, OverflowError):
        pass
    return None


def real_number(value: Any) -> float:
    """A function's value as a float. An array of one element will do, as it does for SciPy."""
    if isinstance(value, float):
        return float(value)
    if np.size(getattr(value, "mask", ())) == 1 and np.any(value.mask):  # numpy.ma's "no value"
        return float("nan")
    array = _reals(value)
    if array is None or array.size != 1:
        raise ValueError(f"returned {reprlib.repr(value)}; expected one real number")
    return float(array.item())


def real_vector(value: Any, subject: str, most: int) -> Array:
    """A new array of 1 to `most` finite numbers. A ValueError's message begins with `subject`."""
    array = _reals(value)
    if array is None:
        raise ValueError(f"{subject} must be a list of real numbers, not {reprlib.repr(value)}")
    if array.ndim > 1 or not array.size:
        raise ValueError(f"{subject} must be a flat list of one or more numbers, not of shape {array.shape}")
    if array.size > most:
        raise ValueError(f"{subject} has {array.size:,} variables; the limit is {most:,}")
    if not np.isfinite(array).all():
        raise ValueError(f"{subject} must be finite, not {reprlib.repr(array.tolist())}")
    return np.atleast_1d(array)


def index_pairs(value: Any, n: int) -> list[tuple[int, int]]:
    """The pairs of directions that a user's ordering gave."""
    wanted = f"expected pairs (i, j) of two different indices from 0 to {n - 1}"
    try:
        pairs = [(operator.index(i), operator.index(j)) for i, j in value]
    except (TypeError, ValueError):
        pairs = []
    if not pairs:
        raise ValueError(f"returned {reprlib.repr(value)}; {wanted}")
    for i, j in pairs:
        if i == j or not (0 <= i < n and 0 <= j < n):
            raise ValueError(f"gave the pair ({i}, {j}); {wanted}")
    return pairs
