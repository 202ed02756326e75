"""minimize, maximize, and the same search as a method for SciPy."""

import inspect
import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..program.sweeps import Ordering
from .model import Model
from .result import Outcome, Result
from .search import Search
from .settings import checked


def minimize(
    fun: Callable[..., Any],
    x0: ArrayLike,
    args: Any = (),
    step: ArrayLike | None = None,
    ordering: str | int | Ordering = "column",
    sort: bool | str = False,
    maxfev: float | None = None,
    maxiter: float | None = None,
    xtol: float | None = None,
    ftol: float | None = None,
    callback: Callable[..., object] | None = None,
    model: Model | None = None,
    parameters: Mapping[str, float] | Mapping[int, float] | None = None,
    *,
    tol: float | None = None,
    original: bool = False,
    bounds: None = None,
    constraints: None = None,
) -> Result:
    """Find a local minimum of `fun(x, *args)`, from `x0`.

    step        the first step in each variable, which also sets its scale; by default 3% of x0
    ordering    "column", "diagonal", or a function of n that gives the pairs of directions
    sort        take the directions by curvature: False, True or "ascending", or "descending"
    maxfev      limit on calls of fun; without either limit, 2000 n + 300 n^2
    maxiter     limit on sweeps
    xtol, ftol  converged when a sweep changes x and f by no more than these shares (1e-6, 1e-10)
    tol         sets both, where they are not given
    callback    callback(x) or callback(intermediate_result), after each sweep; may raise StopIteration
    model       a known model to start from, such as an earlier `result.model`
    parameters  changes to the program's 22 parameters, by name or card number: {"TZUB": 5}
    original    search as in 1976: the listing's parameters, no scaling, no restart

    The method is unconstrained: `bounds` and `constraints` are refused. If `fun` raises, the exception
    reaches the caller with the best point so far in its attribute `replica_result`.
    """
    return _optimize(-1.0, **locals())


def maximize(
    fun: Callable[..., Any],
    x0: ArrayLike,
    args: Any = (),
    step: ArrayLike | None = None,
    ordering: str | int | Ordering = "column",
    sort: bool | str = False,
    maxfev: float | None = None,
    maxiter: float | None = None,
    xtol: float | None = None,
    ftol: float | None = None,
    callback: Callable[..., object] | None = None,
    model: Model | None = None,
    parameters: Mapping[str, float] | Mapping[int, float] | None = None,
    *,
    tol: float | None = None,
    original: bool = False,
    bounds: None = None,
    constraints: None = None,
) -> Result:
    """Find a local maximum. The arguments are those of `minimize`; the curvatures come out negative."""
    return _optimize(+1.0, **locals())


def _optimize(direction: float, fun: Any, args: Any, callback: Any, **arguments: Any) -> Result:
    for name in "bounds", "constraints":
        given = arguments.pop(name)
        if given is not None and not (isinstance(given, tuple | list) and not given):
            raise ValueError(f"replica is unconstrained, and cannot honour {name}; add a penalty to fun")
    if not callable(fun):
        raise TypeError(f"fun must be a function, not {fun!r}")
    if not (callback is None or callable(callback)):
        raise TypeError(f"callback must be a function, not {callback!r}")
    search = Search(fun, args if isinstance(args, tuple) else (args,), direction, checked(**arguments))
    if callback is None:
        return search.run(None)
    if _takes_result(callback):
        return search.run(lambda search: callback(intermediate_result=search.result(Outcome.RUNNING)))
    return search.run(lambda search: callback(search.objective.x))


def _takes_result(callback: Callable[..., object]) -> bool:
    """SciPy's rule: the name of the only parameter chooses the form."""
    try:
        return set(inspect.signature(callback).parameters) == {"intermediate_result"}
    except ValueError:  # compiled code
        return False


def scipy_method(
    fun: Callable[..., Any],
    x0: ArrayLike,
    args: Any = (),
    *,
    jac: Any = None,
    hess: Any = None,
    hessp: Any = None,
    callback: Callable[..., object] | None = None,
    disp: bool = False,
    return_all: bool = False,
    **options: Any,
) -> Any:
    """For `scipy.optimize.minimize(fun, x0, method=replica.scipy_method)`. Returns an OptimizeResult.

    `options` may hold `disp`, `return_all`, and any argument of `minimize`.
    """
    from scipy.optimize import OptimizeResult, OptimizeWarning

    for name, given in ("jac", jac), ("hess", hess), ("hessp", hessp):
        if given is not None and given is not False:
            warnings.warn(f"replica uses no derivatives, so {name} is ignored", RuntimeWarning, stacklevel=3)
    known = inspect.signature(minimize).parameters
    if unknown := [name for name in options if name not in known]:
        warnings.warn(f"Unknown solver options: {', '.join(unknown)}", OptimizeWarning, stacklevel=3)

    def converted(result: Result) -> Any:
        return OptimizeResult(dict(result))

    points = []

    def with_point(x: Any) -> None:
        if return_all:
            points.append(x.copy())
        if callback:
            callback(x)

    def with_result(intermediate_result: Result) -> None:
        if return_all:
            points.append(intermediate_result.x.copy())
        assert callback
        callback(intermediate_result=converted(intermediate_result))

    options = {name: value for name, value in options.items() if name in known}
    watch = with_result if callback and _takes_result(callback) else with_point
    result = converted(minimize(fun, x0, args, callback=watch if callback or return_all else None, **options))
    if return_all:
        result["allvecs"] = [np.array(x0, dtype=float, ndmin=1), *points]
    if disp:
        print(f"{result.message}\n    f = {result.fun:.7g} after {result.nit} sweeps and {result.nfev} calls")
    return result
