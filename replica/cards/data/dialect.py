"""The separator and the decimal mark, each decided once from all the rows."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from ..card import THIN_SPACE
from .block import Block, shown
from .spelling import MARKS, decimal, is_number

SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", " ": "blanks"}
QUOTED = re.compile(r'"[^"\n]*"')
_COMMA_IN_DIGITS = re.compile(r"(?<![^\d\s;+-]),\d")
_NEXT_NUMBER = r'"?[+-]?[.,]?\d'
_BLANKS_PART = re.compile(rf' (?<=[\d."] ) *{_NEXT_NUMBER}')
_OTHERS_PART = re.compile(rf"[ \t;](?<=[\d.].)[ \t;]*{_NEXT_NUMBER}")  # anything but a comma
_POINT_BY_COMMA = re.compile(r"\.\d*,|,[+-]?\d*\.(?<!,\d{3}\.)")  # as no one number has them
_WORD = re.compile(r'[^ \t;"]+')
_WORD_AMONG_COMMAS = re.compile(r'(?<=")[^ \t;",][^ \t;"]*(?=")|[^ \t;",]+')
_ENOUGH_VOTES = 1000
MAX_CELL = 100_000  # csv refuses a cell not much longer


@dataclass(frozen=True)
class Dialect:
    separator: str
    mark: str = "."
    mark_shown_by: int = 0  # a line's number

    def cells(self, text: str) -> list[str]:
        """Raises csv.Error for a cell of huge length."""
        if self.separator == " ":
            text = text.replace("\t", " ").strip()
        return next(csv.reader([text], delimiter=self.separator, skipinitialspace=True), [])

    def words(self, text: str) -> Iterator[re.Match[str]]:
        """Where each number stands in a row, which `csv` does not tell."""
        return (_WORD_AMONG_COMMAS if self.separator == "," else _WORD).finditer(text)


def decide(block: Block, rows: dict[int, str]) -> Dialect:
    """`rows` has the text of each row's numbers, by its index. Blanks between thousands are closed up in it."""
    whole = "\n".join(rows.values())
    unquoted = QUOTED.sub("+0", whole) if '"' in whole else whole
    if "," in unquoted and not _declares_semicolons(block, rows) and not _commas_are_in_numbers(unquoted):
        separator = ","
    else:
        separator = ";" if ";" in whole else "\t" if "\t" in whole else " "
    dialect = Dialect(separator)
    commas_in_numbers = whole.count(",") - (unquoted.count(",") if separator == "," else 0)
    if commas_in_numbers or separator == ";":
        dialect = _with_mark(block, rows, dialect)
    if separator == "," and not _POINT_BY_COMMA.search(unquoted):
        _doubt_commas(block, rows)

    used = SEPARATORS[separator]
    if separator != " " and _BLANKS_PART.search(whole) and not _close_up_thousands(block, rows, dialect):
        used += " and blanks"
        if separator == "," and _COMMA_IN_DIGITS.search(unquoted):
            block.notable_from = next(iter(rows))
    if separator != " " or _BLANKS_PART.search(whole):
        block.manner.append(f"parted by {used}")
    block.manner.append(
        f"with a {MARKS[dialect.mark]}" + f" as on line {dialect.mark_shown_by}" * (dialect.mark == ",")
    )
    return dialect


def _declares_semicolons(block: Block, rows: dict[int, str]) -> bool:
    """One column of numbers shows no separator, but Excel's line sep=; does, and so may a header."""
    start, row = next(iter(rows.items()))
    above = [line.strip(' "') for line in block.lines[:start]]
    return "sep=;" in above or bool(above and ";" in above[-1] and re.fullmatch(r";*[+-]?\d+(,\d+)?;+", row))


def _commas_are_in_numbers(unquoted: str) -> bool:
    """They are if a row has one between digits, and something else between its numbers."""
    if not _OTHERS_PART.search(unquoted):
        return False
    for row in unquoted.split("\n"):
        if _COMMA_IN_DIGITS.search(row) and _OTHERS_PART.search(row):
            words = re.split(r"\s+|(?<=\d)(?=-)", row.strip())
            if re.search("[;\t]", row.strip()) or all(is_number(word) for word in words if "," in word):
                return True
    return False


