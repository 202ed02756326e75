"""The model at one point in the routines' units: taken from a sweep, or measured by differences."""

import math
from typing import NamedTuple

import numpy as np

from ..program.arithmetic import Array
from ..program.common import Common
from .model import Model
from .objective import Objective

STEPS = (1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1)  # tried in turn, as a share of each variable's size
AGREEMENT = 1e-5  # a step is good when ten times it gives the same curvature to this
RESOLVED = 1e-11  # a change in f below this share of f has too few digits for a curvature


class LocalModel(NamedTuple):
    axes: Array  # a row each, in units of `scale`
    curvature: Array  # the second derivatives along the axes: the matrix, or from a sweep its diagonal
    slopes: Array
    u: Array
    scale: Array
    unit: float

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

    def step_to_optimum(self, direction: float) -> Array | None:
        """The change in x that a measured model predicts, or None if it has no optimum of the kind sought."""
        felt = self.curvature.any(axis=0) | (self.slopes != 0)  # f may ignore some directions
        values, vectors = np.linalg.eigh(-direction * self.curvature[felt][:, felt])
        if (values <= 0).any():
            return None
        with np.errstate(all="ignore"):
            z = direction * vectors @ (self.slopes[felt] @ vectors / values)
            return _finite(z @ self.axes[felt] * self.scale)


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
    return LocalModel(com.sss.copy(), curvature, slopes, com.xxo, objective.scale, objective.unit)


class _Line(NamedTuple):
    """Two samples, a step z each way."""

    z: float
    odd: float  # b z
    even: float  # c z^2

    @property
    def curvature(self) -> float:
        return self.even / self.z / self.z


def _differences(com: Common, objective: Objective, move: Array) -> tuple[float, float]:
    ahead = objective.evaluate(com.xxo + move) - com.yo
    behind = objective.evaluate(com.xxo - move) - com.yo
    return (ahead - behind) / 2, ahead + behind


def _along(com: Common, objective: Objective, axis: Array) -> _Line | None:
    """Lengthen the step while that steadies the curvature: noise falls with z, and truncation grows."""
    size = max(1.0, abs(float(axis @ com.xxo)))
    walls = objective.walls
    kept = last = None
    least_change = math.inf
    for z in (size * share for share in STEPS):
        line = _Line(z, *_differences(com, objective, z * axis))
        if objective.walls > walls:
            break
        if last is None or abs(last.even) <= RESOLVED * abs(com.yo):
            kept = line
        elif (change := abs(line.curvature - last.curvature)) < least_change:
            kept, least_change = last, change
            if change <= AGREEMENT * abs(line.curvature):
                break
        else:
            break
        last = line
    return kept
