"""What `replica check` prints, as text and as JSON."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from ..jobs.catalog import NUMERALS
from . import thesis
from .compare import DIFFERS, ERRATUM, GIVEN, MATCH, STATISTICAL, VERDICTS, Cell, Comparison
from .distance import Distance, distance, mean_distance
from .layouts import LAYOUTS


def total(comparisons: Sequence[Comparison]) -> Counter[str]:
    return Counter(cell.verdict for comparison in comparisons for cell in comparison.cells)


def results(comparisons: Sequence[Comparison]) -> tuple[int, int]:
    """How many of the cells that the search decides are reproduced, and how many there are."""
    cells = [cell for comparison in comparisons for cell in comparison.cells if cell.is_result]
    return sum(cell.is_reproduced for cell in cells), len(cells)


def distances(comparisons: Sequence[Comparison]) -> dict[int, Distance]:
    return {c.number: distance(c.number, c.runs[0].sweeps) for c in comparisons if c.number in thesis.MINIMA}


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


def text(comparisons: Sequence[Comparison], every_cell: bool = False) -> Iterator[str]:
    for comparison in comparisons:
        yield LAYOUTS[comparison.number].heading
        yield from _cells(comparison, every_cell)
        yield ""

    if by_table := distances(comparisons):
        yield "Distance from the thesis, as a mean over rows"
        yield f"  {'table':<6}{'in nf':>8}{'in f, decades':>16}"
        named = {NUMERALS[number]: each for number, each in by_table.items()}
        for name, each in (named | {"mean": mean_distance(list(by_table.values()))}).items():
            yield f"  {name:<6}{each.nf:>8.2%}{each.f:>16.3f}"
        yield ""

    reproduced, out_of = results(comparisons)
    if out_of:
        yield f"Reproduced: {reproduced} of {out_of} result cells (Tables V-XI, XV and XVII, less nl and row 0)"
        yield ""
    yield f"  {'table':<6}" + "".join(f"{verdict:>13}" for verdict in VERDICTS)
    counts = {NUMERALS[comparison.number]: comparison.counts for comparison in comparisons}
    for name, count in (counts | {"all": total(comparisons)}).items():
        yield f"  {name:<6}" + "".join(f"{count[verdict]:>13}" for verdict in VERDICTS)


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


def as_json(comparisons: Sequence[Comparison]) -> dict[str, Any]:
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
    }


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
