"""The two numbers of a limits card or a parameter card, wherever the typist put them."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from fortranformat import FortranRecordReader

from . import writer
from .card import Card, Note
from .numbers import EXPONENT_APART, INTEGER, REAL, STARTS_A_NUMBER, plain_real


@dataclass(frozen=True)
class Layout:
    """A card of two numbers, of which the first is an I5."""

    fortran_format: str
    names: tuple[str, str]
    end: int  # the last column of the second field
    second: re.Pattern[str]
    write: Callable[[int, Any], str]

    def columns(self, field: int) -> tuple[int, int]:
        return (6, self.end) if field else (1, 5)

    @property
    def expected(self) -> str:
        kind = "a whole number" if self.second is INTEGER else "a number"
        first, second = self.names
        return f"{first}, a whole number, in columns 1-5, and {second}, {kind}, in columns 6-{self.end}"


LIMITS = Layout("(2I5)", ("NSWEP", "NSAMP"), 10, INTEGER, writer.limit_card)
CHANGE = Layout("(I5, E10.0)", ("IPRM", "PRM"), 15, REAL, writer.parameter_card)


@cache
def _reader(fortran_format: str) -> Any:
    return FortranRecordReader(fortran_format)


@lru_cache(maxsize=1024)
def read_record(fortran_format: str, record: str) -> tuple[Any, ...]:
    return tuple(_reader(fortran_format).read(record))


def read_numbers(card: Card, layout: Layout, fields: tuple[str, str]) -> tuple[Any, Any]:
    first, second = fields[0] or "0", fields[1] or "0"
    if layout.second is REAL:
        second = plain_real(second)
        mantissa = float(second.partition("E")[0])
        if math.isinf(float(second)) or (mantissa and not float(second)):
            raise card.error(f"{fields[1]} is out of range", layout.columns(1))
    # One column wider than the card's field, for an exponent that has gained its E.
    fortran_format = layout.fortran_format.replace("E10", "E11")
    width = layout.end - 5 + (layout.second is REAL)
    one, two = read_record(fortran_format, f"{first:>5}{second:>{width}}")
    return one, two


def read_fields(card: Card, layout: Layout, note: Note) -> tuple[str, str]:
    """The text of the card's two numbers, each valid or empty."""
    record = card.body.ljust(layout.end)
    raw, remark = (record[:5], record[5 : layout.end]), record[layout.end :]
    first, second = raw[0].strip(), raw[1].strip()
    valid = (not first or INTEGER.fullmatch(first)) and (not second or layout.second.fullmatch(second))
    runs_on = raw[1][-1] != " " and re.match(r"[.,/*+-]?\d|[.%^]|\*\*|[ED][ +-]?\d", remark, re.I)
    if not valid or runs_on or (second and EXPONENT_APART.match(remark)) or "\t" in record[: layout.end]:
        return _loose_fields(card, layout, note)

    # Blanks after a number were zeros. They do no harm only after a decimal point.
    padded = [bool(field.strip(" 0")) and field.endswith(" ") for field in raw]
    if re.fullmatch(r"[+-]?\d*\.\d*", second):
        padded[1] = False
    if STARTS_A_NUMBER.match(remark.lstrip()):
        is_prose = re.search(r"\d\s+[^\W\d]|\d[^\W\dED]", remark, re.I)
        is_value = not second and first != "0" and remark.split()[0] != first  # not `20  20 sweeps`
        if is_value:
            return _loose_fields(card, layout, note)
        if not is_prose and (any(padded) or not (first and second) or raw[1][0] != " "):
            return _loose_fields(card, layout, note)
        if not (is_prose and (second or first == "0")):
            note(card.note(f"{remark.strip()!r} is past column {layout.end}, and was taken as a remark"))
    if raw[0][-1] != " " and raw[1][0] != " " and raw[1][-1] == " ":  # one number across both fields
        if layout.second is INTEGER or INTEGER.fullmatch(second):
            return _loose_fields(card, layout, note)
        padded[1] = True
    if any(padded):
        note(card.note(f"{_reading(layout, first, second)}; FORTRAN IV would have read blanks as zeros"))
    return first, second


