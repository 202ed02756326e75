"""A constrained problem by a growing penalty: each stage starts cold, or warm from the last one's model.

Minimize a quadratic on the plane sum(x) = 1. A penalty w (sum(x) - 1)^2 adds 2w to every entry of the
curvature matrix, so the model of the next stage is known before it starts.
"""

import numpy as np

import replica

N = 8
WEIGHTS = np.arange(1.0, N + 1)


def penalized(x, w):
    return WEIGHTS @ (x - 1) ** 2 + np.sum(np.diff(x) ** 2) + w * (x.sum() - 1) ** 2


def solve(warm):
    x, model, calls = np.zeros(N), None, 0
    for w in 10.0 ** np.arange(7):
        result = replica.minimize(penalized, x, args=(w,), model=model)
        x, calls = result.x, calls + result.nfev
        if warm:
            model = replica.Model.from_hess(result.hess + 2 * (10 * w - w))
    return x, calls


if __name__ == "__main__":
    for name, warm in ("cold", False), ("warm", True):
        x, calls = solve(warm)
        print(f"{name}: {calls} calls, sum(x) = {x.sum():.5f}")
