"""What a search returns."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from typing import Any

from ..program.arithmetic import Array
from .model import Model


class Outcome(Enum):
    """Each way to stop, with its status and message. 1, 2, 3 and 99 mean what they do in SciPy's Powell."""

    CONVERGED = 0, "Converged: a whole sweep changed x and f by less than xtol and ftol."
    MAXFEV = 1, "Stopped by maxfev, the limit on calls of the function."
    MAXITER = 2, "Stopped by maxiter, the limit on sweeps."
    NOT_FINITE = 3, "The function is NaN or infinite at x0, and at each point tried around it."
    UNBOUNDED = 4, "x or f grew without limit: the function seems to have no optimum."
    AT_EDGE = 5, "Stopped beside points where the function is NaN or infinite; x may not be an optimum."
    STALLED = 6, "The sweeps gain nothing, yet x is no optimum; original=True does not restart."
    RAISED = 7, "Stopped by an exception."
    RUNNING = 8, "The search goes on."
    CALLBACK = 99, "`callback` raised `StopIteration`."


@dataclass(eq=False)
class Result:
    """The best point seen. `result["x"]` works too, as it does in SciPy."""

    x: Array
    fun: float
    nfev: int  # every call of the function, the first too
    nit: int  # sweeps finished
    success: bool
    status: int
    message: str
    _make_model: Callable[[], Model] = field(repr=False)

    @cached_property
    def model(self) -> Model:
        """Worked out when first asked for, as it takes time of the order of n^3."""
        return self._make_model()

    @cached_property
    def hess(self) -> Array:
        """The model's matrix of second derivatives, S C S^T."""
        return self.model.hess

    def keys(self) -> tuple[str, ...]:
        return "x", "fun", "nfev", "nit", "success", "status", "message", "hess", "model"

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def __getitem__(self, name: str) -> Any:
        if name not in self.keys():
            raise KeyError(name)
        return getattr(self, name)
