"""--save and --resume: each job's last whole sweep, and the values of f since. See docs/command-line.md."""

from .journal import Journal
from .saved import FORMAT, VERSION, Saved, identity
from .saver import Saver

__all__ = ["FORMAT", "VERSION", "Journal", "Saved", "Saver", "identity"]
