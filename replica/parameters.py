"""The program's 22 parameters: their card numbers, and the values that make sense for each."""

from .errors import InputError
from .program.common import KKPRM, PPRM

NAMES = dict(enumerate(PPRM, start=1)) | {-number: name for number, name in enumerate(KKPRM, start=1)}
NUMBERS = {name: number for number, name in NAMES.items()}

# The range of the IBM 360. Inside it, the product of two steps neither vanishes nor overflows.
LEAST, GREATEST = 5.4e-79, 7.2e75
MAX_RETRIES = 1000
MAX_VARIABLES = 1000


def check_value(name: str, value: float) -> None:
    """Raise InputError unless `value` makes sense for the parameter `name`."""
    if name == "n3":
        good, wanted = value in range(MAX_RETRIES + 1), f"a whole number of retries from 0 to {MAX_RETRIES}"
    elif name in ("k5", "kr"):
        good, wanted = value in (0, 1), "0 (false) or 1 (true)"
    elif name == "tzo":
        good, wanted = LEAST <= abs(value) <= GREATEST, "a fraction of x other than 0"
    elif name == "tolx":
        good, wanted = 0 <= value <= GREATEST, "a tolerance of 0 or more"
    elif name in ("smalx", "smaly", "tzlf"):  # these keep divisors from zero
        good, wanted = LEAST <= value <= 1, f"a lower limit from {LEAST} to 1"
    elif name.startswith("tzu"):
        good, wanted = LEAST <= value <= GREATEST, f"an upper limit from {LEAST} to {GREATEST}"
    else:
        good, wanted = 0 <= value <= 1, "a lower limit from 0 to 1"
    if not good:
        raise InputError(f"{name.upper()} (parameter {NUMBERS[name]}) must be {wanted}, not {value:g}")
