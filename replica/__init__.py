"""Fred Witz's 1976 direct search, which learns the eigenvectors of the curvature by Jacobi rotations."""

from .api import Model, Result, maximize, minimize, scipy_method
from .problem import Setup
from .program.arithmetic import Array
from .program.common import Common

__version__ = "0.1.0"
__all__ = ["Array", "Common", "Model", "Result", "Setup", "maximize", "minimize", "scipy_method"]
