"""The 360's numbers, against an emulator's results, exact fractions and mpmath."""

import math
import operator
import pickle
import random
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from replica.program.arithmetic import MachineError, single
from replica.program.ibm360 import IBM360, Long
from replica.program.ibm360.functions import FUNCTIONS

VECTORS = (Path(__file__).parents[1] / "data" / "ibm360.txt").read_text().splitlines()[1:]
OPERATIONS = operator.add, operator.sub, operator.mul, operator.truediv


def from_hex(text):
    sign, exponent, fraction = int(text, 16) >> 63, int(text[:2], 16) & 127, int(text[2:], 16)
    return Long.of((-1) ** sign * Fraction(fraction, 16**14) * Fraction(16) ** (exponent - 64))


def last_digit(value):
    """The worth of the 14th hexadecimal digit of a fraction."""
    unit = Fraction(16) ** (math.floor(math.log(abs(value), 16)) - 15)
    while abs(value) >= unit * 16**14:
        unit *= 16
    return unit


def longs(least=-30, greatest=30):
    fractions = st.integers(16**13, 16**14 - 1) | st.sampled_from([16**13, 16**14 - 1])
    parts = st.sampled_from([-1, 1]), fractions, st.integers(least, greatest)
    return st.builds(lambda sign, m, e: Long.of(sign * m * Fraction(16) ** (e - 14)), *parts)


def test_the_four_operations_give_what_the_emulator_gave():
    assert len(VECTORS) > 150
    for line in VECTORS:
        a, b, *results = map(from_hex, line.split())
        assert [operation(a, b).word for operation in OPERATIONS] == [each.word for each in results], line


@given(longs(), longs())
def test_products_and_quotients_are_chopped(a, b):
    for operation in operator.mul, operator.truediv:
        exact = operation(a.exact, b.exact)
        assert operation(a, b).exact == int(exact / last_digit(exact)) * last_digit(exact)


@given(longs(-8, 8), longs(-8, 8))
def test_a_sum_keeps_one_guard_digit(a, b):
    guard = max(last_digit(a.exact), last_digit(b.exact)) / 16
    total = (int(a.exact / guard) + int(b.exact / guard)) * guard
    assert (a + b).exact == (b + a).exact == (int(total / last_digit(total)) * last_digit(total) if total else 0)
    assert (a - a).word == (-(a - a)).word == Long.of(-0.0).word


@given(longs(-2, 2), longs(-2, 2))
def test_a_comparison_is_the_sign_of_the_machines_difference(a, b):
    for test in operator.lt, operator.le, operator.eq, operator.ne, operator.gt, operator.ge:
        assert test(a, b) == test((a - b).exact, 0)


@given(longs(-64, 63))
def test_text_and_pickles_lose_no_bit(a):
    assert Long.of(repr(a)).word == pickle.loads(pickle.dumps(a)).word == a.word
    assert float(a) == float(a.exact)


def test_the_ends_of_the_range():
    least, greatest = from_hex("0010000000000000"), from_hex("7FFFFFFFFFFFFFFF")
    assert least and not least / 2 and not Long.of(1e-100) and not Long.of(-1000).exp()
    assert -math.inf < -1e300 < -greatest < greatest < 1e300 and greatest != math.nan
    for failure in lambda: greatest * 2, lambda: greatest / 0, lambda: Long.of(1e76), lambda: Long.of(175).exp():
        with pytest.raises(MachineError, match="IBM 360"):
            failure()
    for undefined in lambda: (-least).sqrt(), lambda: Long.of(0).log(), lambda: Long.of(-2) ** 0.5:
        with pytest.raises(ValueError, match="not defined"):
            undefined()


def test_a_typed_decimal_has_56_bits_and_a_single_has_24():
    assert Long.of(0.9).word == Long.of("0.9").word == from_hex("40E6666666666666").word
    assert Long.of(0.9).exact != Fraction(0.9)
    assert Long.of(0.1).word == from_hex("401999999999999A").word
    assert Long.of(single(-1.2)).word == from_hex("C113333300000000").word
    assert Long.of(math.pi).exact == Fraction(math.pi)
    for k in range(-250, 250):
        assert Long.of(2.0**k).exact == Fraction(2) ** k


TRUE = {
    **{name: getattr(mpmath, name) for name in "sqrt exp expm1 log log10 log1p sin cos tan sinh cosh tanh".split()},
    **{f"arc{name}": getattr(mpmath, f"a{name}") for name in "sin cos tan tan2 sinh cosh tanh".split()},
    **dict.fromkeys(("power", "float_power"), mpmath.power),
    **dict.fromkeys(("radians", "deg2rad"), mpmath.radians),
    **dict.fromkeys(("degrees", "rad2deg"), mpmath.degrees),
    **{"hypot": mpmath.hypot, "fabs": abs, "rint": mpmath.nint, "copysign": lambda a, b: abs(a) * mpmath.sign(b)},
    "cbrt": lambda a: mpmath.sign(a) * mpmath.cbrt(abs(a)),
    "exp2": lambda a: mpmath.power(2, a),
    "log2": lambda a: mpmath.log(a, 2),
    "logaddexp": lambda a, b: max(a, b) + mpmath.log1p(mpmath.exp(-abs(a - b))),
}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_is_the_true_value_rounded(name):
    draw, function = random.Random(name), getattr(np, name)

    def argument():
        size = Fraction(16) ** draw.choice([0, 0, 1, 1, 2, draw.randint(-64, 63)])
        plain = Fraction(draw.randrange(-(16**14), 16**14), 16**14) * size
        return Long.of(draw.choice([plain] * 4 + [draw.randint(1, 9), -3, 1 + Fraction(draw.randint(-9, 9), 2**52)]))

    checked = 0
    with mpmath.workprec(700):
        for _ in range(300):
            arguments = [argument() for _ in range(function.nin)]
            true = TRUE[name](*(mpmath.ldexp(*each.word) for each in arguments))
            if isinstance(true, mpmath.mpf) and 1e-78 < abs(true) < 1e75:
                exact = Fraction(int(mpmath.ldexp(true, 600)), 2**600)
                assert abs(function(*arguments).exact - exact) <= last_digit(exact) / 2, arguments
                checked += 1
    assert checked > 50


def test_exact_values_are_exact():
    one, zero = Long.of(1), Long.of(0)
    assert [one.log(), zero.sin(), zero.arctan(), zero.sqrt(), zero**2, one.arccos()] == [0] * 6
    assert [zero.exp(), zero.cos(), zero**0, one**0.3, Long.of(10).log10()] == [1] * 5
    assert [Long.of(9) ** 0.5, Long.of(-2) ** -3, Long.of(-27).cbrt(), 2 ** Long.of(70)] == [3, -0.125, -3, 2**70]


def test_numpy_adds_and_multiplies_on_the_machine_in_order():
    x = IBM360.array(np.random.default_rng(0).normal(size=40))
    total = squares = Long.of(0)
    for each in x.tolist():
        total, squares = total + each, squares + each * each
    assert (
        np.sum(x).word == x.sum().word == sum(x).word == np.cumsum(x)[-1].word == (np.ones(40) @ x).word == total.word
    )
    assert (x @ x).word == np.dot(x, x).word == squares.word and np.linalg.norm(x).word == squares.sqrt().word
