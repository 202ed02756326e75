"""What stands beside the numbers: a line's sequence number, its quotes and its remark."""

import re
from itertools import pairwise

from ...errors import InputError
from ..card import FIELD_COLUMNS, THIN_SPACE
from ..numbers import EXPONENT_APART
from .block import Block, Span, shown
from .dialect import MAX_CELL, QUOTED, Dialect
from .spelling import ERROR_VALUE, MISSING, is_number, is_value, why_not

_SEQUENCE_NUMBER = re.compile(r"[A-Z0-9 ]{0,7}\d", re.I | re.A)
_LABEL = re.compile(r"\s(?=0\d|[A-Z])[A-Z0-9 ]{7}\d", re.I | re.A)
_COMMENT = re.compile(rf"(?!{ERROR_VALUE})[#!]")
_COMMENT_LINE = re.compile(rf'\s*(?:"?{_COMMENT.pattern}|//\*)')
# A separator, and then a word that does not begin as a number does.
_BEFORE_WORDS = re.compile(r'[ \t,;](?![ \t,;]|$|""(?![^ \t,;])|"?[+-]?[.,]?\d(?!\d*(?i:st|nd|rd|th)(?![^\s,;])))')
_PRINTED_EXPONENT = re.compile(r" (?<=[\d.][EDed] )(?=\d\d\b)")  # the IBM printer's 0.5D 01
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t])"[^\s"](?:[^"]|"")*$')
_INTERRUPTION = re.compile(r"[^\w\s][\s,;]+[+-]?\.?\d[^a-z]*$", re.I)
_EARLY_FIGURE = re.compile(r"(\S+\s+)?[^\d\s]*\d(?!\d*[a-z]{2})")  # in the first two words, and not as in 2nd
WORD = re.compile(r'[^\s,;"]+')


def drop_sequence_numbers(block: Block) -> None:
    """Data may fill a line of any length, so columns 73-80 are dropped only when they look the part."""
    opening = block.opening.text.rstrip() if block.opening else ""
    long = [index for index, line in enumerate(block.lines) if len(line) > FIELD_COLUMNS]
    # Where one card shows a label such as 00000010, the others' labels may touch their numbers.
    is_labelled = any(_LABEL.fullmatch(block.lines[index].rstrip(), FIELD_COLUMNS - 1) for index in long)
    for index in long:
        before, field = block.lines[index][:FIELD_COLUMNS], block.lines[index][FIELD_COLUMNS:].rstrip()
        if not _SEQUENCE_NUMBER.fullmatch(field):
            continue
        is_sure = len(opening) == FIELD_COLUMNS + len(field) or (is_labelled and bool(_LABEL.fullmatch(" " + field)))
        is_apart = before.endswith(" " if opening[FIELD_COLUMNS:] or re.match(r" *(0\d|[A-Za-z])", field) else " " * 16)
        if is_sure or (opening and is_apart):
            block.lines[index] = before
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
        line = QUOTED.sub(_closed_up, line)
    words = _BEFORE_WORDS.search(" " + line)
    return line[: words.start()] if words else line


def _closed_up(quoted: re.Match[str]) -> str:
    """Quotes make one cell of whatever is between them."""
    cell = quoted[0][1:-1].strip().replace(" ", THIN_SPACE).replace(";", "?").replace("\t", "?")
    return f'"{cell}"'.ljust(len(quoted[0]))


def _cell_at(line: str, start: int, dialect: Dialect) -> tuple[str, Span]:
    """The cell that begins at `start`, or after the separators there."""
    found = re.compile(rf'"[^"]*"|[^ \t,;][^\t{dialect.separator}]*').search(line, start)
    assert found, line
    cell = found[0].rstrip(" ")
    return cell.strip('"'), (found.start() + 1, found.start() + len(cell))


def not_a_row(block: Block, index: int, dialect: Dialect) -> InputError:
    """The error for a line among the rows that does not begin with a number."""
    card = block.card(index)
    cell, span = _cell_at(card.text, 0, dialect)
    remark = f"a title or remark begins with {'//*' if block.opening else '#'}"
    if is_value(cell) or cell[:1].isdigit():
        return card.error(why_not(cell, dialect.mark), span)
    if any(is_number(word[0]) for word in WORD.finditer(card.text, span[1])):
        return card.error(f"the label {shown(cell)} is no number, and a row begins with its numbers; {remark}", span)
    return card.error(f"expected a row of numbers, not {shown(card.text.strip())}; {remark}")


def read_remarks(block: Block, rows: dict[int, str], dialect: Dialect) -> None:
    """Words after the numbers are skipped. Where every row has a number among them, they are a column."""
    parted = dialect.separator != " "
    is_column = True
    for index, numbers in rows.items():
        line = block.lines[index]
        remark = line[len(numbers) :]
        if not remark or is_empty(remark):
            is_column = False
        elif _COMMENT.match(remark):
            is_column = False
            block.tell("skipped words taken as a remark", index, remark.strip(), is_routine=True)
        else:
            is_own_cell = numbers.rstrip(" ").endswith((",", ";", "\t"))
            if (EXPONENT_APART.match(remark) and not is_own_cell) or _INTERRUPTION.match(remark):
                cause = (
                    f"cannot read {shown(remark.strip())}; expected numbers such as -1.5E-3, and any remark after them"
                )
                raise block.card(index).error(cause, (len(numbers) + 1, len(line.rstrip())))
            is_prose = not (parted or MISSING.match(remark) or _EARLY_FIGURE.match(remark))
            block.tell("skipped words taken as a remark", index, remark.strip(), is_routine=is_prose)
            if is_column:
                head, *others = dialect.cells(remark[:MAX_CELL]) if parted else [_COMMENT.split(remark)[0]]
                is_column = is_value(head) or any(is_number(cell.strip()) for cell in others)
    if is_column:
        index, numbers = next(iter(rows.items()))
        raise unreadable_cell(block, index, len(numbers), dialect)


def unreadable_cell(block: Block, index: int, start: int, dialect: Dialect) -> InputError:
    cell, span = _cell_at(block.lines[index], start, dialect)
    return block.card(index).error(why_not(cell, dialect.mark), span)
