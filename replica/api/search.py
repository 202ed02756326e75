"""The interface's main loop: MAIN's sweeps, with the convergence test and the restart that it lacked."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..program.arithmetic import Array
from ..program.common import Common
from ..program.main import sweep
from .guards import guard_steps, put_back_ignored_variables
from .local import LocalModel, measure
from .model import Model
from .objective import Objective, OutOfCalls, OutOfRange
from .result import Outcome, Result
from .settings import Settings
from .start import begin, find_finite_point

RUNAWAY = 1e40  # x or f this many times larger than at the start, or than 1
OUT_OF_SCALE = 1e3  # a variable that has shrunk so far from its scale can no longer be resolved
# A sweep is at the rounding floor if it gains less than this share of f, or if its steps fall below this
# share of x. Its curvatures are then noise, as in the last row of Table XV.
FLOOR_OF_F, FLOOR_OF_X = 1e-9, 1e-9


class Search:
    def __init__(self, fun: Callable[..., Any], args: tuple[Any, ...], direction: float, settings: Settings):
        self.settings = settings
        self.com = Common(dir=direction, **settings.common)
        self.objective = Objective(fun, args, settings.x0, self.com, settings.maxfev)
        self.com.eval = self.objective.evaluate
        self.com.put = partial(guard_steps, self.objective)
        self.nit = 0
        self.first_f = math.nan
        self.local: LocalModel | None = None  # the newest model that rounding has not spoiled
        self.stall: tuple[Array, float] | None = None  # x and f when a sweep last gained nothing
        self.least_size = np.ones(len(settings.x0))  # xtol is a share of each |x|, or of this if greater

    def run(self, after_sweep: Callable[["Search"], object] | None) -> Result:
        try:
            return self.result(self._search(after_sweep))
        except OutOfCalls:
            return self.result(Outcome.MAXFEV if math.isfinite(self.objective.f) else Outcome.NOT_FINITE)
        except BaseException as error:
            vars(error)["replica_result"] = self.result(Outcome.RAISED)
            if hasattr(error, "add_note"):
                error.add_note("The best point so far is in this exception's attribute replica_result.")
            raise

    def result(self, outcome: Outcome) -> Result:
        x, f = self.objective.x, self.objective.f
        if self.local:
            model = partial(self.local.model_at, x.copy())
        elif known := self.settings.model:
            model = partial(Model, known.directions, known.curvatures, known.gradient)
        else:
            model = partial(Model, np.eye(len(x)), np.zeros(len(x)))
        status, message = outcome.value
        f = f if math.isfinite(f) else self.first_f
        return Result(x, f, self.objective.nfev, self.nit, outcome is Outcome.CONVERGED, status, message, model)

    def _search(self, after_sweep: Callable[["Search"], object] | None) -> Outcome:
        com, objective, settings = self.com, self.objective, self.settings
        self.first_f = objective.at(settings.x0)
        if not math.isfinite(self.first_f) and not find_finite_point(objective, settings):
            return Outcome.NOT_FINITE
        greatest_x = RUNAWAY * max(1.0, *np.abs(objective.x).tolist())
        greatest_f = RUNAWAY * max(1.0, abs(objective.f))
        begin(com, objective, settings, settings.model.hess if settings.model else None)
        self.least_size = np.minimum(objective.scale, 1.0)

        while self.nit < settings.maxiter:
            (u, scale), f = objective.best, objective.f
            is_whole = self._sweep()
            if is_whole and after_sweep:
                try:
                    after_sweep(self)
                except StopIteration:
                    return Outcome.CALLBACK
            if abs(objective.f) > greatest_f:
                return Outcome.UNBOUNDED
            if not is_whole:
                if objective.f == f or np.abs(objective.x).max() > greatest_x:
                    return Outcome.UNBOUNDED
                begin(com, objective, settings)
            elif self._is_small_in_f(objective.f - f) and self._is_small_in_x(objective.x - u * scale):
                if outcome := self._confirm_or_restart():
                    return outcome
        return Outcome.MAXITER

    def _confirm_or_restart(self) -> Outcome | None:
        """A sweep gained nothing: the optimum, or a stall. A fresh model tells which, or else a restart does."""
        com, objective, settings = self.com, self.objective, self.settings
        x, f = objective.x, objective.f
        is_scaled_by_x = settings.step is None and not settings.original
        if is_scaled_by_x and (objective.scale > OUT_OF_SCALE * np.maximum(np.abs(x), 1.0)).any():
            begin(com, objective, settings)
            return None

        is_confirmed = settings.original or (
            self.stall is not None and self._is_small_in_f(f - self.stall[1]) and self._is_small_in_x(x - self.stall[0])
        )
        self.stall = x, f
        measured = self._measure()
        predicted, moves = measured.moves_to_try(com.dir) if measured else (None, [])
        values = [objective.at(x + move) for move in moves]
        is_at_edge = not measured or (predicted is not None and not math.isfinite(values[0]))
        if predicted and self._is_small_in_x(predicted[0]) and self._is_small_in_f(predicted[1]):
            is_confirmed = True
        if is_confirmed and self._is_small_in_f(objective.f - f):
            return Outcome.AT_EDGE if is_at_edge else Outcome.CONVERGED
        if settings.original:
            return Outcome.STALLED
        begin(com, objective, settings, *((measured.hess, measured.longest_steps) if measured else ()))
        if measured and measured.longest_steps is not None:
            self.least_size = np.minimum(self.least_size, objective.scale)
        return None

    def _sweep(self) -> bool:
        """One sweep. False if it had to be broken off."""
        com = self.com
        start, y = com.xxo, com.yo
        com.bput = False  # until the objective has work for guard_steps
        try:
            sweep(com, self.settings.kswep, self.settings.ordering)
        except OutOfRange:
            return False
        self.nit += 1
        if com.bput and 0.0 in com.cc:
            put_back_ignored_variables(self.objective, com, start)
        size = math.hypot(*com.xxo.tolist())
        if not self.local or (abs(com.yo - y) > FLOOR_OF_F * abs(y) and min(com.zzl) > FLOOR_OF_X * size):
            self.local = LocalModel.of_sweep(com, self.objective)
        return True

    def _measure(self) -> LocalModel | None:
        try:
            measured = measure(self.com, self.objective)
        except OutOfRange:
            return None
        self.local = measured or self.local
        return measured

    def _is_small_in_f(self, change: float) -> bool:
        return abs(change) <= self.settings.ftol * max(abs(self.objective.f), 1.0)

    def _is_small_in_x(self, change: Array) -> bool:
        return bool((abs(change) <= self.settings.xtol * np.maximum(abs(self.objective.x), self.least_size)).all())
