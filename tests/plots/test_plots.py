"""--plot"""

import pytest


@pytest.mark.parametrize(
    ("deck", "name", "begins"),
    [("table_09", "a.png", b"\x89PNG"), ("table_10", "a.SVG", b"<?xml"), ("table_08", "a.pdf", b"%PDF")],
)
def test_a_run_is_drawn(cli, tmp_path, deck, name, begins):
    assert cli(deck, "--plot", tmp_path / name) == cli(deck)
    assert (tmp_path / name).read_bytes().startswith(begins)


@pytest.mark.parametrize("f", ["1", "-5 + (x[0] - 2) ** 2", "1 if x[0] == 1 else None"])
@pytest.mark.parametrize("start", [[1], [1, 1]])
def test_odd_runs_are_drawn_and_a_title_is_only_text(run_deck, tmp_path, f, start):
    problem = f"def INIT():\n    return {start}\n\ndef EVAL(x):\n    return {f}\n"
    ran = run_deck("//* $\\bad{$ <script>\n1\n\n\n", "--plot", tmp_path / "a.svg", problem=problem)
    assert ran.status == ("None" in f) and "<script" not in (tmp_path / "a.svg").read_text()


def test_an_unknown_format_is_refused_before_the_run(cli, tmp_path):
    ran = cli("table_09", "--plot", tmp_path / "a.bmp")
    assert (ran.status, ran.out) == (2, "") and ".png, .svg or .pdf" in ran.err
