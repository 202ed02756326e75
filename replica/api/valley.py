"""Leaps along a curved valley, where straight steps can only crawl.

A leap extends the parabola through three points of the valley's floor, and then descends across the valley only.
"""

import math
from collections import deque

import numpy as np

from ..program.arithmetic import Array
from .descent import Descent, mirror_for

SPACING = 3  # steps between the three points
STRAIGHT = 0.98  # steps crawl if the cosine between two such stretches is above this,
STEADY = 0.6  # and the second gains at least this share of what the first did
CORRECTIONS = 5  # the most steps back to the floor
ON_FLOOR = 0.03  # they end when they promise less than this share of the leap's gain


class Walk:
    """The steps of a descent, and leaps in their place while they crawl."""

    def __init__(self, descent: Descent):
        self.objective, self.descent = descent.objective, descent
        self.trail: deque[tuple[Array, float]] = deque(maxlen=2 * SPACING + 1)
        self.leaps: Leaps | None = None
        self.patience = self.waiting = 0  # steps to let pass after leaps that failed

    def advance(self) -> bool:
        """One step or leap. False if the steps have failed."""
        if not self.leaps:
            if not self.descent.step():
                return False
            self.trail.append((self.descent.u, self.descent.y))
            self.waiting -= 1
            if self.waiting < -2 * SPACING and self._is_crawling():
                self.leaps = Leaps(self.descent, list(self.trail)[::SPACING])
        elif not self.leaps.leap():
            ahead, objective = self.leaps.ahead, self.objective
            self.waiting = self.patience = 2 * self.patience + SPACING if ahead is None else 0
            if ahead is not None:
                directions = np.vstack([ahead, self.leaps.across])
                self.descent = Descent(objective, objective.u, objective.y, directions, math.sqrt(self.descent.gain))
            self.leaps = None
        return True

    def _is_crawling(self) -> bool:
        (first, high), (second, middle), (third, low) = self.trail[0], self.trail[SPACING], self.trail[-1]
        if middle - low < STEADY * (high - middle):
            return False
        earlier, later = second - first, third - second
        before, after = math.sqrt(earlier.dot(earlier)), math.sqrt(later.dot(later))
        return bool(earlier.dot(later) > STRAIGHT * before * after and after < 3 * before)


class Leaps:
    def __init__(self, descent: Descent, floor: list[tuple[Array, float]]):
        self.objective = descent.objective
        self.floor = np.array([np.append(u, y) for u, y in floor])  # three points, each with its y at the end
        self.weights = 1 / np.maximum(np.abs(descent.u), 1.0)  # lengths and angles are of relative changes
        self.stride, self.misses = 1.5, 0  # the stride is a multiple of the last stretch
        self.ahead: Array | None = None  # once a leap has gained, the direction along the valley
        stretch = (floor[2][0] - floor[1][0]) * self.weights
        directions = descent.frame.directions
        shares = directions @ (stretch * self.weights) / max(math.hypot(*stretch.tolist()), 1e-300)
        self.softness = math.hypot(*shares.tolist())  # the length of a direction of unit curvature along it
        self.across = directions[:0]
        if self.softness > 1e-100:
            k, mirror = mirror_for(shares, self.softness)
            self.across = np.delete(directions - np.outer(mirror, mirror @ directions), k, axis=0)

    def leap(self) -> bool:
        """False when the floor is at its lowest, or after two misses in a row."""
        stretches = np.diff(self.floor, axis=0)
        earlier, later = np.linalg.norm(stretches[:, :-1] * self.weights, axis=1).tolist()
        if not (min(earlier, later) > 1e-15 and len(self.across)):
            return False
        bend = (stretches[1] - stretches[0] * (later / earlier)) * (later / (earlier + later))
        tangent = stretches[1] + bend
        if self.ahead is not None:
            self.ahead = tangent[:-1] * (self.softness / later)
            if bend[-1] > 0 and -tangent[-1] < 0.2 * bend[-1]:
                self.ahead = tangent[:-1] / math.sqrt(2 * bend[-1])
                return False
            if self.stride * bend[-1] > -tangent[-1] > 0:
                self.stride = -tangent[-1] / bend[-1]
        u = (self.floor[-1] + self.stride * (tangent + self.stride * bend))[:-1]
        if self._land(u, -stretches[1, -1] * self.stride):
            self.objective.mark()
            self.ahead, self.misses = tangent[:-1] * (self.softness / later), 0
        else:
            self.stride, self.misses = self.stride / 3, self.misses + 1
        return self.misses < 2

    def _land(self, u: Array, hope: float) -> bool:
        """Descend from u to the floor. False if it is no lower there than before."""
        objective, height = self.objective, float(self.floor[-1, -1])
        if (objective.box.gaps(u) < 0).any() or (y := objective.value(u)) == math.inf:
            return False
        descent = Descent(objective, u, y, self.across, math.sqrt(hope))
        for corrections in range(CORRECTIONS + 1):
            is_on_floor = descent.promise < ON_FLOOR * (height - descent.y)
            is_hopeless = corrections and descent.y - 3 * descent.promise > height
            if is_on_floor or is_hopeless or corrections == CORRECTIONS or not descent.step():
                break
        if descent.y < height:
            self.floor = np.vstack([self.floor[1:], np.append(descent.u, descent.y)])
            self.across, self.stride = descent.frame.directions, 2.0 if corrections <= 2 else 1.0
        return descent.y < height
