"""The optimizer's own time for each call of f, beside SciPy's Powell; and its memory.

python tests/benchmarks/overhead.py
"""

import tracemalloc
from time import perf_counter

import numpy as np
import scipy.optimize

import replica
from replica.report.trials import chained_rosenbrock

ROUNDS = 15
METHODS = {
    "replica": lambda f, x0, most: replica.minimize(f, x0, maxfev=most),
    "Powell": lambda f, x0, most: scipy.optimize.minimize(f, x0, method="Powell", options={"maxfev": most}),
}


def own_time(method, n, calls=20_000):
    """Whole runs, set-up included. A second run is fed the first one's values, so that f takes no time."""
    trial, values = chained_rosenbrock(n), []
    start = trial.start
    method(lambda x: values.append(trial.f(x)) or values[-1], start, calls)
    runs = calls // len(values)
    replay = iter(values * runs)
    began = perf_counter()
    for _ in range(runs):
        method(lambda x: next(replay), start, calls)
    return (perf_counter() - began) / (runs * len(values))


def peak_memory(n, calls):
    count = iter(range(calls))
    tracemalloc.start()
    # Always a little better than before, so that the search never ends of itself.
    result = replica.minimize(lambda x: x @ x - next(count), np.ones(n), maxfev=calls)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return result.nfev, peak


print(f"{'n':>4}{'replica':>12}{'Powell':>12}{'ratio':>8}   (own time a call, best of {ROUNDS} alternating rounds)")
for n in 2, 10, 50:
    ours, theirs = np.min([[own_time(method, n) for method in METHODS.values()] for _ in range(ROUNDS)], axis=0)
    print(f"{n:4}{ours * 1e6:9.2f} us{theirs * 1e6:9.2f} us{ours / theirs:8.2f}")

print(f"\n{'n':>4}{'calls':>12}{'peak memory':>14}")
for n, calls in (50, 50_000), (50, 500_000), (100, 50_000), (200, 150_000):
    made, peak = peak_memory(n, calls)
    print(f"{n:4}{made:12}{peak / 1024:10.0f} KiB")
