"""The sets of problems that the benchmarks count calls on."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import scipy.optimize


@dataclass
class Case:
    name: str
    f: Callable
    start: np.ndarray
    least: float | None = None  # if unknown, the least f that any method finds stands for it
    bounds: np.ndarray | None = None  # a row for each variable


def nist(folder):
    """The NIST StRD nonlinear regressions in a folder of .dat files, each from both of its starts."""
    cases = []
    for path in sorted(Path(folder).glob("*.dat")):
        text = path.read_text()
        rows = np.array(re.findall(r"^\s*b\d+\s*=\s*(\S+)\s+(\S+)\s+(\S+)", text, re.M), dtype=float)
        least = float(re.search(r"Residual Sum of Squares:\s*(\S+)", text)[1])
        f = _sum_of_squares(text)
        assert np.isclose(f(rows[:, 2]), least, rtol=1e-6, atol=1e-18), f"{path}: the model was misread"
        cases += [Case(f"{path.stem}/{start + 1}", f, rows[:, start], least) for start in (0, 1)]
    if not cases:
        raise SystemExit(f"{folder}: there are no .dat files here")
    return cases


def _sum_of_squares(text):
    left, right = re.search(r"^\s*(y|log\[y\])\s*=(.*?)\+\s+e\s*$", text, re.M | re.S).groups()
    formula = " ".join(f"{left} - ({right})".split()).replace("[", "(").replace("]", ")")
    assert re.fullmatch(r"([\d\s.+*/()-]|[bx]\d?|y|pi|exp|log|sin|cos|arctan)+", formula), formula
    code = compile(formula, "model", "eval")
    heading, *lines = text.rsplit("Data:", 1)[1].splitlines()
    names = dict(zip(heading.split(), np.loadtxt(lines).T, strict=True))
    names |= {name: getattr(np, name) for name in ("pi", "exp", "log", "sin", "cos", "arctan")}

    def f(b):
        residuals = eval(code, names, {f"b{k}": value for k, value in enumerate(b, start=1)})
        return float(residuals @ residuals)

    return f


def more_wild():
    """The problems of Moré and Wild (2009), as the package optimagic has them."""
    from optimagic.benchmarking.more_wild import MORE_WILD_PROBLEMS

    def sum_of_squares(residuals):
        return lambda x: float(np.sum(np.square(residuals(x))))

    return [
        Case(name, sum_of_squares(p["fun"]), np.array(p["start_x"], dtype=float), p["solution_criterion"])
        for name, p in MORE_WILD_PROBLEMS.items()
        if len(p["start_x"]) <= 12  # the package adds one of 100 variables, which is not of the set
    ]


def drawn(families, seed=2026):
    """One function of each family for each of several n."""
    random = np.random.default_rng(seed)
    return [Case(f"{family.__name__}/{n}", *family(random, n)) for family in families for n in (2, 3, 4, 6, 9, 12)]


def shifted(cases, copies, seed=2026):
    """Each case from starts changed by up to 10%, which shows how much of a count is luck."""
    random = np.random.default_rng(seed)
    return [
        replace(case, start=case.start * random.uniform(0.9, 1.1, len(case.start)))
        for case in cases
        for _ in range(copies)
    ]


def boxed(cases, seed=2026):
    """Each case in two boxes: one that holds its start and its free optimum, and one that cuts the optimum off.

    The second stops a third of the variables, rounded up, at 50% to 90% of their way.
    """
    random = np.random.default_rng(seed)
    boxes = []
    for case in cases:
        start, n = case.start, len(case.start)
        end = scipy.optimize.minimize(case.f, start, method="BFGS").x
        end = scipy.optimize.minimize(case.f, end, method="Nelder-Mead").x
        margins = random.uniform(0.1, 1, (2, n)) * (np.abs(end - start) + 0.1 * np.abs(start) + 1e-6)
        whole = np.c_[np.minimum(start, end) - margins[0], np.maximum(start, end) + margins[1]]
        cut = whole.copy()
        for i in random.choice(n, -(-n // 3), replace=False):
            cut[i, int(end[i] > start[i])] = start[i] + random.uniform(0.5, 0.9) * (end[i] - start[i])
        boxes += [Case(f"{case.name} in a box", case.f, start, None, whole)]
        boxes += [Case(f"{case.name} cut off", case.f, start, None, cut)]
    return boxes
