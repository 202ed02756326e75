"""All that one sweep leaves to the next, out of COMMON and back. The best point is then the base point."""

import hashlib
import json
from typing import Any

import numpy as np

from ...program.arithmetic import Machine
from ...program.common import Common
from ...program.main import initialize

_ARRAYS = ("sss", "xxo", "bb", "yyc")
_LISTS = ("cc", "zzopt", "zz", "zzl")
_COUNTERS = ("done", "iswep", "italr", "iplan", "ifit", "itry", "ibest", "imove")

State = dict[str, Any]

# A number of the IBM 360 has more bits than JSON readers keep, so it is written as text.
encode = json.JSONEncoder(
    sort_keys=True,
    check_circular=False,
    separators=(",", ":"),
    default=lambda value: value.tolist() if isinstance(value, np.ndarray) else repr(value),
).encode


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def state_of(com: Common) -> State:
    """Written out, as a loop over the names would show in the time of a sweep of two variables."""
    return {
        "sss": com.sss.copy(), "xxo": com.xxo, "bb": com.bb.copy(), "yyc": com.yyc.copy(), "yo": com.yo,
        "cc": com.cc[:], "zzopt": com.zzopt[:], "zz": com.zz[:], "zzl": com.zzl[:], "map": com.map[:],
        "done": com.done, "iswep": com.iswep, "italr": com.italr, "iplan": com.iplan, "ifit": com.ifit,
        "itry": com.itry, "ibest": com.ibest, "imove": com.imove,
    }  # fmt: skip


def decoded(stored: State, n: int, machine: Machine) -> State:
    """Raises KeyError, TypeError, ValueError or ArithmeticError if `stored` is no state of n variables."""
    state: State = {name: machine.array(stored[name]) for name in (*_ARRAYS, *_LISTS)}
    if any(array.shape != ((n, n) if name == "sss" else (n,)) for name, array in state.items()):
        raise ValueError("shape")
    if sorted(stored["map"]) != list(range(n)) or not all(isinstance(stored[name], int) for name in _COUNTERS):
        raise ValueError("counters")
    state |= {name: state[name].tolist() for name in _LISTS}
    return state | {"yo": machine.real(stored["yo"])} | {name: stored[name] for name in ("map", *_COUNTERS)}


def restore(com: Common, state: State) -> None:
    initialize(com, state["xxo"], state["yo"])
    for name, value in state.items():
        setattr(com, name, value.copy() if isinstance(value, list | np.ndarray) else value)
