"""--machine ibm360: the same routines and the same problem files."""

import re
import subprocess
import sys

import numpy as np
import pytest

from replica.cards.deck import read_deck
from replica.jobs import catalog
from replica.jobs.linking import link
from replica.jobs.runner import run_silently
from replica.program import fit, plane
from replica.program.arithmetic import IEEE
from replica.program.common import PPRM, Common
from replica.program.ibm360 import IBM360, Long
from replica.program.main import initialize, sweep
from replica.tables.compare import compare

IBM = "--machine", "ibm360"
DECK = "1FFFFFF\n   12\n    0\n"


def source(body, start="[0.9, 1.3, 0.7]"):
    return (
        f"import math\nimport numpy as np\n\ndef INIT(setup):\n    return {start}\n\ndef EVAL(x, setup):\n    {body}\n"
    )


def started(f, x, machine, **settings):
    com, x = Common(eval=f, machine=machine, **settings), machine.array(x)
    initialize(com, x, f(x))
    return com


@pytest.fixture
def no_floats(monkeypatch):
    def refuse(_):
        raise AssertionError("a number left the machine")

    return lambda: monkeypatch.setattr(Long, "__float__", refuse)


@pytest.mark.parametrize("name", catalog.problems())
def test_no_number_of_a_built_in_problem_or_of_the_routines_leaves_the_machine(name, no_floats):
    ((linked,),) = link(read_deck(f"//PROBLEM {name}\n{DECK}".encode()))
    setup = linked.new_setup(IBM360)
    x, _ = linked.problem.start(setup, IBM360)
    no_floats()
    com = started(lambda x: linked.problem.call("EVAL", setup, x, convert=lambda y: y), x, IBM360)
    sweep(com, 1)
    vectors = com.sss.ravel(), com.xxo, com.bb, com.cc, com.zz, com.zzopt, com.zzl, com.yyc, com.ss
    scalars = [getattr(com, name) for name in ("yo", "yl", "smals", "zbest", "dir", "degre", *PPRM)]
    assert {type(each) for vector in (*vectors, scalars) for each in vector} == {Long}


BODIES = [
    "return abs(x[0] - 2) ** 1.5 + 2 ** x[1] - x[2] % 0.3 + x[1] // 0.5 + max(x[0], 1) / -x[2]",
    "return x @ np.array([[2.0, 1, 0], [1, 3, 0], [0, 0, 1]]) @ x + np.eye(3).dot(x).sum() + np.outer(x, x).trace()",
    "t = np.linspace(0, 1, 5); return np.sum((x[0] * np.exp(-x[1] * t) + np.sin(t * x[2]) - t) ** 2)",
    "return np.mean(np.sqrt(x)) + np.prod(np.log(x)) + np.std(x) + np.linalg.norm(x) + np.max(np.abs(np.diff(x)))",
    "return np.sum(np.log(np.where(x > 1, x, 2.0))) + np.sqrt(np.maximum(x, 1.0)).sum() + np.clip(x, 1, np.inf)[0]",
    "return np.arctan2(1.0, x[0]) + np.hypot(x[0], 2) + np.logaddexp(0, x).sum() + np.tanh(x[1]) + np.power(2, x[2])",
    "return np.polyval(x, 0.3) + np.square(x).min() + np.sign(x[0]) * np.cos(np.concatenate([x, [1.0]])).sum()",
    "r = np.zeros(3) + x; r *= 2; return r @ r if np.isfinite(x).all() and not np.isnan(x[0]) else 0",
    "r = np.zeros_like(x); r[0] = 0.5; r[1:] -= x[:2]; return np.exp(r).sum(keepdims=True)",
    "return np.sum(np.exp(np.asarray(x))) + np.float64(2) * x[0] + np.array([x[0], x[1]]).dot([1, 2]) + round(x[1], 0)",
    "return np.exp(np.where(x[0] > 9, x[0], 0.5)) + np.sqrt(np.clip(x[0], 1, 2)) + np.log(np.hstack([x[0], 2])).sum()",
    "t, y = setup.data.T; return np.sum((x[0] * np.exp(-t) - y) ** 2) + np.cumsum(np.sort(x))[1] + np.floor(x[1])",
]


@pytest.mark.parametrize("body", BODIES)
def test_a_users_eval_is_computed_on_the_machine(body, no_floats):
    names = {}
    exec(source(body), names)
    ((linked,),) = link(read_deck(f"//DATA\n1 .3\n2 .1\n/*\n{DECK}".encode()))
    expected = names["EVAL"](IEEE.array([0.9, 1.3, 0.7]), linked.new_setup(IEEE))
    setup = linked.new_setup(IBM360)
    no_floats()
    found = np.ravel(names["EVAL"](IBM360.array([0.9, 1.3, 0.7]), setup))[0]
    assert type(found) is Long and float(found.exact) == pytest.approx(np.ravel(expected)[0], rel=1e-14)


@pytest.mark.parametrize(
    "body",
    [
        "return math.exp(x[0]) - x[0] + float(x[1]) ** 2 + math.hypot(1, x[2])",
        "x = x.astype(float); return np.sum(np.cosh(x)) - 1",
        "return np.cosh(np.asarray(x, dtype=float)).sum() - 1",
    ],
)
def test_an_eval_that_converts_to_float_still_runs(run_deck, body):
    ran = run_deck(DECK, "--json", *IBM, problem=source(body))
    assert (ran.status, ran.err) == (0, "") and ran.jobs[0]["sweeps"][-1]["f"] == pytest.approx(2)


