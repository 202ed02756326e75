"""The exit status that each command's `execute` returns."""

DONE, DIFFERS_OR_FAILED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130


def of_signal(number: int | None) -> int:
    """128 and the signal's number, as a shell gives it."""
    return 128 + number if number else INTERRUPTED