def _doubt_commas(block: Block, rows: dict[int, str]) -> None:
    """0,90 on every row is two columns, but may have been one."""
    index, row = next(iter(rows.items()))
    if index and re.search(r'\S,"?[^\W\d]', block.lines[index - 1]):  # the header has commas too
        return
    for word in row.replace(";", " ").split():
        if "," in word.strip(",") and is_number(word.rstrip(",")):
            doubt = "took no comma for a decimal mark, as a line sep=; above the numbers would"
            block.tell(doubt, index, word.rstrip(","))
            return


def _with_mark(block: Block, rows: dict[int, str], dialect: Dialect) -> Dialect:
    """The numbers that only one decimal mark can explain choose it. Any that disagree are refused later."""

    def marked_words() -> Iterator[tuple[int, re.Match[str]]]:
        for index, row in rows.items():
            yield from ((index, word) for word in dialect.words(row) if "," in word[0] or "." in word[0])

    def votes() -> Iterator[tuple[str, int]]:
        for index, word in marked_words():
            marks = [mark for mark in MARKS if decimal(word[0], mark)]
            # The commas of `1, 5` and `1 ,5` may only part two numbers.
            before = word.string[word.start() - 1 : word.start()]
            may_part = word[0][-1] == "," or (word[0][0] == "," and before in ("", " "))
            if len(marks) == 1 and not may_part:
                yield marks[0], index

    cast = list(islice(votes(), _ENOUGH_VOTES))
    if cast:
        tally = Counter(mark for mark, _ in cast)
        mark = max(MARKS, key=lambda each: tally[each])
        index = next(index for each, index in cast if each == mark)
        if mark == ",":
            block.notable_from = index
        return Dialect(dialect.separator, mark, block.numbers[index])
    for index, word in marked_words():
        if "," not in word[0]:  # among semicolons, 1.234 may be a thousand and more
            if is_number(word[0]):
                block.tell("took no point for a mark between thousands", index, word[0])
        elif word[0][-1] != "," and (fraction := decimal(word[0], ",")):
            whole = word[0].replace(",", "")
            first, second = (f"0{word[0]}", whole) if word[0][0] == "," else (f"{word[0]}0", f"{word[0]}.0")
            cause = (
                f"{shown(word[0])} may be {fraction} or {whole}, and no other number shows the decimal mark; "
                f"write {first} for the first or {second} for the second"
            )
            raise block.card(index).error(cause, (word.start() + 1, word.end()))
    return dialect


def _close_up_thousands(block: Block, rows: dict[int, str], dialect: Dialect) -> bool:
    """Blanks in a cell part numbers, unless all stand as in 1 234.5 and the rows are uneven with them."""
    inside = r"\d." if dialect.separator == "," else r"\d.,"
    grouped = re.compile(rf"(?<![{inside}])(?<![ED])(?<![ED][+-])[1-9]\d{{0,2}}(?: \d{{3}}){{1,99}}(?!\d)", re.I)
    closed = {}
    for index, row in rows.items():
        closed[index] = grouped.sub(lambda number: number[0].replace(" ", THIN_SPACE), row) if " " in row else row
        if _BLANKS_PART.search(closed[index]):
            return False

    def widths(texts: dict[int, str]) -> set[int]:
        return {sum(1 for _ in dialect.words(text)) for text in texts.values()}

    joined = widths(closed)
    if joined == {1} and dialect.mark == ".":  # the separator parts nothing
        return False
    if dialect.mark == "." and len(widths(rows)) == 1:
        if len(joined) > 1:
            return False
        index, row = next(iter(rows.items()))
        word = next(word for word in dialect.words(closed[index]) if word[0] not in row)
        cause = (
            f"{shown(word[0])} may be one number or several; write {word[0].replace(THIN_SPACE, '')}, "
            f"or part all the numbers by {SEPARATORS[dialect.separator]}"
        )
        raise block.card(index).error(cause, (word.start() + 1, word.end()))
    rows.update(closed)
    return True
