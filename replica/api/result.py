"""What a search returns."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property, partial
from typing import Any

from ..program.arithmetic import Array
from .model import Model


class Outcome(Enum):
    """Each way to stop, with its status and message. 1, 2, 3 and 99 mean what they do in SciPy's Powell."""

    CONVERGED = 0, "Converged: a measured model shows an optimum here, within the tolerances or the noise in f."
    MAXFEV = 1, "Stopped by maxfev, the limit on calls of the function."
    MAXITER = 2, "Stopped by maxiter, the limit on rounds of sweeps and steps."
    NOT_FINITE = 3, "The function is NaN or infinite at x0, and at each point tried around it."
    UNBOUNDED = 4, "x or f grew without limit: the function seems to have no optimum."
    AT_EDGE = 5, "Stopped beside points where the function is NaN or infinite; x may not be an optimum."
    STALLED = 6, "The sweeps gain nothing, yet x is no optimum; original=True does not restart."
    RAISED = 7, "Stopped by an exception."
    RUNNING = 8, "The search goes on."
    AT_KINK = 9, "Stopped at a kink in f, which may be no optimum. Smooth any abs, min or max, or try Nelder-Mead."
    AT_WALL = 10, "Stopped at a jump in f, such as a wall of penalty values. Give bounds, or a penalty that is smooth."
    PLATEAU = 11, "Stopped on a plateau: f does not change around x, noise apart. Try another start or a longer step."
    NO_RISE = 12, "f fades or stays level to one side of x, so there may be no optimum. Give bounds, or another start."
    NO_FIT = 13, "No smooth model fits f here: it may be too rough or noisy. Try another start or step."
    CALLBACK = 99, "`callback` raised `StopIteration`."


@dataclass(eq=False)
class Result:
    """The best point seen. `result["x"]` works too, as it does in SciPy."""

    x: Array
    fun: float
    nfev: int  # every call of the function, the first too
    nit: int  # rounds finished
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

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds the model's arrays, and nothing of the search."""
        model = self.model
        state = {name: value for name, value in vars(self).items() if name != "model"}
        return state | {"_make_model": partial(Model, model.directions, model.curvatures, model.gradient)}

    def keys(self) -> tuple[str, ...]:
        return "x", "fun", "nfev", "nit", "success", "status", "message", "hess", "model"

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def __getitem__(self, name: str) -> Any:
        if name not in self.keys():
            raise KeyError(name)
        return getattr(self, name)
