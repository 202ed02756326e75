"""Rows with separators between their numbers, as a spreadsheet, a program or a typist writes them."""

import re

import numpy as np

from ..card import Card
from . import Data, heading, lines
from .block import Block, to_array
from .cells import Splitter
from .dialect import MAX_CELL, Dialect, decide

_FIGURE = re.compile(r'(?<![^\s,;"])[^\w\s]{0,2}\d')


def read_free(block: Block, card: Card) -> Data:
    lines.join_quoted_lines(block)
    start = heading.first_row(block)
    if start is None:
        _refuse_words(block)
        return Data(card, np.empty((0, 0)))

    rows, stray = _rows_from(block, start)
    dialect = decide(block, rows)
    if stray is not None:
        raise lines.not_a_row(block, stray, dialect)
    splitter = Splitter(block, rows, dialect)
    typed = splitter.typed()
    array = to_array(typed, len(rows))
    headers = heading.read_heading(block, start, dialect, array.shape[1])
    lines.read_remarks(block, rows, dialect)
    if not np.isfinite(array).all():
        row, column = np.argwhere(~np.isfinite(array))[0]
        raise splitter.out_of_range(list(rows)[row], column)
    return Data(card, array, typed, block.card(start), headers)


def _rows_from(block: Block, start: int) -> tuple[dict[int, str], int | None]:
    """The text of each row's numbers, by its index, and the first line among them that is not a row."""
    rows = {}
    stray = None
    for index in range(start, len(block.lines)):
        line = block.lines[index]
        numbers = lines.numbers_of(line)
        if not lines.is_empty(numbers):
            rows[index] = numbers
        elif lines.is_empty(line):
            block.tell("skipped empty rows", index, is_routine=True)
        elif lines.is_comment(line):
            block.tell("skipped lines of remarks", index, line.strip())
        elif stray is None:
            stray = index
    return rows, stray


def _refuse_words(block: Block) -> None:
    """No line begins with a number. Blame the one that is most like a row."""
    filled = [index for index, line in enumerate(block.lines) if not lines.is_empty(line)]
    words = [index for index in filled if not lines.is_comment(block.lines[index])]
    if not words:
        for index in filled[:1]:
            raise block.card(index).error("there are only remarks; expected rows of numbers such as 10 0.908")
        return
    index = max(words[:100], key=lambda at: len(_FIGURE.findall(block.lines[at][:MAX_CELL])))
    line = block.lines[index]
    if _FIGURE.search(line):
        raise lines.not_a_row(block, index, Dialect(next((each for each in ";\t," if each in line), " ")))
    raise block.card(index).error("no row begins with a number; expected plain numbers such as 10 0.908")
