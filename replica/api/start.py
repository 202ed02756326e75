"""Starting at the best point so far: the units of x and f, the first steps, and a first model."""

import math

import numpy as np

from ..program.arithmetic import Array
from .descent import Descent, conjugate
from .local import LocalModel
from .objective import GREATEST_U, GREATEST_Y, Objective
from .settings import Settings

ORDINARY = 1e30  # sizes of x and f within this ratio of 1 need no unit
SMALL = 1e-3  # a variable this small may be so by accident, and not by its nature
TRUST = 0.7  # the first curvatures miss the terms between variables, so their ratios are taken to this power
SHRUNK = 1e3  # a variable this many times smaller than its scale needs a new one
NOTICED = 1e-6  # the share by which a first step should change f


def power_of_two(sizes: Array | float) -> Array:
    """The nearest powers of two. Scaling by them rounds nothing."""
    exponents = np.frexp(np.abs(sizes) * 0.5**0.5)[1]
    return np.asarray(np.ldexp(1.0, np.minimum(np.maximum(exponents, -1000), 1000)))


def find_finite_point(objective: Objective, step: Array | None) -> bool:
    """From an x0 where f is not finite, look each way along each variable."""
    x0 = objective.x
    steps = 0.1 * np.where(x0 == 0, 1, x0) if step is None else step
    for reach in (1, -1, 5, -5, 20, -20) if len(x0) else ():
        for move in (steps, *np.diag(steps)):
            with np.errstate(over="ignore"):
                x = x0 + reach * move
            if np.isfinite(x).all() and math.isfinite(objective.at(x)):
                return True
    return False


def choose_units(objective: Objective, settings: Settings, tzo: float) -> Array:
    """Give the objective its units, and return the first step in each u."""
    step = settings.step
    if step is None and settings.original:
        step = tzo * np.where(objective.x == 0, 1.0, objective.x)
    elif step is None:
        step = tzo * _sizes(objective, tzo) * np.where(objective.x < 0, -1.0, 1.0)
    if objective.is_bounded and not settings.original:
        longest = objective.bounds.upper / 8 - objective.bounds.lower / 8
        step = step.clip(-longest, longest)
    unit = _unit(objective, step)
    x = objective.x  # the calls above may have found a better point
    scale = np.ones(len(x)) if settings.original else power_of_two(step / tzo)
    scale = np.where(np.abs(x) / ORDINARY > scale, power_of_two(x), scale)
    objective.set_units(scale, unit)
    with np.errstate(over="ignore"):
        return (step / scale).clip(-GREATEST_U, GREATEST_U)


def is_out_of_scale(objective: Objective, settings: Settings) -> bool:
    """Whether f, or a variable that was scaled by its size, has shrunk so far that it can no longer be resolved."""
    if settings.original:
        return False
    if objective.unit > 1 and objective.least and abs(objective.y) < 1 / ORDINARY**2:
        return True
    return settings.step is None and bool((objective.scale > SHRUNK * np.maximum(np.abs(objective.x), 1)).any())


def _unit(objective: Objective, step: Array) -> float:
    """1, unless f is extreme both at the best point and a step away: the routines' range is limited."""
    size = abs(objective.least)
    if size < 1 / ORDINARY:
        beside = abs(objective.at(objective.x - step))
        size = beside if size < beside < math.inf else size
    return float(power_of_two(size)) if size and not 1 / ORDINARY < size < ORDINARY else 1.0


def _sizes(objective: Objective, tzo: float) -> Array:
    """|x|; but a zero counts as 1, and a small variable that f does not feel is taken as larger."""
    x, f = objective.x, objective.least
    sizes = np.where(x == 0, 1.0, np.abs(x))
    for i in np.flatnonzero(sizes < SMALL):
        while sizes[i] < 1:
            moved = x.copy()
            moved[i] += math.copysign(tzo * sizes[i], x[i])
            if not objective.bounds.lower[i] <= moved[i] <= objective.bounds.upper[i]:
                moved[i] = 2 * x[i] - moved[i]
            if not abs(objective.at(moved) - f) <= NOTICED * abs(f):
                break
            sizes[i] = min(max(100 * sizes[i], math.sqrt(sizes[i]) / 1e4), 1.0)
    return sizes


def known_model(objective: Objective, hess: Array) -> LocalModel | None:
    """The user's model in the search's units, if it can be of use."""
    n, unit = len(hess), objective.sign * objective.unit
    with np.errstate(all="ignore"):
        hess = hess * (objective.scale / unit) * objective.scale[:, None]
    if not (hess.any() and (np.abs(hess) < GREATEST_Y).all()):
        return None
    return LocalModel(np.eye(n), hess, np.zeros(n), objective.u, objective.scale, unit)


def first_descent(objective: Objective, steps: Array) -> Descent | None:
    """From a parabola along each variable, from 2n calls. None if f is not finite at one of them."""
    u, y, box = objective.u, objective.y, objective.box
    is_cramped = box.gaps(u) < np.abs(steps)
    first = np.where(is_cramped, box.inward(u) * np.abs(steps), steps)
    second = np.where(is_cramped, 2 * first, -first)
    rises = np.array([[objective.value(u + move) - y for move in np.diag(each)] for each in (first, second)])
    with np.errstate(all="ignore"):
        curvatures = 2 * (rises[1] / second - rises[0] / first) / (second - first)
        slopes = rises[0] / first - curvatures * first / 2
    if not (np.abs([curvatures, slopes]) < GREATEST_Y).all():
        return None
    lengths = conjugate(np.eye(len(u)), curvatures, slopes).diagonal()
    lengths = lengths**TRUST * np.exp(np.log(lengths).mean()) ** (1 - TRUST)
    return Descent(objective, u, y, np.diag(lengths), 0.0, lengths * slopes)
