"""The shape of f along one line through the best point: a parabola, or else what is there in its place."""

import math
from typing import NamedTuple

from ..program.arithmetic import Array
from .objective import Objective
from .result import Outcome

# Steps, as shares of the variables' size.
FIRST_STEP, SHORT_STEP, LONGEST_STEP = 1e-6, 3e-3, 30.0
LEAST_STEP = 1e-14  # as a share of x: any less is lost in rounding x
RATIO, RUNGS = 4.0, 24  # from one step to the next that it is compared with, and the most such comparisons
# Changes in f, as multiples of its noise.
SEEN, RESOLVED, PRECISE = 8.0, 100.0, 1e6
TRIFLE = 1e-8  # a bend below this share of the tolerance may have any shape
AGREEMENT = 1e-3  # of the curvatures from two steps
# The bend of a parabola goes as the step to the power 2. That of a kink goes as the power 1, and that of a jump as 0.
KINK_POWER, JUMP_POWER = 1.35, 0.35


class Parabola(NamedTuple):
    """Through the point and two samples: a step each way, or beside a bound one step and two."""

    step: float
    rise: float  # of f at `step`
    odd: float  # slope times step
    even: float  # curvature times step squared
    is_central: bool

    @property
    def size(self) -> float:
        return abs(self.step)


