"""--save and --resume"""

import json
import os
from pathlib import Path

import pytest

from replica.jobs.checkpoint import saver

DATA = Path(__file__).parents[1] / "data"
PROBLEM = """
def INIT():
    return [-1.2, 1, 2]

def EVAL(x):
    return 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2 + (x[2] - x[1]) ** 2
"""


def deck(sweeps, problem="powell", options="1TFFFFT"):
    return f"//PROBLEM {problem}\n{options}\n{sweeps:5}\n    0\n"


@pytest.fixture
def state(tmp_path):
    return tmp_path / "state.json"


@pytest.mark.parametrize("problem", ["rosenbrock", "powell", "quadratic8", "osborne1", "random_matrix N=5"])
@pytest.mark.parametrize("options", ["1FF", "1TF", "2TT"])
def test_a_resumed_run_equals_an_unbroken_one(run_deck, state, problem, options):
    run_deck(deck(1, problem, options), "--save", state)
    run_deck(deck(3, problem, options), "--resume", state, "--save", state)
    resumed = run_deck(deck(6, problem, options), "--resume", state, "--json")
    assert resumed == run_deck(deck(6, problem, options), "--json")


def test_a_resumed_run_does_not_repeat_its_sweeps(run_deck, state):
    run_deck(deck(3), "--save", state)
    lines = run_deck(deck(4, options="1TFFFTF"), "--resume", state).out.splitlines()
    assert " RESUMED AFTER SWEEP 3" in lines
    assert [line.split()[1] for line in lines if "TAYLOR" in line] == ["4"]


def test_every_job_of_a_deck_is_kept(run_deck, state):
    run_deck(deck(2) + deck(3, "rosenbrock"), "--save", state)
    longer = deck(4) + deck(5, "rosenbrock") + deck(2, "quadratic3")
    assert run_deck(longer, "--resume", state, "--json") == run_deck(longer, "--json")


def test_a_run_that_broke_off_goes_on_from_its_last_whole_sweep(run_deck, state):
    breaking = PROBLEM.replace("(x):\n", "(x, calls=iter(range(70))):\n    next(calls)\n")
    assert run_deck(deck(9), "--save", state, problem=breaking).status == 1
    resumed = run_deck(deck(9), "--resume", state, "--json", problem=PROBLEM)
    assert resumed == run_deck(deck(9), "--json", problem=PROBLEM)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (deck(2), deck(4, "rosenbrock")),
        (deck(2, "random_matrix SEED=1"), deck(4, "random_matrix SEED=2")),
        (deck(2, "osborne1"), "//DATA\n1 2\n/*\n" + deck(4, "osborne1")),
    ],
)
def test_a_file_of_another_problem_is_refused(run_deck, state, first, second):
    run_deck(first, "--save", state)
    before = state.read_bytes()
    ran = run_deck(second, "--resume", state, "--save", state)
    assert (ran.status, ran.out) == (2, "") and "another problem" in ran.err
    assert state.read_bytes() == before


def test_a_changed_function_is_another_problem(run_deck, state):
    run_deck(deck(2), "--save", state, problem=PROBLEM)
    ran = run_deck(deck(4), "--resume", state, problem=PROBLEM.replace("100", "90"))
    assert ran.status == 2 and "f at the saved point" in ran.err


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: text[: len(text) // 2], "damaged"),
        (lambda text: "", "damaged"),
        (lambda text: text.replace('"iswep":2', '"iswep":3'), "checksum"),
        (lambda text: text.replace('"version": 2', '"version": 3'), "version 3"),
        (lambda text: "[1, 2]", "not written by --save"),
    ],
)
def test_a_damaged_file_is_refused(run_deck, state, damage, cause):
    run_deck(deck(2), "--save", state)
    state.write_text(damage(state.read_text()))
    ran = run_deck(deck(4), "--resume", state)
    assert (ran.status, ran.out) == (2, "") and cause in ran.err and str(state) in ran.err


