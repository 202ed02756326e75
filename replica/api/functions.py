"""minimize, maximize, and the same search as a method for SciPy."""

import inspect
import sys
import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..program.sweeps import Ordering
from .model import Model
from .result import Outcome, Result
from .search import Search
from .settings import checked, checked_bounds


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
    bounds: Any = None,
    constraints: None = None,
) -> Result:
    """Find a local minimum of `fun(x, *args)`, from `x0`.

    step        the first step in each variable, which also sets its scale; by default 3% of x0
    ordering    of a sweep: "column", "diagonal", "isolated", or a function of n that gives the pairs of directions
    sort        take the directions by curvature: False, True or "ascending", or "descending"
    maxfev      limit on calls of fun; without either limit, 2000 n + 300 n^2
    maxiter     limit on rounds: each is a sweep, or quasi-Newton steps for about as many calls
    xtol, ftol  the shares of x and f within which the optimum is to be found (1e-6, 1e-10)
    tol         sets both, where they are not given
    callback    callback(x) or callback(intermediate_result), after each round; may raise StopIteration
    model       a known model to start from, such as an earlier `result.model`
    parameters  changes to the program's 22 parameters, by name or card number: {"TZUB": 5}
    original    search as in 1976: sweeps alone, with the listing's parameters, no scaling and no restart
    bounds      a pair (lower, upper) for each variable, with None for no limit; or an object with `lb` and `ub`

    `fun` is never called outside the bounds. Other `constraints` are refused. If `fun` raises, the exception
    reaches the caller with the best point so far in its attribute `replica_result`.
    """
    return _optimize(+1.0, **locals())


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
    bounds: Any = None,
    constraints: None = None,
) -> Result:
    """Find a local maximum. The arguments are those of `minimize`; the curvatures come out negative."""
    return _optimize(-1.0, **locals())


def _optimize(sign: float, fun: Any, args: Any, callback: Any, constraints: Any, **arguments: Any) -> Result:
    if constraints is not None and not (isinstance(constraints, tuple | list) and not constraints):
        raise ValueError("replica takes bounds, but cannot honour other constraints; add a penalty to fun")
    if not callable(fun):
        raise TypeError(f"fun must be a function, not {fun!r}")
    if not (callback is None or callable(callback)):
        raise TypeError(f"callback must be a function, not {callback!r}")
    settings = checked(**arguments)
    if settings.is_clipped:
        _warn_of_clipping()
    args = args if isinstance(args, tuple) else (args,)
    of_all = (lambda x: fun(x, *args)) if args else fun
    search = Search(of_all if settings.free.all() else lambda x: of_all(settings.whole(x)), sign, settings)
    if callback is None:
        return search.run(None)
    if _takes_result(callback):
        return search.run(lambda search: callback(intermediate_result=search.result(Outcome.RUNNING)))
    return search.run(lambda search: callback(settings.whole(search.objective.x)))


def _warn_of_clipping() -> None:
    """In SciPy's own category if it is in use, so that filters written for its methods hold."""
    category = getattr(sys.modules.get("scipy.optimize"), "OptimizeWarning", UserWarning)
    warnings.warn("x0 is not within the bounds, and is moved to the nearest point that is", category, stacklevel=4)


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
        if callback is not None:
            callback(x)

    def with_result(intermediate_result: Result) -> None:
        if return_all:
            points.append(intermediate_result.x.copy())
        assert callback is not None
        callback(intermediate_result=converted(intermediate_result))

    options = {name: value for name, value in options.items() if name in known}
    watch = with_result if callback is not None and _takes_result(callback) else with_point
    is_watched = callback is not None or return_all
    result = converted(minimize(fun, x0, args, callback=watch if is_watched else None, **options))
    if return_all:  # the last round's point is bettered by the calls that follow it
        start = checked_bounds(options.get("bounds"), len(result.x)).clip(np.array(x0, dtype=float, ndmin=1))
        is_moved = bool(points) or (start != result.x).any()
        result["allvecs"] = [start, *points[:-1], result.x.copy()] if is_moved else [start]
    if disp:
        print(f"{result.message}\n    f = {result.fun:.7g} after {result.nit} rounds and {result.nfev} calls")
    return result
