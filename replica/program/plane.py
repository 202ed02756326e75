"""PLANE: fit the model in the plane of two directions, and rotate them onto its axes."""

import numpy as np

from .arithmetic import DEGRE, add_rows, atan2, sign, sqrt, total
from .common import Common
from .fit import fit
from .put import AFTER_FIT, AFTER_PLANE
from .try_ import try_

FORMAT_1 = "(' ')"
FORMAT_2 = "(' Y=', G15.7, 3X, 3I5, ' C=', G15.7, ' X=', (T58, 5G15.7))"
FORMAT_71 = "(' DIRECTION', I3, ' Z=', G15.7, ' C=', G15.7, ' S=', (T58, 5G15.7))"
FORMAT_72 = "(' CROSS RUN ', I4, ' R=', G15.7, ' C=', G15.7, ' S=', (T58, 5G15.7))"

# [added] Curvatures this close, as a share of cij, are equal: rounding does not choose the way to turn.
TIE = 1e-9


def plane(com: Common, ik: int, jk: int) -> None:
    """Fit along directions IK and JK and between them, move to the best point, and rotate the two."""
    # [listing] The fit along s(i).
    com.iplan += 1
    com.yl = _limit_on_y(com)
    com.ss = si = com.sss[ik]
    com.zbest = 0.0
    zi, bi, ci, zli, zui, zlfi, zufi = fit(com, com.zz[ik], com.cc[ik], com.zzl[ik])
    if com.trace or com.bput:
        _report_fit(com, ik, zi, ci)
    com.yyc[ik] = abs(ci * zi * zi)
    com.zzl[ik] = zli
    zbesi = com.zbest

    # [listing] Move to the best point found.
    if com.yo != com.ybest:
        com.imove += 1
        com.xxo = com.xxbes  # DO 359
        com.yo = com.ybest
        bi = bi + ci * com.zbest
        zi = zi - com.zbest

        # [guessed] The limits again, from the new base. A step that is too short goes onwards.
        if abs(zi) > zufi:
            zi = sign(zufi, zi)
        if zlfi > com.tzlf * abs(zbesi):
            zlfi = com.tzlf * abs(zbesi)
        if abs(zi) < zlfi:
            zi = sign(zlfi, zbesi)

    # [proven] 360: the fit along s(j). The base stays.
    com.ss = sj = com.sss[jk]
    com.zbest = 0.0
    zj, bj, cj, zlj, zuj, _, _ = fit(com, com.zz[jk], com.cc[jk], com.zzl[jk])
    if com.trace or com.bput:
        _report_fit(com, jk, zj, cj)
    com.yyc[jk] = abs(cj * zj * zj)
    com.zzl[jk] = zlj
    zbesi, zbesj = 0.0, com.zbest

    # [proven] The fifth sample gives cij (IV.37), limited so that the rotation reverses no curvature.
    z = sqrt(zi * zi + zj * zj)
    wi, wj = com.wi, com.wj
    wi[()] = zi / z
    wj[()] = zj / z
    com.ss = si * wi + sj * wj
    com.zbest = 0.0
    dy, _ = try_(com, z)
    cij = (dy - (bi + ci * zi / 2.0) * zi - (bj + cj * zj / 2.0) * zj) / (zi * zj)
    if not com.freer:
        w = sqrt(abs(ci * cj))
        if abs(cij) > w:
            cij = sign(w, cij)

    # [likely] The fifth sample is the best. [guessed] The upper limits then follow its steps.
    if com.zbest:
        zbesi, zbesj = zi, zj
        zui = com.tzup * abs(zi)
        zuj = com.tzup * abs(zj)

    # [proven] Move to the best point found.
    if com.yo != com.ybest:
        com.imove += 1
        com.xxo = com.xxbes
        com.yo = com.ybest
        bi = bi + ci * zbesi + cij * zbesj
        bj = bj + cj * zbesj + cij * zbesi

    # [proven] The tangent of the Jacobi angle (II.11), which is at most 45 degrees.
    w = cj - ci
    if abs(w) > TIE * abs(cij):
        w = 2.0 * cij / w
        w = w / (1.0 + sqrt(1.0 + w * w))
    else:
        w = -sign(1.0, cij) if cij else 0.0
    wcos2 = 1.0 / (1.0 + w * w)
    wcos = sqrt(wcos2)
    wsin = w * wcos
    wsin2 = wsin * wsin

    # [listing] From here to the end. C = R^T C R, of which only the diagonal is kept.
    w = 2.0 * wsin * wcos * cij
    ci, cj = wcos2 * ci + wsin2 * cj - w, wsin2 * ci + wcos2 * cj + w
    com.cc[ik] = ci
    com.cc[jk] = cj
    if com.trace:
        com.write(FORMAT_72, com.iplan, atan2(wsin, wcos) * DEGRE, cij, *com.ss)

    # b = R^T b
    bi, bj = wcos * bi - wsin * bj, wsin * bi + wcos * bj
    com.bb[ik] = bi
    com.bb[jk] = bj

    # S = S R, in place (DO 459).
    wi[()] = wcos
    wj[()] = wsin
    sin_si = si * wj
    si *= wi
    si -= sj * wj
    sj *= wi
    sj += sin_si

    # The next steps: to the optimum if there is one within ZU, and otherwise ZU downhill.
    dir_ = com.dir
    com.zzopt[ik] = zi = -bi / ci if abs(bi) < -dir_ * ci * zui else sign(zui, bi * dir_)
    if abs(zi) < zli:
        zi = sign(zli, zi)
    com.zzopt[jk] = zj = -bj / cj if abs(bj) < -dir_ * cj * zuj else sign(zuj, bj * dir_)
    if abs(zj) < zlj:
        zj = sign(zlj, zj)
    com.zz[ik] = zi
    com.zz[jk] = zj

    if com.trace:
        com.write(FORMAT_71, ik + 1, zi, ci, *si)
        com.write(FORMAT_71, jk + 1, zj, cj, *sj)
    if com.print:
        com.write(FORMAT_2, com.yo, com.iswep, com.itry, com.ibest, cij, *com.xxo)
    if com.bput:
        com.put(com, AFTER_PLANE)
    if com.trace:
        com.write(FORMAT_1)


