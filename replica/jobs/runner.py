"""Run a deck's jobs through MAIN, one after another on the same COMMON."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..cards.deck import read_deck
from ..errors import InputError
from ..program.arithmetic import Array
from ..program.common import Common
from ..program.main import FORMAT_2, FORMAT_STOP, initialize, main
from ..program.put import put as default_put
from ..program.scs import scs
from . import checkpoint
from .linking import LinkedJob, link
from .problem import ProblemError
from .records import INTERRUPTED, Run, Sweep

Put = Callable[[Common, int], object]
Progress = Callable[[Callable[[], str]], None]

FORMAT_TITLE = "(' FUNCTION: ', A)"
FORMAT_RESUMED = "(' RESUMED AFTER SWEEP ', A)"
FORMAT_BEST = "(' BEST POINT SO FAR')"


def ignore(*_: object) -> None:
    """Stands for a printer or a progress line that nobody watches."""


@dataclass
class Runner:
    write: Callable[..., object] = ignore
    progress: Progress = ignore
    keep_records: bool = True  # without them, memory does not grow with the run
    saver: checkpoint.Saver | None = None
    saved: checkpoint.Saved | None = None
    com: Common = field(default_factory=Common)
    jobs_run: int = 0

    def run(self, linked: LinkedJob, put: Put = default_put) -> Run:
        """Run one job. A failure after INIT, or Ctrl-C, is recorded in the result and not raised."""
        com, problem, setup = self.com, linked.problem, linked.new_setup()
        index = self.jobs_run
        self.jobs_run += 1
        run = Run(linked)
        identity: dict[str, Any] = {}

        def describe() -> str:
            return f"job {index + 1}, sweep {com.iswep}, {com.itry} samples, f = {com.ybest:.7g}"

        def evaluate(x: Array) -> float:
            self.progress(describe)
            return problem.evaluate(x, setup)

        def init(com: Common) -> None:
            com.write(FORMAT_TITLE, problem.title)
            try:
                x, zz = problem.start(setup)
            except ProblemError as error:
                raise InputError(str(error)) from None
            com.dir = float(setup.dir)
            if self.saver:
                identity.update(checkpoint.identity(linked, x, com.dir))
            if self.saved and (saved := self.saved.job(index)):
                run.sweeps = checkpoint.restore(com, saved)
                com.write(FORMAT_RESUMED, com.iswep)
            else:
                initialize(com, x, problem.evaluate(x, setup), zz)

        def after_sweep(com: Common) -> None:
            if self.keep_records or self.saver:
                run.sweeps.append(Sweep.of(com))
            if self.saver:
                self.saver.keep(index, identity, com, run.sweeps)

        def own_put(com: Common, level: int) -> None:
            problem.call("PUT", setup, com, level, convert=ignore)

        com.n = 0
        com.write = self.write
        com.eval = evaluate
        com.put = own_put if problem.has("PUT") else put
        with np.errstate(all="ignore"):  # an overflow shows as a value of EVAL's that is not finite
            try:
                ordering = lambda n: problem.pairs(n, setup)  # noqa: E731
                run.stop = main(com, linked.job.controls, init, ordering, after_sweep)
            except ProblemError as error:
                run.error = str(error)
            except ZeroDivisionError:
                run.error = "two samples coincided; raise the lower limits on the steps (TZLF, TZLX, SMALX)"
            except KeyboardInterrupt:
                run.stop = run.error = INTERRUPTED
            if com.n:
                self._finish(run, getattr(setup, "optimum", None))
        return run

    def _finish(self, run: Run, optimum: Array | None) -> None:
        com = self.com
        run.best = com.ybest, com.xxbes.tolist()
        run.maximizing = com.dir > 0
        run.optimum = optimum
        if self.keep_records:
            run.directions = com.sss.T.copy()
            run.curvature = scs(com.sss, com.cc, com.n)
        if not run.is_complete:
            cause = "INTERRUPT" if run.stop == INTERRUPTED else "AN ERROR"
            com.write(FORMAT_STOP, cause, com.iswep, com.itry)
            com.write(FORMAT_BEST)
            com.write(FORMAT_2, com.ybest, *com.xxbes)


def run_silently(raw: bytes, source: str = "deck", progress: Progress = ignore) -> list[Run]:
    """Every job of a deck, with nothing printed."""
    return run_jobs([linked for jobs in link(read_deck(raw, source)) for linked in jobs], progress)


def run_jobs(jobs: Iterable[LinkedJob], progress: Progress = ignore) -> list[Run]:
    runner = Runner(progress=progress)
    runs = []
    for linked in jobs:
        runs.append(runner.run(linked, ignore))
        if runs[-1].stop == INTERRUPTED:
            raise KeyboardInterrupt
    return runs
