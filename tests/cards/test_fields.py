"""The rules of docs/deck.md for the two numbers of a limits card or a parameter card."""

import re
from pathlib import Path

import pytest

from replica.cards import fields
from replica.cards.card import Card
from replica.cards.control import read_change, read_limits
from replica.errors import InputError


def reading(read, text):
    notes = []
    return read(Card("my.deck", 1, text), notes.append), notes


def test_the_manual_gives_the_rules_of_the_code():
    manual = " ".join((Path(__file__).parents[2] / "docs" / "deck.md").read_text("utf-8").replace("**", "").split())
    rules = re.findall(r"^(\d\. .*)\.$", fields.__doc__, re.M)
    assert len(rules) == 5
    for rule in rules:
        assert rule in re.sub(r" \(`[^`]*`\)", "", manual)


@pytest.mark.parametrize(
    ("read", "text", "numbers"),
    [
        (read_limits, "1000012345", (10000, 12345)),
        (read_limits, "      1000", (0, 1000)),
        (read_limits, "0     1000", (0, 1000)),
        (read_limits, "   20 1000limits", (20, 1000)),
        (read_limits, "   20 1000\t20 sweeps", (20, 1000)),
        (read_limits, "   20      sweeps", (20, 0)),
        (read_change, "   17 2.5", (17, 2.5)),
        (read_change, "    51.0000E-08", (5, 1e-8)),
        (read_change, "   17    .5E 01", (17, 5.0)),
    ],
)
def test_a_card_with_one_reading_is_read_in_silence(read, text, numbers):
    assert reading(read, text) == (numbers, [])


@pytest.mark.parametrize(
    ("read", "text", "numbers", "said"),
    [
        (read_limits, "   20      20 sweeps", (20, 0), "'20 sweeps' is past column 10"),
        (read_limits, "        20 1000 calls", (0, 20), "'1000 calls' is past column 10"),
        (read_limits, "    0      1000 calls", (0, 0), "'1000 calls' is past column 10"),
        (read_limits, "20\tsweeps", (20, 0), "not in its columns"),
        (read_limits, "   20     \t1000", (20, 1000), "not in its columns"),
        (read_change, "    17.5", (1, 7.5), "IPRM = 1, PRM = 7.5"),
        (read_change, "    17 5", (17, 5.0), "not in its columns"),
    ],
)
def test_a_card_with_two_readings_is_noted(read, text, numbers, said):
    read_as, (note,) = reading(read, text)
    assert read_as == numbers and said in note


@pytest.mark.parametrize(
    ("read", "text", "corrected"),
    [
        (read_limits, "20, 1,000", "   20 1000"),
        (read_limits, "        20 1000", "   20 1000"),
        (read_limits, "   20 l000", None),
        (read_limits, "    100", None),
        (read_limits, "201000", None),
        (read_limits, "20 1,5", None),
        (read_limits, "   20      10 000", None),
        (read_limits, "          20 sweeps", None),
        (read_limits, "20 -100000", None),
        (read_change, "17,2,5", "   17       2.5"),
        (read_change, "TZUB=2,5", "   17       2.5"),
        (read_change, "TZUB 2.5 E-3", None),
        (read_change, "17\tNaN", None),
        (read_change, "    51,0E-8", None),
        (read_change, "    5          2.5 x 10^-3", None),
        (read_change, "    5      1E-999", None),
        (read_change, "    0          .5", None),
    ],
)
def test_a_refusal_is_corrected_only_beyond_doubt(read, text, corrected):
    with pytest.raises(InputError) as caught:
        reading(read, text)
    assert (str(caught.value).partition("corrected card:\n    |")[2] or None) == corrected
