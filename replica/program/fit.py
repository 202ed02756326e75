"""FIT: fit a parabola along one direction, and search along it with the same samples."""

from .arithmetic import sign, sqrt
from .common import Common
from .try_ import try_


def step(b, c, u, d):
    return -b / c if abs(b) < -d * c * u else sign(u, b * d)


def low(z, l):
    return sign(l, z) if abs(z) < l else z


def second(z, z1, l):
    z = low(z, l)
    return z1 + sign(l, z1) if abs(z - z1) < l else z


def fit(com, z, c, zl):
    com.ifit += 1
    d = com.dir
    zlx = max(com.tzlx * min(abs(x / s) for x, s in zip(com.xxo.tolist(), com.ss.tolist()) if abs(s) >= .999999 * com.smals), com.smalx)
    zl = zin = max(zlx, com.tzlr * zl)
    z, tries, both = low(z, zl), 0, True
    while True:
        if both:
            z1 = z
            d1, b1 = try_(com, z1)
            b = b1 - c * z1 / 2
            z = step(b, c, (com.tzufb if com.zbest else com.tzuf1) * abs(z1), d)
            z = second(z, z1, max(com.tzlf * abs(z1), zin))
        z2 = z
        d2, b2 = try_(com, z2)
        c = 2 * (b2 - b1) / (z2 - z1)
        b = b2 - c * z2 / 2
        wide = max(abs(z1), abs(z2))
        if (d2 - d1) * d > 0:
            z1, d1, b1 = z2, d2, b2
        w, zo, both = abs(z1), abs(step(b, c, 1e100, d)), False
        zlf, zuf, zu = com.tzlf * w, (com.tzufb if com.zbest else com.tzuf2) * w, (com.tzub if com.zbest else com.tzu1) * w
        if zo > zuf and tries <= com.n3:
            tries += 1
            z = second(step(b, c, zuf, d), z1, max(zlf, zl))
            continue
        zle = max(min(sqrt((com.yl + com.smaly) / (abs(c) + com.smaly)), zuf), zlx)
        zl, z = max(zle, com.tzl * w), step(b, c, zu, d)
        if com.zbest:
            break
        if zo < zle or tries > com.n3:
            if abs(z) > zlx:
                try_(com, z)
            break
        tries += 1
        z = low(z, zl)
        l = max(zlf, zl)
        if l <= abs(z) <= zuf:
            z = second(z, z1, l)
        else:
            both = True
    return low(z, zl), b, c, zl, com.tzup * wide, max(zlf, zl), zuf
