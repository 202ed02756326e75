"""Fit y = a exp(-k t) + b to the data cards."""

import numpy as np

TITLE = "COOLING CURVE"
COLUMNS = ("t", "y")


def INIT(setup):
    setup.t, setup.y = setup.data.T
    return [50.0, 0.1, 0.0]  # a, k, b


def EVAL(x, setup):
    a, k, b = x
    return np.sum((a * np.exp(-k * setup.t) + b - setup.y) ** 2)
