"""The errors that the command line reports without a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input or usage. The message names the place and the cause."""


def nearest(name: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: the nearest known one, if any is near, and then all."""
    names = {each.lower(): each for each in known}
    close = get_close_matches(name.lower()[:80], names, n=1, cutoff=0.5)
    guess = f"did you mean {names[close[0]]}? " if close else ""
    return f"{guess}Known: {', '.join(names.values())}"
