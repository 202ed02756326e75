"""How many problems each method brings to 1e-7 of the starting gap within 200(n+1) calls.

python tests/benchmarks/calls.py NIST_FOLDER [--shifted 5] [--list]
"""

import argparse
import warnings
from dataclasses import replace
from functools import partial

import nlopt
import numpy as np
import scipy.optimize
from problem_sets import more_wild, nist

import replica


class Over(Exception):
    pass


def with_scipy(method, options, f, start, budget):
    scipy.optimize.minimize(f, start, method=method, options=options | {"maxiter": budget})


def with_nlopt(algorithm, f, start, budget):
    nlopt.srand(0)
    optimizer = nlopt.opt(algorithm, len(start))
    optimizer.set_min_objective(lambda x, _: f(x))
    optimizer.set_maxeval(budget)
    optimizer.set_initial_step(0.1 * np.where(start == 0, 1, np.abs(start)))  # as in 1976; it also scales the variables
    try:
        optimizer.optimize(start)
    except (nlopt.RoundoffLimited, nlopt.runtime_error):
        pass


# The peers' tolerances are set so that none stops short of the budget. replica keeps its defaults.
METHODS = {
    "replica": lambda f, start, budget: replica.minimize(f, start),
    "replica, original=True": lambda f, start, budget: replica.minimize(f, start, original=True),
    "Nelder-Mead": partial(with_scipy, "Nelder-Mead", {"xatol": 0, "fatol": 0, "maxfev": 10**6}),
    "BOBYQA": partial(with_nlopt, nlopt.LN_BOBYQA),
    "BFGS": partial(with_scipy, "BFGS", {"gtol": 0}),
    "NEWUOA": partial(with_nlopt, nlopt.LN_NEWUOA),
    "PRAXIS": partial(with_nlopt, nlopt.LN_PRAXIS),
    "Powell": partial(with_scipy, "Powell", {"xtol": 1e-10, "ftol": 0, "maxfev": 10**6}),
}


def calls_needed(method, case):
    """The first call that reaches the target, or None."""
    budget = 200 * (len(case.start) + 1)
    target = case.least + 1e-7 * (case.f(case.start) - case.least)
    values = []

    def f(x):
        if len(values) == budget or (values and values[-1] <= target):
            raise Over
        values.append(case.f(x))
        return values[-1]

    try:
        method(f, case.start.copy(), budget)
    except Over:
        pass
    return len(values) if values[-1] <= target else None


def shifted(cases, copies, seed=2026):
    """Each case from starts changed by up to 10%, which shows how much of a count is luck."""
    random = np.random.default_rng(seed)
    return [
        replace(case, start=case.start * random.uniform(0.9, 1.1, len(case.start)))
        for case in cases
        for _ in range(copies)
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("nist_folder")
    parser.add_argument("--shifted", type=int, default=0, metavar="COPIES")
    parser.add_argument("--list", action="store_true", help="also print the calls of every case")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    for title, cases in ("NIST", nist(options.nist_folder)), ("Moré-Wild", more_wild()):
        cases = shifted(cases, options.shifted) if options.shifted else cases
        calls = {name: [calls_needed(method, case) for case in cases] for name, method in METHODS.items()}
        print(f"\n{title}: {len(cases)} cases\n{'':24}solved  median calls over replica's, where both solve")
        for name, needed in calls.items():
            ratios = [b / a for a, b in zip(calls["replica"], needed, strict=True) if a and b]
            print(f"{name:24}{sum(map(bool, needed)):6}  {np.median(ratios):.2f}")
        missed = [case.name for case, needed in zip(cases, calls["replica"], strict=True) if not needed]
        print("replica misses:", ", ".join(dict.fromkeys(missed)))
        for index, case in enumerate(cases if options.list else []):
            print(f"{case.name:36}", *(f"{needed[index] or '-':>6}" for needed in calls.values()))


if __name__ == "__main__":
    main()
