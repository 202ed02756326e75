"""Do the 1976 results hold? The few sentences that the README, the report and `check` all give."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from . import thesis
from .compare import RESULT_TABLES, Comparison
from .distance import Distance, distance, mean_distance

REACHED = 1e-10  # a run is at its minimum when f is above it by no more than this share of the starting f
QUADRATICS = (6, 7, 8)  # the tables that hold their curvatures
NEAR_IN_CALLS = 0.05


@dataclass(frozen=True)
class Arithmetic:
    """What changes in the result cells when the same decks run on the other machine."""

    ieee: int  # reproduced on it
    ibm360: int
    cells: int
    changed: int  # printed otherwise by one than by the other
    mended: int  # reproduced only on the IBM 360

    @classmethod
    def between(cls, ieee: Sequence[Comparison], ibm360: Sequence[Comparison]) -> "Arithmetic":
        one, other = ([cell for each in side for cell in each.cells if cell.is_result] for side in (ieee, ibm360))
        pairs = list(zip(one, other, strict=True))
        changed = sum(a.replica != b.replica for a, b in pairs)
        mended = sum(b.is_reproduced and not a.is_reproduced for a, b in pairs)
        return cls(results(ieee)[0], results(ibm360)[0], len(pairs), changed, mended)

    def __str__(self) -> str:
        return (
            f"IEEE arithmetic reproduces {self.ieee} result cells, and the IBM 360's {self.ibm360}. Changing the "
            f"arithmetic changes {self.changed} of the {self.cells}, but mends only {self.mended} of the "
            f"{self.cells - self.ieee} that differ."
        )


def results(comparisons: Sequence[Comparison]) -> tuple[int, int]:
    """How many of the cells that the search decides are reproduced, and how many there are."""
    cells = [cell for comparison in comparisons for cell in comparison.cells if cell.is_result]
    return sum(cell.is_reproduced for cell in cells), len(cells)


def distances(comparisons: Sequence[Comparison]) -> dict[int, Distance]:
    return {c.number: distance(c.number, c.runs[0].sweeps) for c in comparisons if c.number in thesis.MINIMA}


def sentences(comparisons: Sequence[Comparison]) -> list[str]:
    """The whole answer needs every table of results. Of fewer, there is only the count."""
    reproduced, cells = results(comparisons)
    by_number = {comparison.number: comparison for comparison in comparisons}
    if not set(RESULT_TABLES) <= set(by_number):
        count = f"Of the result cells in these tables, {reproduced} of {cells} are reproduced in every digit."
        return [count] if cells else []

    minima = [_is_at_minimum(by_number[number]) for number in thesis.MINIMA]
    curvatures = [
        cell.is_reproduced
        for number in QUADRATICS
        for cell in by_number[number].cells
        if cell.is_result and cell.column.startswith("c")
    ]
    calls = mean_distance(list(distances(comparisons).values())).nf
    verdict = "hold in substance" if all(minima + curvatures) and calls < NEAR_IN_CALLS else "hold only in part"
    return [
        f"The 1976 results {verdict}, but not digit for digit.",
        f"What holds: the replica reaches the thesis's minimum on {_of(minima)} fixed problems, prints "
        f"{_of(curvatures)} curvatures of its quadratics exactly, and matches its counts of calls to within "
        f"{math.ceil(100 * calls)}% on average.",
        "What does not: most digits along the way, because pages of the listing are lost and had to be rebuilt. "
        "The IBM 360's arithmetic explains little of the difference.",
        f"In all, {reproduced} of the {cells} result cells in its tables are reproduced in every digit.",
    ]


def _of(outcomes: list[bool]) -> str:
    return f"all {len(outcomes)}" if all(outcomes) else f"{sum(outcomes)} of {len(outcomes)}"


def _is_at_minimum(comparison: Comparison) -> bool:
    sweeps = comparison.runs[0].sweeps
    return sweeps[-1].f - thesis.MINIMA[comparison.number] <= REACHED * sweeps[0].f
