"""The two numbers of a limits card or a parameter card, by the rules of docs/deck.md.

1. By columns, if each field is blank or holds one number, and no number runs over a field's edge.
2. Otherwise by words: one or two numbers, each of which must fit its field.
3. What follows is a remark, unless it may be the rest of a number, or a number that has missed its field.
4. A reading is noted if FORTRAN IV's may differ, or if the remark may hold a number of the card.
5. Any other card is refused, and shown corrected if its two numbers are beyond doubt.
"""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import takewhile
from typing import Any

from ..errors import InputError
from . import writer
from .card import Card, Note
from .numbers import EXPONENT_APART, INTEGER, REAL, STARTS_A_NUMBER, plain_real

_TAIL = re.compile(r"(?<! )(?:[.,/*+-]?\d|[.%^]|\*\*|[ED][ +-]?\d)", re.I)  # more of the number that it touches
# As in 20,1000. But 20,100 may be one number, and so may 1,5 in the second field.
_SEPARATING_COMMA = re.compile(r"^(?=.{1,5},|\s*\d+, )(\s*\S+?),(?!\d{3}\b)")
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+")
_PROSE = re.compile(r"\d\s+[^\W\d]|\d[^\W\dED]", re.I)  # 20 sweeps; 2nd try
# FORTRAN IV read blanks as zeros. They change nothing before a number, in a zero, or after a decimal point.
_UNCHANGED_BY_ZEROS = re.compile(r".*[^ ]|[ 0]*|\s*[+-]?\d*\.\d*\s*")


@dataclass(frozen=True)
class Layout:
    """A card of two numbers, of which the first is an I5."""

    names: tuple[str, str]
    end: int  # the last column of the second field
    second: re.Pattern[str]
    write: Callable[[int, Any], str]
    ends_early: re.Pattern[str]  # how a card begins if a remark may stand in place of its second number

    def columns(self, field: int) -> tuple[int, int]:
        return (6, self.end) if field else (1, 5)

    def holds(self, first: str, second: str) -> bool:
        return bool(INTEGER.fullmatch(first or "0") and self.second.fullmatch(second or "0"))

    @property
    def expected(self) -> str:
        kind = "a whole number" if self.second is INTEGER else "a number"
        first, second = self.names
        return f"{first}, a whole number, in columns 1-5, and {second}, {kind}, in columns 6-{self.end}"


LIMITS = Layout(("NSWEP", "NSAMP"), 10, INTEGER, writer.limit_card, re.compile(r"\s*(\S+\s*)?\t"))
CHANGE = Layout(("IPRM", "PRM"), 15, REAL, writer.parameter_card, re.compile(r"\s*0\s"))


def read_fields(card: Card, layout: Layout, note: Note) -> tuple[str, str]:
    """The text of the card's two numbers, each valid or empty."""
    return _by_columns(card, layout, note) or _by_words(card, layout, note)


def _by_columns(card: Card, layout: Layout, note: Note) -> tuple[str, str] | None:
    record = card.body.ljust(layout.end)
    left, right, remark = record[:5], record[5 : layout.end], record[layout.end :].strip()
    first, second = left.strip(), right.strip()
    touch = " " not in record[4:6]
    may_be_one_number = touch and right.endswith(" ")
    if "\t" in left + right or not layout.holds(first, second) or (may_be_one_number and INTEGER.fullmatch(second)):
        return None
    if second and (_TAIL.match(record, layout.end) or EXPONENT_APART.match(remark)):
        return None
    is_plain = _UNCHANGED_BY_ZEROS.fullmatch(left) and _UNCHANGED_BY_ZEROS.fullmatch(right) and not may_be_one_number

    if STARTS_A_NUMBER.match(remark):
        is_prose = _PROSE.search(remark)
        lacks_second = not second and first not in ("0", remark.split()[0])
        has_both_beyond_doubt = first and second and is_plain and right.startswith(" ")
        if lacks_second or not (is_prose or has_both_beyond_doubt):
            return None
        if not (is_prose and first and second):
            note(card.note(f"{remark!r} is past column {layout.end}, and was taken as a remark"))
    if not is_plain:
        note(card.note(f"{_reading(layout, first, second)}; FORTRAN IV would have read blanks as zeros"))
    return first, second


def _by_words(card: Card, layout: Layout, note: Note) -> tuple[str, str]:
    body = card.body
    words, remark = _leading_numbers(body)

    def refusal(cause: str, columns: tuple[int, int]) -> InputError:
        return card.error(f"{cause}; expected {layout.expected}", columns, corrected(layout, body))

    for word, pattern in zip(words, (INTEGER, layout.second), strict=False):
        if not pattern.fullmatch(word[0]):
            raise refusal(f"cannot read {word[0]!r}", _span(word))
    if len(words) > 2:
        raise refusal("too many numbers", _span(words[2]))
    if len(words) == 2 and EXPONENT_APART.match(remark):
        raise refusal("a blank inside a number", layout.columns(1))
    # Which limit a lone number is shows only by where it stands. After a tab there are no columns to go by.
    end = 5 if len(words) == 1 and layout is LIMITS else layout.end
    for word, width in zip(words, (5, layout.end - 5), strict=False):
        if len(word[0]) > width or (word.end() > end and "\t" not in body[: word.end()]):
            raise refusal(f"{word[0]} runs out of its field", _span(word))
    if remark and len(words) < 2 and not (words and layout.ends_early.match(body)):
        cause = f"cannot read {remark.split()[0]!r} (a remark may start in column {layout.end + 2})"
        raise refusal(cause, (body.rindex(remark) + 1, len(body)))

    first, second = [*(word[0] for word in words), "", ""][:2]
    note(card.note(f"{_reading(layout, first, second)}, though the card is not in its columns"))
    return first, second


def corrected(layout: Layout, text: str) -> str | None:
    """The card with the two numbers that `text` begins with, or with the greatest NSAMP that fits."""
    if layout is LIMITS and re.fullmatch(r" {5,9}\d+", text):  # a lone number that starts in NSAMP's field
        text = "0" + text
    words, remark = _leading_numbers(_SEPARATING_COMMA.sub(r"\1 ", text))
    if len(words) != 2 or EXPONENT_APART.match(remark):
        return None
    first, second = words[0][0], words[1][0]
    if not _THOUSANDS.fullmatch(second):
        second = second.rstrip(",").replace(",", ".")
    elif layout is LIMITS:  # as a value, 1,000 may be 1 or 1000
        second = second.replace(",", "")
    if not (layout.holds(first, second) and is_in_range(second)):
        return None
    fix = layout.write(int(first), min(int(second), 99999) if layout is LIMITS else float(plain_real(second)))
    return fix if len(fix) == layout.end else None  # or a number is too wide, or IPRM = 0 has lost its value


def is_in_range(number: str) -> bool:
    """Whether a float holds `number`, without overflow and without underflow to zero."""
    text = plain_real(number)
    return 0 < abs(float(text)) < math.inf or not float(text.partition("E")[0])


def _leading_numbers(text: str) -> tuple[list[re.Match[str]], str]:
    """The words at the start of `text` that begin like numbers, and the remark after them."""
    words = list(takewhile(lambda word: STARTS_A_NUMBER.match(word[0]), re.finditer(r"\S+", text)))
    return words, text[words[-1].end() if words else 0 :].strip()


def _span(word: re.Match[str]) -> tuple[int, int]:
    return word.start() + 1, word.end()


def _reading(layout: Layout, first: str, second: str) -> str:
    return f"read as {layout.names[0]} = {first or 0}, {layout.names[1]} = {second or 0}"
