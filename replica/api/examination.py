"""The test at the end of a search: measure a model at the best point, and see if it shows an optimum.

A sweep cannot give that model: close to the optimum its steps shrink until they see only rounding, and the terms
between directions are never all fresh at once.
"""

import math
from typing import NamedTuple

import numpy as np

from ..program.arithmetic import Array
from .local import LocalModel
from .noise import noise_along
from .objective import Objective
from .profile import RESOLVED, SEEN, SHORT_STEP, Profile
from .result import Outcome
from .tolerances import Tolerances

WIDER_SPACING = 1e-4  # of a second look for noise, as a share of the variables' size
LUCK = 2.0  # the best of many noisy values is too low by about this many deviations
BOTH_WAYS = 1e-4  # a term between two lines takes two samples if they are in more doubt than this, or if it is strong
SIDESTEP = 0.1  # from a saddle
FAR, FADED = 4, 1e-4  # x has run off if it is 2^FAR sizes away, and gained under this share of f on the way
ADRIFT = 0.01  # or if the model's optimum is next to no better, and yet this share of x farther on
# Where several are seen, the first is reported.
FAULTS = Outcome.AT_EDGE, Outcome.AT_WALL, Outcome.AT_KINK, Outcome.NO_RISE, Outcome.PLATEAU, Outcome.NO_FIT


class Findings(NamedTuple):
    model: LocalModel | None  # None if f is not finite close by
    fault: Outcome | None  # what was seen in place of a smooth optimum
    move: Array  # to the model's optimum
    promise: float = math.inf  # the gain expected there
    is_clear: bool = True  # False if the axes were too far from the eigenvectors to tell the least curvature


def examine(objective: Objective, guess: LocalModel, tolerances: Tolerances) -> Findings:
    """About n(n+7)/2 + 2 calls where f is smooth."""
    u, y, start, small = objective.u, objective.y, objective.start, tolerances.gain
    findings = _measure(objective, u, y, guess, tolerances)
    if findings.model and not (findings.is_clear or findings.fault) and y - objective.y <= small:
        findings = _measure(objective, u, y, findings.model, tolerances)
    if y - objective.y > small:
        return findings
    if _has_run_off(objective, findings, tolerances.size):
        for alone in np.eye(len(u), dtype=bool):  # unless only variables that f ignores did
            objective.put_back(alone, start)
        if _has_run_off(objective, findings, tolerances.size):
            return findings._replace(fault=Outcome.NO_RISE)
    if not findings.fault and (distance := math.dist(objective.u.tolist(), start.tolist())):
        # A slope may fade within a cone that holds none of the axes; but the search came along it.
        onward = Profile(objective, u, y, (objective.u - start) / distance, tolerances.gain)
        if not onward.rises_again(1, SHORT_STEP * min(distance, onward.size)) and objective.value(start) - y > small:
            return findings._replace(fault=Outcome.NO_RISE)
    return findings


def _has_run_off(objective: Objective, findings: Findings, size_of_y: float) -> bool:
    """Whether x has gone far, and most of that way for next to no gain: a valley that fades, straight or curved."""
    power, model = objective.mark(), findings.model
    earlier = [milestone for each, milestone in objective.milestones.items() if each < power - 1]
    if power <= FAR or not model:
        return False
    is_adrift = (np.abs(findings.move) > ADRIFT * np.maximum(np.abs(objective.u), 1.0)).any()
    if (
        is_adrift
        and findings.is_clear
        and RESOLVED * objective.error(objective.y) < findings.promise < 1e-10 * size_of_y
    ):
        return True
    if not earlier:
        return False
    u, y = min(earlier, key=lambda milestone: milestone[1])
    gain, steps = y - objective.y, model.axes @ (u - objective.u)
    # A wide and shallow bowl is another thing: its model has its optimum here, and holds all the way back.
    is_bowl = findings.is_clear and findings.promise < 1e-6 * gain and steps @ model.curvature @ steps < 100 * gain
    return gain < FADED * size_of_y and not is_bowl


