"""Standard output and standard error, with a progress line that keeps out of their way."""

import os
import shutil
import sys
import time
from collections.abc import Callable

QUIET_SECONDS = 1.0
SECONDS_BETWEEN_UPDATES = 0.2


class Console:
    def __init__(self) -> None:
        self._out, self._err = sys.stdout, sys.stderr
        self._is_terminal = self._err.isatty()
        self._shares_terminal = self._out.isatty()
        self._began = time.monotonic()
        self._due = self._began + QUIET_SECONDS
        self._shown = 0
        self.outlives_its_reader = False  # with files still to write, a closed pipe does not end the run

    def print(self, line: str) -> None:
        if self._shares_terminal:
            self.clear()
        try:
            self._out.write(line + "\n")
        except BrokenPipeError:
            self._lose_reader()

    def flush(self) -> None:
        try:
            self._out.flush()
        except BrokenPipeError:
            self._lose_reader()

    def _lose_reader(self) -> None:
        if not self.outlives_its_reader:
            raise BrokenPipeError
        self.discard_output()

    def discard_output(self) -> None:
        """Python flushes once more as it exits, and must then find somewhere to write."""
        os.dup2(os.open(os.devnull, os.O_WRONLY), self._out.fileno())

    def tell(self, message: str) -> None:
        self.clear()
        self.flush()
        self._err.write(f"replica: {message}\n")

    def progress(self, describe: Callable[[], str]) -> None:
        """Cheap enough to call for every sample. It also keeps piped output from falling behind."""
        now = time.monotonic()
        if now < self._due:
            return
        self._due = now + SECONDS_BETWEEN_UPDATES
        self.flush()
        if self._is_terminal:
            text = f"{describe()} ({now - self._began:.0f} s)"[: shutil.get_terminal_size().columns - 1]
            self._err.write("\r" + text.ljust(self._shown))
            self._err.flush()
            self._shown = max(len(text), self._shown)

    def clear(self) -> None:
        if self._shown:
            self._err.write("\r" + " " * self._shown + "\r")
            self._err.flush()
            self._shown = 0
