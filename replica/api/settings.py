"""The arguments of a search, checked, with the interface's defaults or those of 1976 filled in."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from ..errors import nearest
from ..program.arithmetic import Array
from ..program.common import KKPRM
from ..program.sweeps import Ordering
from ..values import MAX_VARIABLES, NAMES, NUMBERS, check_value, index_pairs, real_vector
from .model import Model

XTOL, FTOL = 1e-6, 1e-10
# Where the interface departs from the listing. docs/benchmarks.md says how these were chosen.
PARAMETERS = {"tzo": 0.03, "tzlr": 1.0, "tzuf2": 1.0, "tylx": 0.0, "tzlx": 0.0, "smalx": 1e-12}

_ORDERINGS = {"column": 1, "col": 1, "1": 1, "diagonal": 2, "seq": 2, "2": 2}
_SORTS = {
    "false": (False, False),
    "true": (True, False),
    "ascending": (True, False),
    "descending": (True, True),
    "reverse": (True, True),
}


@dataclass(frozen=True)
class Settings:
    x0: Array
    step: Array | None
    kswep: int
    ordering: Ordering | None
    common: dict[str, Any]  # fields of Common
    maxfev: float
    maxiter: float
    xtol: float
    ftol: float
    model: Model | None
    original: bool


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
    return Settings(
        start,
        step,
        3 if callable(ordering) else _choice("ordering", ordering, _ORDERINGS),
        _own_ordering(ordering) if callable(ordering) else None,
        common,
        _limit("maxfev", maxfev, 1),
        _limit("maxiter", maxiter, 0),
        _tolerance("xtol", xtol, tol, XTOL),
        _tolerance("ftol", ftol, tol, FTOL),
        model,
        original,
    )


def _choice(name: str, value: Any, choices: Mapping[str, Any]) -> Any:
    if str(value).lower() not in choices:
        raise ValueError(f"unknown {name} {value!r}; {nearest(str(value), choices)}")
    return choices[str(value).lower()]


def _own_ordering(ordering: Callable[[int], Iterable[Any]]) -> Ordering:
    def pairs(n: int) -> list[tuple[int, int]]:
        given = ordering(n)
        try:
            return index_pairs(given, n)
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