def test_a_file_saved_again_by_an_editor_still_opens(run_deck, state):
    run_deck(deck(2), "--save", state)
    text = json.dumps(json.loads(state.read_text()), indent=2, sort_keys=True)
    state.write_bytes(text.replace("\n", "\r\n").encode("utf-8-sig"))
    assert run_deck(deck(4), "--resume", state, "--json") == run_deck(deck(4), "--json")


def test_a_failed_write_is_a_warning_and_leaves_the_old_file(run_deck, state, monkeypatch):
    run_deck(deck(2), "--save", state)
    before = state.read_bytes()

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    ran = run_deck(deck(4), "--save", state, "--resume", state, "--json")
    assert (ran.status, ran.out) == (0, run_deck(deck(4), "--json").out)
    assert "warning" in ran.err and "No space left" in ran.err
    assert state.read_bytes() == before and sorted(os.listdir(state.parent)) == ["my.deck", "state.json"]


def test_the_deck_is_never_overwritten(run_deck, tmp_path):
    assert run_deck(deck(2), "--save", tmp_path / "my.deck").status == 2
    assert (tmp_path / "my.deck").read_text() == deck(2)


def test_no_other_file_is_overwritten(run_deck, state):
    state.write_text("my notes")
    assert run_deck(deck(2), "--save", state).status == 2 and state.read_text() == "my notes"


def test_a_change_outside_the_problem_file_is_noticed(run_deck, state, monkeypatch):
    problem = "import os" + PROBLEM.replace("100", "float(os.environ['WALLS'])")
    monkeypatch.setenv("WALLS", "100")
    run_deck(deck(2), "--save", state, problem=problem)
    monkeypatch.setenv("WALLS", "90")
    assert "f at the saved point" in run_deck(deck(4), "--resume", state, problem=problem).err


def test_a_noisy_function_can_be_resumed(run_deck, state):
    noisy = "import time" + PROBLEM.replace("100", "time.perf_counter_ns() % 10**6 * 1e-6 + 100")
    run_deck(deck(2), "--save", state, problem=noisy)
    assert run_deck(deck(4), "--resume", state, problem=noisy).status == 0


def test_a_file_of_version_1_opens(run_deck):
    path = DATA / "checkpoint_v1.json"
    saved = json.loads(path.read_text())["jobs"][0]["sweeps"]
    sweeps = run_deck(deck(8), "--resume", path, "--json").jobs[0]["sweeps"]
    assert [list(sweep.values()) for sweep in sweeps[:4]] == [sweep[:6] for sweep in saved]
    assert sweeps[8]["f"] < 1e-3 * sweeps[3]["f"]


def test_every_job_of_a_version_1_file_opens_and_is_saved_again(run_deck, state):
    old = DATA / "checkpoint_v1_jobs.json"
    cards = "//DATA\n0 .844\n10 .908\n20 .932\n/*\n" + "".join(
        deck(6, name) for name in ("osborne1", "quadratic3", "rosenbrock", "random_matrix N=3")
    )
    ran = run_deck(cards, "--resume", old, "--save", state, "--json")
    for job, saved in zip(ran.jobs, json.loads(old.read_text())["jobs"], strict=True):
        assert [list(sweep.values()) for sweep in job["sweeps"][:5]] == [sweep[:6] for sweep in saved["sweeps"]]
    assert json.loads(state.read_text())["version"] == 2
    assert run_deck(cards, "--resume", state, "--json").out == ran.out


@pytest.mark.parametrize("machine", ["ieee", "ibm360"])
def test_a_file_of_version_2_opens(run_deck, machine):
    path = DATA / f"checkpoint_v2_{machine}.json"
    (saved,) = json.loads(path.read_text())["jobs"]
    ran = run_deck(deck(4), "--resume", path, "--json", "--machine", machine, problem=logged())
    sweeps = ran.jobs[0]["sweeps"]
    assert [list(sweep.values()) for sweep in sweeps[:3]] == [sweep[:6] for sweep in saved["sweeps"]]
    assert saved["calls"] and calls(ran) == 1 + sweeps[4]["nf"] - sweeps[2]["nf"] - len(saved["calls"])


