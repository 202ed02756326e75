"""The interface's main loop: rounds of sweeps and of steps, until an examination ends them."""

import math
from collections.abc import Callable
from copy import copy
from functools import partial
from typing import Any

import numpy as np

from ..program.arithmetic import Array
from .descent import Descent, conjugate
from .examination import SIGNIFICANT, examine
from .local import LocalModel
from .model import Model
from .noise import noise_at_best
from .objective import Objective, OutOfCalls, OutOfRange
from .result import Outcome, Result
from .settings import Settings
from .start import ORDINARY, choose_units, find_finite_point, first_model, known_model
from .sweeper import Sweeper
from .valley import Valley

SWEEP_FIRST = 2  # with no more variables than this, a sweep is a cheap way to a first model
RUNAWAY = 1e40  # x or f this many times larger than at the start, or than 1
OUT_OF_SCALE = 1e3  # a variable that has shrunk so far from its scale can no longer be resolved
RESTARTS = 8  # the most examinations that may find a fault
# A sweep is at the rounding floor if it gains less than this share of f, or if its steps fall below this
# share of x. Its curvatures are then noise, as in the last row of Table XV.
FLOOR_OF_F, FLOOR_OF_X = 1e-9, 1e-9


class Search:
    """It works on the variables that the bounds leave free; `settings.whole` puts the others back."""

    def __init__(self, fun: Callable[[Array], Any], sign: float, settings: Settings):
        self.settings = settings
        self.objective = Objective(fun, sign, settings.x0, settings.bounds, settings.maxfev)
        self.sweeper = Sweeper(self.objective, settings)
        self.valley = Valley(self.objective)
        self.descent: Descent | None = None  # None when a sweep is next
        self.learned: LocalModel | Descent | None = None  # holds the newest model that rounding has not spoiled
        self.is_original = settings.original  # until a bound is met
        self.nit = self.faults = 0
        self.first = self.greatest = math.nan  # sign f at x0, and where it was first finite
        self.examined = math.inf  # sign f after the last examination
        self.first_steps = self.least_size = np.ones(len(settings.x0))  # xtol is a share of |x|, or of least_size

    def run(self, after_round: Callable[["Search"], object] | None) -> Result:
        try:
            return self.result(self._search(after_round))
        except OutOfCalls:
            return self.result(Outcome.MAXFEV if math.isfinite(self.objective.least) else Outcome.NOT_FINITE)
        except BaseException as error:
            vars(error)["replica_result"] = self.result(Outcome.RAISED)
            if hasattr(error, "add_note"):
                error.add_note("The best point so far is in this exception's attribute replica_result.")
            raise

    def result(self, outcome: Outcome) -> Result:
        objective = self.objective
        f = objective.sign * (objective.least if math.isfinite(objective.least) else self.first)
        model = partial(_users_model, copy(self.learned), objective.x, self.settings)
        x = self.settings.whole(objective.x)
        return Result(x, f, objective.nfev, self.nit, outcome is Outcome.CONVERGED, *outcome.value, model)

    def _search(self, after_round: Callable[["Search"], object] | None) -> Outcome:
        objective, settings = self.objective, self.settings
        self.first = objective.at(settings.x0)
        if not len(settings.x0):
            return Outcome.CONVERGED if math.isfinite(self.first) else Outcome.NOT_FINITE
        if not math.isfinite(self.first) and not find_finite_point(objective, settings.step):
            return Outcome.NOT_FINITE
        self.greatest = objective.least
        greatest_x = RUNAWAY * max(1.0, *np.abs(objective.x).tolist())
        next_round: Callable[[], bool] = partial(self._open, settings.model)
        while self.nit < settings.maxiter:
            least = objective.least
            try:
                is_settled = next_round()
                self.nit += 1
                objective.mark()
                try:
                    if after_round:
                        after_round(self)
                except StopIteration:
                    return Outcome.CALLBACK
                if abs(objective.least) > RUNAWAY * max(1.0, abs(self.greatest)):
                    return Outcome.UNBOUNDED
                if (is_settled or not self.descent) and self._is_out_of_scale():
                    next_round = self._open
                elif is_settled and (outcome := self._judge()):
                    return outcome
                else:
                    next_round = self._descend if self.descent else self._sweep
            except OutOfRange:
                if objective.least == least or np.abs(objective.x).max() > greatest_x:
                    return Outcome.UNBOUNDED
                next_round = self._open
        return Outcome.MAXITER

    def _open(self, known: Model | None = None) -> bool:
        """The first round, or the first in new units. Like every round, it tells whether the search has settled."""
        objective, free = self.objective, self.settings.free
        self.first_steps = choose_units(objective, self.settings, self.sweeper.com.tzo)
        self.least_size = np.minimum(objective.scale, 1.0)
        self.descent, y = None, objective.y
        model = known_model(objective, known.hess[free][:, free]) if known else None
        if model and not self.is_original:
            self._start_descent(model, 0.01 * math.sqrt(abs(objective.y)))
        elif not self.is_original and len(self.first_steps) > SWEEP_FIRST and (model := first_model(objective, self.first_steps)):
            directions = conjugate(model.axes, model.curvature, model.slopes, is_rough=True)
            self.descent = Descent(objective, model.u, y, directions, 0.0, directions @ model.slopes)
            self.valley = Valley(objective)
        if self.descent:
            return self._descend()
        self.sweeper.begin(self.first_steps, model, hold=False)
        return self._sweep()

    def _sweep(self) -> bool:
        objective, com = self.objective, self.sweeper.com
        u, y = objective.u, objective.y
        model = self.sweeper.sweep()
        gain = y - objective.y
        is_above_floor = gain > FLOOR_OF_F * abs(y) and min(com.zzl) > FLOOR_OF_X * math.hypot(*com.xxo.tolist())
        if is_above_floor or not self.learned or self._model().scale is not objective.scale:
            self.learned = model
        if objective.is_bounded and not objective.box.gaps(objective.u).all():
            self.is_original = False
        if self._is_settled(objective.u - u, gain):
            return True
        if not self.is_original:
            self._start_descent(model, math.sqrt(gain))
        return False

    def _start_descent(self, model: LocalModel, stride: float) -> None:
        objective = self.objective
        axes, curvatures = model.axes, model.curvature
        if curvatures.ndim == 2:
            axes, curvatures = model.principal_axes(model.uncoupled)
        directions = conjugate(axes, curvatures, axes @ (model.slopes @ model.axes))
        self.descent, self.valley = Descent(objective, objective.u, objective.y, directions, stride), Valley(objective)

    def _descend(self) -> bool:
        """Steps for about as many calls as a sweep takes. If they fail, a sweep is next."""
        assert self.descent
        objective = self.objective
        last_call, y = objective.nfev + 3 * len(self.first_steps) ** 2 + 3, objective.y
        while self.descent.step():
            self.learned = self.descent
            if self._is_settled(self.descent.move, self.descent.promise):
                return True
            self.descent = self.valley.follow(self.descent)
            if objective.nfev >= last_call:
                if y - objective.y > self._tolerance() * self.settings.xtol:
                    return False
                break
        if self.learned and self.descent.promise <= self._tolerance():
            return True
        # Noise that was not known has spoiled the slopes, and through them the model.
        known, objective.noise = objective.error(objective.y), noise_at_best(objective)
        is_spoiled = objective.noise > max(known * 100, self.descent.gain * 1e-9)
        self._prepare_sweep(None if is_spoiled else self.descent.model())
        return False

    def _prepare_sweep(self, model: LocalModel | None) -> None:
        self.descent = None
        self.sweeper.begin(self.first_steps, model, hold=True)

    def _judge(self) -> Outcome | None:
        """Examine the best point. If it is no optimum, go on, unless doing so the last time gained nothing."""
        objective = self.objective
        objective.noise = noise_at_best(objective)
        y, tolerance = objective.y, self._tolerance()
        findings = examine(objective, self._model(), self._least_gain())
        self.learned = findings.model or self.learned
        has_gained = y - objective.y > tolerance
        is_stuck = not has_gained and (self.is_original or self.examined / objective.unit - y <= tolerance)
        self.examined = objective.least
        fault = findings.fault
        is_noisy = objective.noise > self._least_gain()  # then one model may mislead, and a sweep must agree with it
        if not fault and not has_gained:
            if not is_noisy and self._is_settled(findings.move, findings.promise):
                return Outcome.CONVERGED
            is_rounded = findings.promise < math.inf and (np.abs(findings.move) <= 1e-14 * np.abs(objective.u)).all()
            if is_stuck and (findings.promise <= 4 * self._tolerance() or is_rounded):
                return Outcome.CONVERGED
        if self.is_original:
            return fault if fault and not has_gained else Outcome.STALLED
        self.faults += fault is not None
        if is_stuck or self.faults > RESTARTS:
            return fault or Outcome.NO_FIT
        if findings.model and (has_gained or not (fault or is_noisy)):
            self._start_descent(findings.model, math.sqrt(max(y - objective.y, tolerance)))
        else:
            self._prepare_sweep(None if fault else findings.model)
        return None

    def _model(self) -> LocalModel:
        assert self.learned
        return self.learned.model() if isinstance(self.learned, Descent) else self.learned

    def _least_gain(self) -> float:
        """ftol, as a change in y."""
        return self.settings.ftol * max(abs(self.objective.least), min(abs(self.greatest), 1.0)) / self.objective.unit

    def _tolerance(self) -> float:
        return max(self._least_gain(), SIGNIFICANT * self.objective.error(self.objective.y))

    def _is_settled(self, move: Array, gain: float) -> bool:
        """Both are within the tolerances; or, as x settles slowly at a minimum of higher order, the gain is far within."""
        objective, xtol, tolerance = self.objective, self.settings.xtol, self._tolerance()
        if gain > tolerance:
            return False
        if gain <= max(xtol * tolerance, objective.error(objective.y)):
            return True
        sizes = np.maximum(np.abs(self.objective.x), self.least_size)
        return bool((np.abs(move) * self.objective.scale <= self.settings.xtol * sizes).all())

    def _is_out_of_scale(self) -> bool:
        objective = self.objective
        if self.is_original:
            return False
        if objective.unit > 1 and abs(objective.y) < 1 / ORDINARY**2 and objective.least:
            return True
        return self.settings.step is None and bool((objective.scale > OUT_OF_SCALE * np.maximum(np.abs(objective.x), 1)).any())


def _users_model(learned: LocalModel | Descent | None, x: Array, settings: Settings) -> Model:
    """In all of the user's variables. Those that equal bounds fix have no slope and no curvature."""
    n, free = len(settings.free), settings.free
    if not learned:
        known = settings.model
        return Model(known.directions, known.curvatures, known.gradient) if known else Model(np.eye(n), np.zeros(n))
    model = (learned.model() if isinstance(learned, Descent) else learned).model_at(x)
    if free.all():
        return model
    hess, gradient = np.zeros((n, n)), np.zeros(n)
    hess[np.ix_(free, free)], gradient[free] = model.hess, model.gradient
    return Model.from_hess(hess, gradient)
