"""PUT: print a table as the run goes. The 1976 user linked a different one for each table."""

from .common import Common

# Table IV: where PUT is called from.
AFTER_INITIALIZATION, AFTER_FIT, AFTER_PLANE, AFTER_SWEEP = range(4)

FORMAT_HEAD = "(/'   NS    NL    NF', T33, 'X'/ T17, 'F', T33, 'C')"
FORMAT_X = "(1X, I4, 2I6, (T19, 5G15.7))"
FORMAT_C = "(1X, D16.7, (T19, 5G15.7))"


def put(com: Common, level: int) -> None:
    """[guessed] Two lines a sweep, as in Tables XV and XVII: the counts and x, then f and C."""
    if level == AFTER_INITIALIZATION:
        com.write(FORMAT_HEAD)
    if level in (AFTER_INITIALIZATION, AFTER_SWEEP):
        com.write(FORMAT_X, com.iswep, com.ifit, com.itry, *com.xxo)
        com.write(FORMAT_C, com.yo, *com.cc)
