"""Join each job of a deck to its problem, as the linker did, and refuse what does not fit together."""

from dataclasses import dataclass

import numpy as np

from .cards.deck import Deck, Job
from .errors import InputError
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
        data = np.array(rows) if rows else np.empty((0, self.problem.columns or 0))
        return Setup(data, dict(self.options))


def link(deck: Deck, override: Problem | None = None) -> list[list[LinkedJob]]:
    """The jobs of each of the deck's sections. `override` wins over its //PROBLEM cards."""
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

    if job.data and job.data.first_row:
        found = len(job.data.rows[0])
        if problem.columns is None and problem.is_built_in:
            notes.append(job.data.card.note(f"{problem.name} reads no data, so these cards are not used"))
        elif problem.columns not in (None, found):
            cause = f"expected {problem.columns} numbers on each data card of {problem.name}, but read {found}"
            raise job.data.first_row.error(cause)
    if job.controls.kswep == 3 and not problem.has("SWEP3"):
        cause = f"KSWEP = 3 runs the problem's own ordering, and {problem.name} defines no SWEP3"
        raise job.card.error(f"{cause}; expected 1 or 2", (1, 1))
    return LinkedJob(job, problem, options)
