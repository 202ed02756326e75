"""Rows read through a FORMAT, as INIT read them.

fortranformat parses the FORMAT. The fields are read here, since the library divides to place an implied point,
which rounds twice and loses the digits that were typed.
"""

import math
import re
from dataclasses import dataclass

import numpy as np
from fortranformat import FortranRecordReader

from ..card import FIELD_COLUMNS, Card
from ..decoding import CARD_COLUMNS
from ..numbers import INTEGER, REAL
from . import Data
from .block import Block, shown, to_array

MAX_FIELDS = 10_000
MAX_NUMBERS = 32_000_000  # about all that the largest file can hold; blank fields take no room in it
_NUMBER_FIELD = r"(?:I[1-9]\d*(?:\.\d+)?|(?:[FDG]|E[SN]?)[1-9]\d*\.\d+(?:E\d)?)"
_REPEAT = r"(?:[1-9]\d*)?"
_ITEM = rf"(?:{_REPEAT}\()*(?:[+-]?\d\d?P,?)?(?:{_REPEAT}(?:{_NUMBER_FIELD}|A[1-9]\d*)|[1-9]\d*X|T[LR]?[1-9]\d*)\)*"
_FORMAT = re.compile(rf"\({_ITEM}(?:,{_ITEM})*\)", re.A)
_RUNS_ON = re.compile(r"\S(?:[\d.]|[ED][ +-]?\d|[+-]\d+(?![\d.]))\S*", re.I)
# Enough of a FORMAT to tell it from a remark in brackets, such as (t, y) or (Table 2).
_MEANT = re.compile(r"(?=[(\d+-]*(?:[PX/]|[A-Z]{1,2}\d)).*(?<![A-OQ-WYZ])(?:I\d|\d[FEDG]|(?:[FDG]|E[SN]?)\d+[.,]\d)")


@dataclass(frozen=True)
class _Field:
    start: int
    end: int
    descriptor: str
    decimals: int  # implied, where the field has no point
    scale: int  # of a P, which holds where the field has no exponent


def format_on(card: Card, operands: str) -> str:
    """The FORMAT on a //DATA card, or nothing if the card has only a remark."""
    depth = 0
    for end, char in enumerate(operands, start=1):
        depth += (char == "(") - (char == ")")
        if depth <= 0:
            operands = operands[:end] if end > 1 else operands
            break
    text = operands.upper().replace(" ", "")
    if text.startswith("(") and _MEANT.match(text):
        return text
    if _FORMAT.fullmatch(f"({text})") and re.search(r"\d[I.]", text):
        raise card.error("a FORMAT goes in brackets", fix=f"//DATA ({text})")
    return ""


def _fields(card: Card, text: str) -> list[_Field]:
    if not _FORMAT.fullmatch(text) or text.count("(") != text.count(")"):
        raise card.error(
            f"cannot read the FORMAT {text}; expected one such as (I5, 2F10.0) for the numbers of one card, "
            "made of Iw, Fw.d, Ew.d, Dw.d, Gw.d, Aw, nX, Tn, nP and groups"
        )
    too_many = card.error(f"a FORMAT may have at most {MAX_FIELDS:,} fields")
    if math.prod(map(int, re.findall(r"(\d+)\(", text))) > MAX_FIELDS:
        raise too_many
    fields: list[_Field] = []
    at = scale = 0
    for edit in FortranRecordReader(text)._eds:
        if edit.name == "P":
            scale = edit.scale
        elif edit.name in ("T", "TL", "TR", "X"):
            at = max({"T": edit.num_chars - 1, "TL": at - edit.num_chars}.get(edit.name, at + edit.num_chars), 0)
        elif edit.name == "A":
            at += edit.width * (edit.repeat or 1)
        elif len(fields) + (edit.repeat or 1) > MAX_FIELDS:
            raise too_many
        else:
            is_whole = edit.name == "I"
            decimals = 0 if is_whole else edit.decimal_places
            descriptor = f"{edit.name}{edit.width}" + f".{decimals}" * (not is_whole)
            for _ in range(edit.repeat or 1):
                fields.append(_Field(at, at + edit.width, descriptor, decimals, 0 if is_whole else scale))
                at += edit.width
    if not fields:
        raise card.error(f"the FORMAT {text} has no field for a number")
    return fields


