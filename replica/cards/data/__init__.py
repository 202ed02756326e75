"""A job's data: rows of numbers, from the cards between //DATA and /*, or from a file.

`reading` is the way in. It is imported only for a deck that has data.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ...program.arithmetic import Array
from ..card import Card

ONE_COLUMN = "one column with decimal commas needs the line sep=; above it"


@dataclass(frozen=True, eq=False)
class Data:
    card: Card  # the //DATA card, or a file's first line
    array: Array  # a row for each card; shared by the jobs, so not to be written to
    typed: str = ""  # the same numbers as plain decimals, a line for each row
    first_row: Card | None = None
    headers: tuple[tuple[str, ...], ...] = ()  # each line above the numbers that has a name for every column
    fortran_format: str = ""
    chosen: tuple[int, ...] = ()  # the columns of `typed` that are in use, if not all

    @property
    def width(self) -> int:
        return int(self.array.shape[1])

    @cached_property
    def rows(self) -> tuple[tuple[float, ...], ...]:
        return tuple(zip(*self.array.T.tolist(), strict=True))

    def spellings(self) -> tuple[tuple[str, ...], ...]:
        """The rows with every digit that was typed, as `fractions.Fraction` takes them."""
        columns = self.chosen or range(self.width)
        return tuple(tuple(row[at] for at in columns) for row in map(str.split, self.typed.splitlines()))

    def columns_named(self, names: Sequence[str]) -> list[int]:
        """Where the lowest header that has each name once puts them. Case counts only if it tells names apart."""
        for header in reversed(self.headers):
            for fold in str, str.casefold:
                given, wanted = list(map(fold, header)), list(map(fold, names))
                if all(given.count(name) == wanted.count(name) == 1 for name in wanted):
                    return [given.index(name) for name in wanted]
        return []

    def with_columns(self, chosen: list[int]) -> "Data":
        """Only these of the columns that were read, in this order."""
        return replace(self, array=self.array[:, chosen], chosen=tuple(chosen), headers=())
