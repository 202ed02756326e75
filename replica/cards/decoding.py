"""A file's bytes to its text and its cards, however it was saved."""

import codecs
import re

from ..errors import InputError
from .card import THIN_SPACE, Card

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
    dict.fromkeys([0x0B, *range(0x1C, 0x20), 0xA0, *range(0x2000, 0x200B), 0x202F, 0x205F, 0x3000], " ")
    | dict.fromkeys([0x2010, 0x2011, 0x2012, 0x2013, 0x2212], "-")
    | {0xFEE0 + code: chr(code) for code in range(0x21, 0x7F)}
    | dict.fromkeys([0x0C, 0x200B, 0x200E, 0x200F, 0x2060, 0xFEFF], "")
)
_LINE_ENDS = ("\r\r\n", "\r\n", "\r", "\x85", "\u2028", "\u2029")
_NO_BREAK = "\xa0\u2009\u202f"


def cards_of(raw: bytes, source: str) -> list[Card]:
    advice = "split it, or give its data with --data"
    if len(raw) > MAX_BYTES:
        raise InputError(f"{source}: a deck may have at most {MAX_BYTES // 2**20} MiB; {advice}")
    text, _ = text_of(raw)
    if "\x00" in text:
        raise InputError(f"{source}: this is not a text file; save the deck as plain text")
    lines = text.split("\n", MAX_CARDS + 1)
    if not lines[-1]:
        lines.pop()
    if len(lines) == 1 and len(lines[0]) > CARD_COLUMNS:  # card images, with no line ends between them
        lines = [lines[0][at : at + CARD_COLUMNS] for at in range(0, len(lines[0]), CARD_COLUMNS)]
    if len(lines) > MAX_CARDS:
        raise InputError(f"{source}: a deck may have at most {MAX_CARDS:,} cards; {advice}")
    return [Card(source, number, line.rstrip("\x1a")) for number, line in enumerate(lines, start=1)]


def text_of(raw: bytes) -> tuple[str, str]:
    """The text, with plain characters and one kind of line end, and the name of its encoding."""
    text, encoding = _decode(raw)
    parts_thousands = not text.isascii() and _no_break_spaces_part_thousands(text)
    for code, plain in _PLAIN.items():  # far quicker than str.translate on a long text
        if not (parts_thousands and chr(code) in _NO_BREAK):
            text = text.replace(chr(code), plain)
    if parts_thousands:
        text = re.sub(rf"[{_NO_BREAK}](?<!\d.)", " ", text).replace("\xa0", THIN_SPACE).replace("\u2009", THIN_SPACE)
    for end in _LINE_ENDS:
        text = text.replace(end, "\n")
    # Ctrl-Z ended a DOS file; it may have been appended after the text was encoded.
    return text.rstrip("\x1a\x00\ufffd"), encoding


def _no_break_spaces_part_thousands(text: str) -> bool:
    """Whether each one that follows a digit stands as in 1 234.5, and not for a blank."""
    elsewhere = r"(?!\d{3}(?!\d))|(?<=\d{4}.)|(?<=\D0.)|(?<=\.\d.)|(?<=\.\d\d.)|(?<=\.\d{3}.)"
    return not re.search(rf"[{_NO_BREAK}](?<=\d.)(?:{elsewhere})", text)


def _decode(raw: bytes) -> tuple[str, str]:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return raw.decode(encoding, "replace"), encoding.upper()
    head = raw[:4096].rstrip(b"\0")
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 4:  # UTF-16 without its mark: every other byte is zero
        return raw.decode("utf-16-be" if even > odd else "utf-16-le", "replace"), "UTF-16"
    try:
        return raw.decode("utf-8"), "UTF-8"
    except UnicodeDecodeError:
        if head.count(0x40) > sum(map(head.count, b" 0123456789")):  # the blanks are EBCDIC's
            return raw.rstrip(b"\x1a").decode("cp037"), "EBCDIC"
        # Every Windows code page has the same digits, so another one garbles only words.
        return raw.decode("cp1252", "replace"), "Windows-1252"
