"""Set the routines up at the best point so far: the variables' scales, the first steps, a known model."""

import math

import numpy as np

from ..program.arithmetic import Array
from ..program.common import Common
from ..program.main import initialize
from .model import eigen
from .objective import GREATEST_Y, Objective, power_of_two
from .settings import Settings

ORDINARY = 1e30  # sizes of x and f within this ratio of 1 need no unit
SMALL = 1e-3  # a variable this small may be so by accident, and not by its nature
NOTICED = 1e-6  # the share by which a first step should change f
WARM_STEP_RATIO = 1e-3  # least ratio of a stiff direction's first step to a sloppy one's


def find_finite_point(objective: Objective, settings: Settings) -> bool:
    """From an x0 where f is not finite, look each way along each variable."""
    x0 = settings.x0
    steps = 0.1 * np.where(x0 == 0, 1, x0) if settings.step is None else settings.step
    for reach in (1, -1, 5, -5, 20, -20):
        for move in (steps, *np.diag(steps)):
            with np.errstate(over="ignore"):
                x = x0 + reach * move
            if np.isfinite(x).all() and math.isfinite(objective.at(x)):
                return True
    return False


def begin(
    com: Common, objective: Objective, settings: Settings, hess: Array | None = None, longest: Array | None = None
) -> None:
    """Start, or start again, at the best point so far: from `hess` if known, with steps of at most `longest`."""
    step = settings.step
    if step is None and settings.original:
        step = com.tzo * np.where(objective.x == 0, 1.0, objective.x)
    elif step is None:
        step = com.tzo * _sizes(objective) * np.where(objective.x < 0, -1.0, 1.0)
    if longest is not None:
        step = step.clip(-longest, longest)
    objective.unit = _unit(objective, step)
    x = objective.x  # the calls above may have found a better point
    scale = np.ones(len(x)) if settings.original else power_of_two(step / com.tzo)
    scale = np.where(np.abs(x) / ORDINARY > scale, power_of_two(x), scale)
    objective.set_scale(scale)
    initialize(com, x / scale, objective.f / objective.unit, step / scale)
    if hess is not None:
        _adopt(com, objective, hess)


def _unit(objective: Objective, step: Array) -> float:
    """1, unless f is extreme both at the best point and a step away: the routines' range is limited."""
    size = abs(objective.f)
    if size < 1 / ORDINARY:
        beside = abs(objective.at(objective.x - step))
        size = beside if size < beside < math.inf else size
    return float(power_of_two(size)) if size and not 1 / ORDINARY < size < ORDINARY else 1.0


def _sizes(objective: Objective) -> Array:
    """|x|; but a zero counts as 1, and a small variable that f does not feel is taken as larger."""
    x, f = objective.x, objective.f
    sizes = np.where(x == 0, 1.0, np.abs(x))
    for i in np.flatnonzero(sizes < SMALL):
        while sizes[i] < 1:
            moved = x.copy()
            moved[i] += math.copysign(objective.com.tzo * sizes[i], x[i])
            if not abs(objective.at(moved) - f) <= NOTICED * abs(f):
                break
            sizes[i] = min(max(100 * sizes[i], math.sqrt(sizes[i]) / 1e4), 1.0)
    return sizes


def _adopt(com: Common, objective: Objective, hess: Array) -> None:
    """Start from a known model's directions and curvatures. FIT measures each slope afresh."""
    with np.errstate(all="ignore"):
        hess = hess * (objective.scale / objective.unit) * objective.scale[:, None]
    if not (hess.any() and (np.abs(hess) < GREATEST_Y).all()):
        return
    curvatures, directions = eigen(-com.dir * hess)
    com.sss = np.ascontiguousarray(directions.T)
    com.cc = (-com.dir * curvatures).tolist()
    # Steps that change f alike in every direction, as IV.69 asks, the longest being the usual first step.
    sizes = np.maximum(np.abs(curvatures), np.abs(curvatures).max() * WARM_STEP_RATIO**2)
    lengths = np.sqrt(com.sss**2 @ np.square(com.zz))
    com.zz = (lengths * np.sqrt(sizes.min() / sizes)).tolist()
