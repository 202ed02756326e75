"""How a number is spelled on a card."""

import re

# FORTRAN allows D for E, an exponent with only its sign, and a blank for the exponent's plus.
REAL = re.compile(r"([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[ED]([ +-]?\d{1,4})|([+-]\d{1,4}))?", re.I | re.A)
INTEGER = re.compile(r"[+-]?\d+", re.A)
# What follows a number may be its own tail, and no remark: 9.0 E+01, 2.5 x 10^-3.
EXPONENT_APART = re.compile(r"\s*(?:[ED]\s*[+-]?\s*\d+(?!\w)|[x*\xb7\xd7]\s*10)", re.I)
STARTS_A_NUMBER = re.compile(r"[+-]?[.,]?\d")


def plain_real(text: str) -> str:
    """A spelling of `text`, which REAL must match, that Python and fortranformat read alike."""
    match = REAL.fullmatch(text)
    assert match, text
    exponent = match[2] or match[3]
    return f"{match[1]}E{int(exponent)}" if exponent else match[1]
