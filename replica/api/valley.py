"""Leaps along a curved valley, where straight steps can only crawl.

A leap extends the parabola through three points of the valley's floor, and then descends across the valley only.
"""

import math
from collections import deque

import numpy as np

from ..program.arithmetic import Array
from .descent import Descent, mirror_for
from .objective import Objective

SPACING = 3  # steps between the three points
STRAIGHT = 0.98  # steps crawl if the cosine between two such stretches is above this,
STEADY = 0.6  # and the second gains at least this share of what the first did
CORRECTIONS = 5  # the most steps back to the floor
ON_FLOOR = 0.03  # they end when they promise less than this share of the leap's gain


class Valley:
    """Watches a descent, and takes over while it crawls."""

    def __init__(self, objective: Objective):
        self.objective = objective
        self.trail: deque[tuple[Array, float]] = deque(maxlen=2 * SPACING + 1)
        self.patience = self.waiting = 0  # steps to let pass after leaps that failed

    def follow(self, descent: Descent) -> Descent:
        """After each step: the same descent, or a new one from farther down the valley."""
        self.trail.append((descent.u, descent.y))
        self.waiting -= 1
        if len(self.trail) <= 2 * SPACING or self.waiting > 0:
            return descent
        floor = (first, high), (second, middle), (third, low) = self.trail[0], self.trail[SPACING], self.trail[-1]
        if middle - low < STEADY * (high - middle):
            return descent
        earlier, later = second - first, third - second
        before, after = math.sqrt(earlier.dot(earlier)), math.sqrt(later.dot(later))
        if not (earlier.dot(later) > STRAIGHT * before * after and 0 < after < 3 * before):
            return descent
        directions = _leap(self.objective, list(floor), descent.directions)
        self.patience = 2 * self.patience + SPACING if directions is None else 0
        self.waiting = 2 * SPACING + 1 + self.patience
        if directions is None:
            return descent
        return Descent(self.objective, self.objective.u, self.objective.y, directions, math.sqrt(middle - low))


def _leap(objective: Objective, floor: list[tuple[Array, float]], directions: Array) -> Array | None:
    """Leap while that gains. Returns directions for the place reached, or None if no leap did."""
    weights = 1 / np.maximum(np.abs(floor[-1][0]), 1.0)  # lengths and angles are of relative changes
    stride, misses, ahead, across = 1.5, 0, None, directions[:0]  # the stride is a multiple of the last stretch
    while misses < 2:
        points = np.array([np.append(u, y) for u, y in floor[-3:]])
        stretches = np.diff(points, axis=0)
        earlier, later = np.linalg.norm(stretches[:, :-1] * weights, axis=1).tolist()
        if not min(earlier, later) > 1e-15:
            break
        bend = (stretches[1] - stretches[0] * (later / earlier)) * (later / (earlier + later))
        tangent = stretches[1] + bend  # both are of u and, in their last entries, of y
        if len(floor) == 3:
            shares = directions @ (tangent[:-1] * weights**2)
            if not (length := math.hypot(*shares.tolist())):
                break
            k, mirror = mirror_for(shares, length)
            across, softness = np.delete(directions - np.outer(mirror, mirror @ directions), k, axis=0), length / later
        else:
            ahead = tangent[:-1] * (softness / later)
            if bend[-1] > 0 and -tangent[-1] < 0.2 * bend[-1]:  # the floor is lowest about here
                ahead = tangent[:-1] / math.sqrt(2 * bend[-1])
                break
            stride = min(stride, -tangent[-1] / bend[-1]) if bend[-1] > 0 else stride
        u = floor[-1][0] + stride * (tangent + stride * bend)[:-1]
        landing = _land(objective, u, across, floor[-1][1], -stretches[1, -1] * stride)
        if landing:
            descent, corrections = landing
            objective.mark()
            floor, across = [*floor[-3:], (descent.u, descent.y)], descent.directions
            stride, misses = 2.0 if corrections <= 2 else 1.0, 0
        else:
            stride, misses = stride / 3, misses + 1
    return None if ahead is None else np.vstack([ahead, across])


def _land(objective: Objective, u: Array, across: Array, height: float, hope: float) -> tuple[Descent, int] | None:
    """Descend from u to the floor, and count the steps. None if it is no lower there than `height`."""
    if not len(across) or (objective.box.gaps(u) < 0).any() or (y := objective.value(u)) == math.inf:
        return None
    descent = Descent(objective, u, y, across, math.sqrt(hope))
    for corrections in range(CORRECTIONS + 1):
        is_on_floor = descent.promise < ON_FLOOR * (height - descent.y)
        is_hopeless = corrections and descent.y - 3 * descent.promise > height
        if is_on_floor or is_hopeless or corrections == CORRECTIONS or not descent.step():
            break
    return (descent, corrections) if descent.y < height else None