def _loose_fields(card: Card, layout: Layout, note: Note) -> tuple[str, str]:
    """The same for a card that is out of its columns, read word by word."""
    body = card.body
    words = []
    for word in re.finditer(r"\S+", body):
        if not STARTS_A_NUMBER.match(word[0]):
            break
        words.append(word)
    texts = [word[0] for word in words]
    remark = body[words[-1].end() :].strip() if words else body.strip()

    if any("," in text for text in texts):
        at = body.index(",") + 1
        if len(texts) == 1 or texts[0].endswith(","):  # a separator, the first time
            texts = " ".join(texts).replace(",", " ", 1).split()
        comma = "." if layout.second is REAL else ""
        fix = corrected(layout, [text.rstrip(",").replace(",", comma) for text in texts])
        # 1,000 alone may be one limit or two; as a value it may be 1 or 1000.
        is_unclear = re.fullmatch(r"[1-9]\d{0,2},\d{3}", words[-1][0]) and (layout is CHANGE or len(words) == 1)
        cause = f"a comma has no place here; expected {layout.expected}"
        raise card.error(cause, (at, at), None if is_unclear else fix)

    for field, (word, pattern) in enumerate(zip(words, (INTEGER, layout.second), strict=False)):
        if not pattern.fullmatch(word[0]):
            raise card.error(f"cannot read {word[0]!r}; expected {layout.expected}", _span(word))
        last = layout.columns(field)[1]
        too_wide = len(word[0]) > (layout.end - 5 if field else 5)
        lone_overrun = len(words) == 1 and layout is LIMITS and word.end() > last
        if too_wide or ("\t" not in body[: word.end()] and (word.end() > layout.end or lone_overrun)):
            cause = f"{word[0]} runs out of its field; expected {layout.expected}"
            if len(words) == 1 and layout is LIMITS:  # which limit it is shows only by where it stands
                texts = ["0", *texts] if word.start() >= 5 else texts if word.end() <= 7 else []
            raise card.error(cause, _span(word), corrected(layout, texts[:2]) if texts else None)
    if len(words) > 2:
        raise card.error(f"too many numbers; expected {layout.expected}", _span(words[2]))
    ends_job = layout is CHANGE and texts == ["0"]
    if remark and len(words) < 2 and not ends_job:
        at = body.index(remark)
        if "\t" not in body[:at] or not words or layout is CHANGE:
            cause = f"cannot read {remark.split()[0]!r}; expected {layout.expected}"
            raise card.error(f"{cause}; a remark may start in column {layout.end + 2}", (at + 1, len(body)))
    if len(words) == 2 and EXPONENT_APART.match(remark):
        raise card.error(f"a blank inside a number; expected {layout.expected}", layout.columns(1))

    first, second = [*texts, "", ""][:2]
    note(card.note(f"{_reading(layout, first, second)}, though the card is not in its columns"))
    return first, second


def _span(word: re.Match[str]) -> tuple[int, int]:
    return word.start() + 1, word.end()


def _reading(layout: Layout, first: str, second: str) -> str:
    return f"read as {layout.names[0]} = {first or 0}, {layout.names[1]} = {second or 0}"


def corrected(layout: Layout, texts: list[str]) -> str | None:
    """The card that holds these one or two numbers, or the largest limits that do fit."""
    first, second = [*texts, "0"][:2]
    if len(texts) > 2 or not (INTEGER.fullmatch(first) and layout.second.fullmatch(second)):
        return None
    if layout.second is INTEGER:
        return layout.write(min(int(first), 99999), min(int(second), 99999))
    return layout.write(int(first), float(plain_real(second))) if len(first) <= 5 else None
