"""Plots. Only this module can be imported without matplotlib, which is the extra `plot`."""

from importlib import import_module
from pathlib import Path

from ..errors import InputError

FORMATS = ("png", "svg", "pdf")
HOW_TO_INSTALL = 'plots need matplotlib: run `pip install ".[plot]"` in replica\'s folder, or `pip install matplotlib`'


def is_available() -> bool:
    try:
        import_module("matplotlib.figure")
    except ImportError:
        return False
    return True


def format_of(path: Path) -> str:
    return path.suffix.lower().removeprefix(".")


def check_plot_file(path: Path) -> None:
    if format_of(path) not in FORMATS:
        raise InputError(f"{path}: expected a name that ends in .png, .svg or .pdf")
    if not is_available():
        raise InputError(HOW_TO_INSTALL)
