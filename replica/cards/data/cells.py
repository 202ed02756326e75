"""The rows' cells to numbers, with every row held to the shape of the others."""

import csv
import re
from collections import Counter
from collections.abc import Callable
from itertools import islice

from ...errors import InputError
from ..card import SHOWN_COLUMNS, THIN_SPACE
from . import ONE_COLUMN, lines, spelling
from .block import Block, counted, shown
from .dialect import SEPARATORS, Dialect

MAX_PLAIN_WIDTH = 1000  # past this a pattern for the whole row takes too much memory
_STRAY_QUOTE = re.compile(r'(?<![^\s,;])"[^"]*"(?![^\s,;])|(")')


class Splitter:
    """`rows` has the text of each row's numbers, by the index of its line."""

    def __init__(self, block: Block, rows: dict[int, str], dialect: Dialect) -> None:
        self.block, self.rows, self.dialect = block, rows, dialect
        # A row's shape is its count of numbers, and the empty cells before its last.
        self.shapes: Counter[tuple[int, tuple[int, ...]]] = Counter()
        self.first_of: dict[tuple[int, tuple[int, ...]], int] = {}

    def typed(self) -> str:
        """A line of plain decimals for each row."""
        first, *others = self.rows
        texts = [self._split(first)]
        shape = next(iter(self.shapes))
        is_plain = self._plain_row(*shape)
        separator, mark = self.dialect.separator, self.dialect.mark
        plain = 0
        for index in others:
            row = self.rows[index]
            if is_plain(row):
                texts.append(row.replace(separator, " "))
                plain += 1
            else:
                texts.append(self._split(index))
        self.shapes[shape] += plain
        if len(self.shapes) > 1:
            self._check_widths()
            self._check_empty_cells()
        if empty := shape[1]:
            self.block.tell(f"skipped the empty column {empty[0] + 1}", first, is_routine=separator == "\t")
        return "\n".join(texts).translate(str.maketrans(f'{mark}Dde"', ".EEE "))

    def _plain_row(self, width: int, empty: tuple[int, ...]) -> Callable[[str], object]:
        """A quick test for a row of this shape with nothing in it to split, refuse or report."""
        separator, mark = self.dialect.separator, self.dialect.mark
        if empty or width > MAX_PLAIN_WIDTH or separator == mark:
            return lambda row: False
        number = spelling.plain_pattern(mark)
        cell = f'(?:{number}|"{number}")'
        between = " +" if separator == " " else f" *{separator} *"
        return re.compile(f" *{cell}(?:{between}{cell}){{{width - 1}}}[ {separator}]*").fullmatch

    def _split(self, index: int) -> str:
        row, mark = self.rows[index], self.dialect.mark
        for quote in _STRAY_QUOTE.finditer(row) if '"' in row else ():
            if quote[1]:  # csv would let it pass, and read "1"2 as 12
                raise self.block.card(index).error("expected quotes round a whole cell", (quote.end(), quote.end()))
        try:
            cells = self.dialect.cells(row.replace(";", ",") if self.dialect.separator == "," else row)
        except csv.Error:
            raise self.block.card(index).error("a cell is too long to be a number") from None
        while cells and not cells[-1].strip():
            cells.pop()
        numbers: list[str] = []
        empty = []
        grouped = touching = ""
        for at, cell in enumerate(cells):
            words = cell.replace("\t", " ").split(" ")
            before = len(numbers)
            for word in filter(None, words):
                word = word[1:-1] if word[0] == '"' == word[-1] else word
                if number := spelling.decimal(word, mark):
                    numbers.append(number)
                    if len(number) < len(word):
                        grouped = grouped or word
                elif self.dialect.separator == " " and len(fields := spelling.touching(word, mark)) > 1:
                    numbers += (str(spelling.decimal(field, mark)) for field in fields)
                    touching = touching or word
                else:
                    raise self._unreadable(index, word)
            if len(numbers) == before:
                empty.append(at)
        if grouped:
            self.block.tell("dropped the marks between thousands", index, grouped)
        if touching:
            self.block.tell("parted fields that touch", index, touching)
        shape = len(numbers), tuple(empty)
        self.shapes[shape] += 1
        self.first_of.setdefault(shape, index)
        return " ".join(numbers)

    def _unreadable(self, index: int, word: str) -> InputError:
        card, row, mark = self.block.card(index), self.rows[index], self.dialect.mark
        spans = (each.span() for each in self.dialect.words(row) if each[0] == word)
        start, end = next(spans, (max(row.find(word), 0), max(row.find(word), 0) + len(word)))
        other = spelling.OTHER_MARK[mark]
        if not (self.dialect.mark_shown_by and spelling.decimal(word, other)):
            return card.error(spelling.why_not(card.text[start:end], mark), (start + 1, max(end, start + 1)))
        cause = (
            f"{shown(word)} has a {spelling.MARKS[other]}, but line {self.dialect.mark_shown_by} "
            f"has a {spelling.MARKS[mark]}; expected the same mark in every number"
        )
        return card.error(cause, (start + 1, end), self._with_one_mark(index))

    def _with_one_mark(self, index: int) -> str | None:
        """The corrected card, if only its decimal marks are wrong, and it reads the same when it is shown."""
        line, row, mark = self.block.lines[index], self.rows[index], self.dialect.mark
        other = spelling.OTHER_MARK[mark]
        fits = len(line.expandtabs()) <= SHOWN_COLUMNS and not re.search(r"^ *\t|\t *\t", row)
        if not fits or mark == self.dialect.separator or THIN_SPACE in row:
            return None
        for word in self.dialect.words(row):
            swapped = word[0].replace(other, mark)
            if spelling.is_grouped(word[0], mark) or not spelling.decimal(swapped, mark):
                return None
            line = line[: word.start()] + swapped + line[word.end() :]
        return line

    def _check_widths(self) -> None:
        widths: Counter[int] = Counter()
        for (width, _), count in self.shapes.items():
            widths[width] += count
        firsts = {index: shape for shape, index in self.first_of.items()}
        # Between widths that are as common, a row that goes on after its numbers is the short one.
        complete = {width for index, (width, empty) in firsts.items() if not (empty or self._goes_on(index))}
        usual = max(widths, key=lambda width: (widths[width], width in complete, 0 if complete else width))
        for index, (width, empty) in firsts.items():
            if width == usual:
                continue
            card, row = self.block.card(index), self.rows[index]
            if width < usual and empty:
                raise self._empty_cell(index, empty[-1])
            if width < usual and self._goes_on(index):
                if lines.is_empty(card.text[len(row) :]) or re.search(r"[,;\t] *[,;\t] *$", row[-80:]):
                    raise self._empty_cell(index, width)
                raise lines.unreadable_cell(self.block, index, len(row), self.dialect)
            cause = f"expected {counted(usual, 'number')}, as on the other rows, but read {width}"
            hint = f"; {ONE_COLUMN}"
            is_one_column = self.dialect.separator == "," and set(widths) == {1, 2} and "." not in row
            raise card.error(f"{cause}, parted by {SEPARATORS[self.dialect.separator]}{hint * is_one_column}")

    def _goes_on(self, index: int) -> bool:
        """Whether a cell follows the row's numbers, be it empty."""
        row = self.rows[index]
        rest = self.block.lines[index][len(row) :]
        return not lines.is_comment(rest) if rest.strip() else row.rstrip(' "').endswith((",", ";", "\t"))

    def _check_empty_cells(self) -> None:
        """Only a whole column may be empty. But tabs may just line the numbers up, if the rows differ in them."""
        if self.dialect.separator == "\t" and len({self.block.lines[at].count("\t") for at in self.rows}) > 1:
            return
        shared = set.intersection(*(set(empty) for _, empty in self.shapes))
        for (_, empty), index in self.first_of.items():
            for at in sorted(set(empty) - shared):
                raise self._empty_cell(index, at)

    def _empty_cell(self, index: int, at: int) -> InputError:
        row = self.rows[index]
        ends = [each.end() for each in re.finditer(rf'"[^"]*"|([;{self.dialect.separator}])', row) if each[1]]
        bounds = [1, *ends, len(row) + 1][at : at + 2]
        cause = f"cell {at + 1} is empty; expected a number between the separators, as on the other rows"
        return self.block.card(index).error(cause, (bounds[0], bounds[-1]) if bounds else None)

    def out_of_range(self, index: int, column: int) -> InputError:
        row = self.rows[index]
        fields = (
            (word, field) for word in self.dialect.words(row) for field in spelling.touching(word[0], self.dialect.mark)
        )
        word, field = next(islice(fields, column, None))
        return self.block.card(index).error(f"{shown(field)} is out of range", (word.start() + 1, word.end()))
