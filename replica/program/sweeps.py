"""SWEP1, SWEP2 and SWEP3: one sweep over the pairs of directions, in each ordering.

The listing's first call of each only set up MAP; here MAIN does that.
"""

from collections.abc import Callable, Iterable

from .common import Common
from .plane import line, plane
from .sorter import sorter
from .talor import talor

Ordering = Callable[[int], Iterable[tuple[int, int]]]


def swep1(com: Common) -> None:
    """[proven] By columns: (1,2), (1,3), (2,3), (1,4), ..."""
    map_ = com.map
    sorter(com, map_)
    for jj in range(1, com.n):
        for ii in range(jj):
            plane(com, map_[ii], map_[jj])
    talor(com)


def swep2(com: Common) -> None:
    """[listing] Along the diagonals, so that each index comes twice in a row (III.12)."""
    n = com.n
    map_ = com.map
    sorter(com, map_)
    for ii2 in range(1, n // 2 + 1):  # DO 499
        jj = 0
        jjsab = jj
        ii = 0
        for _ in range(n):  # DO 489
            iisav = ii
            ii = jj
            jj = ii + ii2
            if jj >= n:
                jj -= n
            # The last pair reversed is skipped, unless it is the only pair: N = 2 takes it twice.
            if jj != iisav or n == 2:
                plane(com, map_[ii], map_[jj])  # 310
            if jj == jjsab:  # 480: this chain has closed, so start the next
                jj += 1
                jjsab = jj
    talor(com)


def swep3(com: Common, ordering: Ordering) -> None:
    """The user's ordering, which gives the pairs. The listing's SWEP3 is a STOP, there to be replaced."""
    map_ = com.map
    sorter(com, map_)
    for ii, jj in ordering(com.n):
        plane(com, map_[ii], map_[jj])
    talor(com)


def swep_one_variable(com: Common) -> None:
    """[added] One variable makes no pair, so the sweep is a single univariate fit."""
    line(com)
    talor(com)
