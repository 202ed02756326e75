"""Slopes along conjugate directions, by forward differences that stay within the bounds."""

import math

import numpy as np

from ..program.arithmetic import Array
from .objective import EPSILON, LEAST_Y, Objective

DIFFERENCE = 1e-5  # the step of a difference, as a share of the search's last step
LEAST_DIFFERENCE, GREATEST_DIFFERENCE = 1e-13, 1e-3  # and as shares of the variables' size
FELT = 100  # a step should change y by this many times a noise that has been measured


def measure_slopes(
    objective: Objective, u: Array, y: float, directions: Array, stride: float, known: dict[int, float]
) -> Array | None:
    """None if f is not finite at a sample. The `known` slopes cost no call."""
    size = max(map(abs, u.tolist()))
    least, most = LEAST_DIFFERENCE * size, GREATEST_DIFFERENCE * max(size, 1.0)
    wanted = max(DIFFERENCE * stride, 2 * math.sqrt(EPSILON * abs(y)), LEAST_Y)
    felt = math.sqrt(FELT * objective.noise)
    basis = None
    if objective.is_bounded and (gaps := objective.box.gaps(u)).min() < max(most, 1.0 if felt else 0.0) + least:
        reaches = np.linalg.norm(directions, axis=0)
        near = gaps < np.maximum(np.minimum(wanted * reaches, most), np.minimum(felt * reaches, 1.0)) + least
        if near.any():
            normals = directions[:, near] * objective.box.inward(u)[near]
            along = [k for k in known if not normals[k].any()]
            if (basis := _inward_basis(normals, along)) is None:
                return None
            directions, known = basis @ directions, {len(basis) - 1: known[k] for k in along}

    lengths = np.sqrt(np.add.reduce(directions * directions, 1)).tolist()
    shortest, longest = min(lengths), max(lengths)
    if not 1e-70 < shortest <= longest < 1e70:
        return None
    if least / shortest <= wanted <= most / longest and felt <= wanted:
        steps, points = [wanted] * len(lengths), u + wanted * directions
    else:
        steps = [max(min(wanted, most / length), least / length, min(felt, 1 / length)) for length in lengths]
        points = u + np.array(steps)[:, None] * directions
    values = objective.values(points, known)
    # Less the model's curvature; but where f does not change at all, it is left alone.
    slopes = [0.0 if value == y else (value - y) / step - step / 2 for value, step in zip(values, steps, strict=True)]
    for k, slope in known.items():
        slopes[k] = slope
    if not math.hypot(*slopes) < 1e60:
        return None
    return np.array(slopes) if basis is None else np.linalg.solve(basis, slopes).astype(float)


def _inward_basis(normals: Array, last: list[int]) -> Array | None:
    """Unit rows: one away from each bound, and the rest along all. They end with the directions `last`, as they are."""
    count, kept = normals.shape[1], np.eye(len(normals))[last]
    if count + len(last) > len(normals):
        return None
    orthogonal, triangle = np.linalg.qr(np.concatenate([normals, kept.T], axis=1), mode="complete")
    if not (np.abs(triangle.diagonal()[:count]) > 1e-13 * np.abs(normals).max(axis=0)).all():
        return None
    away = np.linalg.solve(triangle[:count, :count], orthogonal.T[:count])
    return np.concatenate([away / np.linalg.norm(away, axis=1)[:, None], orthogonal.T[count + len(last) :], kept])
