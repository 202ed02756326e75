"""What xtol, ftol and the noise come to at the best point, in the search's units."""

from dataclasses import dataclass

import numpy as np

from ..program.arithmetic import Array
from .objective import Objective

SIGNIFICANT = 3.0  # a gain counts if it is this many times the noise


@dataclass
class Tolerances:
    objective: Objective
    xtol: float
    ftol: float
    least_f: float = 1.0  # ftol is a share of |f|, or of this if greater

    @property
    def size(self) -> float:
        return max(abs(self.objective.least), self.least_f) / self.objective.unit

    @property
    def asked(self) -> float:
        """The least gain that would count if there were no noise."""
        return self.ftol * self.size

    @property
    def gain(self) -> float:
        """The least that does count."""
        return max(self.asked, SIGNIFICANT * self.objective.error(self.objective.y))

    @property
    def negligible(self) -> float:
        """One so small that x may be left unsettled, as it would long be at a minimum of higher order."""
        return max(min(self.xtol, 1.0) * self.asked, self.objective.error(self.objective.y))

    def hold(self, move: Array, gain: float) -> bool:
        """Whether a move with this gain is too small to matter."""
        objective = self.objective
        if gain > self.gain or gain <= self.negligible:
            return gain <= self.negligible
        sizes = np.maximum(np.abs(objective.x), np.minimum(objective.scale, 1.0))
        return bool((np.abs(move) <= self.xtol * (sizes / objective.scale)).all())
