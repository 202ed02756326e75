"""How a number is spelled on a card."""

import re

# FORTRAN allows D for E, an exponent with only its sign, and a blank for the exponent's plus.
REAL = re.compile(r"([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[ED]([ +-]?\d{1,4})|([+-]\d{1,4}))?", re.I | re.A)
INTEGER = re.compile(r"[+-]?\d+", re.A)
STARTS_A_NUMBER = re.compile(r"[+-]?[.,]?\d")


def plain_real(text: str) -> str:
    """A spelling of `text`, which REAL must match, that Python and fortranformat read alike."""
    match = REAL.fullmatch(text)
    assert match, text
    exponent = match[2] or match[3]
    return f"{match[1]}E{int(exponent)}" if exponent else match[1]
