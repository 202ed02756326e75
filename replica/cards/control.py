"""The three control cards of Table III: options, limits, and a change to a parameter.

A card with one reading is read in silence. Where FORTRAN IV and today's typist would differ, the
typist's plain meaning is taken with a note, or else the card is refused and shown corrected.
"""

import re
from functools import cache, lru_cache
from typing import Any

from fortranformat import FortranRecordReader

from .. import values
from ..errors import InputError
from . import writer
from .card import Card, Note
from .fields import CHANGE, LIMITS, corrected, is_in_range, read_fields
from .numbers import STARTS_A_NUMBER, plain_real

FLAGS = ("SORT", "REV", "COPY", "PRINT", "TRACE", "BPUT")
ORDERINGS = "1 (column ordering), 2 (diagonal ordering), 3 (the problem's own) or 0 (end of the deck)"
# KSWEP, and then every word that is made of flags alone, however they are spaced.
_LOOSE_OPTIONS = re.compile(r"\s*([0-3])((?:[\s,]*[TF]+(?![^\s,]))*)(?![^\s,])", re.I)
_NUMBERED_TITLE = re.compile(r"\s*\d+ [^\W\d]{3}")  # 1976 thesis run


def is_closing(card: Card) -> bool:
    """Whether an option card has KSWEP = 0: blank or 0, with a remark at the most."""
    body = card.body
    if body.startswith("0"):
        return not STARTS_A_NUMBER.match(body[1:].lstrip(" 0"))
    return body.strip() == "0" or not (body[:7].strip() or STARTS_A_NUMBER.match(body.lstrip()))


def note_what_closing_hides(card: Card, note: Note) -> None:
    words = card.body.lower().replace("=", " ").split()
    if words and (re.fullmatch("0[tf]*t[tf]*", words[0]) or words[0] in values.NUMBERS):
        note(card.note("this card ends the deck, as column 1 is 0 or blank; the rest of it is not read"))


def read_options(card: Card, note: Note) -> tuple[int, tuple[bool, ...]]:
    """KSWEP and the six flags, by (I1, 6L1)."""
    record = card.body.ljust(7)
    loose = _LOOSE_OPTIONS.match(record)
    typed = loose[2].upper() if loose else ""
    letters = "".join(re.findall("[TF]", typed))
    # Spaced flags can be closed up only if all six are there.
    fix = (loose[1] + letters).ljust(7, "F") if loose and (len(letters) == 6 or letters == typed[:6]) else None

    if not record.lstrip()[:1].isdigit() or (not letters and _NUMBERED_TITLE.match(record)):
        raise _not_an_option_card(card)
    if not record[0].isdigit():
        raise card.error(f"expected an option card, with KSWEP in column 1: {ORDERINGS}", (1, 1), fix)
    if record[0] not in "123":
        raise card.error(f"there is no ordering {record[0]}; expected KSWEP = {ORDERINGS}", (1, 1))

    fields, tab, _ = record[:7].partition("\t")
    for column, (letter, name) in enumerate(zip(fields[1:], FLAGS, strict=False), start=2):
        if letter not in "TFtf ":
            cause = f"expected T, F or a blank for {name}; a remark may start in column 9"
            raise card.error(cause, (column, column), fix)
    has_remark = loose and record[loose.end() :].strip() and typed[:7] == letters[:6] + " "
    is_spaced_out = "T" in typed and typed[6:] and " " in typed[:6]
    if is_spaced_out or ("T" in typed[len(fields) - 1 :] and not has_remark):
        cause = f"expected six flags in columns 2-7, with nothing between them: {', '.join(FLAGS)}"
        raise card.error(cause, (2, len(card.body)), fix)
    if tab:
        note(card.note("the tab was taken to end the flags"))

    kswep, *flags = _read("(I1, 6L1)", fields.upper().ljust(7).replace(" ", "F"))
    if flags[1] and not flags[0]:
        note(card.note("REV (column 3) does nothing without SORT (column 2)"))
    return kswep, tuple(flags)


def _not_an_option_card(card: Card) -> InputError:
    """The card is a // card without its slashes, or else a title."""
    words = card.body.lstrip("/ ")
    is_statement = re.match(r"(PROBLEM|TABLE|DATA)( +\S+)?( +\S+=\S+)*$", words, re.I)
    cause = "expected an option card such as 1FFFFFT, or a // card; a title or remark begins with //*"
    return card.error(cause, (1, 1), f"//{words}" if is_statement else f"//* {card.body.strip()}")


def read_limits(card: Card, note: Note) -> tuple[int, int]:
    """NSWEP and NSAMP, by (2I5)."""
    first, second = read_fields(card, LIMITS, note)
    limits = _read("(2I5)", f"{first or 0:>5}{second or 0:>5}")
    for field, limit in enumerate(limits):
        if limit < 0:
            cause = f"{LIMITS.names[field]} cannot be negative; 0 or a blank keeps the limit in force"
            raise card.error(cause, LIMITS.columns(field))
    return limits


def read_change(card: Card, note: Note) -> tuple[int, float]:
    """IPRM and PRM, by (I5, E10.0). IPRM = 0 ends the job's cards."""
    if re.match("[123][TF]", card.body, re.I):
        cause = "expected a parameter card, or the card that ends them, before the next option card"
        raise card.error(cause + "; put this card above it", (1, 5), writer.parameter_card(0, 0))
    word, _, rest = card.body.replace("=", " ").expandtabs().strip().partition(" ")
    if word.lower() in values.NUMBERS:
        fix = corrected(CHANGE, f"{values.NUMBERS[word.lower()]} {rest}")
        raise card.error("expected the parameter's number, not its name", (1, 5), fix)
    first, second = read_fields(card, CHANGE, note)
    if second and not is_in_range(second):
        raise card.error(f"{second} is out of range", CHANGE.columns(1))
    # One column wider than the card's field, for an exponent that has gained its E.
    iprm, prm = _read("(I5, E11.0)", f"{first or 0:>5}{plain_real(second or '0'):>11}")
    if iprm == 0:
        if prm:
            raise card.error(f"a value without a parameter; expected {CHANGE.expected}", (1, 5))
        return 0, 0.0
    if iprm not in values.NAMES:
        cause = f"there is no parameter {iprm}; expected 1 to 19, -1 to -3, or 0 to end the job's cards"
        raise card.error(cause, (1, 5))
    name = values.NAMES[iprm]
    try:
        values.check_value(name, prm)
    except InputError as error:
        raise card.error(str(error), CHANGE.columns(1)) from None
    if not second:
        note(card.note(f"the blank value sets {name.upper()} to 0"))
    if name == "tolx":
        note(card.note("TOLX has no effect: the 1976 program has no convergence test"))
    return iprm, prm


@lru_cache(maxsize=1024)
def _read(fortran_format: str, record: str) -> tuple[Any, ...]:
    return tuple(_reader(fortran_format).read(record))


@cache
def _reader(fortran_format: str) -> Any:
    return FortranRecordReader(fortran_format)
