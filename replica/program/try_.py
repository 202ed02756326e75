"""TRY: take one sample, and keep the best point."""

from .common import Common

FORMAT_1 = "(' Y=', G15.7, '*Z=', G15.7, 18X, '*X=', (T58, 5G15.7))"
FORMAT_2 = "(' Y=', G15.7, ' Z=', G15.7, 18X, ' X=', (T58, 5G15.7))"


def try_(com: Common, z: float) -> tuple[float, float]:
    """Sample f at the step `z` along SS. Returns DY, the change in f, and B, the slope of the chord."""
    # [proven] IV.18, IV.26 and IV.28.
    xx = com.xxo + z * com.ss
    y = com.eval(xx)
    com.itry += 1
    dy = y - com.yo
    b = dy / z

    # [listing]
    if (y - com.ybest) * com.dir > com.zero:
        if com.trace:
            com.write(FORMAT_1, y, z, *xx)
        com.ibest += 1
        com.done = False
        com.zbest = z
        com.xxbes = xx
        com.ybest = y
    elif com.trace:  # 70
        com.write(FORMAT_2, y, z, *xx)
    return dy, b
