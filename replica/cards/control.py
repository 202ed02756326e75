"""The three control cards of Table III: options, limits, and a change to a parameter.

A card with one reading is read in silence. Where FORTRAN IV and today's typist would differ, the
typist's plain meaning is taken with a note, or else the card is refused and shown corrected.
"""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from fortranformat import FortranRecordReader

from .. import parameters
from ..errors import InputError
from . import writer
from .card import Card
from .numbers import INTEGER, REAL, STARTS_A_NUMBER, plain_real

Note = Callable[[str], None]

FLAGS = ("SORT", "REV", "COPY", "PRINT", "TRACE", "BPUT")
ORDERINGS = "1 (column ordering), 2 (diagonal ordering), 3 (the problem's own) or 0 (end of the deck)"
_LOOSE_OPTIONS = re.compile(r"\s*([0-3])((?:[\s,]*[TF])*)(?:[\s,]*$|(?<=[TF])\s)", re.I)
_ONLY_FLAGS = re.compile(r"[TF,\s]*T[TF,\s]*", re.I)


@cache
def _reader(fortran_format: str) -> Any:
    return FortranRecordReader(fortran_format)


@lru_cache(maxsize=1024)
def _read(fortran_format: str, record: str) -> tuple[Any, ...]:
    return tuple(_reader(fortran_format).read(record))


def is_closing(card: Card) -> bool:
    """Whether an option card has KSWEP = 0: blank or 0, with a remark at the most."""
    body = card.body
    if body.startswith("0"):
        return not STARTS_A_NUMBER.match(body[1:].lstrip(" 0"))
    return body.strip() == "0" or not (body[:7].strip() or STARTS_A_NUMBER.match(body.lstrip()))


def read_options(card: Card, note: Note) -> tuple[int, tuple[bool, ...]]:
    """KSWEP and the six flags, by (I1, 6L1)."""
    record = card.body.ljust(7)
    fix = None
    if loose := _LOOSE_OPTIONS.match(record):
        letters = re.findall("[TF]", loose[2].upper())
        if len(letters) <= len(FLAGS):
            fix = (loose[1] + "".join(letters)).ljust(7, "F")

    is_title = not fix and re.match(r"\s*\d+ [^\W\d]{3}", record)
    if is_title or record[0] not in "123":
        if record[0].isdigit() and not is_title:
            raise card.error(f"there is no ordering {record[0]}; expected KSWEP = {ORDERINGS}", (1, 1))
        if record.lstrip()[:1].isdigit() and not is_title:
            raise card.error(f"expected an option card, with KSWEP in column 1: {ORDERINGS}", (1, 1), fix)
        words = record.lstrip("/ ")
        meant = f"//{words}" if re.match(r"(PROBLEM|TABLE|DATA)( +\S+)?( +\S+=\S+)*$", words, re.I) else None
        cause = "expected an option card such as 1FFFFFT, or a // card; a title or remark begins with //*"
        raise card.error(cause, (1, 1), meant or f"//* {card.body.strip()}")

    fields, tab, after_tab = record[:7].partition("\t")
    remark = after_tab + record[7:]
    for column, (letter, name) in enumerate(zip(fields[1:], FLAGS, strict=False), start=2):
        if letter not in "TFtf ":
            cause = f"expected T, F or a blank for {name}; a remark may start in column 9"
            raise card.error(cause, (column, column), fix)
    if _ONLY_FLAGS.fullmatch(remark) or _ONLY_FLAGS.fullmatch(remark.split(" ")[0]):
        cause = f"expected six flags in columns 2-7, with nothing between them: {', '.join(FLAGS)}"
        raise card.error(cause, (2, len(card.body)), fix)
    if tab:
        note(card.note("the tab was taken to end the flags"))

    kswep, *flags = _read("(I1, 6L1)", fields.upper().ljust(7).replace(" ", "F"))
    if flags[1] and not flags[0]:
        note(card.note("REV (column 3) does nothing without SORT (column 2)"))
    return kswep, tuple(flags)


@dataclass(frozen=True)
class _Layout:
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


_LIMITS = _Layout("(2I5)", ("NSWEP", "NSAMP"), 10, INTEGER, writer.limit_card)
_CHANGE = _Layout("(I5, E10.0)", ("IPRM", "PRM"), 15, REAL, writer.parameter_card)


def read_limits(card: Card, note: Note) -> tuple[int, int]:
    """NSWEP and NSAMP, by (2I5)."""
    limits = _read_numbers(card, _LIMITS, _fields(card, _LIMITS, note))
    for field, limit in enumerate(limits):
        if limit < 0:
            cause = f"{_LIMITS.names[field]} cannot be negative; 0 or a blank keeps the limit in force"
            raise card.error(cause, _LIMITS.columns(field))
    return limits


