"""The mathematical functions of words: the true value, rounded to 14 hexadecimal digits.

Which release of IBM's library the thesis used is not known. These are worked out in integers, so that no
C library has a say. A "fixed" number is an integer in units of 2**-POINT.
"""

from collections.abc import Callable
from math import isqrt

from .words import BITS, ZERO, DivideException, ExponentOverflow, Word, of_ratio, rounded

POINT = 512  # 200 bits beyond the last of the least word, and beyond the point of a reduced angle
ONE = 1 << POINT
SHORT_POINT = 160  # enough for a series that cannot cancel, and faster in the inner loop of a curve fit
GREATEST_LOG = 512 * ONE  # exp of this is far out of range


def _fixed(a: Word) -> int:
    return a[0] << (a[1] + POINT)


def _word(fixed: int) -> Word:
    return rounded(fixed, -POINT)


def _require(condition: bool, name: str) -> None:
    if not condition:
        raise ValueError(f"{name} is not defined there, and the IBM 360 has no NaN or infinity")


def _odd_series(x: int, sign: int) -> int:
    """x + sign x^3/3 + x^5/5 + ...: artanh for +1, and arctan for -1."""
    total, term, square, k = 0, abs(x), x * x >> POINT, 0
    while term:
        total += sign**k * (term // (2 * k + 1))
        term, k = term * square >> POINT, k + 1
    return total if x > 0 else -total


LN2 = 2 * _odd_series(ONE // 3, 1)
PI = 16 * _odd_series(ONE // 5, -1) - 4 * _odd_series(ONE // 239, -1)  # Machin's formula


def _exp(x: int, point: int = POINT) -> tuple[int, int]:
    """m and e, with exp(x) = m * 2**e to nearly `point` bits."""
    if x > GREATEST_LOG:
        raise ExponentOverflow
    twos, rest = divmod(max(x, -GREATEST_LOG), LN2)
    rest >>= POINT - point + 8  # halved eight times
    total, term, k = 1 << point, rest, 1
    while term:
        total += term
        k += 1
        term = (term * rest >> point) // k
    for _ in range(8):
        total = total * total >> point
    return total, twos - point


def _fixed_exp(x: int) -> int:
    m, e = _exp(x)
    return (m << POINT) >> -e if e < 0 else m << (POINT + e)


def _log(x: int) -> int:
    _require(x > 0, "the logarithm")
    twos = x.bit_length() - 1 - POINT
    unit = 1 << (POINT + twos)
    return twos * LN2 + 2 * _odd_series(((x - unit) << POINT) // (x + unit), 1)


def _sin(x: int) -> int:
    turns, rest = divmod(x + PI // 2, PI)
    rest -= PI // 2
    ratio, term, square, k = 0, 1 << SHORT_POINT, rest * rest >> (2 * POINT - SHORT_POINT), 1
    while term:  # the series of sin(rest) / rest
        ratio += term if k % 4 == 1 else -term
        term, k = (term * square >> SHORT_POINT) // ((k + 1) * (k + 2)), k + 2
    return (-rest if turns % 2 else rest) * ratio >> SHORT_POINT


def _angle(y: int, x: int) -> int:
    """Of the point (x, y), from -pi to pi."""
    if y < 0:
        return -_angle(-y, x)
    if x < 0:
        return PI - _angle(y, -x)
    if not y:
        return 0
    for _ in range(3):  # each turn halves the angle
        x += isqrt(x * x + y * y)
    return 8 * _odd_series((y << POINT) // x, -1)


def sqrt(a: Word) -> Word:
    _require(a[0] >= 0, "the square root")
    return rounded(isqrt(a[0] << 2 * BITS), a[1] // 2 - BITS)


def exp(a: Word) -> Word:
    return rounded(*_exp(_fixed(a), SHORT_POINT))


def power(a: Word, b: Word) -> Word:
    whole, fraction = divmod(_fixed(b), ONE)
    if not a[0]:
        if whole < 0:
            raise DivideException
        return ZERO if b[0] else _word(ONE)
    if not fraction and 0 <= whole <= 64:
        return rounded(a[0] ** whole, a[1] * whole)
    _require(a[0] > 0 or not fraction, "a power of a negative number")
    m, e = _exp(_log(abs(_fixed(a))) * _fixed(b) >> POINT)
    m += m >> 200  # more than the error, so that an exact tie is rounded as one
    return rounded(-m if a[0] < 0 and whole % 2 else m, e)


def _cosine_of_arcsin(x: int) -> int:
    _require(abs(x) <= ONE, "the inverse of a sine or cosine")
    return isqrt(ONE * ONE - x * x)


def _arccosh(x: int) -> int:
    _require(x >= ONE, "arccosh")
    return _log(x + isqrt(x * x - ONE * ONE))


def _arcsinh(x: int) -> int:
    return -_arcsinh(-x) if x < 0 else _log(x + isqrt(x * x + ONE * ONE))


def _tanh(x: int) -> Word:
    small = _fixed_exp(-2 * abs(x))
    return of_ratio(ONE - small if x > 0 else small - ONE, ONE + small)


def _cbrt(a: Word) -> Word:
    if not a[0]:
        return ZERO
    m, e = _exp(_log(abs(_fixed(a))) // 3)
    return rounded(m if a[0] > 0 else -m, e)


def _of_fixed(function: Callable[..., int]) -> Callable[..., Word]:
    return lambda *words: _word(function(*map(_fixed, words)))


# Under numpy's names.
FUNCTIONS: dict[str, Callable[..., Word]] = {
    "sqrt": sqrt,
    "cbrt": _cbrt,
    "hypot": _of_fixed(lambda x, y: isqrt(x * x + y * y)),
    "power": power,
    "float_power": power,
    "exp": exp,
    "exp2": lambda a: power(_word(2 * ONE), a),
    "expm1": _of_fixed(lambda x: _fixed_exp(x) - ONE),
    "log": _of_fixed(_log),
    "log2": _of_fixed(lambda x: (_log(x) << POINT) // LN2),
    "log10": _of_fixed(lambda x: (_log(x) << POINT) // _log(10 * ONE)),
    "log1p": _of_fixed(lambda x: _log(ONE + x)),
    "logaddexp": _of_fixed(lambda x, y: max(x, y) + _log(ONE + _fixed_exp(-abs(x - y)))),
    "sin": _of_fixed(_sin),
    "cos": _of_fixed(lambda x: _sin(x + PI // 2)),
    "tan": _of_fixed(lambda x: (_sin(x) << POINT) // _sin(x + PI // 2)),
    "arcsin": _of_fixed(lambda x: _angle(x, _cosine_of_arcsin(x))),
    "arccos": _of_fixed(lambda x: _angle(_cosine_of_arcsin(x), x)),
    "arctan": _of_fixed(lambda x: _angle(x, ONE)),
    "arctan2": _of_fixed(_angle),
    "sinh": _of_fixed(lambda x: (_fixed_exp(x) - _fixed_exp(-x)) // 2),
    "cosh": _of_fixed(lambda x: (_fixed_exp(x) + _fixed_exp(-x)) // 2),
    "tanh": lambda a: _tanh(_fixed(a)),
    "arcsinh": _of_fixed(_arcsinh),
    "arccosh": _of_fixed(_arccosh),
    "arctanh": _of_fixed(lambda x: (_log(ONE + x) - _log(ONE - x)) // 2),
    **dict.fromkeys(("radians", "deg2rad"), _of_fixed(lambda x: x * PI // (180 * ONE))),
    **dict.fromkeys(("degrees", "rad2deg"), _of_fixed(lambda x: x * 180 * ONE // PI)),
    "fabs": lambda a: (abs(a[0]), a[1]),
    "copysign": lambda a, b: (-abs(a[0]) if b[0] < 0 else abs(a[0]), a[1]),
    "rint": _of_fixed(lambda x: (x + ONE // 2 - 1 + (x >> POINT & 1)) >> POINT << POINT),  # a tie goes to the even
}
