"""The line printer: WRITE through a FORMAT statement.

The records are laid out here because fortranformat misplaces T after a slash or a reversion, and most of the
listing's FORMATs use both.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any

import numpy as np

from .editing import edit

_ITEM = re.compile(
    r"""[\s,]*(?:
        '(?P<text>(?:[^']|'')*)' | (?P<hollerith>\d+)H | (?P<skip>\d+)X | T(?P<tab>\d+) | (?P<slash>/)
        | (?P<scale>[+-]?\d+)P
        | (?P<repeat>\d*) (?: (?P<open>\() | (?P<edit>[IL]\d+ | [DEFG]\d+\.\d+ | A\d*) ) | (?P<close>\))
    )""",
    re.VERBOSE | re.IGNORECASE,
)
_Item = tuple[str, str]  # a kind (text, skip, tab, slash, scale or edit) and its argument


class LinePrinter:
    """Called as `printer(format, *values)`. Column 1, the carriage control, is kept."""

    def __init__(self, emit: Callable[[str], object]) -> None:
        self.emit = emit

    def __call__(self, fortran_format: str, *values: Any) -> None:
        # As in FORTRAN, an array stands for all its elements.
        flat = [each for v in values for each in (np.ravel(v) if isinstance(v, list | tuple | np.ndarray) else (v,))]
        for record in records(fortran_format, flat):
            self.emit(record)


def records(fortran_format: str, values: Sequence[Any]) -> Iterator[str]:
    items, reversion = _parse(fortran_format)
    used = scale = 0  # a P factor holds to the end of the WRITE, through groups and reversions
    while True:
        record, at = "", 0
        for kind, argument in items:
            if kind == "slash":
                yield record.rstrip()
                record, at = "", 0
            elif kind == "tab":
                at = int(argument) - 1
            elif kind == "skip":
                at += int(argument)
            elif kind == "scale":
                scale = int(argument)
            else:
                text = argument
                if kind == "edit":
                    if used == len(values):
                        break
                    text = edit(argument, values[used], scale)
                    used += 1
                record = record[:at].ljust(at) + text + record[at + len(text) :]
                at += len(text)
        yield record.rstrip()
        if used == len(values):
            return
        if not any(kind == "edit" for kind, _ in reversion):
            raise ValueError(f"the format {fortran_format} has no field for value {used + 1}")
        items = reversion


@cache
def _parse(fortran_format: str) -> tuple[list[_Item], list[_Item]]:
    """The format's items with repeats written out, and those from its last inner group on."""
    source = fortran_format.strip()
    items: list[_Item] = []
    groups: list[tuple[int, int]] = []  # where each open group starts, and its repeat count
    reversion = at = 0
    while at < len(source) or groups:
        match = _ITEM.match(source, at)
        if not match or not (groups or match["open"]):
            raise ValueError(f"cannot read the format {source} from column {at + 1}")
        at = match.end()
        if match["open"]:
            if len(groups) == 1:
                reversion = len(items)
            groups.append((len(items), int(match["repeat"] or 1)))
        elif match["close"]:
            start, repeat = groups.pop()
            items[start:] *= repeat
        elif match["edit"]:
            items += [("edit", match["edit"].upper())] * int(match["repeat"] or 1)
        elif match["hollerith"]:
            items.append(("text", source[at : at + int(match["hollerith"])]))
            at += int(match["hollerith"])
        else:
            kind = str(match.lastgroup)
            items.append((kind, match[kind].replace("''", "'")))
    return items, items[reversion:]
