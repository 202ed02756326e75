"""The test at the end of a search: measure a model at the best point, and see if it shows an optimum.

A sweep cannot give that model: close to the optimum its steps shrink until they see only rounding, and the terms between
directions are never all fresh at once.
"""

import math
from typing import NamedTuple

import numpy as np

from ..program.arithmetic import Array
from .local import LocalModel
from .noise import noise_along
from .objective import Objective
from .profile import SEEN, SHORT_STEP, Parabola, Profile
from .result import Outcome

WIDER_SPACING = 1e-4  # of a second look for noise, as a share of the variables' size
SIGNIFICANT = 3.0  # a gain counts if it is this many times the noise
LUCK = 2.0  # the best of many noisy values is too low by about this many deviations
BOTH_WAYS = 1e-4  # with more doubt than this, a term between two directions takes two samples
FAR, FADED = 4, 1e4  # x has run off if it is 2^FAR sizes away, and gained only FADED tolerances on the way
SIDESTEP = 0.1  # from a saddle
FAULTS = Outcome.AT_EDGE, Outcome.AT_WALL, Outcome.AT_KINK, Outcome.NO_RISE, Outcome.PLATEAU  # each hides the next


class Findings(NamedTuple):
    model: LocalModel | None  # None if f is not finite close by
    fault: Outcome | None  # what was seen in place of a smooth optimum
    move: Array  # to the model's optimum
    promise: float = math.inf  # the gain expected there
    is_clear: bool = True  # False if the axes were too far from the eigenvectors to tell the least curvature


def examine(objective: Objective, guess: LocalModel, least_gain: float) -> Findings:
    """About n(n+7)/2 + 3 calls where f is smooth. `least_gain` is the least that would count if there were no noise."""
    tolerance = max(least_gain, SIGNIFICANT * objective.error(objective.y))
    u, y, start = objective.u, objective.y, objective.start
    findings = _measure(objective, u, y, guess, tolerance)
    if findings.model and not findings.is_clear and not findings.fault and y - objective.y <= tolerance:
        findings = _measure(objective, u, y, findings.model, tolerance)
    if y - objective.y <= tolerance and _has_run_off(objective, findings, least_gain):
        return findings._replace(fault=Outcome.NO_RISE)
    if not findings.fault and (distance := math.dist(u.tolist(), start.tolist())):
        # A slope may fade within a cone that holds none of the axes, but the search came along it.
        onward = Profile(objective, u, y, (u - start) / distance, max(tolerance, SIGNIFICANT * objective.noise))
        step = SHORT_STEP * min(distance, onward.size)
        if not onward.rises_again(1, step) and objective.value(start) - y > SEEN * onward.noise:
            return findings._replace(fault=Outcome.NO_RISE)
    return findings


def _has_run_off(objective: Objective, findings: Findings, tolerance: float) -> bool:
    """Whether x has gone far, and most of that way for next to no gain: a valley that fades, straight or curved."""
    power = objective.mark()
    earlier = [milestone for each, milestone in objective.milestones.items() if each < power - 1]
    if power <= FAR or not earlier or not findings.model:
        return False
    u, y = min(earlier, key=lambda milestone: milestone[1])
    gain, steps = y - objective.y, findings.model.axes @ (u - objective.u)
    # A wide and shallow bowl is another thing: its model holds all the way back, and has its optimum here.
    is_bowl = findings.is_clear and findings.promise < 1e-6 * gain and steps @ findings.model.curvature @ steps < 100 * gain
    return gain < FADED * tolerance and not is_bowl