def reach(card: Card, text: str) -> int:
    """The last column that the FORMAT reads."""
    return max(field.end for field in _fields(card, text))


def read_formatted(block: Block, card: Card, text: str) -> Data:
    fields = _fields(card, text)
    if len(fields) * len(block.lines) > MAX_NUMBERS:
        raise card.error(f"this FORMAT would read over {MAX_NUMBERS:,} numbers from {len(block.lines):,} lines")
    ordered = sorted(fields, key=lambda field: field.start)
    last = max(fields, key=lambda field: field.end)
    ends = [0, *(field.end for field in ordered)]
    gaps = [(end, field.start) for end, field in zip(ends, ordered, strict=False) if end < field.start]
    skips_the_rest = re.search(r"(X|A\d+)\)+$", text)
    block.manner.append(f"through the FORMAT {text}")
    rows: list[str] = []
    first = None
    for index, line in enumerate(block.lines):
        if not line.strip():
            block.tell("skipped blank cards, which FORTRAN read as zeros", index)
            continue
        if not rows and not re.search(r"\d", line):
            block.tell("skipped the heading", index, line.strip())
            continue
        first = first or block.card(index)
        if "\t" in line[: last.end]:
            at = line.index("\t") + 1
            raise block.card(index).error("a tab has no width under a FORMAT; expected blanks", (at, at))
        if not skips_the_rest:
            _check_end(block, index, last)
        rows.append(_read_card(block, index, fields))
        if outside := " ".join([*(line[start:end] for start, end in gaps), line[last.end :]]).strip():
            is_words = not re.search(r"[\d-]", outside)
            block.tell("skipped what is outside the fields", index, outside, is_routine=is_words)
    if not rows and block.opening and any(map(str.strip, block.lines)):
        raise card.error("no data card holds a number")
    typed = "\n".join(rows)
    return Data(card, to_array(typed, len(rows)) if rows else np.empty((0, 0)), typed, first, fortran_format=text)


def _check_end(block: Block, index: int, last: _Field) -> None:
    line = block.lines[index]
    tail = _RUNS_ON.match(line, last.end - 1)
    if tail and not (last.end == FIELD_COLUMNS and len(line.rstrip()) == CARD_COLUMNS):  # a sequence number
        number = shown(line[last.start : tail.end()].strip())
        cause = (
            f"{number} runs out of its field, {last.descriptor}; widen it, or end the FORMAT with 1X to skip the rest"
        )
        raise block.card(index).error(cause, (last.start + 1, tail.end()))


def _read_card(block: Block, index: int, fields: list[_Field]) -> str:
    line = block.lines[index]
    numbers = []
    doubts = {}
    for field in fields:
        text = line[field.start : field.end]
        cell = text.strip()
        if not cell:
            doubts["read a blank field as 0"] = ""
        is_whole = field.descriptor[0] == "I"
        number = REAL.fullmatch(cell or "0")
        if not number or (is_whole and cell and not INTEGER.fullmatch(cell)):
            wanted = "a whole number" if is_whole else "a number"
            cause = f"cannot read {shown(cell)} under {field.descriptor}; expected {wanted} with no blank inside it"
            raise block.card(index).error(cause, (field.start + 1, field.end))
        digits, exponent = number[1], number[2] or number[3]
        power = (int(exponent) if exponent else -field.scale) - (0 if "." in digits else field.decimals)
        numbers.append(f"{digits}E{power}" if power else digits)
        if math.isinf(float(numbers[-1])):
            raise block.card(index).error(f"{shown(cell)} is out of range", (field.start + 1, field.end))
        if len(text.rstrip()) < field.end - field.start and (exponent or "." not in digits) and cell.strip("0"):
            doubts["ignored the blanks after a number, which FORTRAN IV read as zeros"] = cell
    for what, example in doubts.items():
        block.tell(what, index, example)
    return " ".join(numbers)
