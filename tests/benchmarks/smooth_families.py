"""Smooth functions of 2 to 12 variables, drawn at random from families; most are no sums of squares.

Each family takes a numpy Generator and n, and gives f and a start. The defaults of `minimize` were chosen with the
families of PRACTICE in view, and without those of HELD_OUT.
"""

import numpy as np


def _rotation(random, n):
    return np.linalg.qr(random.normal(size=(n, n)))[0]


def _stretch(random, n, decades):
    """A matrix whose singular values span up to so many decades."""
    return np.logspace(0, random.uniform(0.3, decades), n)[:, None] * _rotation(random, n)


def quadratic(random, n):
    matrix, centre = _stretch(random, n, 3), random.normal(size=n)
    return lambda x: np.sum((matrix @ (x - centre)) ** 2), 2 * random.normal(size=n)


def logistic(random, n):
    data = random.normal(size=(20 * n, n)) @ _stretch(random, n, 1) / 3
    data *= np.sign(data @ random.normal(size=n) / n + random.logistic(size=20 * n))[:, None]
    return lambda x: np.logaddexp(0, -data @ x).sum(), np.zeros(n)


def log_sum_exp(random, n):
    rows, shifts = random.normal(size=(4 * n, n)), random.normal(size=4 * n)
    rows -= rows.mean(axis=0)
    return lambda x: np.logaddexp.reduce(3 * (rows @ x + shifts)), random.normal(size=n)


def chained_valley(random, n):
    def f(x):
        return np.sum(100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2)

    return f, random.uniform(-1, 2, n)


def soft_distances(random, n):
    matrix, centre = _stretch(random, n, 1.5), random.normal(size=n)
    return lambda x: np.sqrt(1 + (matrix @ (x - centre)) ** 2).sum(), 3 * random.normal(size=n)


def zakharov(random, n):
    weights = np.arange(1, n + 1) / 2
    return lambda x: x @ x + (weights @ x) ** 2 + (weights @ x) ** 4, random.uniform(-2, 4, n)


def trigonometric(random, n):
    matrix, root = random.uniform(-100, 100, (2 * n, 2 * n)), random.uniform(-np.pi, np.pi, n)
    target = matrix @ np.r_[np.sin(root), np.cos(root)]
    return lambda x: np.sum((matrix @ np.r_[np.sin(x), np.cos(x)] - target) ** 2), root + random.uniform(-0.3, 0.3, n)


def exponentials(random, n):
    matrix, units = _stretch(random, n, 0.7), 10 ** random.uniform(-2, 2, n)

    def f(x):
        z = matrix @ (x / units - 1)
        return np.sum(np.exp(z) - z)

    return f, units * random.uniform(0.2, 2, n)


def poisson(random, n):
    data = np.c_[np.ones(15 * n), random.normal(0.5, 1, size=(15 * n, n - 1))]
    counts = random.poisson(np.exp(1 + data @ random.normal(size=n) / n))
    return lambda x: np.sum(np.exp(data @ x) - counts * (data @ x)), np.zeros(n)


def student_regression(random, n):
    data = random.normal(size=(12 * n, n - 1)) @ _stretch(random, n - 1, 1)
    seen = data @ random.normal(size=n - 1) + random.standard_t(4, 12 * n)

    def f(x):
        return 2.5 * np.log1p(((seen - data @ x[1:]) / np.exp(x[0])) ** 2 / 4).sum() + len(seen) * x[0]

    return f, np.ones(n)


def dixon_price(random, n):
    weights = np.arange(2, n + 1)
    return lambda x: (x[0] - 1) ** 2 + weights @ (2 * x[1:] ** 2 - x[:-1]) ** 2, random.uniform(0.5, 4, n)


def quartic_bowl(random, n):
    matrix, centre = _stretch(random, n, 1), random.normal(size=n)
    return lambda x: np.sum((matrix @ (x - centre)) ** 4) + 0.1 * np.sum((x - centre) ** 2), 2 * random.normal(size=n)


def sphere_penalty(random, n):
    matrix = _stretch(random, n, 1)
    return lambda x: np.sum((matrix @ x) ** 2) + 200 * (x @ x - 1) ** 2, random.normal(size=n)


def hanging_chain(random, n):
    weights = random.uniform(0.2, 1, n) / n

    def f(x):
        return np.sqrt(1 + np.diff(np.r_[0, x, 1]) ** 2).sum() + weights @ x

    return f, random.normal(size=n)


def bent_quadratic(random, n):
    matrix, bend = _stretch(random, n, 1.5), np.tril(random.normal(size=(n, n)), -1) / n
    return lambda x: 5 + np.sum((matrix @ (x - 1 + bend @ x**2)) ** 2), random.normal(size=n)


def barrier(random, n):
    rows, costs = random.normal(size=(4 * n, n)), 3 * random.normal(size=n)
    rows -= rows.mean(axis=0)

    def f(x):
        slack = 1 - rows @ x
        return costs @ x + x @ x / 10 - np.log(slack).sum() if slack.min() > 0 else np.inf

    return f, np.zeros(n)


def gaussian_well(random, n):
    matrix, centre = _stretch(random, n, 1), random.uniform(1, 10, n)
    away = np.linalg.solve(matrix, random.normal(size=n)) * (2 / n) ** 0.5
    return lambda x: -np.exp(-np.sum((matrix @ (x - centre)) ** 2) / 2), centre + away


def sum_of_ratios(random, n):
    powers, sizes = random.normal(size=(3 * n, n)), random.uniform(0.1, 3, 3 * n)
    powers -= powers.mean(axis=0)
    return lambda x: sizes @ np.exp(powers @ np.log(1 + x**2)) + x @ x / 100, random.uniform(0.5, 2, n)


PRACTICE = [quadratic, logistic, log_sum_exp, chained_valley, soft_distances, zakharov, trigonometric, exponentials]
HELD_OUT = [
    *(poisson, student_regression, dixon_price, quartic_bowl, sphere_penalty),
    *(hanging_chain, bent_quadratic, barrier, gaussian_well, sum_of_ratios),
]
