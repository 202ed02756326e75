"""The user's function as the routines' EVAL. The guards on each call are here, outside the 1976 code."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..program.arithmetic import Array
from ..program.common import Common
from ..values import real_number

# In the routines' units. Products of such numbers do not overflow.
GREATEST_STEP = 1e50
GREATEST_Y = 1e100


class OutOfCalls(Exception):
    """maxfev calls have been made."""


class OutOfRange(Exception):
    """A step or a value of f has outgrown its units."""


def power_of_two(sizes: Any) -> Array:
    """The nearest powers of two. Scaling by them rounds nothing."""
    exponents = np.frexp(np.abs(sizes) * 0.5**0.5)[1]
    return np.asarray(np.ldexp(1.0, np.minimum(np.maximum(exponents, -1000), 1000)))


class Objective:
    """The routines work in u = x / scale, and in y = f / unit. This keeps the best x and f seen."""

    def __init__(self, fun: Callable[..., Any], args: tuple[Any, ...], x0: Array, com: Common, maxfev: float):
        self.fun: Callable[[Array], Any] = (lambda x: fun(x, *args)) if args else fun
        self.com = com
        self.maxfev = maxfev
        self.nfev = 0
        self.walls = 0  # calls whose value was of no use
        self.wall_step = math.inf  # the shortest step of such a call, since guard_steps last looked
        self.unit = 1.0
        self.scale = self._ones = np.ones(len(x0))
        self.greatest_step = GREATEST_STEP
        self.best = x0, self.scale  # x is their product
        self.f = -com.dir * math.inf
        self.base = x0  # the routines' base point at their last sample

    def set_scale(self, scale: Array) -> None:
        self.scale = scale
        self.wall_step = math.inf
        # So that a million such steps leave x finite.
        self.greatest_step = min(GREATEST_STEP, 1e302 / max(scale.tolist()))

    @property
    def x(self) -> Array:
        return self.best[0] * self.best[1]

    def at(self, x: Array) -> float:
        """f itself at x itself, finite or not."""
        if self.nfev >= self.maxfev:
            raise OutOfCalls
        self.nfev += 1
        f = _real(self.fun(x.copy()))
        if math.isfinite(f) and (f - self.f) * self.com.dir > 0:
            self.f, self.best = f, (x, self._ones)
        return f

    def evaluate(self, u: Array) -> float:
        """EVAL. It repeats `at` because it is the innermost loop, where one more call would show."""
        com = self.com
        if self.nfev >= self.maxfev:
            raise OutOfCalls
        step = math.dist(u.tolist(), com.xxo.tolist())
        if not step < self.greatest_step:
            raise OutOfRange
        self.nfev += 1
        self.base = com.xxo
        f = self.fun(u * self.scale)  # a new array, which the function may keep or spoil
        if type(f) is not float:
            f = float(f) if type(f) is np.float64 else _real(f)
        y: float = f / self.unit
        gain = (f - self.f) * com.dir
        if gain == 0.0:
            com.bput = True  # for guard_steps: this direction may be flat
        elif gain > 0.0 and math.isfinite(f):
            self.f, self.best = f, (u, self.scale)
            if not abs(y) < GREATEST_Y:
                raise OutOfRange
        elif not abs(y) < GREATEST_Y:
            # Stand in a value that is worse than the base's by a little more than the recent samples were.
            # FIT then steps back, as from any rise, and the curvatures stay of a usable size.
            self.walls += 1
            self.wall_step = min(self.wall_step, step)
            com.bput = True  # for guard_steps
            return com.yo - com.dir * 4 * min(float(com.yyc.max()) or abs(com.yo) or 1.0, GREATEST_Y)
        return y


def _real(value: Any) -> float:
    try:
        return real_number(value)
    except ValueError as error:
        raise ValueError(f"fun {error}") from None
