"""The model at one point, in the search's units: learned by a sweep or by steps, or measured by differences."""

from typing import NamedTuple

import numpy as np

from ..program.arithmetic import Array
from .box import Mask
from .model import Model, eigen


class LocalModel(NamedTuple):
    """Results pickled by version 0.1.0 refer to this class, to its seven fields and to `model_at`."""

    axes: Array  # a row each, which turns a change in u into a step
    curvature: Array  # the second derivatives of y by those steps: the matrix, or its diagonal
    slopes: Array
    u: Array
    scale: Array  # x / u
    unit: float  # f / y
    unused: object = None

    @property
    def _hess(self) -> Array:
        if self.curvature.ndim == 1:
            return self.axes.T * self.curvature @ self.axes
        return self.axes.T @ self.curvature @ self.axes

    def principal_axes(self, apart: Mask) -> tuple[Array, Array]:
        """Eigenvectors in rows, and their curvatures. The variables set `apart` come last, and keep their own axes."""
        hess, count = self._hess, int((~apart).sum())
        order = np.argsort(apart, kind="stable")
        axes, curvatures = np.eye(len(hess))[order], hess.diagonal()[order]
        if count:
            curvatures[:count], vectors = eigen(hess[~apart][:, ~apart])
            axes[:count, ~apart] = vectors.T
        return axes, curvatures

    def diagonal(self) -> "LocalModel":
        """Without the terms between variables."""
        return self._replace(axes=np.eye(len(self.u)), curvature=self._hess.diagonal(), slopes=self.slopes @ self.axes)

    @property
    def uncoupled(self) -> Mask:
        """The variables that the model ties to no other, such as those that f ignores."""
        hess = self._hess
        return np.asarray(np.count_nonzero(hess, axis=0) == (hess.diagonal() != 0))

    def model_at(self, x: Array) -> Model:
        """In the user's units."""
        with np.errstate(all="ignore"):
            in_units, factors = self._hess, self.unit / self.scale
            hess = np.triu(in_units * factors / self.scale[:, None])
            gradient = (self.axes.T @ self.slopes + in_units @ (x / self.scale - self.u)) * factors
        return Model.from_hess(_finite(hess + np.triu(hess, 1).T), _finite(gradient))


def _finite(array: Array) -> Array:
    """What is beyond the range of a float is cut to it."""
    return np.where(np.isnan(array), 0.0, array).clip(-1e300, 1e300)