def read_change(card: Card, note: Note) -> tuple[int, float]:
    """IPRM and PRM, by (I5, E10.0). IPRM = 0 ends the job's cards."""
    if re.match("[123][TF]", card.body, re.I):
        cause = "expected a parameter card, or the card that ends them, before the next option card"
        raise card.error(cause + "; put this card above it", (1, 5), writer.parameter_card(0, 0))
    if card.body and card.body.split()[0].lower() in parameters.NUMBERS:
        name, *rest = card.body.replace("=", " ").split()
        fix = f"{parameters.NUMBERS[name.lower()]:5}{' '.join(rest):>10}"
        raise card.error("expected the parameter's number, not its name", (1, 5), fix)
    fields = _fields(card, _CHANGE, note)
    iprm, prm = _read_numbers(card, _CHANGE, fields)
    if iprm == 0:
        if prm:
            raise card.error(f"a value without a parameter; expected {_CHANGE.expected}", (1, 5))
        return 0, 0.0
    if iprm not in parameters.NAMES:
        cause = f"there is no parameter {iprm}; expected 1 to 19, -1 to -3, or 0 to end the job's cards"
        raise card.error(cause, (1, 5))
    name = parameters.NAMES[iprm]
    try:
        parameters.check_value(name, prm)
    except InputError as error:
        raise card.error(str(error), _CHANGE.columns(1)) from None
    if not fields[1]:
        note(card.note(f"the blank value sets {name.upper()} to 0"))
    if name == "tolx":
        note(card.note("TOLX has no effect: the 1976 program has no convergence test"))
    return iprm, prm


def _read_numbers(card: Card, layout: _Layout, fields: tuple[str, str]) -> tuple[Any, Any]:
    first, second = fields[0] or "0", fields[1] or "0"
    if layout.second is REAL:
        second = plain_real(second)
        mantissa = float(second.partition("E")[0])
        if math.isinf(float(second)) or (mantissa and not float(second)):
            raise card.error(f"{fields[1]} is out of range", layout.columns(1))
    # One column wider than the card's field, for an exponent that has gained its E.
    fortran_format = layout.fortran_format.replace("E10", "E11")
    width = layout.end - 5 + (layout.second is REAL)
    one, two = _read(fortran_format, f"{first:>5}{second:>{width}}")
    return one, two


def _fields(card: Card, layout: _Layout, note: Note) -> tuple[str, str]:
    """The text of the card's two numbers, each valid or empty."""
    record = card.body.ljust(layout.end)
    raw, remark = (record[:5], record[5 : layout.end]), record[layout.end :]
    first, second = raw[0].strip(), raw[1].strip()
    valid = (not first or INTEGER.fullmatch(first)) and (not second or layout.second.fullmatch(second))
    runs_on = raw[1][-1] != " " and re.match(r"[.,+-]?\d|\.|[ED][ +-]?\d", remark, re.I)
    if not valid or runs_on or "\t" in record[: layout.end]:
        return _loose_fields(card, layout, note)

    # Blanks after a number were zeros. They do no harm only after a decimal point.
    padded = [bool(field.strip(" 0")) and field.endswith(" ") for field in raw]
    if re.fullmatch(r"[+-]?\d*\.\d*", second):
        padded[1] = False
    if STARTS_A_NUMBER.match(remark.lstrip()):
        is_prose = re.search(r"\d\s+[^\W\d]|\d[^\W\dED]", remark, re.I)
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


def _loose_fields(card: Card, layout: _Layout, note: Note) -> tuple[str, str]:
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
        fix = _corrected(layout, [text.rstrip(",").replace(",", comma) for text in texts])
        raise card.error(f"a comma has no place here; expected {layout.expected}", (at, at), fix)

    for field, (word, pattern) in enumerate(zip(words, (INTEGER, layout.second), strict=False)):
        if not pattern.fullmatch(word[0]):
            raise card.error(f"cannot read {word[0]!r}; expected {layout.expected}", _span(word))
        last = layout.columns(field)[1]
        too_wide = len(word[0]) > (layout.end - 5 if field else 5)
        lone_overrun = len(words) == 1 and layout is _LIMITS and word.end() > last
        if too_wide or ("\t" not in body[: word.end()] and (word.end() > layout.end or lone_overrun)):
            cause = f"{word[0]} runs out of its field; expected {layout.expected}"
            raise card.error(cause, _span(word), _corrected(layout, texts[:2]))
    if len(words) > 2:
        raise card.error(f"too many numbers; expected {layout.expected}", _span(words[2]))
    ends_job = layout is _CHANGE and texts == ["0"]
    if remark and len(words) < 2 and not ends_job:
        at = body.index(remark)
        if "\t" not in body[:at] or not words or layout is _CHANGE:
            cause = f"cannot read {remark.split()[0]!r}; expected {layout.expected}"
            raise card.error(f"{cause}; a remark may start in column {layout.end + 2}", (at + 1, len(body)))
    if len(words) == 2 and re.match(r"[ED]\s*[+-]?\s*\d", remark, re.I):
        raise card.error(f"a blank inside a number; expected {layout.expected}", layout.columns(1))

    first, second = [*texts, "", ""][:2]
    note(card.note(f"{_reading(layout, first, second)}, though the card is not in its columns"))
    return first, second


def _span(word: re.Match[str]) -> tuple[int, int]:
    return word.start() + 1, word.end()


def _reading(layout: _Layout, first: str, second: str) -> str:
    return f"read as {layout.names[0]} = {first or 0}, {layout.names[1]} = {second or 0}"


def _corrected(layout: _Layout, texts: list[str]) -> str | None:
    """The card that holds these one or two numbers, or the largest limits that do fit."""
    first, second = [*texts, "0"][:2]
    if len(texts) > 2 or not (INTEGER.fullmatch(first) and layout.second.fullmatch(second)):
        return None
    if layout.second is INTEGER:
        return layout.write(min(int(first), 99999), min(int(second), 99999))
    return layout.write(int(first), float(plain_real(second))) if len(first) <= 5 else None
