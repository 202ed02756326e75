"""SORTER: order the directions by curvature."""

from .common import Common


def sorter(com: Common, map_: list[int]) -> None:
    """[listing] Bubble-sort `map_` so that it lists CC ascending, or descending if REV."""
    if not com.sort:
        return
    nu2 = com.n - 2
    for nl2 in range(nu2 + 1):  # DO 598
        dones = True
        ju = nu2 + 1
        mu = map_[ju]
        xu = com.cc[mu]
        for jl in range(nu2, nl2 - 1, -1):  # DO 498
            ml = map_[jl]
            xl = com.cc[ml]
            in_order = xl >= xu if com.rev else xl <= xu
            if in_order:  # 439
                mu = ml
                xu = xl
            else:  # 430: interchange
                map_[jl] = mu
                map_[ju] = ml
                dones = False
            ju = jl
        if dones:
            return