def _measure(objective: Objective, u: Array, y: float, guess: LocalModel, tolerance: float) -> Findings:
    is_near = objective.box.gaps(u) < SHORT_STEP * np.maximum(np.abs(u), 1.0)
    axes, curvatures = guess.principal_axes(is_near | guess.uncoupled)
    best = y
    for is_last in False, True:
        y = best + LUCK * objective.noise
        significant = max(tolerance, SIGNIFICANT * objective.noise)
        lines = [Profile(objective, u, y, axis, significant) for axis in axes]
        parabolas = [line.fit(curvature) for line, curvature in zip(lines, curvatures.tolist(), strict=True)]
        # Noise may show only over longer steps, as when some of f is worked out in single precision.
        rough = [line for line in lines if line.doubt > 0.01 and not line.is_flat and math.isfinite(line.first.even)]
        if is_last or not rough:
            break
        line = max(rough, key=lambda line: line.doubt)
        noise = noise_along(objective, u, y, min(line.first.size / 2, WIDER_SPACING * line.size) * line.axis, 20.0)
        if noise < 2 * line.noise:
            break
        objective.noise = noise

    faults = {line.fault for line in lines} | {Outcome.PLATEAU if all(line.is_flat for line in lines) else None}
    fault = next((fault for fault in FAULTS if fault in faults), None)
    moves = axes * np.array([parabola.step for parabola in parabolas])[:, None]
    if sum(line.is_flat for line in lines) > 1:  # a product of zeros feels its factors only together
        flat = moves[[line.is_flat for line in lines]]
        objective.values(u + flat[1:].sum(axis=0) + np.array([flat[0], -flat[0]]))
    evens = _second_differences(objective, u, y, lines, parabolas, moves)
    if evens is None:
        return Findings(None, Outcome.AT_EDGE, 0 * u)
    steps, odds = np.array([(parabola.step, parabola.odd) for parabola in parabolas]).T
    model = LocalModel(axes, evens / steps / steps[:, None], odds / steps, u, objective.scale, objective.sign * objective.unit)
    findings = Findings(model, fault, *_try_optimum(objective, u, lines, moves, odds, evens))
    objective.put_back((np.abs(axes[[line.is_flat for line in lines]]) == 1).any(axis=0), objective.start)
    return findings


def _second_differences(
    objective: Objective, u: Array, y: float, lines: list[Profile], parabolas: list[Parabola], moves: Array
) -> Array | None:
    """The matrix of curvatures times steps. None if f is not finite at a sample."""
    evens = np.diag([parabola.even for parabola in parabolas])
    if not np.isfinite(evens).all():
        return None
    for j, (line, second) in enumerate(zip(lines, parabolas, strict=True)):
        for i, value in enumerate(objective.values(u + moves[j] + moves[:j])):
            first = parabolas[i]
            term = value - y - first.rise - second.rise
            if line.is_flat or lines[i].is_flat:
                term = term if abs(term) > SEEN * line.noise else 0.0
            elif max(line.doubt, lines[i].doubt) > BOTH_WAYS and first.is_central and second.is_central:
                term = (value - y + objective.value(u - moves[j] - moves[i]) - y - first.even - second.even) / 2
            evens[i, j] = evens[j, i] = term
    return evens if np.isfinite(evens).all() else None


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
        noise, block = lines[0].noise, evens[free][:, free]
        sizes = np.sqrt(np.maximum(np.abs(block).max(axis=0) * 1e-8, np.maximum(np.abs(block.diagonal()), noise)))
        values, vectors = np.linalg.eigh(block / sizes / sizes[:, None])
        doubt = max(max(line.doubt for line, is_free in zip(lines, free, strict=True) if is_free), 1e-12)
        is_clear = values[0] > min(100 * doubt, 0.3)
        ways, slopes = (vectors.T / sizes) @ moves[free], (odds[free] / sizes) @ vectors
        steps = -slopes / np.maximum(np.abs(values), min(doubt, 0.1))
        move, promise = move + steps @ ways, promise - float(steps @ slopes) / 2
        if values[0] < 0:  # a saddle, or a minimum of higher order
            objective.values(u + np.outer([SIDESTEP, -SIDESTEP], ways[0] / np.abs(ways[0]).max()))
        if block.diagonal().min() < -SEEN * noise:
            promise = math.inf
    if move.any():  # a nearly flat model may point anywhere
        objective.value(objective.box.moved(u, move / max(1.0, *np.abs(move / np.maximum(np.abs(u), 1.0)))))
    return move, promise, is_clear
