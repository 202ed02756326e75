import json
from dataclasses import dataclass

import pytest
from hypothesis import settings

from replica.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=200)
settings.load_profile("seeded")


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def jobs(self):
        return json.loads(self.out)["jobs"]


@pytest.fixture
def cli(capsys):
    """Run the command line in this process."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture
def run_deck(cli, tmp_path):
    """Run a deck given as text or bytes, on a problem given as source if any."""

    def run(deck, *arguments, problem=None):
        path = tmp_path / "my.deck"
        path.write_bytes(deck if isinstance(deck, bytes) else deck.encode())
        if problem is not None:
            (tmp_path / "mine.py").write_text(problem, encoding="utf-8")
            arguments += ("--problem", tmp_path / "mine.py")
        return cli(path, *arguments)

    return run