def _measure(objective: Objective, u: Array, y: float, guess: LocalModel, tolerances: Tolerances) -> Findings:
    is_near = objective.box.gaps(u) < SHORT_STEP * np.maximum(np.abs(u), 1.0)
    axes, curvatures = guess.principal_axes(is_near | guess.uncoupled)
    for is_last in False, True:
        lines = [Profile(objective, u, y + LUCK * objective.noise, axis, tolerances.gain) for axis in axes]
        for line, curvature in zip(lines, curvatures.tolist(), strict=True):
            line.fit(curvature)
        # Noise may show only over longer steps, as when some of f is worked out in single precision.
        line = max(lines, key=lambda line: 0.0 if line.is_flat else line.doubt)
        if is_last or line.is_flat or line.doubt < 0.01:
            break
        noise = noise_along(objective, u, y, min(line.first_step / 2, WIDER_SPACING * line.size) * line.axis, 20.0)
        if noise < 2 * line.noise:
            break
        objective.noise = noise

    is_flat = np.array([line.is_flat for line in lines])
    steps, odds = np.array([(line.parabola.step, line.parabola.odd) for line in lines]).T
    moves = axes * steps[:, None]
    if len(flat := moves[is_flat]) > 1:  # a product of zeros feels its factors only together
        objective.values(u + flat[1:].sum(axis=0) + np.array([flat[0], -flat[0]]))
    evens = _second_differences(objective, u, lines, moves)
    with np.errstate(all="ignore"):
        curvature, slopes = evens / steps / steps[:, None], odds / steps
    if not (np.abs(curvature) < 1e200).all():
        return Findings(None, Outcome.AT_EDGE, 0 * u)
    model = LocalModel(axes, curvature, slopes, u, objective.scale, objective.sign * objective.unit)
    move, promise, is_clear = _try_optimum(objective, u, lines, moves, odds, evens)
    faults = {line.fault for line in lines} | {Outcome.PLATEAU if is_flat.all() else None}
    if len(flat):
        objective.put_back((np.abs(axes[is_flat]) == 1).any(axis=0), objective.start)
    return Findings(model, next((fault for fault in FAULTS if fault in faults), None), move, promise, is_clear)


def _second_differences(objective: Objective, u: Array, lines: list[Profile], moves: Array) -> Array:
    """The matrix of curvatures times steps."""
    evens = np.diag([line.parabola.even for line in lines])
    for j, line in enumerate(lines if np.isfinite(evens).all() else []):
        terms, second, y = objective.values(u + moves[j] + moves[:j]), line.parabola, line.y
        for i, (value, other) in enumerate(zip(terms, lines, strict=False)):
            first = other.parabola
            terms[i] = value - y - first.rise - second.rise
            is_strong = 2 * terms[i] * terms[i] > abs(first.even * second.even)
            if line.is_flat or other.is_flat:
                terms[i] = terms[i] if abs(terms[i]) > SEEN * line.noise else 0.0
            elif (line.doubt + other.doubt > BOTH_WAYS or is_strong) and first.is_central and second.is_central:
                terms[i] = (value - y + (objective.value(u - moves[j] - moves[i]) - y) - first.even - second.even) / 2
            elif line.is_held and other.is_held and -terms[i] > min(first.rise, second.rise) / 2:
                # Each presses on its bound, but much less so together: a kink, if that holds over shorter steps too.
                nearer = objective.value(u + (moves[i] + moves[j]) / 16) - y
                if nearer < (first.odd + second.odd + terms[i] / 2) / 16:
                    line.fault = Outcome.AT_KINK
        evens[j, :j] = evens[:j, j] = terms
    return evens


def _try_optimum(
    objective: Objective, u: Array, lines: list[Profile], moves: Array, odds: Array, evens: Array
) -> tuple[Array, float, bool]:
    """Sample the model's optimum, with the variables that bounds hold on them. Returns the rest of the Findings."""
    is_held = np.array([line.is_held for line in lines])
    free = ~is_held & (evens[:, ~is_held].any(axis=1) | (odds != 0))
    move, promise, is_clear = np.zeros(len(u)), 0.0, True
    for k in np.flatnonzero(is_held):
        share = float(objective.box.rooms(u, -moves[k]).min())
        move, promise = move - share * moves[k], promise + share * abs(odds[k])
    if free.any():
        # With a diagonal of ones, an eigenvalue is known to within the doubt in the lines.
        block = evens[free][:, free]
        sizes = np.sqrt(np.maximum(np.abs(block.diagonal()), np.abs(block).max(axis=0) * 1e-8) + lines[0].noise)
        values, vectors = np.linalg.eigh(block / sizes / sizes[:, None])
        doubt = max(1e-12, *(lines[k].doubt for k in np.flatnonzero(free)))
        is_clear = values[0] > min(100 * doubt, 0.3)
        ways, slopes = (vectors.T / sizes) @ moves[free], (odds[free] / sizes) @ vectors
        steps = -slopes / np.maximum(np.abs(values), min(doubt, 0.1))
        move, promise = move + steps @ ways, promise - float(steps @ slopes) / 2
        if values[0] < 0:  # a saddle, or a minimum of higher order
            objective.values(u + np.outer([SIDESTEP, -SIDESTEP], ways[0] / np.abs(ways[0]).max()))
    if move.any():  # a nearly flat model may point anywhere
        objective.value(objective.box.moved(u, move / max(1.0, *np.abs(move / np.maximum(np.abs(u), 1.0)))))
    return move, promise, is_clear
