"""Quasi-Newton steps between sweeps. A step costs about n + 2 calls, where a sweep costs 3 n^2.

The model is kept as conjugate directions, each scaled so that its curvature is 1. The step to its optimum is then minus
the slopes, and the BFGS update is a change of the directions, in n^2 operations.
"""

import math
from typing import NamedTuple

import numpy as np

from ..program.arithmetic import Array
from .line import search_line
from .local import LocalModel
from .objective import EPSILON, LEAST_Y, Objective
from .slopes import measure_slopes

# Lengths, as shares of the variables' size.
FIRST_REACH, GREATEST_REACH = 1.0, 1e3  # of a step's first sample
FARTHEST = 5.0  # a new model is given enough curvature to have its optimum within this
LEAST_SOFTENING = 0.1  # a step may lower the curvatures of the other directions to this share


def conjugate(axes: Array, curvatures: Array, slopes: Array) -> Array:
    """Directions of unit curvature along orthonormal axes."""
    sizes = np.maximum(np.abs(curvatures), np.abs(slopes) / FARTHEST)
    felt = sizes[sizes > LEAST_Y]
    if not felt.size:
        return axes
    sizes = np.maximum(np.where(sizes > LEAST_Y, sizes, felt.min()), EPSILON * felt.max())
    return np.asarray(axes / np.sqrt(sizes)[:, None])


def mirror_for(steps: Array, length: float) -> tuple[int, Array]:
    """k and m, such that I - m m^T turns the k-th of some conjugate directions onto these steps along them."""
    k = int(np.abs(steps).argmax())
    pivot = steps.item(k)
    factor = 1 / math.sqrt(length) / math.sqrt(length + abs(pivot))
    mirror = steps * factor
    mirror[k] = (pivot + math.copysign(length, pivot)) * factor
    return k, mirror


class Frame(NamedTuple):
    """The model of a descent at one point."""

    directions: Array
    slopes: Array
    u: Array
    scale: Array
    unit: float

    def local(self) -> LocalModel:
        try:
            axes = np.linalg.inv(self.directions).T
        except np.linalg.LinAlgError:
            axes = np.linalg.pinv(self.directions).T
        return LocalModel(axes.clip(-1e100, 1e100), np.ones(len(axes)), *self[1:])


class Descent:
    """Steps from u, within the span of `directions`. `move` and `promise` are the next step and its expected gain.

    Slopes that are not given are measured, over a small share of `stride`, the likely length of a step.
    """

    def __init__(
        self, objective: Objective, u: Array, y: float, directions: Array, stride: float, slopes: Array | None = None
    ):
        self.objective, self.u, self.y = objective, u, y
        self.reach, self.gain = FIRST_REACH, math.inf  # of the last step
        if slopes is None:
            slopes = measure_slopes(objective, u, y, directions, stride, {})
        self.is_sound = slopes is not None
        self._plan(directions, np.zeros(len(directions)) if slopes is None else slopes)
        if not self.is_sound:
            self.promise = math.inf

    def step(self) -> bool:
        """Search towards the model's optimum, and learn from the slopes there. False if that fails."""
        self.is_sound = self.is_sound and self.promise > LEAST_Y and self._step()
        return self.is_sound

    def _plan(self, directions: Array, slopes: Array) -> None:
        objective, self.steps = self.objective, -slopes
        self.frame = Frame(directions, slopes, self.u, objective.scale, objective.sign * objective.unit)
        if objective.is_bounded:
            self.steps, self.move = objective.box.nearest_step(self.u, directions, self.steps)
            self.promise = -float(self.steps.dot(slopes + self.steps / 2)) if self.move.any() else 0.0
        else:
            self.move, self.promise = self.steps.dot(directions), float(slopes.dot(slopes)) / 2

    def _step(self) -> bool:
        objective, u, y, move = self.objective, self.u, self.y, self.move
        length = math.hypot(*self.steps.tolist())
        fall = self.promise + length * length / 2  # the slope along `move`, downhill
        extent = max(map(abs, (move / np.maximum(np.abs(u), 1.0)).tolist()))
        longest = float(objective.box.rooms(u, move).min()) if objective.is_bounded else math.inf
        if not (extent and (first := min(1.0, self.reach / extent, 4 * self.gain / fall, longest)) > 0):
            return False
        points = {}

        def value(share: float) -> float:
            points[share] = u + share * move if share < 0.99 * longest else objective.box.moved(u, share * move)
            return objective.value(points[share])

        share, least, end_slope = search_line(value, y, -fall, first, longest, objective.error(y))
        if not y - least > LEAST_Y:
            return False
        self.u, self.y, self.gain = points[share], least, y - least
        self.reach = min(max(2 * share * extent, self.reach / 2), GREATEST_REACH)

        # Make the step one of the directions, so that the search along it gives that slope for nothing.
        k, mirror = mirror_for(self.steps, length)
        directions = self.frame.directions - mirror[:, None] * mirror.dot(self.frame.directions)
        directions[k] = along = move / length
        before = self.frame.slopes - mirror * mirror.dot(self.frame.slopes)
        slope, distance = -fall / length, share * length
        known = {k: end_slope / length} if end_slope is not None and abs(end_slope) < 0.3 * fall else {}
        after = measure_slopes(objective, self.u, least, directions, min(distance, length), known)
        if after is None:
            return False

        # BFGS: tilt the others until they are conjugate to the step.
        end = after.item(k)
        change = end - slope if end > slope else -0.2 * slope
        tilts = (after - before) / change
        tilts[k] = 0.0
        if not (1e-30 * distance < change < 1e30 * distance and math.hypot(*tilts.tolist()) < 1e30):
            return False
        directions -= tilts[:, None] * along
        slopes = after - tilts * end
        # Where f proves softer than the model, it is likely so in the other directions too, unless it ignores them.
        if change < distance:
            factor = max(change / distance, LEAST_SOFTENING) ** -0.5
            directions *= np.where(after, factor, 1.0)[:, None] if 0.0 in after.tolist() else factor
            slopes *= factor
        factor = math.sqrt(distance / change)
        directions[k], slopes[k] = along * factor, end * factor
        self._plan(directions, slopes)
        return True
