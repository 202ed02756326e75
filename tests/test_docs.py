"""The manual is run, and its figures are held to what the program gives."""

import json
import re
from pathlib import Path

import pytest

from replica import values
from replica.cards.deck import read_deck
from replica.program.common import Common

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(name):
    return (ROOT / name).read_text(encoding="utf-8")


def blocks(name, language):
    return [code for kind, code in re.findall(r"^```(\w*)\n(.*?)^```", text_of(name), re.M | re.S) if kind == language]


@pytest.mark.parametrize("name", ["README.md", "docs/python.md"])
def test_the_python_examples_print_what_is_shown(name, capsys):
    names = {}
    for code in blocks(name, "python"):
        exec(code, names)
    assert capsys.readouterr().out == "".join(blocks(name, "text")) != ""


def test_the_problem_file_examples(run_deck):
    fit, extras = blocks("docs/problems.md", "python")
    assert fit in text_of("docs/examples/decay.py")
    ran = run_deck(text_of("docs/examples/decay.deck").replace("1FFFFFT", "3FFFFFT"), problem=fit + extras)
    assert ran.status == 0 and " SWEEP   2 F=" in ran.out


def test_the_deck_example_and_the_table_of_parameters():
    deck = read_deck(blocks("docs/deck.md", "")[0].encode())
    assert (deck.jobs[0].controls.changes, deck.notes) == (((17, 5.0),), [])
    rows = re.findall(r"^\| (-?\d+) \| ([A-Z]\w+) \| ([\d.E-]+) \|", text_of("docs/deck.md"), re.M)
    assert {int(number): name.lower() for number, name, _ in rows} == values.NAMES
    assert all(getattr(Common(), name.lower()) == pytest.approx(float(v), rel=1e-6, abs=0) for _, name, v in rows)


def test_the_stated_agreement_is_the_measured_one(cli):
    report = json.loads(cli("check", "--json").out)
    for name in "README.md", "docs/agreement.md":
        assert "{reproduced} of the {cells}".format(**report["results"]) in text_of(name)
        assert f"{report['distance']['nf']:.1%}" in text_of(name) and f"{report['distance']['f']:.2f}" in text_of(name)
    for table in report["tables"]:
        assert f"| {table['table']} | {' | '.join(map(str, table['counts'].values()))} |" in text_of(
            "docs/agreement.md"
        )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text_of(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(target), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
