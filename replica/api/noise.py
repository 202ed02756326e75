"""The noise in f, from a table of differences, after Moré and Wild's "Estimating Computational Noise" (2011).

Along a short line, the higher differences of a smooth f vanish, while those of noise grow by known factors.
"""

import math
from itertools import pairwise

import numpy as np

from ..program.arithmetic import Array
from .objective import EPSILON, Objective

POINTS = 8
FIRST_SPACING, WIDEST_SPACING = 1e-11, 0.3  # as shares of the variables' size
WIDER = 20  # the spacing grows by this ratio while f does not change


def noise_at_best(objective: Objective) -> float:
    """Along a line that favours no variable, and leads away from the bounds."""
    u = objective.u
    spread = objective.box.inward(u) * np.maximum(np.abs(u), 1.0) * (1 + np.sin(np.arange(len(u))) / 2)
    return noise_along(objective, u, objective.y, FIRST_SPACING * spread, WIDEST_SPACING / FIRST_SPACING)


def noise_along(objective: Objective, u: Array, y: float, move: Array, longest: float) -> float:
    """The standard deviation of y, or 0 if none shows. The samples are `move` apart, or up to `longest` times that.

    They lie to one side of u, so a kink or a wall at u does not pass for noise.
    """
    longest = min(longest, float(objective.box.rooms(u, move).min()) / POINTS)
    first = spacing = min(1.0, longest)
    while spacing > 0:
        values = [objective.value(u + spacing * move)]
        if values[0] != y or spacing == longest:
            values += [objective.value(u + k * spacing * move) for k in range(2, POINTS + 1)]
            if math.inf in values:
                break
            if len(set(values)) > POINTS // 2 - (spacing == longest):
                deviation = _deviation(values)
                if spacing > first and deviation > 100 * EPSILON * abs(y):
                    # What shows only at a wider spacing is noise if it is rounding, and that is less than any change.
                    return min(deviation, _least_change(objective, u, y, POINTS * spacing * move))
                return deviation
        if spacing == longest:
            break
        spacing = min(WIDER * spacing, longest)
    return 0.0


def _least_change(objective: Objective, u: Array, y: float, move: Array) -> float:
    """Bisect towards the place along `move` where f first leaves y."""
    level, changed, least = 0.0, 1.0, math.inf
    for _ in range(12):
        middle = (level + changed) / 2
        if change := abs(objective.value(u + middle * move) - y):
            changed, least = middle, min(least, change)
        else:
            level = middle
    return least


def _deviation(values: list[float]) -> float:
    """The first level of the table that changes sign, and agrees with the next two."""
    changes = sorted(abs(b - a) for a, b in pairwise(values))
    if changes[-1] > 100 * changes[-3]:  # a jump or two
        return 0.0
    levels = []
    for order in range(1, POINTS - 1):
        values = [b - a for a, b in pairwise(values)]
        deviation = math.hypot(*values) / math.sqrt(len(values) * math.comb(2 * order, order))
        levels.append((deviation, min(values) < 0 < max(values)))
    for k, (deviation, changes_sign) in enumerate(levels[:-2]):
        three = [each for each, _ in levels[k : k + 3]]
        if changes_sign and max(three) <= 4 * min(three):
            return deviation
    return 0.0
