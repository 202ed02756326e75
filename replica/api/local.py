"""The model at one point in the routines' units: taken from a sweep, or measured by differences."""

import math
from typing import NamedTuple

import numpy as np

from ..program.arithmetic import Array
from ..program.common import Common
from .model import Model
from .objective import Objective

FIRST_STEP = 1e-6  # of a difference, as a share of the variables' size
LONGER, SHORTER = 5, 14  # the powers of ten by which it may be changed
LEAST_STEP = 1e-13  # as a share of x: any less is lost in rounding x
AGREEMENT, ROUGH_AGREEMENT = 1e-5, 3e-3  # of the curvatures from one step and from ten times it
SIDESTEP = 0.1  # from a saddle, in the routines' units
RESOLVED = 1e-11  # a change in f below this share of f has too few digits for a curvature


class LocalModel(NamedTuple):
    axes: Array  # a row each, in units of `scale`
    curvature: Array  # the second derivatives along the axes: the matrix, or from a sweep its diagonal
    slopes: Array
    u: Array
    scale: Array
    unit: float
    longest_steps: Array | None = None  # in each variable, if f has proved narrower than their scales

    @classmethod
    def of_sweep(cls, com: Common, objective: Objective) -> "LocalModel":
        # TALOR leaves the slopes as they were at its base point.
        return cls(com.sss.copy(), np.array(com.cc), com.bb.copy(), objective.base, objective.scale, objective.unit)

    @property
    def _hess_in_units(self) -> Array:
        matrix = self.curvature if self.curvature.ndim == 2 else np.diag(self.curvature)
        return self.axes.T @ matrix @ self.axes

    @property
    def hess(self) -> Array:
        """In the user's units."""
        with np.errstate(all="ignore"):
            hess = np.triu(self._hess_in_units * (self.unit / self.scale) / self.scale[:, None])
        return _finite(hess + np.triu(hess, 1).T)

    def model_at(self, x: Array) -> Model:
        with np.errstate(all="ignore"):
            gradient = self.axes.T @ self.slopes + self._hess_in_units @ (x / self.scale - self.u)
            gradient = gradient * (self.unit / self.scale)
        return Model.from_hess(self.hess, _finite(gradient))

    def moves_to_try(self, direction: float) -> tuple[tuple[Array, float] | None, list[Array]]:
        """For a measured model: the changes in x and f to its optimum, if any, and moves that may find better."""
        felt = self.curvature.any(axis=0) | (self.slopes != 0)  # f may ignore some directions
        values, vectors = np.linalg.eigh(-direction * self.curvature[felt][:, felt])
        predicted = None
        if (values > 0).all():
            with np.errstate(all="ignore"):
                z = direction * vectors @ (self.slopes[felt] @ vectors / values)
                to_optimum = _finite(z @ self.axes[felt] * self.scale)
                predicted = to_optimum, float(z @ self.slopes[felt]) / 2 * self.unit
                # A nearly flat model may point anywhere.
                moves = [to_optimum / max(1.0, *np.abs(to_optimum / self.scale / np.maximum(abs(self.u), 1)))]
        else:  # a saddle: either way along the direction that curves most the wrong way
            moves = [way * vectors[:, 0] @ self.axes[felt] * self.scale for way in (SIDESTEP, -SIDESTEP)]
        if len(flat := self.axes[~felt]) > 1:  # a product of zeros feels its factors only together
            moves += [SIDESTEP * (flat[1:].sum(axis=0) + way * flat[0]) * self.scale for way in (1, -1)]
        return predicted, moves


def _finite(array: Array) -> Array:
    """What is beyond the range of a float is cut to it."""
    return np.where(np.isnan(array), 0.0, array).clip(-1e300, 1e300)


def measure(com: Common, objective: Objective) -> LocalModel | None:
    """The model at the base point, by central differences along the directions: about n(n+3) calls.

    A sweep cannot give it: close to the optimum its steps shrink until they see only rounding, and the
    terms between directions are never all fresh at once. None if f is not finite close by.
    """
    found = [_along(com, objective, axis) for axis in com.sss]
    lines = [line for line in found if line]
    if len(lines) < com.n:
        return None
    walls = objective.walls
    curvature = np.diag([line.curvature for line in lines])
    for j, second in enumerate(lines):
        for i, first in enumerate(lines[:j]):
            _, even = _differences(com, objective, first.z * com.sss[i] + second.z * com.sss[j])
            curvature[i, j] = curvature[j, i] = (even - first.even - second.even) / (2 * first.z * second.z)
    if objective.walls > walls:
        return None
    slopes = np.array([line.odd / line.z for line in lines])
    longest = None
    if narrow := [np.abs(axis) / (30 * line.z) for axis, line in zip(com.sss, lines, strict=True) if line.is_narrow]:
        with np.errstate(all="ignore"):
            longest = objective.scale / np.max(narrow, axis=0)
    return LocalModel(com.sss.copy(), curvature, slopes, com.xxo, objective.scale, objective.unit, longest)


class _Line(NamedTuple):
    """Two samples, a step z each way."""

    z: float
    odd: float  # b z
    even: float  # c z^2
    is_narrow: bool  # z had to be shortened

    @property
    def curvature(self) -> float:
        return self.even / self.z / self.z


def _differences(com: Common, objective: Objective, move: Array) -> tuple[float, float]:
    ahead = objective.evaluate(com.xxo + move) - com.yo
    behind = objective.evaluate(com.xxo - move) - com.yo
    return (ahead - behind) / 2, ahead + behind


def _along(com: Common, objective: Objective, axis: Array) -> _Line | None:
    """Find a step at which the curvature holds steady. Noise falls as the step grows, and truncation rises."""
    place = float(np.abs(axis) @ np.abs(com.xxo))
    first = FIRST_STEP * max(1.0, place)

    def line_at(z: float) -> _Line | None:
        walls = objective.walls
        line = _Line(z, *_differences(com, objective, z * axis), False)
        return line if objective.walls == walls else None

    def is_resolved(line: _Line) -> bool:
        return abs(line.even) > RESOLVED * abs(com.yo)

    kept = last = longer = line_at(first)
    least_change = math.inf
    for power in range(1, LONGER + 1):
        if not (last and kept and (line := line_at(first * 10**power))):
            break
        if not is_resolved(last):
            kept = line
        elif (change := abs(line.curvature - last.curvature)) < least_change:
            kept, least_change = last, change
            if change <= AGREEMENT * abs(line.curvature):
                break
        else:
            break
        last = line
    if kept and least_change <= ROUGH_AGREEMENT * abs(kept.curvature):
        return kept

    # No step agreed with the next. f may change over far shorter steps than the size of x suggests.
    for power in range(1, SHORTER + 1):
        z = first / 10**power
        if z < LEAST_STEP * place or (longer and not is_resolved(longer)):
            break
        line = line_at(z)
        if line and longer and abs(line.curvature - longer.curvature) < ROUGH_AGREEMENT * abs(line.curvature):
            return line._replace(is_narrow=True)
        longer = line
    return kept
