"""The time and memory of reading a data file, beside numpy.loadtxt on the same file.

python tests/benchmarks/data.py        (Linux or macOS)

Each reading runs in a process of its own. The time leaves out the imports; the memory is the process's peak.
"""

import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

TIMED = """
import resource, sys, time, pathlib, numpy
from replica.cards.deck import read_deck
from replica.errors import InputError
path, began = pathlib.Path(sys.argv[1]), time.perf_counter()
try:
    {}
except InputError:
    assert {}
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
print(time.perf_counter() - began, peak)
"""
OURS = "read_deck(b'1').use_data_file(path)"
COMMA = "converters=lambda cell: float(cell.replace('.', '').replace(',', '.'))"
TO_GERMAN = str.maketrans(".,", ",.")
# How a row is written, and what loadtxt must be told to read it.
KINDS = {
    "commas": (lambda t, y: f"{t:.2f},{y:.6f}", "delimiter=','"),
    "blanks": (lambda t, y: f"{t:15.6E}{y:15.6E}", ""),
    "decimal commas": (lambda t, y: f"{t:.2f};{y:.6f}".translate(TO_GERMAN), f"delimiter=';', {COMMA}"),
    "thousands, a label": (
        lambda t, y: f"{t:,.2f};{y:,.2f};ok".translate(TO_GERMAN),
        f"delimiter=';', usecols=(0, 1), {COMMA}",
    ),
}


def measure(statement, path, is_refused=False, rounds=1):
    command = [sys.executable, "-c", TIMED.format(statement, is_refused), path]
    seconds, peak = min(tuple(map(float, subprocess.check_output(command).split())) for _ in range(rounds))
    return f"{seconds:9.2f}{peak:7.0f}"


def write(path, rows, row):
    draw = random.Random(0).uniform
    with path.open("w") as file:
        file.write("t y\n")
        file.writelines(row(at / 100, draw(-5000, 5000)) + "\n" for at in range(rows))


def show(name, rows, path, *figures):
    print(f"{name:22}{rows:>10}{path.stat().st_size / 2**20:9.1f}", *figures, flush=True)


print(f"{'':22}{'rows':>10}{'file MiB':>9} {'seconds':>9}{'MiB':>7} {'loadtxt':>9}{'MiB':>7}")
with tempfile.TemporaryDirectory() as folder:
    path = Path(folder, "data.csv")
    for name, (row, options) in KINDS.items():
        for rows, rounds in (100_000, 3), (1_000_000, 1):
            write(path, rows, row)
            peer = f"numpy.loadtxt(path, skiprows=1, {options})"
            show(name, rows, path, measure(OURS, path, rounds=rounds), measure(peer, path, rounds=rounds))
    write(path, 1_000_000, lambda t, y: ",".join([f"{y:.2f}"] * 8))
    show(
        "eight columns",
        1_000_000,
        path,
        measure(OURS, path),
        measure("numpy.loadtxt(path, skiprows=1, delimiter=',')", path),
    )
    write(path, 1_000_001, KINDS["commas"][0])
    show("refused: rows", 1_000_001, path, measure(OURS, path, is_refused=True))
    os.truncate(path, 2**30)
    show("refused: size", "", path, measure(OURS, path, is_refused=True))
