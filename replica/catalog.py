"""What is built in: the problems, the decks, the thesis's figures, and the names of its tables."""

from pathlib import Path

from .errors import InputError

_PACKAGE = Path(__file__).parent
# A wheel carries the three folders inside the package; a checkout keeps them beside it.
_ROOT = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent
EXPECTED_OUTPUT = _ROOT / "expected_output"

NUMERALS = dict(enumerate("V VI VII VIII IX X XI XII XIII XIV XV XVI XVII XVIII".split(), start=5))
# These tables only list a deck's data cards, so they need no job.
DATA_TABLES = (13, 14, 16)


def problems() -> dict[str, Path]:
    return {path.stem: path for path in sorted((_ROOT / "problems").glob("*.py"))}


def decks() -> dict[str, Path]:
    return {path.stem: path for path in sorted((_ROOT / "decks").glob("*.deck"))}


def table_deck(number: int) -> Path:
    return decks()[f"table_{number:02}"]


def table_number(name: str) -> int:
    """9 for IX, ix, 9 or 09."""
    for number, numeral in NUMERALS.items():
        if name.upper() in (numeral, str(number), f"{number:02}"):
            return number
    raise InputError(f"there is no table {name!r}; the tables are V to XVIII, or 5 to 18")
