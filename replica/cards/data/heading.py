"""Where the rows begin, and the titles and names of columns above them."""

import re
from itertools import islice, takewhile

from .block import Block
from .dialect import MAX_CELL, Dialect
from .lines import WORD, is_comment, is_empty, not_a_row, numbers_of
from .spelling import is_value

MAX_TITLES = 3  # lines of the heading that begin with a number
MAX_HEADERS = 3  # lines of the heading that may name the columns
_ROUGH_NUMBER = re.compile(r"[+-]?\.?\d[\d.'\u2019EDed+-]*(?<![EDed])")
_UNITS = re.compile(r"\([^()]*\)|\[[^][]*]")
_NUMBERING = re.compile(r"\W*[(\[]1[)\]](\W+[(\[]2[)\]]|\W*$)")  # of the columns: (1) (2)


def first_row(block: Block) -> int | None:
    """The index of the first line that begins with a number, and is not a title with a header under it."""
    numbered: list[int] = []
    start = None  # the first such line since the last line of words
    for index, line in enumerate(block.lines):
        if is_empty(line) or is_comment(line):
            continue
        words = (word[0] for word in islice(WORD.finditer(numbers_of(line)), 2))
        count = len(list(takewhile(_ROUGH_NUMBER.fullmatch, words)))
        if not count:
            start = None
            continue
        numbered.append(index)
        start = index if start is None else start
        if count > 1:  # no title begins with two numbers
            return start
        if len(numbered) > MAX_TITLES:
            break
    return numbered[0] if numbered else None


def read_heading(block: Block, start: int, dialect: Dialect, width: int) -> tuple[tuple[str, ...], ...]:
    """Skip what is above the first row, unless its last line is itself a row. Gives the names of the columns."""
    above = [index for index in range(start) if not is_empty(block.lines[index])]
    first = dialect.cells(block.lines[start][:MAX_CELL])
    last = next((index for index in reversed(above) if not is_comment(block.lines[index])), None)
    if last is not None and _is_damaged_row(block, last, dialect, range(width, len(first) + 2)):
        raise not_a_row(block, last, dialect)
    for index in reversed(above):
        block.tell("skipped the heading", index, block.lines[index].strip())

    columns = [at for at, cell in enumerate(first) if cell.strip()][:width]
    headers = []
    for index in above[-MAX_HEADERS:]:
        line = _UNITS.sub("", block.lines[index][:MAX_CELL]).lstrip("#! ")
        cells = dialect.cells(line)
        if dialect.separator != " " and len(columns) == width and len(cells) > columns[-1]:
            headers.append(tuple(cells[at].strip() for at in columns))
        words = [word.strip(".:_*") for word in WORD.findall(line) if re.search(r"\w", word)]
        if len(words) == width:
            headers.append(tuple(words))
    return tuple(headers)


def _is_damaged_row(block: Block, index: int, dialect: Dialect, lengths: range) -> bool:
    """Whether a line has about as many cells as a row, and a number in its second cell, or in its only one."""
    line = block.lines[index][:MAX_CELL]
    cells = [cell for cell in dialect.cells(line) if cell.strip()]
    if len(cells) not in lengths or _NUMBERING.match(line) or not is_value(second := cells[:2][-1]):
        return False
    # Neither the header `t, NA` nor `Samples, 8` over an empty line is a row.
    return is_value(cells[0]) or (any(map(str.isdigit, second)) and not is_empty(block.lines[index + 1]))
