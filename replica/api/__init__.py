"""The method on a Python function: the routines that the decks run, with steps between sweeps and a test at the end."""

from .functions import maximize, minimize, scipy_method
from .model import Model
from .result import Result

__all__ = ["Model", "Result", "maximize", "minimize", "scipy_method"]
