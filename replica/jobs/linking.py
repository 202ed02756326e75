"""Join each job of a deck to its problem, as the linker did, and refuse what does not fit together."""

import re
from dataclasses import dataclass

import numpy as np

from ..cards.data import Data
from ..cards.deck import Deck, Job
from ..errors import InputError
from .problem import Problem, Setup, built_in


@dataclass(frozen=True)
class LinkedJob:
    job: Job
    problem: Problem
    options: dict[str, int]

    @property
    def label(self) -> str:
        return " ".join([self.problem.name, *(f"{name}={value}" for name, value in self.options.items())])

    def new_setup(self) -> Setup:
        rows = self.job.data.rows if self.job.data else ()
        data = np.array(rows) if rows else np.empty((0, len(self.problem.columns)))
        return Setup(data, dict(self.options))


def link(deck: Deck, override: Problem | None = None) -> list[list[LinkedJob]]:
    """The jobs of each of the deck's sections. `override` wins over its //PROBLEM cards."""
    for section in deck.sections:
        if override and section.card and any(job.problem.name != override.name for job in section.jobs):
            deck.notes.append(section.card.note(f"the table keeps the thesis's title, but shows {override.name}"))
    return [[_link(job, override, deck.notes) for job in section.jobs] for section in deck.sections]


def _link(job: Job, override: Problem | None, notes: list[str]) -> LinkedJob:
    choice = job.problem
    card = choice.card or job.card
    try:
        problem = override or built_in(choice.name)
    except InputError as error:
        hint = ". A file of your own goes in --problem, as a deck runs no code" if ".py" in choice.name else ""
        raise card.error(f"{error}{hint}") from None

    options = {name: default for name, (default, _, _) in problem.options.items()}
    names = "|".join(map(re.escape, options))
    if options and re.match(rf"[\d\s]+$|\d+\s+({names})\b|({names})[\s:]*\d|.*\b({names})=", choice.remark, re.I):
        example = " ".join(f"{name}={value}" for name, value in options.items())
        raise card.error(f"expected options such as {example}, straight after the name and before any remark")
    for name, value in choice.options.items():
        if name in options:
            _, least, greatest = problem.options[name]
            if not least <= value <= greatest:
                raise card.error(f"{name} must be from {least} to {greatest}, not {value}")
            options[name] = value
        elif override and choice.name != problem.name:
            notes.append(card.note(f"{name}={value} is not used: --problem chose {problem.name}"))
        else:
            raise card.error(f"{problem.name} has no option {name}; it has {', '.join(options) or 'none'}")

    if job.data and job.data.rows:
        _check_data(job.data, problem, notes)
    elif problem.columns and not problem.is_built_in:
        raise job.card.error(f"{problem.name} needs //DATA cards of {', '.join(problem.columns)} above this job")
    if job.controls.kswep == 3 and not problem.has("SWEP3"):
        cause = f"KSWEP = 3 runs the problem's own ordering, and {problem.name} defines no SWEP3"
        raise job.card.error(f"{cause}; expected 1 or 2", (1, 1))
    return LinkedJob(job, problem, options)


def _check_data(data: Data, problem: Problem, notes: list[str]) -> None:
    wanted = f"{len(problem.columns)} numbers ({', '.join(problem.columns)}) on each data card of {problem.name}"
    if not problem.columns:
        if problem.is_built_in:
            notes.append(data.card.note(f"{problem.name} reads no data, so these cards are not used"))
    elif data.first_row and len(data.rows[0]) != len(problem.columns):
        raise data.first_row.error(f"expected {wanted}, but read {len(data.rows[0])}")
    elif data.heading:
        names = [name.lower() for name in problem.columns]
        words = re.findall(r"[^\W_]+", re.sub(r"\(.*?\)|\[.*?]", " ", data.heading.body.lower()))  # less any units
        if words != names and sorted(words) == sorted(names):
            raise data.heading.error(f"the heading has the columns in another order; expected {wanted}")