@pytest.mark.parametrize(
    ("name", "call"), [("solve", "np.linalg.solve(np.eye(3), x)"), ("erf", "__import__('scipy').special.erf(x)")]
)
def test_compiled_code_is_given_floats_and_that_is_said(run_deck, name, call):
    with pytest.warns(UserWarning, match=f"{name} has no form on the IBM 360"):
        ran = run_deck(DECK, "--json", *IBM, problem=source(f"return np.sum(({call} - 0.5) ** 2)"))
    assert ran.jobs[0]["sweeps"][-1]["f"] < 1e-20


def test_a_sum_into_an_array_of_floats_stays_on_the_machine():
    x, sums = IBM360.array([0.9, 1.3]), np.zeros(2)
    sums += x
    assert [each.word for each in sums] == [each.word for each in x]


def test_code_that_takes_only_floats_is_told_how_to_get_them(run_deck):
    ran = run_deck(DECK, *IBM, problem=source("return np.isfinite(np.asarray(x)).sum()"))
    assert ran.status == 1 and "dtype=float" in ran.err


def test_decimals_in_the_source_and_on_cards_have_56_bits(run_deck):
    more = "def PUT(com, level, setup):\n    print(com.xxo[0].word, com.tzo.word, setup.data[0, 0].word, com.tzlf.word)"
    deck = "//DATA\n.9\n/*\n1FFFFFT\n    1\n    1        .9\n    0\n"
    printed = run_deck(deck, "--json", *IBM, problem=source("return x @ x") + more).err.splitlines()[0]
    assert printed == f"{(0xE6666666666666, -56)} " * 3 + f"{(0x4CCCCD00000000, -56)}"  # the last is the single .3


def test_data_keep_the_digits_that_a_float_would_lose():
    ((linked,),) = link(read_deck(f"//DATA\n.99999999999999999 1\n/*\n{DECK}".encode()))
    assert linked.new_setup(IBM360).data[0, 0].word == (16**14 - 1, -56) and linked.new_setup().data[0, 0] == 1


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("return -np.exp(x @ x)", "overflow"),
        ("return 1 / (x[1] > 1.2) / (x[0] - x[0] * (x[0] < 0.85)) * -x[2]", "division by zero"),
        ("return 1e75 * (x @ x - 4)", "overflow"),  # in the routines, not in EVAL
        ("return 1e100 if x[0] < 0.9 else x @ x", "overflow"),
    ],
)
def test_an_interrupt_fails_that_job_only_and_keeps_its_best_point(run_deck, body, message):
    problem = source(f"if len(setup.data): return x @ x\n    {body}")
    ran = run_deck(DECK + "//DATA\n1\n/*\n" + DECK, "--json", *IBM, problem=problem)
    failed, done = ran.jobs
    assert ran.status == 1 and message in failed["error"] and "IBM 360" in ran.err
    assert failed["best"]["f"] <= failed["sweeps"][0]["f"] and done["sweeps"][-1]["f"] < 1e-20


def test_a_start_beyond_the_range_fails_its_job(run_deck):
    ran = run_deck(DECK * 2, "--json", *IBM, problem=source("return 1", start="[1e80]"))
    assert ran.status == 1 and ["overflow" in job["error"] for job in ran.jobs] == [True, True]


def test_an_underflow_is_zero(run_deck):
    ran = run_deck(DECK, "--json", *IBM, problem=source("return x[0] * 1e-40 * 1e-40"))
    assert ran.status == 0 and ran.jobs[0]["sweeps"][0]["f"] == 0


def test_two_machines_run_side_by_side():
    def f(x):
        x1, x2 = x.tolist()
        return 100 * (x2 - x1 * x1) ** 2 + (1 - x1) ** 2

    def ends(machines):
        coms = [started(f, [-1.2, 1], machine) for machine in machines]
        for com in coms * 5:
            sweep(com, 1)
        return [repr(com.yo) for com in coms]

    together = ends([IEEE, IBM360])
    assert together == ends([IEEE]) + ends([IBM360]) and float(together[0]) != float(together[1])


def test_the_default_loads_none_of_it():
    code = "import sys; from replica.cli import main; main(['check', 'IX']); main(['IX']); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.splitlines()[-1]
    assert "replica.program.fit" in modules and "ibm360" not in modules


def test_the_printer_prints_the_same_first_sweep_on_both(run_deck, tmp_path):
    deck = "1FFTTTT\n    1\n    0\n"
    ran = run_deck(deck, *IBM, "--plot", tmp_path / "run.svg")
    assert ran == run_deck(deck) and re.search(r"TAYLOR.*\n", ran.out) and (tmp_path / "run.svg").exists()
    assert run_deck(deck, *IBM, "--table") == run_deck(deck, "--table")


def test_a_run_on_the_360_is_the_same_on_every_computer():
    (run,) = run_silently(b"//PROBLEM random_matrix\n1\n    2\n    0\n", machine=IBM360)
    assert run.sweeps[-1].f.hex() == "0x1.6a59c35a54bc4p-9"


@pytest.mark.parametrize("machine", [IEEE, IBM360], ids=lambda machine: machine.name)
def test_table_viii_needs_the_rule_for_ties_on_both(monkeypatch, machine):
    monkeypatch.setattr(plane, "TIE", 0.0)
    assert sum(cell.is_reproduced for cell in compare(8, machine=machine).cells if "cmin" in cell.column) == 2


def test_chopping_needs_the_margin_on_smals(monkeypatch):
    def search():
        com = started(lambda x: x[0] * x[0] + x[1] * x[1] + x[0] * x[1], [1, 1], IBM360, smalx=0.1)
        for _ in range(25):
            sweep(com, 1)

    search()
    monkeypatch.setattr(fit, "SMALS_MARGIN", 1.0)
    with pytest.raises(ValueError, match="empty"):  # no component of the direction reaches 1/sqrt(n)
        search()
