from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

from replica.cards.printer import edit, records

WRITES = (Path(__file__).parents[1] / "data" / "formats.txt").read_text().split("# ")[1:]


@pytest.mark.parametrize("write", WRITES, ids=lambda write: write.split()[0])
def test_records_are_those_that_gfortran_printed(write):
    head, *expected = write.splitlines()
    name, *values = head.split()
    module, label = name.split(".")
    fortran_format = getattr(import_module(f"replica.program.{module}"), label)
    assert list(records(fortran_format, [float(v) for v in values])) == [line.rstrip() for line in expected]


def test_the_printer_follows_the_thesis_where_it_differs_from_gfortran():
    assert list(records("(D14.7)", [2.09342])) == [" 0.2093420D 01"]  # Table XVII
    assert list(records("(F10.3, F10.3)", [0.130, 112364.449])) == ["     0.130112364.449"]  # Table XV
    assert edit("G15.7", 0.0) == edit("G15.7", -0.0) == "  0.0          "
    assert edit("F10.3", 0.0) == "     0.0  "


def test_values_that_are_not_finite_keep_their_width():
    assert [edit("G10.3", np.float64(v)) for v in ("nan", "-inf")] == ["       NaN", "      -Inf"]


@pytest.mark.parametrize("fortran_format", ["I5", "(I5", "(Q3)", "(I5))", "('no field')"])
def test_a_bad_format_is_refused(fortran_format):
    with pytest.raises(ValueError, match="format"):
        list(records(fortran_format, [1]))
