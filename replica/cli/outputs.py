"""The three things that `run` can print: the line printer's listing, only the tables, or only JSON."""

import json
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext

from ..cards.deck import Section
from ..cards.printer import LinePrinter
from ..jobs.records import Run
from ..jobs.runner import Put, ignore
from ..program.put import put
from ..tables.layouts import LAYOUTS, PLAIN
from .console import Console


class Output:
    """It is told of each section of the deck, and of each job as that ends."""

    write: Callable[..., object] = staticmethod(ignore)  # the line printer
    put: Put = staticmethod(ignore)
    needs_records = True

    def __init__(self, console: Console) -> None:
        self.console = console

    def kept_clean(self) -> AbstractContextManager[None]:
        """Within this, what a user's file prints does not mix with the result."""
        return self.console.reserved()

    def begin_section(self, section: Section) -> None:
        pass

    def end_job(self, run: Run) -> None:
        pass

    def end_section(self) -> None:
        pass

    def end(self) -> None:
        pass


class Json(Output):
    def __init__(self, console: Console) -> None:
        super().__init__(console)
        self.runs: list[Run] = []

    def end_job(self, run: Run) -> None:
        self.runs.append(run)

    def end(self) -> None:
        self.console.print(json.dumps({"jobs": [run.as_json() for run in self.runs]}, allow_nan=False))


class Tables(Output):
    """A table by sweeps is printed after its job, and any other after the last job of its section."""

    has_printed = False

    def begin_section(self, section: Section) -> None:
        self.layout, self.data = LAYOUTS.get(section.table or 0, PLAIN), section.data
        self.gathered: list[Run] = []

    def end_job(self, run: Run) -> None:
        if self.layout.per_sweep:
            self.show_sweeps(run)
        else:
            self.gathered.append(run)

    def show_sweeps(self, run: Run) -> None:
        self.show([run])

    def end_section(self) -> None:
        if not self.layout.per_sweep:
            self.show(self.gathered)

    def show(self, runs: list[Run]) -> None:
        for line in [""] * self.has_printed + list(self.layout.text(self.layout.rows(runs, self.data))):
            self.console.print(line)
        self.has_printed = True


class Listing(Tables):
    has_printed = True

    def __init__(self, console: Console) -> None:
        super().__init__(console)
        self.write = LinePrinter(console.print)

    def kept_clean(self) -> AbstractContextManager[None]:
        return nullcontext()

    def begin_section(self, section: Section) -> None:
        super().begin_section(section)
        self.put = self.layout.put if section.table and self.layout.per_sweep else put
        self.needs_records = not self.layout.per_sweep

    def show_sweeps(self, run: Run) -> None:
        """PUT has printed them as they came."""
