"""Quasi-Newton steps between sweeps. A step costs about n + 2 calls, where a sweep costs 3 n^2.

The model is kept as conjugate directions, each scaled so that its curvature is 1. The step to its optimum is then minus
the slopes, and the BFGS update is a change of the directions, in n^2 operations.
"""

import math

import numpy as np

from ..program.arithmetic import Array
from .line import search_line
from .local import LocalModel
from .objective import EPSILON, LEAST_Y, Objective

# Lengths are shares of the variables' size.
FIRST_REACH, GREATEST_REACH = 1.0, 1e3  # of a step's first sample
FLATTEST = 3.0  # a first model is given the curvature to have its optimum within this distance
LEAST_DIFFERENCE, GREATEST_DIFFERENCE = 1e-13, 1e-3
DIFFERENCE = 1e-5  # as a share of the last step
LEAST_SOFTENING = 0.1
EVEN = 0.5
STALE = 3


def conjugate(axes: Array, curvatures: Array, slopes: Array, is_rough: bool = False) -> Array:
    """Directions of unit curvature. Rough curvatures are trusted halfway, in their logarithms, to differ."""
    sizes = np.maximum(np.abs(curvatures), np.abs(slopes) / FLATTEST)
    felt = sizes[sizes > LEAST_Y]
    if not felt.size:
        return axes
    sizes = np.maximum(np.where(sizes > LEAST_Y, sizes, felt.min()), EPSILON * felt.max())
    if is_rough:
        sizes = sizes**EVEN * math.exp(np.log(sizes).mean()) ** (1 - EVEN)
    return np.asarray(axes / np.sqrt(sizes)[:, None])


def reflect(directions: Array, unit: Array) -> tuple[int, Array, Array]:
    """Conjugate directions of which the k-th is along `unit @ directions`. Returns k, them, and the mirror used."""
    k = int(np.abs(unit).argmax())
    mirror = unit.copy()
    mirror[k] += math.copysign(1.0, unit[k])
    mirror /= math.sqrt(abs(mirror[k]))
    return k, directions - mirror[:, None] * mirror.dot(directions), mirror


