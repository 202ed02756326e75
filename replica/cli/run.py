"""replica run DECK"""

import json
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import nullcontext, redirect_stdout
from pathlib import Path

from ..cards.deck import Deck, Section, read_deck
from ..cards.decoding import MAX_BYTES
from ..cards.printer import LinePrinter
from ..errors import InputError, nearest
from ..jobs import catalog, problem
from ..jobs.checkpoint import Saved, Saver
from ..jobs.files import check_writable
from ..jobs.linking import LinkedJob, link
from ..jobs.records import INTERRUPTED, Run
from ..jobs.runner import Runner, ignore
from ..program.put import put
from ..tables.layouts import LAYOUTS, PLAIN
from . import status as commands
from .console import Console

MAX_NOTES = 20


def execute(options: Namespace, console: Console) -> int:
    # Under --table and --json, what a user's file prints must not mix with the result.
    with redirect_stdout(sys.stderr) if options.table or options.json else nullcontext():
        deck = _read(options.deck)
        if options.data:
            deck.use_data_file(options.data)
        sections = link(deck, problem.from_argument(options.problem) if options.problem else None)
        _check_outputs(options, deck)
        _tell_notes(deck, console)
        console.outlives_its_reader = bool(options.save or options.plot)
        runner = Runner(progress=console.progress, keep_records=False)
        if not (options.table or options.json):
            runner.write = LinePrinter(console.print)
        if options.resume:
            runner.saved = Saved(options.resume)
            runner.saved.verify([linked for jobs in sections for linked in jobs])
        if options.save:
            runner.saver = Saver(options.save, runner.saved)

        status = commands.DONE
        kept: list[Run] = []
        try:
            for run in _runs(deck, sections, runner, options, console):
                if options.json or options.plot:
                    kept.append(run)
                if not run.is_complete:
                    best = f"\n  best point so far: f = {run.best[0]!r} at x = {run.best[1]}" if run.best else ""
                    console.tell(f"job {runner.jobs_run} ({run.linked.job.card.place}): {run.error}{best}")
                    status = commands.INTERRUPTED if run.stop == INTERRUPTED else commands.DIFFERS_OR_FAILED
        finally:
            if runner.saver:
                runner.saver.write()

        if options.json:
            console.print(json.dumps({"jobs": [run.as_json() for run in kept]}, allow_nan=False))
        if options.plot:
            from ..plots.run import save_plot

            save_plot(kept, deck.title or deck.source, options.plot)
    return status


def _read(name: str) -> Deck:
    if name == "-":
        return read_deck(sys.stdin.buffer.read(MAX_BYTES + 1), "standard input")
    path = Path(name)
    built_in = catalog.decks()
    try:
        if not path.exists():
            if str(path.parent) not in (".", "decks") or path.name.removesuffix(".deck") not in built_in:
                raise InputError(f"{name}: no such file or built-in deck; {nearest(path.stem, built_in)}")
            path = built_in[path.name.removesuffix(".deck")]
        with path.open("rb") as file:
            return read_deck(file.read(MAX_BYTES + 1), name)
    except OSError as error:
        raise InputError(f"{name}: cannot read the deck: {error.strerror}") from None


def _check_outputs(options: Namespace, deck: Deck) -> None:
    inputs = [Path(name).resolve() for name in (options.deck, options.problem, options.data) if name]
    if options.save and options.save == options.plot:
        raise InputError(f"{options.save}: --save and --plot need a file each")
    for path in filter(None, (options.save, options.plot)):
        check_writable(path)
        if path.resolve() in inputs:
            raise InputError(f"{path}: this file is an input of the run, and would be overwritten")
    if options.plot:
        from ..plots import check_plot_file

        check_plot_file(options.plot)
        if not deck.jobs:
            raise InputError(f"{deck.source}: the deck has no job to plot")


def _tell_notes(deck: Deck, console: Console) -> None:
    notes = list(dict.fromkeys(deck.notes))
    for note in notes[:MAX_NOTES]:
        console.tell(f"note: {note}")
    if len(notes) > MAX_NOTES:
        console.tell(f"note: {len(notes) - MAX_NOTES} more notes are not shown")


def _runs(
    deck: Deck, sections: list[list[LinkedJob]], runner: Runner, options: Namespace, console: Console
) -> Iterator[Run]:
    """Run each job, and print each table as soon as its jobs are done."""
    has_printed = not options.table

    def print_table(section: Section, runs: list[Run]) -> None:
        nonlocal has_printed
        layout = LAYOUTS.get(section.table or 0, PLAIN)
        for line in [""] * has_printed + list(layout.text(layout.rows(runs, section.data))):
            console.print(line)
        has_printed = True

    for section, jobs in zip(deck.sections, sections, strict=True):
        layout = LAYOUTS.get(section.table or 0)
        is_gathered = layout is not None and not layout.per_sweep
        runner.keep_records = bool(options.table or options.json or options.plot or is_gathered)
        its_put = layout.put if layout and layout.per_sweep else put
        gathered = []
        for linked in jobs:
            run = runner.run(linked, ignore if options.table or options.json else its_put)
            if is_gathered:
                gathered.append(run)
            elif options.table:
                print_table(section, [run])
            yield run
            if run.stop == INTERRUPTED:
                return
        if is_gathered and not options.json:
            print_table(section, gathered)
