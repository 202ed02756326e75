"""What stands around the numbers: sequence numbers, the heading above them, and the remarks after them."""

import re
from itertools import islice, pairwise, takewhile

from ..card import FIELD_COLUMNS, THIN_SPACE
from ..numbers import EXPONENT_APART
from .block import Block, Span, shown
from .dialect import Dialect
from .spelling import ERROR_VALUE, MISSING, is_number, is_value, why_not

_SEQUENCE_NUMBER = re.compile(r"[A-Z0-9 ]{0,7}\d", re.I | re.A)
_COMMENT = re.compile(rf"(?!{ERROR_VALUE})[#!]")
_COMMENT_LINE = re.compile(rf'\s*(?:"?{_COMMENT.pattern}|//\*)')
# A separator, and then a word that does not begin as a number does.
_BEFORE_WORDS = re.compile(r'[ \t,;](?![ \t,;]|$|""(?![^ \t,;])|"?[+-]?[.,]?\d(?!\d*(?i:st|nd|rd|th)(?![^\s,;])))')
_PRINTED_EXPONENT = re.compile(r" (?<=[\d.][EDed] )(?=\d\d\b)")  # the IBM printer's 0.5D 01
_QUOTED_NUMBER = re.compile(r'" *[+-]?[.,]?\d[^"]*"|(" *")|"[^"]*"')
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t])"[^\s"](?:[^"]|"")*$')
_INTERRUPTION = re.compile(r"[^\w\s][\s,;]+[+-]?\.?\d[^a-z]*$", re.I)
_ROUGH_NUMBER = re.compile(r"[+-]?\.?\d[\d.'\u2019EDed+-]*(?<![EDed])")
_WORD = re.compile(r'[^\s,;"]+')
_UNITS = re.compile(r"\([^()]*\)|\[[^][]*]")
_NUMBERING = re.compile(r"\W*[(\[]1[)\]](\W+[(\[]2[)\]]|\W*$)")  # of the columns: (1) (2)
MAX_TITLES = 3  # lines of the heading that begin with a number
MAX_HEADERS = 5  # lines of the heading that may name the columns
MAX_HEADER = 100_000  # characters of a line that are searched for names; csv takes no longer cell


def drop_sequence_numbers(block: Block) -> None:
    """Data may fill a line of any length, so columns 73-80 are dropped only when they look the part."""
    opening = block.opening.text.rstrip() if block.opening else ""
    for index, line in enumerate(block.lines):
        if len(line) > FIELD_COLUMNS and _SEQUENCE_NUMBER.fullmatch(field := line[FIELD_COLUMNS:].rstrip()):
            before = line[:FIELD_COLUMNS]
            is_like_opening = len(opening) == FIELD_COLUMNS + len(field)
            is_label = before[-1] in " \t" and re.match(r"\s*(0\d|[A-Z])", field, re.I)
            is_apart = opening and before.endswith(" " if opening[FIELD_COLUMNS:] else " " * 16)
            if is_like_opening or is_label or is_apart:
                block.lines[index] = before
                is_sure = is_like_opening or bool(is_label)
                block.tell("skipped sequence numbers", index, field.strip(), is_routine=is_sure)


def join_quoted_lines(block: Block) -> None:
    """A spreadsheet puts quotes round a cell that has line ends in it."""
    lines = block.lines
    odd = [index for index, line in enumerate(lines) if '"' in line and line.count('"') % 2]
    for first, last in pairwise(odd):
        opens = _OPEN_QUOTE.search(lines[first][-1000:]) and lines[first].count('"') % 2
        if opens and re.match(r'[^"]*(?<![,;\t ])"(?:[,;\t]|$)', lines[last].replace('""', "x")):
            lines[first : last + 1] = [" ".join(lines[first : last + 1]), *[""] * (last - first)]
            block.tell("joined the lines of a quoted cell", first)


def is_empty(line: str) -> bool:
    return not line.strip(' \t,;"')


def is_comment(line: str) -> bool:
    return bool(_COMMENT_LINE.match(line))


def numbers_of(line: str) -> str:
    """The line as far as its remark, with no blank inside a number and every column in its place."""
    if ("#" in line or "!" in line) and (comment := _COMMENT.search(line)):
        line = line[: comment.start()].removesuffix('"' * (line.count('"', 0, comment.start()) % 2))
    if " " in line:
        line = _PRINTED_EXPONENT.sub("+", line)
    if '"' in line:
        line = _QUOTED_NUMBER.sub(_closed_up, line)
    words = _BEFORE_WORDS.search(" " + line)
    return line[: words.start()] if words else line


def _closed_up(quoted: re.Match[str]) -> str:
    """Quotes make one cell of whatever is between them."""
    cell = quoted[0][1:-1].strip().replace(" ", THIN_SPACE).replace(";", "?").replace("\t", "?")
    return f'"{cell}"'.ljust(len(quoted[0]))


def first_row(block: Block) -> int | None:
    """The index of the first line that begins with a number, and is not a title with a header under it."""
    first = start = None
    titles = 0
    for index, line in enumerate(block.lines):
        if is_empty(line) or is_comment(line):
            continue
        words = (word[0] for word in islice(_WORD.finditer(numbers_of(line)), 2))
        count = len(list(takewhile(_ROUGH_NUMBER.fullmatch, words)))
        if not count:
            start = None
            continue
        first, start = index if first is None else first, index if start is None else start
        titles += 1
        if count > 1:
            return start
        if titles > MAX_TITLES:
            break
    return first


def read_heading(block: Block, start: int, dialect: Dialect, width: int) -> tuple[tuple[str, ...], ...]:
    """Skip what is above the first row, unless its last line is itself a row. Gives the names of the columns."""
    above = [index for index in range(start) if not is_empty(block.lines[index])]
    last = next((index for index in reversed(above) if not is_comment(block.lines[index])), None)
    if last is not None and _is_damaged_row(block, last, start, dialect, width):
        raise not_a_row(block, last, dialect)
    for index in reversed(above):
        block.tell("skipped the heading", index, block.lines[index].strip())

    first = block.lines[start]
    columns = [at for at, cell in enumerate(dialect.cells(first[:MAX_HEADER])) if cell.strip()][:width]
    headers = []
    for index in above[-MAX_HEADERS:]:
        line = _UNITS.sub("", block.lines[index][:MAX_HEADER]).lstrip("#! ")
        cells, words = (
            dialect.cells(line),
            [word.strip(".:_*") for word in _WORD.findall(line) if re.search(r"\w", word)],
        )
        if dialect.separator != " " and len(columns) == width and len(cells) > columns[-1]:
            headers.append(tuple(cells[at].strip() for at in columns))
        if len(words) == width:
            headers.append(tuple(words))
    return tuple(headers)


def _is_damaged_row(block: Block, index: int, start: int, dialect: Dialect, width: int) -> bool:
    """Whether a line has about the cells of the first row, and a number in its second cell, or in its only one."""
    line = block.lines[index][:MAX_HEADER]
    cells = [cell for cell in dialect.cells(line) if cell.strip()]
    if not width <= len(cells) <= len(dialect.cells(block.lines[start][:MAX_HEADER])) + 1 or _NUMBERING.match(line):
        return False
    is_set_apart = is_empty(block.lines[index + 1]) and not is_value(cells[0])  # Samples, 8
    return is_value(cells[:2][-1]) and not is_set_apart


def cell_at(line: str, start: int, dialect: Dialect) -> tuple[str, Span]:
    """The cell that begins at `start`, or after the separators there."""
    found = re.compile(rf'"[^"]*"|[^\s,;][^\t{dialect.separator}]*').search(line, start)
    assert found, line
    cell = found[0].rstrip()
    return cell.strip('"'), (found.start() + 1, found.start() + len(cell))


def not_a_row(block: Block, index: int, dialect: Dialect) -> ValueError:
    """The error for a line among the rows that does not begin with a number."""
    card = block.card(index)
    cell, span = cell_at(card.text, 0, dialect)
    remark = f"a title or remark begins with {'//*' if block.opening else '#'}"
    if is_value(cell) or cell[:1].isdigit():
        return card.error(why_not(cell, dialect.mark), span)
    if any(is_number(word[0]) for word in _WORD.finditer(card.text, span[1])):
        return card.error(f"the label {shown(cell)} is no number, and a row begins with its numbers; {remark}", span)
    return card.error(f"expected a row of numbers, not {shown(card.text.strip())}; {remark}")


def read_remarks(block: Block, rows: dict[int, str], dialect: Dialect) -> None:
    """Words after the numbers are skipped. Where every row has a number among them, they are a column."""
    hidden = 0
    first = None
    parted = dialect.separator != " "
    for index, numbers in rows.items():
        line = block.lines[index]
        if len(line) == len(numbers) or is_empty(remark := line[len(numbers) :]):
            continue
        if _COMMENT.match(remark):
            block.tell("skipped words taken as a remark", index, remark.strip(), is_routine=True)
            continue
        is_own_cell = parted and numbers.rstrip(" ").endswith(dialect.separator)
        if (EXPONENT_APART.match(remark) and not is_own_cell) or _INTERRUPTION.match(remark):
            cause = f"cannot read {shown(remark.strip())}; expected numbers such as -1.5E-3, and any remark after them"
            raise block.card(index).error(cause, (len(numbers) + 1, len(line.rstrip())))
        is_prose = not (parted or MISSING.match(remark) or re.match(r"(\S+\s+)?[^\d\s]*\d(?!\d*[a-z]{2})", remark))
        block.tell("skipped words taken as a remark", index, remark.strip(), is_routine=is_prose)
        if index == next(iter(rows)) or hidden:
            head, *others = dialect.cells(remark[:MAX_HEADER]) if parted else [_COMMENT.split(remark)[0]]
            hidden = hidden + 1 if is_value(head) or any(is_number(cell.strip()) for cell in others) else 0
            first = index if first is None else first
    if first is not None and hidden == len(rows):
        cell, span = cell_at(block.lines[first], len(rows[first]), dialect)
        raise block.card(first).error(why_not(cell, dialect.mark), span)