class Descent:
    """Steps from u, within the span of `directions`. `move` and `promise` are the next step and its expected gain."""

    def __init__(
        self, objective: Objective, u: Array, y: float, directions: Array, stride: float, slopes: Array | None = None
    ):
        self.objective, self.u, self.y, self.directions = objective, u, y, directions
        self.reach, self.gain = FIRST_REACH, math.inf
        self._units = objective.scale, objective.sign * objective.unit
        self.slopes, self.move, self.promise = np.zeros(len(directions)), np.zeros(len(u)), math.inf
        self._steps = self.slopes
        slopes = self._measure_slopes(u, y, directions, stride) if slopes is None else slopes
        self.is_sound = slopes is not None and self._plan(slopes)

    def model(self) -> LocalModel:
        return _model(self.directions, self.slopes, self.u, *self._units)

    def step(self) -> bool:
        """Search towards the model's optimum, and learn from the new slopes. False if that fails."""
        self.is_sound = self.is_sound and self.promise > LEAST_Y and self._step()
        return self.is_sound

    def _plan(self, slopes: Array) -> bool:
        if not slopes.dot(slopes) < 1e200:
            return False
        self.slopes, self._steps = slopes, -slopes
        if self.objective.is_bounded:
            self._steps, self.move = self.objective.box.nearest_step(self.u, self.directions, self._steps)
            self.promise = -float(self._steps.dot(slopes + self._steps / 2)) if self.move.any() else 0.0
        else:
            self.move, self.promise = self._steps.dot(self.directions), float(slopes.dot(slopes)) / 2
        return True

    def _step(self) -> bool:
        objective, u, y, move = self.objective, self.u, self.y, self.move
        length = math.sqrt(self._steps.dot(self._steps))
        fall = -float(self._steps.dot(self.slopes))  # the slope along `move`, downhill
        extent = max([abs(change) / max(abs(place), 1.0) for change, place in zip(move.tolist(), u.tolist(), strict=True)])
        if not (extent and fall > 0):
            return False

        def point(share: float) -> Array:
            return objective.box.moved(u, share * move) if objective.is_bounded else u + share * move

        longest = float(objective.box.rooms(u, move).min()) if objective.is_bounded else math.inf
        first = min(1.0, self.reach / extent, 4 * self.gain / fall, longest)
        share, least, end_slope = search_line(
            lambda share: objective.value(point(share)), y, -fall, first, longest, objective.error(y)
        )
        if not y - least > LEAST_Y:
            return False
        self.u, self.y, self.gain = point(share), least, y - least
        self.reach = min(max(2 * share * extent, self.reach / 2), GREATEST_REACH)

        # Make the step one of the directions, so that the search along it gives that slope for nothing.
        k, directions, mirror = reflect(self.directions, self._steps / length)
        directions[k] = move / length
        before = self.slopes - mirror * mirror.dot(self.slopes)
        before[k] = slope = -fall / length
        known = (k, end_slope / length) if end_slope is not None and abs(end_slope) < 0.3 * fall else None
        after = self._measure_slopes(self.u, self.y, directions, min(share, 1.0) * length, known)
        if after is None:
            return False

        # BFGS: make the others conjugate to the step. The values of f correct its curvature to that at its end.
        distance, end = share * length, float(after[k])
        curvature = (end - slope if end > slope else -0.2 * slope) / distance
        if not 1e-30 < curvature < 1e30:
            return False
        tilts = (after - before) / (distance * curvature)
        tilts[k] = 0.0
        curvature = min(max(curvature + (3 * (slope + end) + 6 * self.gain / distance) / distance, 0.3 * curvature), 4 * curvature)
        # Where f proves softer than the model, it likely is so in the other directions too. Ignored ones are left alone.
        factors = np.where(after, min(max(curvature, LEAST_SOFTENING), 1.0) ** -0.5, 1.0)
        factors[k] = curvature**-0.5
        directions -= tilts[:, None] * directions[k]
        directions *= factors[:, None]
        self.directions = directions
        return self._plan((after - tilts * end) * factors)

    def _measure_slopes(
        self, u: Array, y: float, directions: Array, stride: float, known: tuple[int, float] | None = None
    ) -> Array | None:
        """By forward differences, less the model's curvature. None if f is not finite at one of them."""
        objective = self.objective
        size = max(map(abs, u.tolist()))
        wanted = max(DIFFERENCE * stride, 2 * math.sqrt(EPSILON * abs(y)), LEAST_Y)
        felt = 10 * math.sqrt(objective.noise)
        basis = None
        if objective.is_bounded:
            reaches = np.maximum(max(wanted, felt) * np.linalg.norm(directions, axis=0), LEAST_DIFFERENCE * size)
            if (near := objective.box.gaps(u) < np.minimum(reaches, 1.0 if felt > wanted else GREATEST_DIFFERENCE * max(size, 1))).any():
                if (basis := _inward_basis(directions[:, near] * objective.box.inward(u)[near])) is None:
                    return None
                directions, known = basis @ directions, None
        lengths = np.sqrt(np.einsum("ij,ij->i", directions, directions)).tolist()
        if not 1e-70 < min(lengths) <= max(lengths) < 1e70:
            return None
        least, most = LEAST_DIFFERENCE * size, GREATEST_DIFFERENCE * max(size, 1.0)
        steps = [max(min(wanted, most / length), least / length, min(felt, 1 / length)) for length in lengths]
        points = u + np.array(steps)[:, None] * directions
        if known:
            k = known[0]
            values = [*objective.values(points[:k]), y, *objective.values(points[k + 1 :])]
        else:
            values = objective.values(points)
        slopes = [0.0 if value == y else (value - y) / step - step / 2 for value, step in zip(values, steps, strict=True)]
        if known:
            slopes[known[0]] = known[1]
        if not max(map(abs, slopes)) < 1e60:
            return None
        return np.array(slopes) if basis is None else np.asarray(np.linalg.solve(basis, slopes), dtype=float)


def _model(directions: Array, slopes: Array, u: Array, scale: Array, unit: float) -> LocalModel:
    try:
        axes = np.linalg.inv(directions).T
    except np.linalg.LinAlgError:
        axes = np.linalg.pinv(directions).T
    return LocalModel(axes.clip(-1e100, 1e100), np.ones(len(u)), slopes, u, scale, unit)


def _inward_basis(normals: Array) -> Array | None:
    """Unit rows, of which one leads away from each bound, and the rest along all. `normals` are in columns."""
    count = normals.shape[1]
    orthogonal, triangle = np.linalg.qr(normals, mode="complete")
    if count > len(normals) or not (np.abs(triangle.diagonal()) > 1e-13 * np.abs(normals).max(axis=0)).all():
        return None
    away = np.linalg.solve(triangle[:count], orthogonal.T[:count])
    return np.concatenate([away / np.linalg.norm(away, axis=1)[:, None], orthogonal.T[count:]])
