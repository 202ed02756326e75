"""PLANE: fit the model in the plane of two directions, and rotate them onto its axes."""

import numpy as np

from .arithmetic import DEGRE, add_rows, atan2, sign, sqrt, total
from .common import Common
from .fit import fit, low, step
from .put import AFTER_FIT, AFTER_PLANE
from .try_ import try_

FORMAT_1 = "(' ')"
FORMAT_2 = "(' Y=', G15.7, 3X, 3I5, ' C=', G15.7, ' X=', (T58, 5G15.7))"
FORMAT_71 = "(' DIRECTION', I3, ' Z=', G15.7, ' C=', G15.7, ' S=', (T58, 5G15.7))"
FORMAT_72 = "(' CROSS RUN ', I4, ' R=', G15.7, ' C=', G15.7, ' S=', (T58, 5G15.7))"

TIE = 1e-9


def plane(com: Common, ik: int, jk: int) -> None:
    com.iplan += 1
    _limit_on_y(com)
    zi, bi, ci, zli, zui, zlfi, zufi = _univariate(com, ik)
    zbesi = com.zbest
    if com.yo != com.ybest:
        com.imove += 1
        com.xxo = com.xxbes
        com.yo = com.ybest
        bi = bi + ci * com.zbest
        zi = zi - com.zbest
    if abs(zi) > zui:
        zi = sign(zui, zi)
    zi = low(zi, zlfi) if abs(zi) > 1e-7 * abs(zbesi) else sign(zlfi, zbesi)
    zj, bj, cj, zlj, zuj, zlfj, zufj = _univariate(com, jk)
    if abs(zj) > zuj:
        zj = sign(zuj, zj)
    zj = low(zj, zlfj)
    mi, mj, y = 0.0, com.zbest, com.ybest
    z = sqrt(zi * zi + zj * zj)
    si, sj = com.sss[ik], com.sss[jk]
    com.ss = si * (zi / z) + sj * (zj / z)
    dy, _ = try_(com, z)
    cij = (dy - (bi + ci * zi / 2.0) * zi - (bj + cj * zj / 2.0) * zj) / (zi * zj)
    if not com.freer:
        w = sqrt(abs(ci * cj))
        if abs(cij) > w:
            cij = sign(w, cij)
    if com.ybest != y:
        mi, mj = zi, zj
    if com.yo != com.ybest:
        com.imove += 1
        com.xxo = com.xxbes
        com.yo = com.ybest
        bi, bj = bi + ci * mi + cij * mj, bj + cj * mj + cij * mi
    w = cj - ci
    if cij == 0.0:
        t = 0.0
    elif abs(w) <= TIE * abs(cij):
        t = -sign(1.0, cij)
    else:
        t = 2.0 * cij / (w + sign(sqrt(w * w + 4.0 * cij * cij), w))
    wcos2 = 1.0 / (1.0 + t * t)
    wcos = sqrt(wcos2)
    wsin = t * wcos
    wsin2 = wsin * wsin

    w = 2.0 * wsin * wcos * cij
    ci, cj = wcos2 * ci + wsin2 * cj - w, wsin2 * ci + wcos2 * cj + w
    com.cc[ik] = ci
    com.cc[jk] = cj
    if com.trace:
        com.write(FORMAT_72, com.iplan, atan2(wsin, wcos) * DEGRE, cij, *com.ss)
    bi, bj = wcos * bi - wsin * bj, wsin * bi + wcos * bj
    com.bb[ik] = bi
    com.bb[jk] = bj
    com.sss[ik], com.sss[jk] = si * wcos - sj * wsin, si * wsin + sj * wcos
    com.zzopt[ik] = zi = step(bi, ci, zui, com.dir)
    com.zzopt[jk] = zj = step(bj, cj, zuj, com.dir)
    com.zz[ik] = zi = low(zi, zli)
    com.zz[jk] = zj = low(zj, zlj)
    if com.trace:
        com.write(FORMAT_71, ik + 1, zi, ci, *com.sss[ik])
        com.write(FORMAT_71, jk + 1, zj, cj, *com.sss[jk])
    if com.print:
        com.write(FORMAT_2, com.yo, com.iswep, com.itry, com.ibest, cij, *com.xxo)
    if com.bput:
        com.put(com, AFTER_PLANE)
    if com.trace:
        com.write(FORMAT_1)


def line(com: Common) -> None:
    _limit_on_y(com)
    _, b, c, zl, zu, _, _ = _univariate(com, 0)
    if com.yo != com.ybest:
        com.imove += 1
        com.xxo = com.xxbes
        com.yo = com.ybest
        b = b + c * com.zbest
    com.cc[0] = c
    com.bb[0] = b
    com.zzopt[0] = z = step(b, c, zu, com.dir)
    com.zz[0] = low(z, zl)


def _limit_on_y(com: Common) -> None:
    ylx = total(np.abs(add_rows(com.sss * com.bb[:, None]) * com.xxo))
    ylc = com.yyc.item(com.yyc.argmax())
    com.yl = com.tyly * abs(com.yo) + com.tylx * ylx + com.tylc * ylc


def _univariate(com: Common, k: int) -> tuple[float, float, float, float, float, float, float]:
    com.ss = com.sss[k]
    com.zbest = 0.0
    z, _, c, zl, _, _, _ = fitted = fit(com, com.zz[k], com.cc[k], com.zzl[k])
    if com.trace:
        com.write(FORMAT_71, k + 1, z, c, *com.ss)
    if com.bput:
        com.put(com, AFTER_FIT)
    if com.trace:
        com.write(FORMAT_1)
    com.yyc[k] = abs(c * z * z)
    com.zzl[k] = zl
    return fitted
