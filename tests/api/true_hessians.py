"""The seven problems' second derivatives, worked out apart from the problem files and from the search."""

import numpy as np
from scipy.linalg import hadamard
from scipy.optimize import rosen_hess

from replica.jobs.problem import Setup, built_in
from replica.report.trials import built_in_trial


def quadratic3(_):
    twist = np.array([[-2, 0, 2], [0, 2, -2], [2, -2, 0]])
    return 3366 * (3 * np.eye(3) - 1) + 2 * np.eye(3) + 825 * 3**0.5 * twist


def quadratic8(_):
    return hadamard(8) * [1, 1025, 1281, 1345, 1361, 1365, 1366, 1367] @ hadamard(8)


def powell(x):
    forms = np.array([[1, -10, 0, 0], [0, 0, 1, -1], [0, 1, -2, 0], [1, 0, 0, -1]])
    return forms.T * [2, 10, 12 * (forms[2] @ x) ** 2, 120 * (forms[3] @ x) ** 2] @ forms


def least_squares(name, residuals, **options):
    """The slope by a complex step, which is exact, and a central difference of that."""
    setup = Setup(np.empty((0, 2)), options)
    built_in(name).start(setup)

    def gradient(x):
        return np.array([np.sum(residuals(x + 1e-30j * axis, setup) ** 2).imag / 1e-30 for axis in np.eye(len(x))])

    def hessian(x):
        steps = 1e-6 * np.abs(x)
        return np.array([gradient(x + move) - gradient(x - move) for move in np.diag(steps)]) / (2 * steps[:, None])

    return hessian


def random_matrix(x, setup):
    return setup.e - np.concatenate([np.sin(x), np.cos(x)]) @ setup.columns


def osborne1(x, setup):
    t, y = np.transpose(setup.points)
    return x[0] + x[1] * np.exp(-x[3] * t) + x[2] * np.exp(-x[4] * t) - y


def osborne2(x, setup):
    t, y = np.transpose(setup.points)
    return x[0] * np.exp(-x[4] * t) + np.exp(-x[5:8] * (t[:, None] - x[8:]) ** 2) @ x[1:4] - y


PROBLEMS = {
    "quadratic3": (built_in_trial("quadratic3"), quadratic3),
    "quadratic8": (built_in_trial("quadratic8"), quadratic8),
    "rosenbrock": (built_in_trial("rosenbrock"), rosen_hess),
    "powell": (built_in_trial("powell"), powell),
    "random_matrix": (
        built_in_trial("random_matrix", N=5, SEED=1),
        least_squares("random_matrix", random_matrix, N=5, SEED=1),
    ),
    "osborne1": (built_in_trial("osborne1"), least_squares("osborne1", osborne1)),
    "osborne2": (built_in_trial("osborne2"), least_squares("osborne2", osborne2)),
}


def errors(found, true):
    """Relative errors: of the matrix, and of its worst eigenvalue (but for Powell's two, which tend to zero)."""
    found_values, true_values = np.linalg.eigvalsh(found), np.linalg.eigvalsh(true)
    counted = slice(2, None) if len(true) == 4 else slice(None)
    return np.linalg.norm(found - true) / np.linalg.norm(true), np.abs(
        found_values[counted] / true_values[counted] - 1
    ).max()
