"""The thesis's random matrices are lost, so its figures are placed among those of many draws."""

from dataclasses import dataclass
from statistics import median

from ..cards.writer import job_cards
from ..jobs.records import Run
from ..jobs.runner import Progress, ignore, run_silently
from ..program.main import ControlCards
from . import rows
from .figures import EMPTY
from .rows import Row

DEFAULT_DRAWS = 100
SWEEPS = 10  # the thesis gave up after ten

ORDERINGS = ("COL", "COL SORT", "COL REVERSE", "SEQ", "SEQ SORT", "SEQ REVERSE")


@dataclass(frozen=True)
class Place:
    """Where a figure lies among the draws. Some draws give no figure, as when they do not converge."""

    values: list[int]
    draws: int
    figure: int | None

    @property
    def below(self) -> int:
        return sum(self.figure is not None and value < self.figure for value in self.values)

    @property
    def above(self) -> int:
        return sum(self.figure is not None and value > self.figure for value in self.values)

    @property
    def is_within(self) -> bool:
        """Whether the draws hold this outcome, or lie on both sides of it."""
        if self.figure is None:
            return len(self.values) < self.draws
        return bool(self.values) and min(self.values) <= self.figure <= max(self.values)

    def __str__(self) -> str:
        missing = self.draws - len(self.values)
        if self.figure is None or not self.values:
            return f"{missing} of {self.draws} draws have no figure either"
        equal = len(self.values) - self.below - self.above
        none = f", {missing} with none" if missing else ""
        return (
            f"of {self.draws} draws {self.below} below, {equal} equal, {self.above} above{none}; "
            f"median {median(self.values):g}"
        )


class Draws:
    """Runs of the random matrix function with seeds 1 to `count`, made when first needed."""

    def __init__(self, count: int = DEFAULT_DRAWS, progress: Progress = ignore) -> None:
        self.count = count
        self.progress = progress
        self._runs: dict[tuple[int, str], list[Run]] = {}

    def runs(self, n: int, ordering: str) -> list[Run]:
        if (n, ordering) not in self._runs:
            self._runs[n, ordering] = [self._draw(n, ordering, seed) for seed in range(1, self.count + 1)]
        return self._runs[n, ordering]

    def _draw(self, n: int, ordering: str, seed: int) -> Run:
        self.progress(lambda: f"random matrices: n = {n}, {ordering}, draw {seed} of {self.count}")
        deck = [f"//PROBLEM random_matrix N={n} SEED={seed}", *job_cards(controls(ordering, SWEEPS))]
        return run_silently("\n".join(deck).encode())[0]

    def place(self, number: int, row: Row, column: str) -> Place:
        runs = self.runs(int(row["n"]), row["ordering"])
        if number == 12:
            figures = [rows.calls_to_converge(run)[column] for run in runs]
        else:
            figures = [rows.comparison_of_orderings(run, int(row["ns"]))[column] for run in runs]
        values = [int(figure) for figure in figures if figure != EMPTY]
        return Place(values, self.count, None if row[column] == EMPTY else int(row[column]))


def controls(ordering: str, sweeps: int) -> ControlCards:
    """The cards for an ordering under its name in the tables."""
    kswep = 1 if ordering.startswith("COL") else 2
    sort, rev = " " in ordering, "REVERSE" in ordering
    return ControlCards(kswep, sort, rev, nswep=sweeps, nsamp=99999)
