"""The head of the report: the answer, and then the figures behind it."""

from collections.abc import Sequence
from html import escape

from ..jobs import catalog
from ..tables import answer, summary
from ..tables.compare import DIFFERS, STATISTICAL, Cell, Comparison
from ..tables.distance import FLOOR_NOTE
from ..tables.layouts import LAYOUTS
from ..tables.means import Means
from .band import Band, count_inside
from .claims import Claim

TITLE = "Do the 1976 results hold?"
THESIS = (
    "Fred E. Witz, <cite>A New Direct Search Method for Unconstrained Function Optimization</cite>, "
    "Ph.D. thesis, Oklahoma State University, 1976"
)


def opening(
    comparisons: Sequence[Comparison], findings: summary.Findings, bands: dict[int, Band | None], claims: list[Claim]
) -> str:
    lead, *rest = answer.sentences(comparisons) or ["These tables hold no result cells."]
    verdicts = "".join(
        f'<li><a href="#{claim.name}">{escape(claim.statement)}</a> <b>{claim.verdict.capitalize()}.</b></li>'
        for claim in claims
    )
    return f"""<h1>{TITLE}</h1>
<p class="source">A replication of {THESIS}.</p>
<div id="answer"><p class="lead">{escape(lead)}</p>{"".join(map(_labelled, rest))}</div>
<h2 id="detail">In more detail</h2>
<ul>{"".join(f"<li>{point}</li>" for point in _points(comparisons, findings, bands))}</ul>
{_by_table(comparisons, bands)}
{_distances(findings.means) if findings.means else ""}
<p>The thesis's claims, tried on more problems:</p><ul>{verdicts}</ul>"""


def _labelled(sentence: str) -> str:
    label, colon, text = escape(sentence).partition(":")
    return f"<p><b>{label}:</b>{text}</p>" if colon else f"<p>{label}</p>"


def _points(comparisons: Sequence[Comparison], findings: summary.Findings, bands: dict[int, Band | None]) -> list[str]:
    points = [escape(summary.RESULT_CELLS)]
    if findings.machine != "ieee":
        points.append("The tables were run on the IBM 360's arithmetic; the band, the draws and the claims on IEEE's.")
    if findings.arithmetic:
        points.append(escape(str(findings.arithmetic)))
    reproduced, cells = answer.results(comparisons)
    if cells > reproduced:
        inside = sum(count_inside(_results(each), bands[each.number]) for each in comparisons)
        points.append(
            f"Of the {cells - reproduced} result cells that differ, {inside} lie inside the <a href=#key>band</a> "
            "that the replica covers when its limits on the steps are varied a little."
        )
    if places := [cell.place for each in comparisons for cell in each.cells if cell.place]:
        points.append(
            f"The random numbers behind {len(places)} other cells are lost. {sum(p.is_within for p in places)} "
            f"of them lie within the range of {places[0].draws} fresh draws."
        )
    return points


def _results(comparison: Comparison) -> list[Cell]:
    return [cell for cell in comparison.cells if cell.is_result]


def _by_table(comparisons: Sequence[Comparison], bands: dict[int, Band | None]) -> str:
    rows = []
    for each in comparisons:
        good, cells = answer.results([each])
        if cells:
            share = f'<span class="bar"><span style="width:{good / cells:.0%}"></span></span>{good} of {cells}'
        elif each.counts[DIFFERS]:
            share = "<i>partly random; not counted</i>"
        else:
            share = f"<i>{'random numbers lost' if each.counts[STATISTICAL] else 'only quoted'}</i>"
        band = f"{count_inside(_results(each), bands[each.number])} of {cells - good}" if cells > good else ""
        rows.append(
            f'<tr><th scope="row"><a href="#table-{each.number}">{catalog.NUMERALS[each.number]}</a></th>'
            f"<td>{escape(LAYOUTS[each.number].title)}</td>"
            f"<td class={'share' if cells else 'none'}>{share}</td><td>{band}</td></tr>"
        )
    head = "<th>Table</th><th>Subject</th><th>Result cells reproduced</th><th>The rest in the band</th>"
    return f'<table class="answer"><thead><tr>{head}</tr></thead><tbody>{"".join(rows)}</tbody></table>'


def _distances(means: Means) -> str:
    named = {catalog.NUMERALS[number]: each for number, each in means.by_table.items()} | {"Mean": means.distance}
    rows = "".join(
        f'<tr><th scope="row">{name}</th><td>{each.nf:.1%}</td><td>{each.f:.2f}</td></tr>'
        for name, each in named.items()
    )
    return f"""<p>One run is chaotic, so the distance from the thesis, row by row, is a mean of {means.runs} runs whose
first steps differ a little (arithmetic: {means.machine}). The guesses in the rebuilt pages were chosen on these same
tables, so their closeness is no independent evidence. Table XVIII is the check: its calls are off by
{means.table_18.nf:.1%}, and its exponents of f by {means.table_18.f:.1f}.</p>
<table class="distance"><thead><tr><th>Table</th><th>In calls</th><th>In f, decades</th></tr></thead>
<tbody>{rows}</tbody></table>
<p class="note">{escape(FLOOR_NOTE)}</p>"""
