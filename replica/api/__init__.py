"""The method on a Python function: a thin layer, with guards, over the routines that the decks run."""

from .functions import maximize, minimize, scipy_method
from .model import Model
from .result import Result

__all__ = ["Model", "Result", "maximize", "minimize", "scipy_method"]
