"""Guards on the steps. They act through PUT, between planes, and do nothing on an ordinary function."""

import math

import numpy as np

from ..program.arithmetic import Array
from ..program.common import Common
from ..program.put import AFTER_FIT
from .objective import Objective


def guard_steps(objective: Objective, com: Common, level: int) -> None:
    if level == AFTER_FIT:
        return
    if objective.wall_step < math.inf:
        # Keep well short of where f was not finite, and forget the sizes that its stand-in gave to c z z.
        limit = objective.wall_step / 2
        objective.wall_step = math.inf
        com.zzopt[:] = np.clip(com.zzopt, -limit, limit).tolist()
        com.zz[:] = np.clip(com.zz, -limit, limit).tolist()
        com.zzl[:] = np.minimum(com.zzl, limit).tolist()
        com.yyc[:] = 0.0
    if 0.0 in com.cc:
        # Along a line where f does not change at all, the routines would take ever longer steps.
        for k, (c, b) in enumerate(zip(com.cc, com.bb.tolist(), strict=True)):
            if c == b == 0.0 and com.zzopt[k]:
                com.zzopt[k] = com.zzl[k] = 0.0
                com.zz[k] = math.copysign(min(abs(com.zz[k]), 1.0), com.zz[k])


def put_back_ignored_variables(objective: Objective, com: Common, start: Array) -> None:
    """Samples that gained in other variables have carried these away from where the sweep started."""
    axes = com.sss[(np.array(com.cc) == 0) & (com.bb == 0)]
    u = np.where((np.abs(axes) == 1).any(axis=0), start, com.xxo)
    f = objective.f
    if (u != com.xxo).any() and objective.at(u * objective.scale) == f:
        com.xxo = com.xxbes = u
        objective.best = u, objective.scale
