"""Fred Witz's 1976 direct search, which learns the eigenvectors of the curvature by Jacobi rotations."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from typing import TYPE_CHECKING

from .jobs.problem import Setup
from .program.arithmetic import Array
from .program.common import Common

if TYPE_CHECKING:
    from .api import Model, Result, maximize, minimize, scipy_method

__version__ = "0.1.0"
__all__ = ["Array", "Common", "Model", "Result", "Setup", "maximize", "minimize", "scipy_method"]

# Other names of modules, which programs may import them by.
_ALIASES = {
    **{name: f"jobs.{name}" for name in ("catalog", "checkpoint", "files", "linking", "problem", "records", "runner")},
    **{f"commands.{name}": f"cli.{name}" for name in ("check", "list", "run")},
    **{"commands": "cli", "console": "cli.console", "parameters": "values", "plots.report": "report.figures"},
}

if not TYPE_CHECKING:

    class _AliasImporter:
        def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
            package, _, alias = name.partition(".")
            return ModuleSpec(name, self) if package == __name__ and alias in _ALIASES else None

        def create_module(self, spec: ModuleSpec) -> None:
            return None

        def exec_module(self, module: object) -> None:
            sys.modules[module.__name__] = import_module(f".{_ALIASES[module.__name__.partition('.')[2]]}", __name__)

    sys.meta_path.insert(0, _AliasImporter())

    def __getattr__(name: str) -> object:
        """The Python interface is imported when first used, so that a deck does not wait for it."""
        if name in _ALIASES:
            return import_module(f".{name}", __name__)
        if name not in __all__:
            raise AttributeError(f"module 'replica' has no attribute {name!r}")
        from . import api

        return getattr(api, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
