"""The exit status that each command's `execute` returns."""

DONE, DIFFERS_OR_FAILED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130
