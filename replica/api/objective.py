"""The user's function as the routines' EVAL. The guards on each call are here, outside the 1976 code."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..program.arithmetic import Array
from ..program.common import Common
from ..values import real_number

# In the routines' units. Products of such numbers do not overflow.
GREATEST_X = 1e50
GREATEST_Y = 1e100


class OutOfCalls(Exception):
    """maxfev calls have been made."""


class OutOfRange(Exception):
    """x or f has outgrown its units, or the model has overflowed."""


def power_of_two(sizes: Any) -> Array:
    """The nearest powers of two. Scaling by them rounds nothing."""
    return np.asarray(np.ldexp(1.0, np.clip(np.frexp(np.abs(sizes) * 0.5**0.5)[1], -1000, 1000)))


class Objective:
    """The routines work in u = x / scale, and in y = f / unit. This keeps the best x and f seen."""

    def __init__(self, fun: Callable[..., Any], args: tuple[Any, ...], x0: Array, com: Common, maxfev: float):
        self.fun = (lambda x: fun(x, *args)) if args else fun
        self.com = com
        self.maxfev = maxfev
        self.nfev = 0
        self.walls = 0  # calls whose value was of no use
        self.unit = 1.0
        self.set_scale(np.ones(len(x0)))
        self._best = x0, self.scale  # x is their product
        self._best_signed = -math.inf
        self.base = x0  # the routines' base point at the last call

    def set_scale(self, scale: Array) -> None:
        self.scale = scale
        self._greatest_square = min(GREATEST_X, 1e307 / float(scale.max())) ** 2

    @property
    def x(self) -> Array:
        return self._best[0] * self._best[1]

    @property
    def f(self) -> float:
        return self._best_signed * self.com.dir

    def at(self, x: Array) -> float:
        """f itself at x itself, finite or not."""
        return self._call(x, np.ones(len(x)))

    def take_if_equal(self, u: Array) -> bool:
        """Make `u` the best point, if f is the same there."""
        f = self.f
        is_equal = self._call(u, self.scale) == f
        if is_equal:
            self._best = u, self.scale
        return is_equal

    def _call(self, u: Array, scale: Array) -> float:
        if self.nfev >= self.maxfev:
            raise OutOfCalls
        self.nfev += 1
        f = self.fun(u * scale)  # a new array, which the function may keep or spoil
        if type(f) is not float:
            f = float(f) if type(f) is np.float64 else _real(f)
        if self._best_signed < f * self.com.dir < math.inf:
            self._best_signed = f * self.com.dir
            self._best = u, scale
        return f

    def evaluate(self, u: Array) -> float:
        """EVAL."""
        if not u.dot(u) < self._greatest_square:
            raise OutOfRange
        self.base = self.com.xxo
        f = self._call(u, self.scale)
        y = f / self.unit
        if -GREATEST_Y < y < GREATEST_Y:
            return y
        if f == self.f:
            raise OutOfRange
        # Stand in a value that is worse than the base's by a little more than the recent samples were.
        # FIT then steps back, as it would from any rise, and the curvatures stay of a usable size.
        self.walls += 1
        com = self.com
        return com.yo - com.dir * 4 * (float(com.yyc.max()) or abs(com.yo) or 1.0)


def _real(value: Any) -> float:
    try:
        return real_number(value)
    except ValueError as error:
        raise ValueError(f"fun {error}") from None