def _limit_on_y(com: Common) -> float:
    """[listing] DO 239: YL of IV.76. The sum of |g x| takes n^2 operations, so a TYLX of 0 skips it."""
    ylx = total(np.abs(add_rows(com.sss * com.bb[:, None]) * com.xxo)) if com.tylx else 0.0
    ylc: float = com.yyc.item(com.yyc.argmax())
    return com.tyly * abs(com.yo) + com.tylx * ylx + com.tylc * ylc


def _report_fit(com: Common, k: int, z: float, c: float) -> None:
    """[listing]"""
    if com.trace:
        com.write(FORMAT_71, k + 1, z, c, *com.ss)
    if com.bput:
        com.put(com, AFTER_FIT)
    if com.trace:
        com.write(FORMAT_1)


def line(com: Common) -> None:
    """[added] What is left of PLANE when there is only one direction."""
    com.yl = _limit_on_y(com)
    com.ss = com.sss[0]
    com.zbest = 0.0
    z, b, c, zl, zu, _, _ = fit(com, com.zz[0], com.cc[0], com.zzl[0])
    _report_fit(com, 0, z, c)
    com.yyc[0], com.zzl[0] = abs(c * z * z), zl
    if com.yo != com.ybest:
        com.imove += 1
        com.xxo, com.yo = com.xxbes, com.ybest
        b = b + c * com.zbest
    z = -b / c if abs(b) < -com.dir * c * zu else sign(zu, b * com.dir)
    com.bb[0], com.cc[0], com.zzopt[0], com.zz[0] = b, c, z, sign(max(abs(z), zl), z)
