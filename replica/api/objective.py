"""The user's function as the search sees it: in scaled units, to be minimized, and never called outside the bounds."""

import math
from collections.abc import Callable, Container
from typing import Any

import numpy as np

from ..program.arithmetic import Array
from ..values import real_number
from .box import Box, Mask

# In the search's units. Products of such numbers do not overflow.
GREATEST_U = 1e50
LEAST_Y, GREATEST_Y = 1e-100, 1e100
EPSILON = 2.0**-52


class OutOfCalls(Exception):
    """maxfev calls have been made."""


class OutOfRange(Exception):
    """A point or a value of f has outgrown its units."""


class Objective:
    """The search works in u = x / scale and y = sign f / unit. This keeps the best point seen."""

    def __init__(self, fun: Callable[[Array], Any], sign: float, x0: Array, bounds: Box, maxfev: float):
        self.fun, self.sign, self.maxfev = fun, sign, maxfev
        self.bounds = self.box = bounds  # on x, and on u
        self.is_bounded = bool(np.isfinite(bounds).any())
        self.nfev = 0
        self.unit = 1.0
        self.scale = self._ones = np.ones(len(x0))
        self.best = x0, self.scale  # x is their product
        self.least = math.inf  # sign f there
        self.noise = 0.0  # the standard deviation of y, once it has been measured
        self.start = self._x0 = x0  # as u, and as x
        self.milestones: dict[int, tuple[Array, float]] = {}  # u and y, by the power of two of their distance
        self._greatest_square = GREATEST_U**2

    def set_units(self, scale: Array, unit: float) -> None:
        self.scale, self.unit, self.noise, self.milestones = scale, unit, 0.0, {}
        with np.errstate(all="ignore"):
            self.box = Box(self.bounds.lower / scale, self.bounds.upper / scale)
            self.start = (self._x0 / scale).clip(-GREATEST_U, GREATEST_U)
        # So that x is finite a million times farther out.
        self._greatest_square = min(GREATEST_U, 1e302 / max(scale.tolist())) ** 2

    @property
    def x(self) -> Array:
        x = self.best[0] * self.best[1]
        return self.bounds.clip(x) if self.is_bounded else x

    @property
    def u(self) -> Array:
        return self.x / self.scale

    @property
    def y(self) -> float:
        return self.least / self.unit

    def error(self, y: float) -> float:
        """How far a value near y may be off."""
        return max(self.noise, EPSILON * abs(y), LEAST_Y)

    def mark(self) -> int:
        """Keep the best point as a milestone, and return the power of two of its distance from the start."""
        u, usual = self.u, min(max(self.scale.tolist()), 1.0)  # a variable may have started small by accident
        power = math.frexp(math.hypot(*((u - self.start) * (self.scale / np.maximum(self.scale, usual))).tolist()))[1]
        self.milestones[power] = u, self.y
        return power

    def put_back(self, ignored: Mask, old: Array) -> bool:
        """Samples that gained in other variables have carried these along. Give them their `old` u, if f agrees."""
        u, least = np.where(ignored, old, self.u), self.least
        if (u == self.u).all() or not np.abs(u).max() < GREATEST_U or self.at(u * self.scale) != least:
            return False
        self.best = u, self.scale
        return True

    def at(self, x: Array) -> float:
        """sign f at x itself, finite or not."""
        x = self.bounds.clip(x)
        return self._call(x.copy(), x, self._ones)

    def value(self, u: Array) -> float:
        """y at u, or at the nearest point within the bounds. Infinity stands for any value that is of no use."""
        if not u.dot(u) < self._greatest_square:
            raise OutOfRange
        x = u * self.scale  # a new array, which the function may keep or spoil
        y = self._call(self.bounds.clip(x) if self.is_bounded else x, u, self.scale) / self.unit
        return y if -GREATEST_Y < y < GREATEST_Y else self._beyond_range(y)

    def values(self, points: Array, skipped: Container[int] = ()) -> list[float]:
        """`value` at each row, or 0 if skipped, in less time. The points must be near one that `value` has taken."""
        scale, unit, xs, values = self.scale, self.unit, points * self.scale, []
        for k, x in enumerate(self.bounds.clip(xs) if self.is_bounded else xs):
            y = 0.0 if k in skipped else self._call(x, points[k], scale) / unit
            values.append(y if -GREATEST_Y < y < GREATEST_Y else self._beyond_range(y))
        return values

    def _call(self, x: Array, u: Array, scale: Array) -> float:
        if self.nfev >= self.maxfev:
            raise OutOfCalls
        self.nfev += 1
        f = self.fun(x)
        signed = self.sign * (float(f) if isinstance(f, float) else _real(f))
        if -math.inf < signed < self.least:
            self.least, self.best = signed, (u, scale)
        return signed

    def _beyond_range(self, y: float) -> float:
        if y == self.y:
            raise OutOfRange
        return math.inf


def _real(value: Any) -> float:
    try:
        return real_number(value)
    except ValueError as error:
        raise ValueError(f"fun {error}") from None
