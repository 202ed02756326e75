"""The interface's main loop: rounds of sweeps and of steps, until an examination ends them."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..program.arithmetic import Array
from .descent import Descent, Frame, conjugate
from .examination import examine
from .local import LocalModel
from .model import Model
from .noise import noise_at_best
from .objective import Objective, OutOfCalls, OutOfRange
from .result import Outcome, Result
from .settings import Settings
from .start import choose_units, find_finite_point, first_descent, is_out_of_scale, known_model
from .sweeper import Sweeper
from .tolerances import Tolerances
from .valley import Walk

RUNAWAY = 1e40  # x or f this many times larger than at the start, or than 1
RESTARTS = 6  # the most examinations that may find a fault
ROUNDS = 8  # of steps, after which a sweep renews the model even if they still gain
# A sweep is at the rounding floor if it gains less than this share of f, or if its steps fall below this
# share of x. Its curvatures are then noise, as in the last row of Table XV.
FLOOR_OF_F, FLOOR_OF_X = 1e-9, 1e-9


class Search:
    """It works on the variables that the bounds leave free. Each kind of round tells whether the search has settled."""

    def __init__(self, fun: Callable[[Array], Any], sign: float, settings: Settings):
        self.settings = settings
        self.objective = Objective(fun, sign, settings.x0, settings.bounds, settings.maxfev)
        self.tolerances = Tolerances(self.objective, settings.xtol, settings.ftol)
        self.sweeper = Sweeper(self.objective, settings)
        self.walk: Walk | None = None  # None when a sweep is next
        self.learned: LocalModel | Frame | None = None  # holds the newest model that rounding has not spoiled
        self.is_original = settings.original  # until a bound is met
        self.nit = self.faults = self.walked = 0
        self.first = self.examined = math.inf  # sign f at x0, and after the last examination
        self.first_steps = settings.x0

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
        model = partial(_users_model, self.learned, objective.x, self.settings)
        x = self.settings.whole(objective.x)
        return Result(x, f, objective.nfev, self.nit, outcome is Outcome.CONVERGED, *outcome.value, model)

    def _search(self, after_round: Callable[["Search"], object] | None) -> Outcome:
        objective, settings = self.objective, self.settings
        self.first = objective.at(settings.x0)
        if not math.isfinite(self.first) and not find_finite_point(objective, settings.step):
            return Outcome.NOT_FINITE
        if not len(settings.x0):
            return Outcome.CONVERGED
        self.tolerances.least_f = min(abs(objective.least), 1.0)
        greatest_x, greatest_f = (
            RUNAWAY * max(1.0, float(np.abs(each).max())) for each in (objective.x, objective.least)
        )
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
                if abs(objective.least) > greatest_f:
                    return Outcome.UNBOUNDED
                if (is_settled or not self.walk) and is_out_of_scale(objective, settings):
                    next_round = self._open
                elif is_settled and (outcome := self._judge()):
                    return outcome
                else:
                    next_round = self._walk if self.walk else self._sweep
            except OutOfRange:
                if objective.least == least or np.abs(objective.x).max() > greatest_x:
                    return Outcome.UNBOUNDED
                next_round = self._open
        return Outcome.MAXITER

    def _open(self, known: Model | None = None) -> bool:
        """The first round, or the first in new units."""
        objective, free = self.objective, self.settings.free
        self.first_steps = choose_units(objective, self.settings, self.sweeper.com.tzo)
        self.walk = None
        model = known_model(objective, known.hess[free][:, free]) if known else None
        if model and not self.is_original:
            self._prepare_walk(model, 1e-4 * abs(objective.y))
        elif not self.settings.opens_by_sweep and (descent := first_descent(objective, self.first_steps)):
            self.walk = Walk(descent)
        if self.walk:
            return self._walk()
        self.sweeper.begin(self.first_steps, model, hold=False)
        return self._sweep()

    def _sweep(self) -> bool:
        objective, com = self.objective, self.sweeper.com
        u, y = objective.u, objective.y
        model = self.sweeper.sweep()
        self.walked = 0
        gain = y - objective.y
        is_above_floor = gain > FLOOR_OF_F * abs(y) and min(com.zzl) > FLOOR_OF_X * math.hypot(*com.xxo.tolist())
        if is_above_floor or not self.learned or self.learned.scale is not objective.scale:
            self.learned = model
        if objective.is_bounded and not objective.box.gaps(objective.u).all():
            self.is_original = False
        if self.tolerances.hold(objective.u - u, gain):
            return True
        if not self.is_original:
            self._prepare_walk(model, gain)
        return False

    def _walk(self) -> bool:
        """Steps, for about as many calls as a sweep takes. If they fail or gain nothing, a sweep is next."""
        objective, tolerances, walk = self.objective, self.tolerances, self.walk
        assert walk
        last_call, y, small = objective.nfev + 3 * len(self.first_steps) ** 2 + 3, objective.y, tolerances.gain
        while walk.advance():
            self.learned = walk.descent.frame
            if walk.descent.promise <= small and tolerances.hold(walk.descent.move, walk.descent.promise):
                return True
            if objective.nfev >= last_call:
                self.walked += not walk.leaps
                if y - objective.y > tolerances.negligible and self.walked < ROUNDS:
                    return False
                break
        if walk.descent.promise <= tolerances.gain:
            self.learned = walk.descent.frame
            return True
        # Noise that was not known may have spoiled the slopes, and through them the model.
        known, objective.noise = objective.error(objective.y), noise_at_best(objective)
        is_spoiled = objective.noise > max(100 * known, 1e-9 * min(walk.descent.gain, walk.descent.promise))
        self._prepare_sweep(None if is_spoiled else walk.descent.frame.local())
        return False

    def _prepare_walk(self, model: LocalModel, last_gain: float) -> None:
        objective, axes, curvatures = self.objective, model.axes, model.curvature
        if curvatures.ndim == 2:
            axes, curvatures = model.principal_axes(model.uncoupled)
        directions = conjugate(axes, curvatures, axes @ (model.slopes @ model.axes))
        self.walk = Walk(Descent(objective, objective.u, objective.y, directions, math.sqrt(last_gain)))

    def _prepare_sweep(self, model: LocalModel | None) -> None:
        self.walk = None
        self.sweeper.begin(self.first_steps, model, hold=True)

    def _judge(self) -> Outcome | None:
        """Examine the best point. If it is no optimum, go on, unless doing so the last time gained nothing."""
        assert self.learned
        objective, tolerances = self.objective, self.tolerances
        objective.noise = noise_at_best(objective)
        y, small = objective.y, tolerances.gain
        model, fault, move, promise, _ = examine(objective, _local(self.learned), tolerances)
        self.learned = model or self.learned
        has_gained = y - objective.y > small
        is_stuck = not has_gained and (self.is_original or self.examined / objective.unit - y <= small)
        self.examined = objective.least
        is_noisy = objective.noise > tolerances.asked  # then one model may mislead, and a sweep must agree with it
        if not fault and not has_gained:
            if not is_noisy and tolerances.hold(move, promise):
                return Outcome.CONVERGED
            is_rounding = promise <= 1e-30 * tolerances.size or (np.abs(move) <= 1e-14 * np.abs(objective.u)).all()
            if is_stuck and (promise <= 4 * tolerances.gain or is_rounding):
                return Outcome.CONVERGED
        if self.is_original:
            return fault if fault and not has_gained else Outcome.STALLED
        self.faults += fault is not None
        if is_stuck or self.faults > RESTARTS:
            return fault or Outcome.NO_FIT
        if model and (has_gained or not (fault or is_noisy)):
            self._prepare_walk(model, max(y - objective.y, small))
        elif model and is_noisy:
            self._prepare_sweep(model.diagonal())  # a second opinion, along other lines
        else:
            self._prepare_sweep(None)
        return None


def _local(learned: LocalModel | Frame) -> LocalModel:
    return learned.local() if isinstance(learned, Frame) else learned


def _users_model(learned: LocalModel | Frame | None, x: Array, settings: Settings) -> Model:
    """In all of the user's variables. Those that equal bounds fix have no slope and no curvature."""
    n, free, known = len(settings.free), settings.free, settings.model
    if not learned:
        return Model(known.directions, known.curvatures, known.gradient) if known else Model(np.eye(n), np.zeros(n))
    model = _local(learned).model_at(x)
    if free.all():
        return model
    hess, gradient = np.zeros((n, n)), np.zeros(n)
    hess[np.ix_(free, free)], gradient[free] = model.hess, model.gradient
    return Model.from_hess(hess, gradient)
