"""The arguments of a search, checked, with the interface's defaults or those of 1976 filled in."""

import math
import reprlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from ..errors import nearest
from ..program.arithmetic import Array
from ..program.common import KKPRM
from ..program.sweeps import Ordering
from ..values import MAX_VARIABLES, NAMES, NUMBERS, check_value, index_pairs, real_number, real_vector
from .box import Box, Mask
from .model import Model

XTOL, FTOL = 1e-6, 1e-10
FEW = 3  # with no more variables than this, a sweep is a cheap way to a first model
# Where the interface departs from the listing: shorter first steps, which shrink less, and floors that suit scaled x.
PARAMETERS = {"tzo": 0.03, "tzlr": 1.0, "tzuf2": 1.0, "tylx": 0.0, "tzlx": 0.0, "smalx": 1e-12}

_ORDERINGS = {"column": 1, "col": 1, "1": 1, "diagonal": 2, "seq": 2, "2": 2, "isolated": 3}
_SORTS = {
    "false": (False, False),
    "true": (True, False),
    "ascending": (True, False),
    "descending": (True, True),
    "reverse": (True, True),
}


@dataclass(frozen=True)
class Settings:
    start: Array  # of all the variables
    free: Mask  # those that equal bounds do not fix; x0, step and bounds are of these alone
    is_clipped: bool  # the user's start was outside the bounds
    x0: Array
    step: Array | None
    bounds: Box
    kswep: int
    ordering: Ordering  # for KSWEP = 3
    common: dict[str, Any]  # fields of Common
    maxfev: float
    maxiter: float
    xtol: float
    ftol: float
    model: Model | None
    original: bool
    opens_by_sweep: bool

    def whole(self, x: Array) -> Array:
        """All the variables, from the free ones."""
        whole = self.start.copy()
        whole[self.free] = x
        return whole


def isolated(n: int) -> list[tuple[int, int]]:
    """III.11: along the diagonals, and so that pairs which follow one another seldom share an index."""
    pairs = []
    for gap in range(1, n // 2 + 1):
        firsts = range(n if 2 * gap < n else gap)
        pairs += [(i, (i + gap) % n) for i in ([*firsts[::2], *firsts[1::2]] if gap == 1 else firsts)]
    return pairs


def checked(
    x0: Any,
    step: Any,
    ordering: Any,
    sort: Any,
    maxfev: Any,
    maxiter: Any,
    xtol: Any,
    ftol: Any,
    model: Any,
    parameters: Any,
    tol: Any,
    original: bool,
    bounds: Any,
) -> Settings:
    start = real_vector(x0, "x0", MAX_VARIABLES)
    n = len(start)
    if step is not None:
        step = real_vector(step, "step", MAX_VARIABLES)
        if len(step) not in (1, n) or not step.all():
            raise ValueError(f"step must be one number or {n}, none of them zero")
        step = np.resize(step, n)
    if model is not None and not isinstance(model, Model):
        raise TypeError("model must be a replica.Model, such as result.model or Model.from_hess(matrix)")
    if model is not None and len(model.curvatures) != n:
        raise ValueError(f"model has {len(model.curvatures)} variables, and x0 has {n}")
    if maxfev is None and maxiter is None:
        maxfev = 2000 * n + 300 * n * n  # 100 sweeps at the least

    is_sorted, is_reversed = _choice("sort", sort or False, _SORTS)
    common = {**({} if original else PARAMETERS), **_parameters(parameters or {})}
    common |= {"sort": is_sorted, "rev": is_reversed}
    common |= {"free5": common.get("k5", 1) != 0, "freer": common.get("kr", 0) != 0}
    kswep = 3 if callable(ordering) else _choice("ordering", ordering, _ORDERINGS)
    pairs = _own_ordering(ordering, n) if callable(ordering) else isolated
    if callable(ordering) and not original and n > 1:
        pairs(n)  # a bad one is refused even if no sweep proves needed
    box = checked_bounds(bounds, n)
    inside, free = box.clip(start), box.lower < box.upper
    return Settings(
        inside,
        free,
        bool((inside != start).any()),
        inside[free],
        None if step is None else step[free],
        Box(box.lower[free], box.upper[free]),
        kswep,
        pairs,
        common,
        _limit("maxfev", maxfev, 1),
        _limit("maxiter", maxiter, 0),
        _tolerance("xtol", xtol, tol, XTOL),
        _tolerance("ftol", ftol, tol, FTOL),
        model,
        original,
        bool(original or parameters or sort or kswep != 1 or free.sum() <= FEW),
    )


def checked_bounds(bounds: Any, n: int) -> Box:
    """As SciPy takes them: a pair for each variable or one for all, or an object with `lb` and `ub`."""
    if bounds is None or (isinstance(bounds, tuple | list) and not bounds):
        return Box(np.full(n, -math.inf), np.full(n, math.inf))
    try:
        sides = (bounds.lb, bounds.ub) if hasattr(bounds, "lb") else zip(*bounds, strict=True)
        lower, upper = (
            np.array([missing if each is None else real_number(each) for each in np.broadcast_to(side, n)])
            for side, missing in zip(sides, (-math.inf, math.inf), strict=True)
        )
    except (TypeError, ValueError, AttributeError):
        wanted = f"{n} pairs (lower, upper) of numbers or None, or an object with lb and ub"
        raise ValueError(f"bounds must be {wanted}, not {reprlib.repr(bounds)}") from None
    for i in np.flatnonzero(~((lower <= upper) & (lower < math.inf) & (upper > -math.inf))):
        cause = "the lower is above the upper" if lower[i] > upper[i] else "no number lies between them"
        raise ValueError(f"the bounds of x[{i}] are ({lower[i]:g}, {upper[i]:g}): {cause}")
    return Box(lower, upper)


def _choice(name: str, value: Any, choices: Mapping[str, Any]) -> Any:
    if str(value).lower() not in choices:
        raise ValueError(f"unknown {name} {value!r}; {nearest(str(value), choices)}")
    return choices[str(value).lower()]


def _own_ordering(ordering: Callable[[int], Iterable[Any]], n: int) -> Ordering:
    """It is always asked for all n directions, though bounds may leave fewer to sweep."""

    def pairs(count: int) -> list[tuple[int, int]]:
        given = ordering(n)
        try:
            return [pair for pair in index_pairs(given, n) if max(pair) < count]
        except ValueError as error:
            raise ValueError(f"ordering {error}") from None

    return pairs


def _parameters(changes: Any) -> dict[str, Any]:
    if not isinstance(changes, Mapping):
        raise TypeError('parameters must be a mapping such as {"TZUB": 5}')
    fields = {}
    for key, value in changes.items():
        name = NAMES.get(key, str(key).lower())
        if name not in NUMBERS:
            raise ValueError(f"unknown parameter {key!r}; {nearest(name, map(str.upper, NUMBERS))}")
        if not isinstance(value, Real):
            raise TypeError(f"parameter {name.upper()} must be a number, not {value!r}")
        check_value(name, float(value))
        fields[name] = int(float(value)) if name in KKPRM else float(value)
    return fields


def _limit(name: str, value: Any, least: int) -> float:
    if value is None or value == math.inf:
        return math.inf
    if not (isinstance(value, Real) and float(value).is_integer() and float(value) >= least):
        raise ValueError(f"{name} must be a whole number, at least {least}, not {value!r}")
    return float(value)


def _tolerance(name: str, *choices: Any) -> float:
    value = next(choice for choice in choices if choice is not None)
    if not (isinstance(value, Real) and float(value) >= 0):
        raise ValueError(f"{name} must be a number, 0 or more, not {value!r}")
    return float(value)
