"""The replica against the thesis's tables."""

import json
from functools import cache
from pathlib import Path

import pytest

from replica.jobs import catalog
from replica.tables import summary, thesis
from replica.tables.compare import compare, judge
from replica.tables.draws import Place
from replica.tables.figures import agreeing_digits, double, scientific, typed

compared = cache(compare)
PINNED = json.loads((Path(__file__).parents[1] / "data" / "reproduced.json").read_text())


def reproduced(number):
    cells = {}
    for cell in compared(number).cells:
        if cell.is_reproduced:
            cells.setdefault(cell.row, []).append(cell.column)
    return {row: " ".join(columns) for row, columns in cells.items()}


@pytest.mark.parametrize("number", catalog.NUMERALS)
def test_every_cell_that_was_reproduced_still_is(number):
    now = reproduced(number)
    for row, columns in PINNED.get(catalog.NUMERALS[number], {}).items():
        assert set(columns.split()) <= set(now.get(row, "").split()), f"row {row}"
    assert now == PINNED.get(catalog.NUMERALS[number], {}), "more cells match: add them to reproduced.json"


def test_what_is_proven_is_reproduced():
    assert reproduced(9)["1"] == "nl nf f x1 x2"
    assert all(reproduced(6)[row].endswith("c1 c2 c3") for row in "1234")
    assert sum(cell.is_reproduced for cell in compared(8).cells if "cmin" in cell.column) == 18


@pytest.mark.parametrize(("number", "calls"), [(5, 64), (7, 504), (9, 128), (10, 149), (15, 629), (17, 2014)])
def test_calls_to_close_the_gap_are_near_the_thesiss(number, calls):
    fmin = thesis.MINIMA[number]

    def needed(nf, f):
        return next(nf for nf, value in zip(nf, f, strict=True) if value - fmin <= 1e-7 * (f[0] - fmin))

    sweeps = compared(number).runs[0].sweeps
    assert needed(thesis.series(number, "nf"), thesis.series(number, "f")) == calls
    assert needed([s.nf for s in sweeps], [s.f for s in sweeps]) == pytest.approx(calls, rel=0.25)


def test_the_osborne_fits_end_at_the_published_minima():
    assert [f"{compared(n).runs[0].sweeps[-1].f:.6e}" for n in (15, 17)] == ["5.464895e-05", "4.013774e-02"]


@pytest.mark.parametrize("number", catalog.NUMERALS)
def test_a_diff_shows_only_rows_whose_figures_differ(cli, number):
    ours = cli(f"table_{number:02}", "--table").out.splitlines()
    theirs = (catalog.EXPECTED_OUTPUT / f"table_{number:02}.txt").read_text().splitlines()
    assert ours[:3] == theirs[:3]
    for position, (our_line, line) in enumerate(zip(ours[3:], theirs[3:], strict=True)):
        key = thesis.key_of(number, compared(number).printed[position], position)
        cells = [cell for cell in compared(number).cells if cell.row == key]
        if all(cell.thesis == cell.replica for cell in cells):
            assert our_line == line or cells[-1].verdict == "statistical"
        else:
            assert our_line != line


def test_the_decks_put_prints_the_same_table(cli):
    assert cli("table_09", "--table").out in cli("table_09").out


@pytest.mark.parametrize(("name", "number"), [("osborne1", 15), ("osborne2", 17)])
def test_without_data_cards_the_osborne_problems_use_the_thesiss(run_deck, name, number):
    start = run_deck(f"//PROBLEM {name}\n1\n    1\n    0\n", "--json").jobs[0]["sweeps"][0]
    assert start["f"] == compared(number).runs[0].sweeps[0].f
    data = catalog.table_deck(number - 1).read_text().split("//DATA")[1].strip()
    assert data in catalog.table_deck(number).read_text()


def test_no_job_reads_the_expected_output(cli, monkeypatch):
    def forbidden(*_):
        raise AssertionError

    before = cli("table_08").out
    monkeypatch.setattr(thesis, "EXPECTED_OUTPUT", None)
    monkeypatch.setattr(catalog, "EXPECTED_OUTPUT", None)
    monkeypatch.setattr(thesis, "errata", forbidden)
    assert cli("table_08").out == before


def test_verdicts():
    assert judge(9, "1", "f", ".427E1", ".427E1").verdict == "match"
    assert judge(9, "0", "f", ".240E2", ".242E2").verdict == "erratum"
    assert judge(9, "0", "f", ".240E2", ".240E2").verdict == "differs"  # a misprint is not to be reproduced
    assert judge(10, "3", "f", ".711E-3", ".731E-3").verdict == "differs"  # no correction is proven
    assert judge(9, "1", "x1", "-1.064214", "-1.064215").digits == 6
    assert summary.results([compared(number) for number in catalog.NUMERALS])[1] == 588


def test_figures():
    assert [scientific(v) for v in (0.9996, 0.982, -2.55e-17, 0)] == [".100E1", ".982", "-.255E-16", ".0"]
    assert [typed(-0.867636, 6), typed(-1e-9, 3, True), typed(14770.2, 0)] == ["-.867636", "0.000", "14770."]
    assert [double(2.09342), double(0.003400754)] == ["0.2093420D01", "0.3400754D-02"]
    assert [agreeing_digits(".120E2", other) for other in (".121E2", ".120E1", "-.120E2", "-")] == [
        2,
        0,
        0,
        0,
    ]


def test_check_shows_each_difference_and_exits_as_diff_does(cli):
    ran = cli("check", "ix")
    counts = compared(9).counts
    assert ran.status == 1 and ran == cli("check", "9", "IX")
    assert sum(" differs " in line for line in ran.out.splitlines()[:-3]) == counts["differs"]
    assert ran.out.split()[-6:] == [
        "all",
        *(str(counts[v]) for v in ("match", "erratum", "differs")),
        "0",
        "25",
    ]
    assert cli("check", "XIV").status == 0


def test_check_as_json(cli):
    report = json.loads(cli("check", "8", "--json").out)
    cell = report["tables"][0]["cells"][0]
    assert (cell["thesis"], cell["replica"], cell["verdict"]) == ("30.6000", "30.6366", "erratum")
    assert sum(report["counts"].values()) == len(report["tables"][0]["cells"]) == 24


def test_random_cells_are_placed_among_draws(cli):
    cells = json.loads(cli("check", "XII", "--draw-count", "3", "--json").out)["tables"][0]["cells"]
    assert {cell["verdict"] for cell in cells} == {"given", "statistical"}
    assert all(cell["draws"]["count"] == 3 for cell in cells if cell["verdict"] == "statistical")
    assert str(Place([1, 2, 2, 5], 5, 2)) == "of 5 draws 1 below, 2 equal, 1 above, 1 with none; median 2"
