"""--save and --resume: each job's state at the end of its last sweep, as JSON. See docs/command-line.md."""

import hashlib
import json
import math
import time
from dataclasses import astuple
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from ..program.arithmetic import Array
from ..program.common import Common
from ..program.main import initialize
from .files import write_atomically
from .linking import LinkedJob
from .records import Sweep

FORMAT = "replica-checkpoint"
VERSION = 1
SECONDS_BETWEEN_WRITES = 2.0

# All that one sweep leaves to the next. The best point is then the base point.
_ARRAYS = ("sss", "xxo", "bb", "yyc")
_LISTS = ("cc", "zzopt", "zz", "zzl", "map")
_COUNTERS = ("iswep", "italr", "iplan", "ifit", "itry", "ibest", "imove")
_SCALARS = ("yo", "done", *_COUNTERS)


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def identity(linked: LinkedJob, start: Array, direction: float) -> dict[str, Any]:
    return {
        "name": linked.label,
        "source": linked.problem.digest,
        "options": linked.options,
        "data": _digest(linked.job.data.rows if linked.job.data else ()),
        "start": start.tolist(),
        "dir": direction,
    }


class Saver:
    """Keeps the newest state of each job, and writes the file every few seconds and at the end."""

    def __init__(self, path: Path, resumed: "Saved | None" = None) -> None:
        if path.is_file() and path.stat().st_size:
            with path.open("rb") as file:
                if FORMAT.encode() not in file.read(4096).replace(b"\0", b""):
                    raise InputError(f"{path}: this file was not written by --save, and would be overwritten")
        self.path = path
        # Jobs that this run does not reach keep the state that they were resumed with.
        self.jobs: list[dict[str, Any] | None] = list(resumed.jobs) if resumed else []
        self.due = time.monotonic()
        self.has_news = False

    def keep(self, index: int, problem: dict[str, Any], com: Common, sweeps: list[Sweep]) -> None:
        state = {name: getattr(com, name).tolist() for name in _ARRAYS}
        state |= {name: list(getattr(com, name)) for name in _LISTS}
        state |= {name: getattr(com, name) for name in _SCALARS}
        self.jobs += [None] * (index + 1 - len(self.jobs))
        self.jobs[index] = {"problem": problem, "state": state, "sweeps": sweeps}
        self.has_news = True
        if com.iswep and time.monotonic() >= self.due:
            self.write()

    def write(self) -> None:
        if not self.has_news:
            return
        began = time.monotonic()
        jobs = [job and job | {"sweeps": [astuple(sweep) for sweep in job["sweeps"]]} for job in self.jobs]
        content = {"format": FORMAT, "version": VERSION, "sha256": _digest(jobs), "jobs": jobs}
        write_atomically(self.path, json.dumps(content).encode() + b"\n")
        self.has_news = False
        now = time.monotonic()
        self.due = now + max(SECONDS_BETWEEN_WRITES, 10 * (now - began))


class Saved:
    """A file read for --resume."""

    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            content = json.loads(path.read_bytes())
        except OSError as error:
            raise self._error(f"cannot read the file: {error.strerror}") from None
        except (ValueError, RecursionError) as error:
            raise self._error(f"the file is damaged, or was not written by --save: {error}") from None
        if not isinstance(content, dict) or content.get("format") != FORMAT:
            raise self._error("this file was not written by --save")
        if content.get("version") != VERSION:
            found = content.get("version")
            raise self._error(f"the file has version {found!r}, and this replica reads version {VERSION}")
        if content.get("sha256") != _digest(content.get("jobs")):
            raise self._error("the file is damaged: its contents do not match their checksum")
        try:
            self.jobs: list[dict[str, Any] | None] = [job and _checked(job) for job in content["jobs"]]
        except (KeyError, TypeError, ValueError):
            raise self._error("the file is damaged: a job's state is incomplete") from None

    def _error(self, cause: str) -> InputError:
        return InputError(f"{self.path}: {cause}")

    def job(self, index: int) -> dict[str, Any] | None:
        return self.jobs[index] if index < len(self.jobs) else None

    def verify(self, jobs: list[LinkedJob]) -> None:
        """Refuse, before any job runs, a file that another deck's problems wrote."""
        if len(self.jobs) > len(jobs):
            raise self._error(f"the file holds {len(self.jobs)} jobs, and the deck only {len(jobs)}")
        for number, (saved, linked) in enumerate(zip(self.jobs, jobs, strict=False), start=1):
            if saved and (difference := _difference(saved, linked)):
                raise self._error(
                    f"job {number} was saved for another problem ({saved['problem']['name']}, "
                    f"against {linked.label} now): {difference}"
                )


def restore(com: Common, saved: dict[str, Any]) -> list[Sweep]:
    """Put a saved job into `com`, and return its sweeps before the one that it stopped at."""
    state = saved["state"]
    initialize(com, np.array(state["xxo"], dtype=float), state["yo"])
    for name in _ARRAYS:
        setattr(com, name, np.array(state[name], dtype=float))
    for name in _LISTS:
        setattr(com, name, list(state[name]))
    for name in _SCALARS:
        setattr(com, name, state[name])
    return [sweep for sweep in saved["sweeps"] if sweep.ns < com.iswep]


def _checked(job: dict[str, Any]) -> dict[str, Any]:
    state, problem = job["state"], job["problem"]
    n = len(problem["start"])
    shapes = dict.fromkeys(_ARRAYS + _LISTS, (n,)) | dict.fromkeys(_SCALARS, ()) | {"sss": (n, n)}
    for name, shape in shapes.items():
        value = np.array(state[name])
        if value.shape != shape or value.dtype.kind not in "fib":
            raise ValueError(name)
    if sorted(state["map"]) != list(range(n)) or {"name", "source", "options", "data", "dir"} - set(problem):
        raise ValueError("problem")
    return job | {"sweeps": [Sweep(*sweep) for sweep in job["sweeps"]]}


def _difference(saved: dict[str, Any], linked: LinkedJob) -> str | None:
    setup = linked.new_setup()
    start, _ = linked.problem.start(setup)
    then, now = saved["problem"], identity(linked, start, setup.dir)
    if len(then["start"]) != len(start):
        return f"it had {len(then['start'])} variables, not {len(start)}"
    for key, what in ("options", "options"), ("data", "data cards"), ("dir", "DIR"):
        if then[key] != now[key]:
            return f"the {what} changed"
    is_edited = then["source"] != now["source"]  # though it may still be the same function
    if is_edited and then["start"] != now["start"]:
        return "the start changed"
    x, saved_f = np.array(saved["state"]["xxo"], dtype=float), saved["state"]["yo"]
    f = linked.problem.evaluate(x, setup)
    # A noisy f never repeats itself, so for it an unchanged file has to do.
    if not math.isclose(f, saved_f, rel_tol=1e-9) and (is_edited or linked.problem.evaluate(x, setup) == f):
        return f"f at the saved point was {saved_f!r}, and is now {f!r}"
    return None
