"""The 1976 sweeps on the objective: their EVAL, and a PUT that guards their steps between planes."""

import math

import numpy as np

from ..program.arithmetic import Array
from ..program.common import Common
from ..program.main import initialize, sweep
from ..program.put import AFTER_FIT
from .local import LocalModel
from .objective import EPSILON, GREATEST_Y, Objective
from .settings import Settings
from .slopes import FELT

WARM_STEP_RATIO = 1e-3  # least ratio of a stiff direction's first step to a sloppy one's


class Sweeper:
    """The routines see f with its own sign, as they would in a deck."""

    def __init__(self, objective: Objective, settings: Settings):
        self.objective, self.settings = objective, settings
        self.com = Common(dir=-objective.sign, eval=self._evaluate, put=self._guard_steps, **settings.common)
        self.base = settings.x0  # the routines' base point at their last sample
        self.wall_step = math.inf  # the shortest step to a value of no use, since the guard last looked
        self.lift = 0.0  # added to y
        self.held = np.empty((0, 0)), np.empty(0)  # the axes that are not swept, and their curvatures

    def begin(self, steps: Array, model: LocalModel | None, hold: bool) -> None:
        """Start at the best point, on the axes of `model` if any. With `hold`, variables on a bound stay there."""
        com, objective = self.com, self.objective
        u = objective.u
        is_held = (objective.box.gaps(u) == 0) & hold
        count = len(u) - int(is_held.sum())
        if not count:
            is_held, count = ~is_held, len(u)
        axes, curvatures = np.eye(len(u))[np.argsort(is_held, kind="stable")], np.zeros(len(u))
        lengths = axes @ steps
        if model:
            axes, curvatures = model.principal_axes(is_held | model.uncoupled if hold else is_held)
            order = np.argsort(axes[:, is_held].any(axis=1), kind="stable")
            axes, curvatures = axes[order], curvatures[order]
            # Steps that change f alike in every direction, as IV.69 asks, the longest being the usual first step.
            sizes = np.maximum(np.abs(curvatures), np.abs(curvatures).max() * WARM_STEP_RATIO**2 or 1.0)
            lengths = np.sqrt(axes**2 @ np.square(steps)) * np.sqrt(sizes.min() / sizes)
            lengths = np.maximum(lengths, np.minimum(np.sqrt(FELT * objective.noise / sizes), 1.0))
        # IV.68 keeps each step's change in y above TYLY |y|, against rounding. Lifting y makes it do so against noise.
        felt = FELT * objective.noise
        self.lift = felt / com.tyly if felt > com.tyly * abs(objective.y) and com.tyly > EPSILON else 0.0
        initialize(com, np.zeros(count), objective.sign * (objective.y + self.lift), lengths[:count])
        com.xxo = com.xxbes = u
        com.sss, com.cc = axes[:count], (objective.sign * curvatures[:count]).tolist()
        self.held = axes[count:], curvatures[count:]
        self.wall_step = math.inf

    def sweep(self) -> LocalModel:
        com, objective, sign = self.com, self.objective, self.objective.sign
        start = com.xxo
        com.bput = False  # until EVAL has work for the guard
        sweep(com, self.settings.kswep, self.settings.ordering)
        if com.bput and 0.0 in com.cc:
            flat = com.sss[(np.array(com.cc) == 0) & (com.bb == 0)]
            if objective.put_back((np.abs(flat) == 1).any(axis=0), start):
                com.xxo = com.xxbes = objective.u
        axes, curvatures = self.held
        curvatures = np.concatenate([sign * np.array(com.cc), curvatures])
        slopes = np.concatenate([sign * com.bb, np.zeros(len(axes))])  # TALOR leaves them as they were at its base
        axes = np.concatenate([com.sss, axes])
        return LocalModel(axes, curvatures, slopes, self.base, objective.scale, sign * objective.unit)

    def _evaluate(self, u: Array) -> float:
        com, objective = self.com, self.objective
        self.base = com.xxo
        least = objective.least
        y = objective.value(u)
        if y == math.inf:
            # Stand in a value that is worse than the base's by a little more than the recent samples were.
            # FIT then steps back, as from any rise, and the curvatures stay of a usable size.
            self.wall_step = min(self.wall_step, math.dist(u.tolist(), com.xxo.tolist()))
            com.bput = True
            return com.yo - com.dir * 4 * min(float(com.yyc.max()) or abs(com.yo) or 1.0, GREATEST_Y)
        if y * objective.unit == least:
            com.bput = True  # this direction may be flat
        return (y + self.lift) * objective.sign

    def _guard_steps(self, com: Common, level: int) -> None:
        if level == AFTER_FIT:
            return
        if self.wall_step < math.inf:
            # Keep well short of where f was not finite, and forget the sizes that its stand-in gave to c z z.
            limit, self.wall_step = self.wall_step / 2, math.inf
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
