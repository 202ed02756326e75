"""One line of a deck, and messages that point at its columns."""

from collections.abc import Callable
from dataclasses import dataclass

from ..errors import InputError

FIELD_COLUMNS = 72  # columns 73-80 are for sequence numbers
SHOWN_COLUMNS = 100
THIN_SPACE = "\u202f"  # between thousands; a blank everywhere but in a number of the data

Note = Callable[[str], None]  # takes a message about a card that had two readings


def printable(text: str) -> str:
    """`text` with a mark of one column for each character that a terminal would act on."""
    return "".join(char if char.isprintable() else "→" if char == "\t" else "?" for char in _blanked(text))


def _blanked(text: str) -> str:
    return text.replace(THIN_SPACE, " ")


@dataclass(frozen=True, slots=True)
class Card:
    source: str
    line: int
    text: str

    @property
    def body(self) -> str:
        """The card without its sequence number and trailing blanks."""
        return _blanked(self.text[:FIELD_COLUMNS]).rstrip()

    @property
    def place(self) -> str:
        return f"{self.source}, line {self.line}"

    def error(self, cause: str, columns: tuple[int, int] | None = None, fix: str | None = None) -> InputError:
        """An error that shows this card with `columns` (from 1, inclusive) marked, and the corrected card."""
        first, last = columns or (1, max(len(self.body), 1))
        where = f"column {first}" if first == last else f"columns {first}-{last}"
        skip = max(first - SHOWN_COLUMNS + 20, 0)
        marks = " " * (first - 1 - skip) + "^" * min(last - first + 1, SHOWN_COLUMNS)
        lines = [
            f"{self.place}, {where}: {printable(cause)}",
            f"    |{printable(self.text[skip : skip + SHOWN_COLUMNS].rstrip())}",
            f"    |{marks}",
        ]
        if fix is not None:
            lines += ["  corrected card:", f"    |{printable(fix[:SHOWN_COLUMNS].expandtabs())}"]
        return InputError("\n".join(lines))

    def note(self, text: str) -> str:
        return f"{self.place}: {printable(text)}"
