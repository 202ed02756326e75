"""The cards between //DATA and /*: the same count of numbers on each, in any columns."""

import math
import re
from collections import Counter
from dataclasses import dataclass

from .card import FIELD_COLUMNS, Card, Note
from .numbers import EXPONENT_APART, REAL, STARTS_A_NUMBER, plain_real

_WORD = re.compile(r'"[^"]*"|[^\s,;]+')
_EMPTY_CELL = re.compile(r"^\s*[,;]|[,;]\s*[,;]")
_COMMA_IN_DIGITS = re.compile(r"\d,\d|(?<!\S),\d")
_ORDINAL = re.compile(r"\d+(st|nd|rd|th)", re.I)
_INTERRUPTION = re.compile(r"[\s,;]*(?:[^\w\s]|[+-]?(?:nan|na|n/a|null|inf))[\s,;]+[+-]?\.?\d[^a-z]*$", re.I)
_SEQUENCE_NUMBER = re.compile(r"[A-Z0-9 ]{0,7}\d", re.I | re.A)


@dataclass(frozen=True)
class Data:
    card: Card  # the //DATA card
    rows: tuple[tuple[float, ...], ...]
    first_row: Card | None
    heading: Card | None  # the last card of words above the numbers


def read_data(opening: Card, cards: list[Card], note: Note) -> Data:
    rows: list[tuple[Card, tuple[float, ...]]] = []
    heading = None
    texts = _without_sequence_numbers(opening, cards)
    has_points = any(re.search(r"\d\.|\.\d", text) for text in texts)
    for card, text in zip(cards, texts, strict=True):
        if not text.strip(" \t,;"):
            continue
        if row := _numbers(card, text, note, has_points or bool(rows)):
            rows.append((card, row))
        elif rows or any(STARTS_A_NUMBER.match(word) for word in _WORD.findall(text)[1:2]):
            cause = "expected numbers on a data card; a remark on a card of its own begins with //*"
            raise card.error(cause, fix=f"//* {text.strip()}" if re.match(r"\s*[#!`\w]", text) else None)
        else:
            heading = card
            note(card.note("this card begins with no number, and was skipped as a heading"))

    if heading and not rows:
        raise heading.error("no data card begins with a number; expected plain numbers such as 10 0.908")
    if rows:
        _check_tabs([card for card, _ in rows])
        usual = Counter(len(row) for _, row in rows).most_common(1)[0][0]
        for card, row in rows:
            if len(row) != usual:
                raise card.error(f"expected {usual} numbers, as on the other data cards, but read {len(row)}")
    return Data(opening, tuple(row for _, row in rows), rows[0][0] if rows else None, heading)


def _check_tabs(cards: list[Card]) -> None:
    """Several tabs may only line the numbers up. If every card has as many, they part a spreadsheet's cells."""
    filled = [[bool(STARTS_A_NUMBER.match(cell.strip())) for cell in card.text.split("\t")] for card in cards]
    if len({len(cells) for cells in filled}) == 1 and len(filled[0]) > 1:
        for card, cells in zip(cards, filled, strict=True):
            if cells != filled[0]:
                raise card.error(f"expected numbers in the same tab-separated cells as on line {cards[0].line}")


def _without_sequence_numbers(opening: Card, cards: list[Card]) -> list[str]:
    """Data may fill a line of any length, so columns 73-80 are dropped only when they look the part."""

    def is_numbered(card: Card) -> bool:
        text = card.text.rstrip()
        field = text[FIELD_COLUMNS:]
        if not _SEQUENCE_NUMBER.fullmatch(field):
            return False
        stands_apart = not text[FIELD_COLUMNS - 16 : FIELD_COLUMNS].strip()
        is_label = text[FIELD_COLUMNS - 1] == " " and re.match(r"\s*(0\d|[A-Z])", field, re.I)
        return bool(opening.text[FIELD_COLUMNS:].strip() or stands_apart or is_label)

    return [card.body if is_numbered(card) else card.text for card in cards]


def _numbers(card: Card, text: str, note: Note, commas_are_known: bool) -> tuple[float, ...]:
    """The numbers before the card's remark."""
    row = []
    end = 0
    text = re.split("[#!]", text, maxsplit=1)[0]
    text = re.sub(r"(?<=[\d.][ED]) (?=\d\d\b)", "+", text, flags=re.I)  # the IBM printer's 0.5D 01
    for word in _WORD.finditer(text):
        number = word[0].strip('" ')
        if not STARTS_A_NUMBER.match(number) or _ORDINAL.fullmatch(number):
            break
        columns = word.start() + 1, word.end()
        # 2-3 is a range or a date to most people, though FORTRAN read it as 2E-3.
        if not REAL.fullmatch(number) or re.search(r"[\d.][+-]", number):
            fix = text.replace('",', '" ').replace('"', "").replace(",", ".") if "," in number else None
            raise card.error(f"cannot read {number[:40]!r}; expected a number such as -1.5E-3", columns, fix)
        row.append(float(plain_real(number)))
        if math.isinf(row[-1]):
            raise card.error(f"{number[:40]} is out of range", columns)
        end = word.end()

    fields, remark = text[:end], text[end:]
    if row and (EXPONENT_APART.match(remark) or _INTERRUPTION.match(remark)):
        cause = f"cannot read {remark.strip()[:40]!r}; expected numbers such as -1.5E-3, and any remark after them"
        raise card.error(cause, (end + 1, len(text.rstrip())))
    if row and REAL.fullmatch("".join(_WORD.findall(remark)[1:2])):
        note(card.note(f"{remark.strip()[:40]!r} was taken as a remark, with its number"))
    if empty := _EMPTY_CELL.search(fields):
        raise card.error("expected a number between the separators", (empty.start() + 1, empty.end()))
    if comma := _COMMA_IN_DIGITS.search(fields):
        if re.search(r"[\d.][\s;]+[+-]?[.,]?\d", fields):  # something else separates the numbers
            at = comma.end() - 1
            is_thousands = "." in fields or re.search(r",\d{3},", fields)
            fix = re.sub(r",(?=\d{3}(?!\d))", "", fields) if is_thousands else fields
            fix = fix.replace(",", ".") + remark
            raise card.error("a comma inside a number; expected a decimal point, or no comma", (at, at), fix)
        if not commas_are_known:
            note(card.note("commas were taken to separate the numbers, not as decimal points"))
    return tuple(row)