class Profile:
    """Samples a line. `fit` finds its parabola, and whether it is flat, held by a bound, or at fault."""

    def __init__(self, objective: Objective, u: Array, y: float, axis: Array, tolerance: float):
        self.objective, self.u, self.y, self.axis, self.tolerance = objective, u, y, axis, tolerance
        self.noise = objective.error(y)
        self.place = float(abs(axis).dot(abs(u)))
        self.size = max(self.place, 1.0)
        self.rooms = {-1: math.inf, 1: math.inf}
        if objective.is_bounded:
            self.rooms = {way: float(objective.box.rooms(u, way * axis).min()) for way in (-1, 1)}
        self.rises = {0.0: 0.0}  # by step
        self.is_flat = self.is_held = False
        self.doubt = 1.0  # the relative error of the curvature
        self.fault: Outcome | None = None

    def fit(self, curvature: float) -> None:
        """Find a step long enough to stand out of the noise, and short enough for f to be a parabola."""
        step = math.sqrt(2 * PRECISE * self.noise / abs(curvature)) if curvature else 0.0
        parabola = self._lengthen(min(max(step, FIRST_STEP * self.size), SHORT_STEP * self.size))
        self.first_step = parabola.size
        rises = [abs(rise) for rise in self.rises.values() if rise < math.inf]
        self.is_flat = math.isfinite(parabola.even) and max(rises) <= SEEN * self.noise
        if self.is_flat:
            self.parabola = self._parabola(min(parabola.size, 0.1 * self.size))._replace(odd=0.0, even=0.0)
            return
        self.parabola = parabola = self._shorten(parabola)
        # Held by a bound: the parabola falls all the way to it, so its shape farther in is of no account.
        behind = self.rooms[-1 if parabola.step > 0 else 1] / parabola.size
        if not parabola.is_central and 0 < parabola.rise < math.inf and behind < 1:
            # With no slope to speak of it is left free, as the point may be a saddle.
            self.is_held = parabola.odd > abs(parabola.even) * max(behind, AGREEMENT) + SEEN * self.noise
        if self.is_held:
            self.fault = None
        elif not self.fault and not self.rises_again(-1, parabola.size) & self.rises_again(1, parabola.size):
            self.fault = Outcome.NO_RISE

    def rises_again(self, way: int, step: float) -> bool:
        """False if f stays level or fades this way. A bound, or a gain that is worth going on from, ends the test."""
        height = SEEN * self.noise
        while step < self.rooms[way]:
            if not -self.tolerance <= self._rise(way * step) <= height:
                return True
            if step > LONGEST_STEP * self.size:  # a line that barely misses a level valley rises alike both ways
                return self._rise(way * step) > max(SEEN * self.noise, self._rise(-way * step) / 10)
            step, height = RATIO * step, max(height, self.tolerance)  # a slight rise may be that of a ridge
        if self.rooms[way]:
            self._rise(way * self.rooms[way])
        return True

    def _lengthen(self, step: float) -> Parabola:
        """Until the bend stands out of the noise: far out of it, as long as the step is short."""
        parabola = self._parabola(step)
        while True:
            is_short = step < SHORT_STEP * self.size
            wanted = (PRECISE if is_short else RESOLVED if step < self.size / 2 else RESOLVED / 4) * self.noise
            has_gained = not is_short and min(self.rises.values()) < -max(self.tolerance, SEEN * self.noise)
            is_pressed = not (is_short or parabola.is_central) and parabola.odd > RESOLVED**2 * self.noise
            is_longest = parabola.size < step or step > LONGEST_STEP * self.size
            if not abs(parabola.even) < wanted or has_gained or is_pressed or is_longest:
                return parabola
            growth = max(math.sqrt(2 * wanted / max(abs(parabola.even), self.noise)), 2.0)
            step = min(step * min(growth, 100), SHORT_STEP * self.size) if is_short else step * min(growth, RATIO)
            if not math.isfinite((longer := self._parabola(step)).even):
                return parabola
            parabola = longer

    def _shorten(self, parabola: Parabola) -> Parabola:
        """Until two steps agree. If none do, the way that the bend falls with the step names the fault."""
        fault, kept = None, parabola
        for _ in range(RUNGS):
            if abs(parabola.even) < RESOLVED / 4 * self.noise or parabola.size < RATIO * LEAST_STEP * self.place:
                break
            kept = parabola if abs(parabola.even) >= RESOLVED * self.noise else kept
            shorter = self._parabola(parabola.size / RATIO)
            if not math.isfinite(parabola.even + shorter.even):
                fault, kept = Outcome.AT_EDGE, shorter
            else:
                skew = RATIO * shorter.odd - parabola.odd  # from the third derivative
                mismatch = abs(parabola.even - RATIO**2 * shorter.even) + abs(skew)
                self.doubt = min((mismatch + self.noise) / abs(parabola.even), 1.0)
                if self.doubt < min(AGREEMENT + SEEN * RATIO**2 * self.noise / abs(parabola.even), 0.5):
                    is_skew = abs(skew) > SEEN * RATIO * self.noise
                    return parabola._replace(odd=parabola.odd + skew / (1 - RATIO**-2)) if is_skew else parabola
                share = (abs(shorter.even) - SEEN * self.noise) / abs(parabola.even)
                if abs(parabola.even) < self.tolerance * TRIFLE and not fault:
                    break
                if share > RATIO**-KINK_POWER and fault is not Outcome.AT_EDGE:
                    fault = Outcome.AT_WALL if share > RATIO**-JUMP_POWER else Outcome.AT_KINK
                    fault = fault if parabola.size < self.size else Outcome.NO_FIT  # too wide a view to tell
                elif abs(shorter.even) + self.noise < abs(parabola.even) / PRECISE:  # what rose is not close by
                    kept = shorter
            parabola = shorter
        self.fault = fault
        return kept

    def _parabola(self, step: float) -> Parabola:
        """It takes at most half the room, so that the sum of two lines' steps is inside too."""
        if 2 * step <= min(self.rooms.values()):
            ahead, behind = self._rise(step), self._rise(-step)
            return Parabola(step, ahead, (ahead - behind) / 2, ahead + behind, True)
        way = max(self.rooms, key=self.rooms.__getitem__)
        step = way * min(step, self.rooms[way] / 2)
        near, far = self._rise(step), self._rise(2 * step)
        return Parabola(step, near, 2 * near - far / 2, far - 2 * near if near < math.inf else near, False)

    def _rise(self, step: float) -> float:
        if step not in self.rises:
            self.rises[step] = self.objective.value(self.u + step * self.axis) - self.y
        return self.rises[step]
