"""One module for each command of the command line. Each `execute` returns the exit status."""

DONE, DIFFERS_OR_FAILED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130
