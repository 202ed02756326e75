"""How many problems each method brings to 1e-7 of the starting gap within 25, 50 and 200 (n+1) calls.

python tests/benchmarks/calls.py NIST_FOLDER [--shifted 5] [--list]
"""

import argparse
import warnings
from contextlib import suppress
from functools import partial

import nlopt
import numpy as np
import scipy.optimize
from problem_sets import boxed, drawn, more_wild, nist, shifted
from smooth_families import HELD_OUT

import replica

BUDGETS = 25, 50, 200


class Over(Exception):
    pass


def with_replica(f, case, **options):
    replica.minimize(f, case.start, bounds=case.bounds, **options)


def with_scipy(method, options, f, case):
    options = options | {"maxiter": 10**6}
    scipy.optimize.minimize(f, case.start.copy(), method=method, bounds=case.bounds, options=options)


def with_nlopt(algorithm, f, case):
    nlopt.srand(0)
    optimizer = nlopt.opt(algorithm, len(case.start))
    optimizer.set_min_objective(lambda x, _: f(x))
    optimizer.set_maxeval(BUDGETS[-1] * (len(case.start) + 1))
    steps = 0.1 * np.where(case.start == 0, 1, np.abs(case.start))  # as in 1976; they also scale the variables
    if case.bounds is not None:
        lower, upper = case.bounds.T
        optimizer.set_lower_bounds(lower)
        optimizer.set_upper_bounds(upper)
        steps = np.minimum(steps, (upper - lower) / 4)  # BOBYQA refuses steps that do not fit the box
    optimizer.set_initial_step(steps)
    with suppress(nlopt.RoundoffLimited, nlopt.runtime_error):
        optimizer.optimize(case.start.copy())


# The peers' tolerances are set so that none stops short of the budget. replica keeps its defaults.
EITHER = {
    "replica": with_replica,
    "BOBYQA": partial(with_nlopt, nlopt.LN_BOBYQA),
    "Nelder-Mead": partial(with_scipy, "Nelder-Mead", {"xatol": 0, "fatol": 0, "maxfev": 10**6}),
    "Powell": partial(with_scipy, "Powell", {"xtol": 1e-10, "ftol": 0, "maxfev": 10**6}),
}
FREE = EITHER | {
    "BFGS": partial(with_scipy, "BFGS", {"gtol": 0}),
    "NEWUOA": partial(with_nlopt, nlopt.LN_NEWUOA),
    "PRAXIS": partial(with_nlopt, nlopt.LN_PRAXIS),
    "replica, original=True": partial(with_replica, original=True),
}
BOUNDED = EITHER | {"L-BFGS-B": partial(with_scipy, "L-BFGS-B", {"ftol": 0, "gtol": 0, "maxfun": 10**6})}


def target(case, least):
    return least + 1e-7 * (case.f(case.start) - least)


def history(method, case):
    """The least f after each call. A run ends at the greatest budget, or at the target if that is known."""
    goal = -np.inf if case.least is None else target(case, case.least)
    values = []

    def f(x):
        if len(values) == BUDGETS[-1] * (len(case.start) + 1) or (values and values[-1] <= goal):
            raise Over
        values.append(float(case.f(x)))
        return values[-1]

    with suppress(Over):
        method(f, case)
    return np.fmin.accumulate(values)


def costs(methods, case):
    """For each method, the calls that reach the target, in units of n + 1."""
    histories = [history(method, case) for method in methods.values()]
    goal = target(case, min(values[-1] for values in histories) if case.least is None else case.least)
    calls = [np.argmax(values <= goal) + 1 if values[-1] <= goal else np.inf for values in histories]
    return np.array(calls) / (len(case.start) + 1)


def ending(case):
    """For a whole run of replica: whether it succeeds, and its calls after the target, in units of n + 1."""
    values = []
    result = replica.minimize(lambda x: values.append(case.f(x)) or values[-1], case.start, bounds=case.bounds)
    return result.success, np.sum(np.fmin.accumulate(values) <= target(case, result.fun)) / (len(case.start) + 1)


def compare(title, cases, is_listed):
    methods = FREE if cases[0].bounds is None else BOUNDED
    table = np.array([costs(methods, case) for case in cases])
    ours = table[:, 0]
    print(f"\n{title}: {len(cases)} cases\n{'':24}", *(f"{budget:4}" for budget in BUDGETS), " median over replica's")
    for name, theirs in zip(methods, table.T, strict=True):
        both = np.isfinite(ours + theirs)
        solved = (f"{np.sum(theirs <= budget):4}" for budget in BUDGETS)
        print(f"{name:24}", *solved, f"{np.median(theirs[both] / ours[both]):6.2f}")
    fastest_peer = table[:, ["replica" not in name for name in methods]].min(axis=1)
    print("some peer needs fewer calls on", np.sum(fastest_peer < ours))
    successes, after = np.transpose([ending(case) for case, cost in zip(cases, ours, strict=True) if cost < np.inf])
    print(f"of those it solves, replica reports {successes.sum():.0f} as successes, a median of", end=" ")
    print(f"{np.median(after):.0f} (n+1) calls later")
    missed = [case.name for case, cost in zip(cases, ours, strict=True) if cost == np.inf]
    print("replica misses:", ", ".join(dict.fromkeys(missed)), flush=True)
    for case, row in zip(cases, table, strict=True) if is_listed else []:
        print(f"{case.name:44}", *(f"{cost:6.1f}" for cost in row))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("nist_folder")
    parser.add_argument("--shifted", type=int, default=0, metavar="COPIES", help="only the two published sets, shifted")
    parser.add_argument("--list", action="store_true", help="also print the cost of every case")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    sets = {"Moré-Wild": more_wild(), "NIST": nist(options.nist_folder)}
    if options.shifted:
        sets = {title: shifted(cases, options.shifted) for title, cases in sets.items()}
    else:
        sets["Held out"] = drawn(HELD_OUT)
        sets |= {f"{title}, in boxes": boxed(sets[title]) for title in ("Moré-Wild", "Held out")}
    for title, cases in sets.items():
        compare(title, cases, options.list)


if __name__ == "__main__":
    main()
