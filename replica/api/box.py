"""Bounds on the variables, and the geometry of staying inside them."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..program.arithmetic import Array

Mask = NDArray[np.bool_]
ROUNDING = 1e-15  # a step that ends within this share of a bound has reached it


class Box(NamedTuple):
    lower: Array
    upper: Array

    def clip(self, u: Array) -> Array:
        return np.minimum(np.maximum(u, self.lower), self.upper)

    def gaps(self, u: Array) -> Array:
        """From each variable to its nearer bound."""
        return np.minimum(u - self.lower, self.upper - u)

    def inward(self, u: Array) -> Array:
        """For each variable, the sign of the way with more room."""
        return np.where(self.upper - u >= u - self.lower, 1.0, -1.0)

    def rooms(self, u: Array, move: Array) -> Array:
        """The multiple of `move` that takes each variable to a bound."""
        with np.errstate(all="ignore"):
            return np.where(move == 0, math.inf, (np.where(move > 0, self.upper, self.lower) - u) / move)

    def moved(self, u: Array, move: Array) -> Array:
        """u + move, but exactly on each bound that it reaches."""
        end, slack = u + move, ROUNDING * (np.abs(u) + np.abs(move))
        return np.where(end - slack <= self.lower, self.lower, np.where(end + slack >= self.upper, self.upper, end))

    def nearest_step(self, u: Array, directions: Array, wanted: Array) -> tuple[Array, Array]:
        """The steps along `directions` nearest to `wanted` that stay inside, and the move that they make.

        With directions of unit curvature, that is the model's optimum in the box. It is found by active sets.
        """
        move = wanted @ directions
        if (self.gaps(u + move) >= 0).all():
            return wanted, move
        normals = directions / np.maximum(np.abs(directions).max(axis=0), 1e-300)
        steps, end, held = np.zeros_like(wanted), u, self.gaps(u) == 0
        for _ in range(3 * len(u)):
            pulls = np.linalg.lstsq(normals[:, held], wanted - steps, rcond=None)[0]
            onward = wanted - steps - normals[:, held] @ pulls
            move = np.where(held, 0.0, onward @ directions)
            rooms = self.rooms(end, move)
            share = min(rooms.min(), 1.0)
            steps, end = steps + share * onward, self.moved(end, share * move)
            if share < 1:
                held[rooms.argmin()] = True
            elif (pulls := pulls * self.inward(end)[held]).max(initial=0) > 0:
                held[np.flatnonzero(held)[pulls.argmax()]] = False
            else:
                break
        return steps, end - u
