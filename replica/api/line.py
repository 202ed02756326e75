"""A search along one line, from a known slope. Beside the n calls of a gradient, its calls are cheap."""

import math
from bisect import insort
from collections.abc import Callable

CLOSE_ENOUGH = 0.05  # the search ends when it would change the step by less than this share
SAMPLES, RETREATS = 5, 9  # the most calls with a gain, and without
GROWTH = 4.0


def search_line(
    f: Callable[[float], float], height: float, slope: float, step: float, longest: float, error: float
) -> tuple[float, float, float | None]:
    """Minimize f from its `height` and `slope` at 0, and a first `step`. Gains below `error` are not looked for.

    Returns the best step, 0 if none gains; f there; and the slope there, if the samples tell it.
    """
    samples = [(0.0, height)]
    best, least, end_slope = 0.0, height, None
    for count in range(1, RETREATS + 1):
        value = f(step)
        insort(samples, (step, value))
        if value < least:
            best, least = step, value
        if not best:
            step *= min(max(0.5 / (1 + (value - height) / -slope / step), 0.1), 0.5)
            if -slope * step <= error:
                break
            continue
        k = samples.index((best, least))
        around = samples[k - 1 : k + 2] if k < count else samples[-3:]
        if math.inf in (around[0][1], around[1][1], around[-1][1]):
            return best, least, None
        local_slope, curvature = _derivatives(around, slope, best)
        end_slope = local_slope if count > 1 else None
        step = best - local_slope / curvature if curvature > 0 else math.inf
        step = min(step, 0.3 * best + 0.7 * samples[k + 1][0] if k < count else GROWTH * best, longest)
        step = max(step, 0.3 * best + 0.7 * samples[k - 1][0])
        is_worth_a_call = abs(step - best) >= CLOSE_ENOUGH * best or best < step == longest
        if count >= SAMPLES or not is_worth_a_call:
            break
    return best, least, end_slope


def _derivatives(samples: list[tuple[float, float]], slope: float, at: float) -> tuple[float, float]:
    """The first two, of the polynomial through two or three samples. One at 0 brings its slope with it."""
    (first, first_value), (second, second_value), (last, last_value) = samples[0], samples[1], samples[-1]
    chord = (second_value - first_value) / (second - first)
    if len(samples) == 2:
        return 2 * chord - slope, 2 * (chord - slope) / second
    bend = ((last_value - second_value) / (last - second) - chord) / (last - first)
    if first:
        return chord + bend * (2 * at - first - second), 2 * bend
    square = (chord - slope) / second
    cube = (bend - square) / last
    curvature = 2 * square + cube * (6 * at - 2 * second)
    return slope + at * (2 * square + cube * (3 * at - 2 * second)), curvature if curvature > 0 else 2 * bend
