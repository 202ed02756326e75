"""A deck's bytes to its cards, however the file was saved."""

import codecs
import re

from ..errors import InputError
from .card import Card

MAX_BYTES = 16 * 2**20
MAX_CARDS = 100_000
CARD_COLUMNS = 80

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# What a PDF or a word processor puts for a blank, for a minus sign, between characters, and at full width.
_PLAIN = (
    dict.fromkeys([0xA0, *range(0x2000, 0x200B), 0x202F, 0x205F, 0x3000], " ")
    | dict.fromkeys([0x2010, 0x2011, 0x2012, 0x2013, 0x2212], "-")
    | {0xFEE0 + code: chr(code) for code in range(0x21, 0x7F)}
    | dict.fromkeys([0x0C, 0x200B, 0x200E, 0x200F, 0x2060, 0xFEFF], "")
)
_LINE_END = re.compile("\r{0,2}\n|[\r\x85\u2028\u2029]")


def cards_of(raw: bytes, source: str) -> list[Card]:
    if len(raw) > MAX_BYTES:
        raise InputError(f"{source}: a deck may have at most {MAX_BYTES // 2**20} MiB; split it")
    # Ctrl-Z ended a DOS file; it may have been appended after the text was encoded.
    text = _decode(raw).translate(_PLAIN).rstrip("\x1a\x00\ufffd")
    if "\x00" in text:
        raise InputError(f"{source}: this is not a text file; save the deck as plain text")
    lines = _LINE_END.split(text, maxsplit=MAX_CARDS + 1)
    if not lines[-1]:
        lines.pop()
    if len(lines) == 1 and len(lines[0]) > CARD_COLUMNS:  # card images, with no line ends between them
        lines = [lines[0][at : at + CARD_COLUMNS] for at in range(0, len(lines[0]), CARD_COLUMNS)]
    if len(lines) > MAX_CARDS:
        raise InputError(f"{source}: a deck may have at most {MAX_CARDS:,} cards; split it")
    return [Card(source, number, line.rstrip("\x1a")) for number, line in enumerate(lines, start=1)]


def _decode(raw: bytes) -> str:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return raw.decode(encoding, "replace")
    head = raw[:4096].rstrip(b"\0")
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 4:  # UTF-16 without its mark: every other byte is zero
        return raw.decode("utf-16-be" if even > odd else "utf-16-le", "replace")
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        if head.count(0x40) > head.count(0x20):  # the blanks are EBCDIC's
            return raw.rstrip(b"\x1a").decode("cp037")
        return raw.decode("cp1252", "replace")
