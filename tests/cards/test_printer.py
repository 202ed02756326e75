from fractions import Fraction
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

from replica.cards.editing import edit
from replica.cards.printer import records

DATA = Path(__file__).parents[1] / "data"
WRITES = (DATA / "formats.txt").read_text().split("# ")[1:]
EDGES = [line.split("|") for line in (DATA / "rounding.txt").read_text().splitlines()]


@pytest.mark.parametrize("write", WRITES, ids=lambda write: write.split()[0])
def test_records_are_those_that_gfortran_printed(write):
    head, *expected = write.splitlines()
    name, *values = head.split()
    module, label = name.split(".")
    fortran_format = getattr(import_module(f"replica.program.{module}"), label)
    assert list(records(fortran_format, [float(v) for v in values])) == [line.rstrip() for line in expected]


@pytest.mark.parametrize("fortran_format", dict.fromkeys(edge[0] for edge in EDGES))
def test_rounding_and_scale_factors_are_those_of_gfortran(fortran_format):
    for _, values, *expected in (edge for edge in EDGES if edge[0] == fortran_format):
        printed = records(fortran_format, [float(value) for value in values.split()])
        assert list(printed) == [record.replace("D+", "D ") for record in expected], values


def test_copy_prints_a_value_that_rounds_up_to_a_power_of_ten(run_deck):
    assert "\n    17  100.\n" in run_deck("1FFT\n    1\n   17     99.99\n    0\n").out


def test_a_value_is_printed_from_its_exact_ratio():
    class Wide:
        def __float__(self):
            return 0.125

        def as_integer_ratio(self):
            return 2**55 + 1, 2**58

    assert [edit("F5.2", value) for value in (0.125, Wide())] == [" 0.12", " 0.13"]
    assert edit("D26.20", Wide()) == "0.12500000000000000347D 00"
    assert edit("G24.18", 1 - Fraction(1, 2**56)) == "0.999999999999999986    "
    assert edit("G8.1", 0.95) == " 0.9    "  # 0.9499...; gfortran chooses G's form in floating point, and prints 1.
    assert [edit("F5.1", value) for value in (3, np.int64(3), np.float32(3))] == ["  3.0"] * 3


def test_a_field_with_no_room_is_filled_with_asterisks():
    assert list(records("(I2, G4.1, F2.0)", [-10, 0.0, np.nan])) == ["*" * 8]
    assert list(records("(E8.0, -4PE12.4, 6PE12.4)", [1.5, -1.5, 1.5])) == ["*" * 32]


def test_the_printer_follows_the_thesis_where_it_differs_from_gfortran():
    assert list(records("(D14.7)", [2.09342])) == [" 0.2093420D 01"]  # Table XVII
    assert list(records("(F10.3, F10.3)", [0.130, 112364.449])) == ["     0.130112364.449"]  # Table XV
    assert edit("G15.7", 0.0) == edit("G15.7", -0.0) == "  0.0          "
    assert edit("F10.3", 0.0) == "     0.0  "
    assert list(records("(1PE12.4 / E12.4 / 3PE12.4 / E12.4)", [1.5, 0.0] * 2)) == [
        "  1.5000E+00",
        "  0.0",
        "  150.00E-02",
        "    0.0",
    ]


def test_values_that_are_not_finite_keep_their_width():
    assert [edit("G10.3", np.float64(v)) for v in ("nan", "-inf")] == ["       NaN", "      -Inf"]


@pytest.mark.parametrize("fortran_format", ["I5", "(I5", "(Q3)", "(PE12.4)", "(I5))", "('no field')"])
def test_a_bad_format_is_refused(fortran_format):
    with pytest.raises(ValueError, match="format"):
        list(records(fortran_format, [1]))