def logged(fails_after=10**9):
    """PROBLEM, with a line for each call that it finishes."""
    counting = f"(x, calls=iter(range({fails_after}))):\n    next(calls)\n    print('call')\n"
    return PROBLEM.replace("(x):\n", counting)


def calls(ran):
    return ran.err.splitlines().count("call")


@pytest.mark.parametrize("machine", ["ieee", "ibm360"])
@pytest.mark.parametrize("breaks", [[1], [2], [9], [19], [20], [21], [70], [5, 2, 4, 30, 1]])
def test_no_finished_call_is_made_again(run_deck, state, machine, breaks):
    flags = "--json", "--machine", machine
    unbroken = run_deck(deck(9), *flags, problem=logged())
    runs = [run_deck(deck(9), *flags, "--save", state, "--resume", state, problem=logged(k)) for k in (*breaks, 999)]
    assert [ran.status for ran in runs] == [1] * len(breaks) + [0]
    assert runs[-1].out == unbroken.out
    assert sum(map(calls, runs)) == calls(unbroken) + len(breaks)  # each --resume tests f at the saved point


@pytest.mark.parametrize("change", ["   16        3.\n", "   10        .9\n", "   -2         0\n"])
def test_other_parameters_replay_no_value_at_another_point(run_deck, state, tmp_path, change):
    whole = tmp_path / "whole.json"
    run_deck(deck(9), "--save", state, problem=logged(36))
    (saved,) = json.loads(state.read_text())["jobs"]
    run_deck(deck(saved["state"]["iswep"]), "--save", whole, problem=logged())
    changed = deck(9).replace("    0\n", change + "    0\n")
    with_calls, without = (run_deck(changed, "--resume", path, "--json", problem=logged()) for path in (state, whole))
    assert (
        len(saved["calls"]) > 10 and with_calls.out == without.out != run_deck(deck(9), "--json", problem=PROBLEM).out
    )


def test_calls_that_were_not_reached_stay_in_the_file(run_deck, state):
    run_deck(deck(9), "--save", state, problem=logged(50))
    before = json.loads(state.read_text())["jobs"][0]["calls"]
    run_deck(deck(1), "--save", state, "--resume", state, problem=logged())
    assert json.loads(state.read_text())["jobs"][0]["calls"] == before != []


@pytest.mark.parametrize(("first", "second"), [("ieee", "ibm360"), ("ibm360", "ieee")])
def test_a_file_is_not_resumed_on_the_other_machine(run_deck, state, first, second):
    run_deck(deck(2), "--save", state, "--machine", first)
    ran = run_deck(deck(4), "--resume", state, "--machine", second)
    assert (ran.status, ran.out) == (2, "") and f"--machine {first}" in ran.err


def test_a_save_that_failed_is_tried_again(run_deck, state, monkeypatch):
    refusals, replace = iter(range(3)), Path.replace

    def held_by_another_program(*paths):
        for _ in refusals:
            raise PermissionError(13, "Access is denied")
        replace(*paths)

    monkeypatch.setattr(Path, "replace", held_by_another_program)
    monkeypatch.setattr(saver, "SECONDS_BETWEEN_WRITES", 1e-5)
    ran = run_deck(deck(2), "--save", state)
    assert ran.status == 0 and ran.err.count("Access is denied") == 1 and "saved after all" in ran.err
    assert json.loads(state.read_text())["jobs"][0]["state"]["iswep"] == 2


def test_another_runs_file_is_kept_beside_the_new_one(run_deck, state):
    contents = []
    for sweeps in 1, 2, 3:
        ran = run_deck(deck(sweeps), "--save", state)
        contents.append(state.read_bytes())
    assert "kept as state.2.json" in ran.err
    assert [state.with_name(f"state.{k}.json").read_bytes() for k in (1, 2)] == contents[:2]
    assert run_deck(deck(4), "--save", state, "--resume", state).err == ""


def test_one_command_both_starts_and_goes_on(run_deck, state):
    ran = run_deck(deck(2), "--save", state, "--resume", state)
    assert ran.status == 0 and "starts afresh" in ran.err
    assert "RESUMED" in run_deck(deck(3), "--save", state, "--resume", state).out
