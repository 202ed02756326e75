"""Give each cell of the thesis's tables a verdict against the replica's."""

from collections import Counter
from dataclasses import dataclass, replace

from ..cards.deck import read_deck
from ..jobs import catalog
from ..jobs.linking import link
from ..jobs.records import Run
from ..jobs.runner import Progress, ignore, run_jobs
from ..program.arithmetic import IEEE, Machine
from . import thesis
from .draws import Draws, Place
from .figures import EMPTY, agreeing_digits
from .layouts import LAYOUTS
from .rows import Row
from .thesis import Erratum

VERDICTS = MATCH, ERRATUM, DIFFERS, STATISTICAL, GIVEN = "match", "erratum", "differs", "statistical", "given"
# The tables whose results the lost pages alone decide.
RESULT_TABLES = (5, 6, 7, 8, 9, 10, 11, 15, 17)
_LABELS = ("case", "ordering", "method", "note")  # words and footnote marks, which are not figures


@dataclass(frozen=True)
class Cell:
    table: int
    row: str
    column: str
    thesis: str
    replica: str
    verdict: str
    erratum: Erratum | None = None
    digits: int | None = None  # of a cell that differs: the leading digits that agree
    place: Place | None = None  # of a statistical cell, if draws were made

    @property
    def right(self) -> str:
        """The figure to reproduce: the proven correction if there is one."""
        return self.erratum.corrected if self.erratum and self.erratum.corrected else self.thesis

    @property
    def is_reproduced(self) -> bool:
        return self.verdict in (MATCH, ERRATUM)

    @property
    def is_result(self) -> bool:
        """Whether the search decides this figure. nl and row 0 follow from the problem alone."""
        return self.table in RESULT_TABLES and self.verdict != GIVEN and self.row != "0" and self.column != "nl"


@dataclass(frozen=True)
class Comparison:
    number: int
    cells: list[Cell]
    printed: list[Row]
    ours: list[Row]
    runs: list[Run]

    @property
    def counts(self) -> Counter[str]:
        return Counter(cell.verdict for cell in self.cells)


def compare(
    number: int, draws: Draws | None = None, progress: Progress = ignore, machine: Machine = IEEE
) -> Comparison:
    """Run the table's deck, and judge each figure that the thesis printed."""
    path = catalog.table_deck(number)
    deck = read_deck(path.read_bytes(), path.name)
    runs = run_jobs(link(deck)[0], lambda job: progress(lambda: f"{path.stem}: {job()}"), machine)
    ours = LAYOUTS[number].rows(runs, deck.sections[0].data)
    printed = thesis.printed_rows(number)
    by_key = thesis.by_key(number, ours)
    cells = []
    for key, row in thesis.by_key(number, printed).items():
        for column, figure in row.items():
            our_figure = by_key.get(key, {}).get(column, EMPTY)
            if column in _LABELS:
                continue
            if _is_given(number, row, column):
                if figure != EMPTY:
                    cells.append(Cell(number, key, column, figure, our_figure, GIVEN))
            elif row.get("case", "").startswith("random"):
                place = draws.place(number, row, column) if draws else None
                cells.append(Cell(number, key, column, figure, our_figure, STATISTICAL, place=place))
            else:
                cells.append(judge(number, key, column, figure, our_figure))
    return Comparison(number, cells, printed, ours, runs)


def _is_given(number: int, row: Row, column: str) -> bool:
    if number in catalog.DATA_TABLES or column == "n":
        return True
    if column == "ns":
        return number != 12  # there, the sweeps are the result
    return row.get("ns") == "0" and column != "f"


def judge(number: int, key: str, column: str, figure: str, our_figure: str) -> Cell:
    cell = Cell(number, key, column, figure, our_figure, DIFFERS, thesis.errata().get((number, key, column)))
    if our_figure != cell.right:
        return replace(cell, digits=agreeing_digits(cell.right, our_figure))
    return replace(cell, verdict=MATCH if our_figure == figure else ERRATUM)
