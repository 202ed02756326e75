"""What `replica check` prints, as text and as JSON."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from textwrap import wrap
from typing import Any

from ..jobs.catalog import NUMERALS
from .answer import Arithmetic, distances, results, sentences
from .compare import DIFFERS, ERRATUM, GIVEN, MATCH, STATISTICAL, VERDICTS, Cell, Comparison
from .distance import FLOOR_NOTE, Distance, mean_distance
from .layouts import LAYOUTS
from .means import RUNS, Means

WIDTH = 79
RESULT_CELLS = (
    "A result cell is a figure that the search decides: one of Tables V-XI, XV or XVII, but not in row 0 and not "
    "a count of sweeps or fits. A proven misprint is compared as corrected."
)


@dataclass(frozen=True)
class Findings:
    """What is known beside the cells. The slow measurements are made only when asked for."""

    machine: str = "ieee"
    means: Means | None = None
    arithmetic: Arithmetic | None = None


PLAIN = Findings()


def total(comparisons: Sequence[Comparison]) -> Counter[str]:
    return Counter(cell.verdict for comparison in comparisons for cell in comparison.cells)


def remark(cell: Cell) -> str:
    parts = []
    if cell.verdict == DIFFERS:
        parts.append("1 digit agrees" if cell.digits == 1 else f"{cell.digits} digits agree")
    if cell.erratum and cell.erratum.corrected:
        parts.append(f"misprint for {cell.erratum.corrected}")
    elif cell.erratum:
        parts.append("the printed f and x disagree")
    if cell.place:
        parts.append(str(cell.place))
    return "; ".join(parts)


def text(comparisons: Sequence[Comparison], every_cell: bool = False, findings: Findings = PLAIN) -> Iterator[str]:
    """The detail first, and the answer last, where a terminal leaves it in sight."""
    for comparison in comparisons:
        yield LAYOUTS[comparison.number].heading
        yield from _cells(comparison, every_cell)
        yield ""

    yield f"  {'table':<6}" + "".join(f"{verdict:>13}" for verdict in VERDICTS)
    counts = {NUMERALS[comparison.number]: comparison.counts for comparison in comparisons}
    for name, count in (counts | {"all": total(comparisons)}).items():
        yield f"  {name:<6}" + "".join(f"{count[verdict]:>13}" for verdict in VERDICTS)

    if by_table := distances(comparisons):
        hint = "" if findings.means else f"; --means gives the mean of {RUNS} runs"
        yield from _distances(f"Distance from the thesis in this run{hint}", by_table)
    if means := findings.means:
        yield from _distances(f"Distance from the thesis, as a mean of {means.runs} runs", means.by_table)
        yield f"  Table XVIII, quadratic and Powell: {means.table_18.nf:.2%} in nf, {means.table_18.f:.2f} in log10 f"
        yield f"  Table XVII's last curvatures are sound in {means.sound} runs"
        yield f"  Table V's last f has a median of {means.table_5_f:.1e}"
        yield f"  {means.failed} jobs failed"
    if 5 in by_table or means:
        yield from wrap(FLOOR_NOTE, WIDTH, initial_indent="  ", subsequent_indent="  ")

    if answer := sentences(comparisons):
        yield ""
        yield from wrap(f"{RESULT_CELLS} {findings.arithmetic or ''}", WIDTH)
        yield ""
        for sentence in answer:
            yield from wrap(sentence, WIDTH)


def _distances(title: str, by_table: dict[int, Distance]) -> Iterator[str]:
    yield ""
    yield title
    yield f"  {'table':<6}{'in nf':>8}{'in f, decades':>16}"
    named = {NUMERALS[number]: each for number, each in by_table.items()}
    for name, each in (named | {"mean": mean_distance(list(by_table.values()))}).items():
        yield f"  {name:<6}{each.nf:>8.2%}{each.f:>16.2f}"


def _cells(comparison: Comparison, every_cell: bool) -> Iterator[str]:
    shown = [c for c in comparison.cells if every_cell or c.verdict in (ERRATUM, DIFFERS, STATISTICAL)]
    if shown:
        width = max(3, *(len(cell.row) for cell in shown))
        yield f"  {'row':<{width}}  {'column':<8}{'thesis':>15}{'replica':>15}  verdict"
        for cell in shown:
            figures = f"{cell.row:<{width}}  {cell.column:<8}{cell.thesis:>15}{cell.replica:>15}"
            yield f"  {figures}  {cell.verdict:<11}  {remark(cell)}".rstrip()
    counts = comparison.counts
    if not every_cell:
        yield f"  not listed: {counts[MATCH]} that match, {counts[GIVEN]} given"
    if any(cell.verdict == STATISTICAL and not cell.place for cell in shown):
        yield "  the thesis's random numbers are lost; --draws places its figures among 100 draws"


def as_json(comparisons: Sequence[Comparison], findings: Findings = PLAIN) -> dict[str, Any]:
    by_table = distances(comparisons)
    reproduced, out_of = results(comparisons)
    return {
        "tables": [
            {
                "table": NUMERALS[comparison.number],
                "counts": {verdict: comparison.counts[verdict] for verdict in VERDICTS},
                "distance": asdict(by_table[comparison.number]) if comparison.number in by_table else None,
                "cells": [_cell_json(cell) for cell in comparison.cells],
            }
            for comparison in comparisons
        ],
        "distance": asdict(mean_distance(list(by_table.values()))) if by_table else None,
        "results": {"reproduced": reproduced, "cells": out_of},
        "counts": {verdict: total(comparisons)[verdict] for verdict in VERDICTS},
        "answer": sentences(comparisons),
        "machine": findings.machine,
        "means": _means_json(findings.means) if findings.means else None,
        "arithmetic": asdict(findings.arithmetic) if findings.arithmetic else None,
    }


def _means_json(means: Means) -> dict[str, Any]:
    by_table = {NUMERALS[number]: asdict(each) for number, each in means.by_table.items()}
    return asdict(means) | {"by_table": by_table, "distance": asdict(means.distance)}


def _cell_json(cell: Cell) -> dict[str, Any]:
    entry: dict[str, Any] = {name: getattr(cell, name) for name in ("row", "column", "thesis", "replica", "verdict")}
    if cell.digits is not None:
        entry["digits"] = cell.digits
    if cell.erratum:
        entry["erratum"] = {"corrected": cell.erratum.corrected or None, "proof": cell.erratum.proof}
    if place := cell.place:
        entry["draws"] = {"count": place.draws, "with_figure": len(place.values)}
        entry["draws"] |= {"below": place.below, "above": place.above}
    return entry
