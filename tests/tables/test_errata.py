"""Each erratum, proven from the problem's formula alone: no search is run here."""

from itertools import product

import numpy as np
import pytest
from scipy.linalg import hadamard
from scipy.optimize import minimize

from replica.jobs.problem import Setup, built_in
from replica.tables import thesis
from replica.tables.figures import value_of

PROBLEMS = {9: "rosenbrock", 10: "powell", 15: "osborne1", 17: "osborne2"}


def function(name, **options):
    problem, setup = built_in(name), Setup(np.empty((0, 2)), options)
    problem.start(setup)
    return lambda x: problem.evaluate(np.array(x, dtype=float), setup), setup


def bounds(figure):
    """The values that round to a figure."""
    mantissa, _, exponent = figure.replace("D", "E").partition("E")
    half = 0.5 * 10.0 ** (int(exponent or 0) - len(mantissa.split(".")[1]))
    return value_of(figure) - half, value_of(figure) + half


def is_consistent(number, row):
    f, _ = function(PROBLEMS[number])
    x = [bounds(figure) for column, figure in row.items() if column.startswith("x")]
    low, high = bounds(row["f"])
    # Over so small a box f is convex or all but straight: greatest at a corner, and least where a descent ends.
    corners = [f(point) for point in product(*x)]
    origin, size, spread = np.array(x)[:, 0], np.ptp(x, axis=1), np.ptp(corners)
    descent = minimize(lambda u: (f(origin + u * size) - high) / spread, [0.5] * len(x), bounds=[(0, 1)] * len(x))
    return min(descent.fun, min(corners) - high) <= 0 and low <= max(corners)


@pytest.mark.parametrize("key", [k for k in thesis.errata() if k[0] in PROBLEMS and k[2] != "nl"], ids=str)
def test_the_printed_row_is_impossible_and_the_corrected_one_is_not(key):
    number, ns, column = key
    erratum, row = thesis.errata()[key], thesis.printed_rows(number)[int(ns)]
    assert row[column] == erratum.printed
    assert not is_consistent(number, row)
    if erratum.corrected:
        assert is_consistent(number, row | {column: erratum.corrected})


@pytest.mark.parametrize("number", [9, 10, 15])
def test_the_problems_give_the_f_of_every_other_row(number):
    wrong = {ns for table, ns, column in thesis.errata() if table == number and column != "nl"}
    rows = [row for row in thesis.printed_rows(number) if row["ns"] not in wrong]
    assert len(rows) >= 8 and all(is_consistent(number, row) for row in rows)


@pytest.mark.parametrize(("number", "n"), [(5, 3), (7, 8), (9, 2), (10, 4), (15, 5), (17, 11)])
def test_a_sweep_is_n_times_n_less_one_linear_searches(number, n):
    assert thesis.series(number, "nl") == [ns * n * (n - 1) for ns in thesis.series(number, "ns")]


def test_one_jacobi_sweep_gives_table_viiis_correction():
    a = hadamard(8) * [1.0, 1025, 1281, 1345, 1361, 1365, 1366, 1367] @ hadamard(8)
    error = np.arange(8.0)
    assert function("quadratic8")[0](error + [2, 1, 1, 1, 1, 1, 1, 1]) == error @ a @ error / 2
    for j, i in zip(*np.tril_indices(8, -1), strict=True):
        tie = np.isclose(a[i, i], a[j, j], rtol=1e-12)
        angle = -np.pi / 4 * np.sign(a[i, j]) if tie else np.arctan(2 * a[i, j] / (a[j, j] - a[i, i])) / 2
        rotation = np.eye(8)
        rotation[[i, i, j, j], [i, j, i, j]] = np.cos(angle), np.sin(angle), -np.sin(angle), np.cos(angle)
        a = rotation.T @ a @ rotation
    assert f"{a.diagonal().min():.4f}" == thesis.errata()[8, "COL", "cmin_ns1"].corrected


def test_only_the_corrected_directions_are_orthogonal():
    printed, corrected = np.array(thesis.directions(), dtype=float).transpose(2, 0, 1)
    assert np.abs(printed.T @ printed - np.eye(5)).max() > 0.04
    assert np.abs(corrected.T @ corrected - np.eye(5)).max() < 0.002


def test_the_random_matrices():
    numbers = built_in("random_matrix")._routines["INIT"][0].__globals__["splitmix64"](0)
    assert [next(numbers), next(numbers)] == [0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4]  # the published values
    f, setup = function("random_matrix", N=10, SEED=1)
    start, _ = built_in("random_matrix").start(setup)
    assert f(setup.optimum) == 0 < f(start)
    assert 0.2 < np.abs(start - setup.optimum).max() <= 0.1 * np.pi
    assert 95 < np.abs(setup.columns).max() <= 100
