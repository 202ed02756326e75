"""Decks as people bring them: the same result as a clean deck, a note, or a refusal that says what to do."""

import re
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from replica import values
from replica.cards import deck as deck_module
from replica.cards import decoding
from replica.cards.deck import read_deck
from replica.cards.writer import job_cards
from replica.errors import InputError
from replica.jobs.linking import link
from replica.program.main import ControlCards

CLEAN = """\
//* A title
//PROBLEM random_matrix N=4 SEED=2
//TABLE IX
//DATA
   1.5  -2.5E-1
    3.       4.
/*
2TTFFFT
   20 1000
    5    1.0E-8
   -1        2.
    0

"""
LINES = CLEAN.splitlines()


def meaning(raw):
    deck = read_deck(raw if isinstance(raw, bytes) else raw.encode(), "my.deck")
    jobs = [(j.controls, j.problem.name, j.problem.options, j.data and j.data.rows) for j in deck.jobs]
    return (jobs, [section.table for section in deck.sections]), deck.notes


def refusal(raw):
    with pytest.raises(InputError) as caught:
        link(read_deck(raw if isinstance(raw, bytes) else raw.encode(), "my.deck"))
    return str(caught.value)


def test_a_clean_deck():
    controls = ControlCards(2, True, True, False, False, False, True, 20, 1000, ((5, 1e-8), (-1, 2.0)))
    job = controls, "random_matrix", {"N": 4, "SEED": 2}, ((1.5, -0.25), (3.0, 4.0))
    assert meaning(CLEAN) == (([job], [9]), [])


IMAGES = "".join(line.ljust(80) for line in LINES)
NUMBERED = [f"{line:72}{10 * number:08}" for number, line in enumerate(LINES, start=1)]
SAME = {
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "bom": CLEAN.encode("utf-8-sig"),
    **{name: CLEAN.encode(name) for name in ("utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "windows-1252": CLEAN.replace("A title", "Müller\u2019s … €").encode("cp1252"),
    "ebcdic images": IMAGES.encode("cp037"),
    "ebcdic lines": CLEAN.replace("\n", "\x85").encode("cp037"),
    "ebcdic numbered": "".join(NUMBERED).encode("cp500"),
    "ascii images": IMAGES,
    "lower case": CLEAN.lower(),
    "upper case": CLEAN.upper(),
    "padded": "\n".join(line.ljust(80) for line in LINES),
    "no-break spaces": CLEAN.replace(" ", "\xa0"),
    "no-break spaces in windows-1252": CLEAN.replace(" ", "\xa0").encode("cp1252"),
    "full-width digits": CLEAN.replace("1.5", "\uff11\uff0e\uff15"),
    "typeset minus": CLEAN.replace("-", "\u2212"),
    "sequence numbers": "\n".join(NUMBERED),
    "named sequence": "\n".join(f"{line:72}ROS{number:05}" for number, line in enumerate(LINES)),
    "remarks": "\n".join(f"{line:36}the 2nd remark, at 3.5" for line in LINES),
    "remarks that start with a number": CLEAN.replace("1000", "1000  20 sweeps"),
    "remarks close by": CLEAN.replace("FT\n", "FT first job\n").replace("1000", "1000 limits"),
    "remarks on data": CLEAN.replace("4.", "4.#hi").replace("E-1", "E-1 1st reading"),
    "a remark that starts with a flag": CLEAN.replace("FT\n", "FT t against y\n"),
    "d exponents": CLEAN.replace("E-", "D-"),
    "exponent without a letter": CLEAN.replace("1.0E-8", " 1.0-8"),
    "blank flags": CLEAN.replace("2TTFFFT", "2TT   T"),
    "blank for the 0 card": CLEAN.replace("    0\n", "\n"),
    "no closing card": CLEAN.rstrip(),
    "many closing cards": CLEAN + "\n\n0\n//* the end\n//\n",
    "dos end of file": CLEAN + "\x1a",
    "dos end of file on the last card": CLEAN.rstrip() + "\x1a",
    "a decimal point anywhere in the field": CLEAN.replace("        2.", "  2.      "),
    "remark cards inside a job": CLEAN.replace("   20", "//* limits\n   20"),
    "data with commas": CLEAN.replace("   1.5  ", "1.5,").replace("    3.       ", "3., "),
    "data with semicolons": CLEAN.replace("   1.5  ", "1.5;").replace("    3.       4.", '"3";"4";'),
    "data with tabs and an empty line": CLEAN.replace("   1.5  ", "\n1.5\t"),
}


@pytest.mark.parametrize("name", SAME)
def test_the_same_deck_in_silence(name):
    assert meaning(SAME[name]) == meaning(CLEAN)


@pytest.mark.parametrize(
    ("clean", "typed", "line", "said"),
    [
        ("   20 1000", "20   1000", 9, "NSWEP = 20, NSAMP = 1000"),
        ("   20 1000", "20 1000", 9, "NSWEP = 20, NSAMP = 1000"),
        ("   20 1000", "  20 1000", 9, "NSWEP = 20, NSAMP = 1000"),
        ("   20 1000", "20\t1000", 9, "NSWEP = 20, NSAMP = 1000"),
        ("   20 1000", "\t20\t1000\tlimits", 9, "NSWEP = 20, NSAMP = 1000"),
        ("   20 1000", "   20 1000    5", 9, "'5' is past column 10"),
        ("    5    1.0E-8", "    51.0E-8", 10, "IPRM = 5, PRM = 1.0E-8"),
        ("    5    1.0E-8", "5 1e-8", 10, "IPRM = 5, PRM = 1e-8"),
        ("   -1        2.", "   -1 2", 11, "IPRM = -1, PRM = 2"),
        ("    0\n", "    0 end\n", 12, "IPRM = 0"),
        ("    0\n\n", "", 8, "ends before this job's closing 0 card"),
        ("//* A title", "\n//* A title", 1, "blank line skipped"),
        ("2TTFFFT", "\n2TTFFFT", 8, "blank line skipped"),
        ("    3.       4.", "3. 4. s 5", 6, "taken as a remark"),
        ("    0\n\n", "    0\n0TFFFFT\n", 13, "ends the deck"),
        ("//DATA\n", "//DATA\n time, height\n", 5, "heading"),
    ],
)
def test_the_plain_reading_is_taken_with_a_note(clean, typed, line, said):
    jobs, notes = meaning(CLEAN.replace(clean, typed))
    assert jobs == meaning(CLEAN)[0]
    assert len(notes) == 1 and notes[0].startswith(f"my.deck, line {line}: ") and said in notes[0]


@pytest.mark.parametrize(
    ("clean", "typed", "line", "corrected"),
    [
        ("//* A title", "A title", 1, "//* A title"),
        ("//* A title", "1976 thesis run", 1, "//* 1976 thesis run"),
        ("//TABLE IX", "TABLE IX", 3, "//TABLE IX"),
        ("2TTFFFT", "  2TTFFFT", 8, "2TTFFFT"),
        ("2TTFFFT", "\t2TTFFFT", 8, "2TTFFFT"),
        ("2TTFFFT", "        2TTFFFT", 8, "2TTFFFT"),
        ("2TTFFFT", "2 T T F F F T", 8, "2TTFFFT"),
        ("2TTFFFT", "2 T T F F F T  reversed", 8, "2TTFFFT"),
        ("2TTFFFT", "2TT FFF T go", 8, "2TTFFFT"),
        ("   20 1000", "   20      1000 calls", 9, "   20 1000"),
        ("   20 1000", "        1000", 9, "    0 1000"),
        ("    5    1.0E-8", "    5          .5 TYLX", 10, "    5        .5"),
        ("    5    1.0E-8", "tzub 5 at most", 10, "   17         5"),
        ("   1.5  -2.5E-1", "1\t0,844", 5, "1       0.844"),
        ("2TTFFFT", "2 TTFFFT", 8, "2TTFFFT"),
        ("2TTFFFT", "2,T,T,F,F,F,T", 8, "2TTFFFT"),
        ("2TTFFFT", "2\tT\tT\tF\tF\tF\tT", 8, "2TTFFFT"),
        ("   20 1000", "20,1000", 9, "   20 1000"),
        ("   20 1000", "   20 1,000", 9, "   20 1000"),
        ("   20 1000", "   20  1000", 9, "   20 1000"),
        ("   20 1000", "   20        1000", 9, "   20 1000"),
        ("   20 1000", "   20 100000", 9, "   2099999"),
        ("    5    1.0E-8", "    5    1,0E-8", 10, "    5      1E-8"),
        ("    5    1.0E-8", "    5     1.0E-8", 10, "    5      1E-8"),
        ("    5    1.0E-8", "    5       1.0E-8", 10, "    5      1E-8"),
        ("    5    1.0E-8", "    5 0.00000001", 10, "    5      1E-8"),
        ("    5    1.0E-8", "    5           1E-8", 10, "    5      1E-8"),
        ("    5    1.0E-8", "TYLX = 1E-8", 10, "    5      1E-8"),
        ("    0\n", "1FFFFFT\n", 12, "    0"),
        ("    0\n\n", "    0\n\n1FFFFFT\n", 13, "//*"),
        ("/*\n2", "2", 7, "/*"),
        ("   1.5  -2.5E-1", "   1,5  -2,5E-1", 5, "   1.5  -2.5E-1"),
        ("   1.5  -2.5E-1", "1,5;-2,5E-1", 5, "1.5;-2.5E-1"),
    ],
)
def test_a_refusal_shows_the_corrected_card(clean, typed, line, corrected):
    message = refusal(CLEAN.replace(clean, typed))
    assert re.match(rf"my.deck, line {line}, columns? \d", message)
    assert message.endswith(f"corrected card:\n    |{corrected}")


@pytest.mark.parametrize(
    ("clean", "typed", "place", "cause"),
    [
        ("2TTFFFT", "4TTFFFT", "line 8, column 1", "no ordering 4"),
        ("2TTFFFT", "3TTFFFT", "line 8, column 1", "random_matrix defines no SWEP3"),
        ("2TTFFFT", "2TTFYFT", "line 8, column 5", "T, F or a blank for PRINT"),
        ("   20 1000", "   2O 1000", "line 9, columns 4-5", "NSWEP, a whole number"),
        ("   20 1000", "  -20 1000", "line 9, columns 1-5", "negative"),
        ("   20 1000", "   20 1_00", "line 9, columns 7-10", "cannot read"),
        ("   20 1000", "   20 1 00", "line 9, columns 9-10", "too many numbers"),
        ("   20 1000\n", "", "line 9", "cannot read '1.0E-8'"),
        ("    5    1.0E-8", "   20    1.0E-8", "line 10, columns 1-5", "no parameter 20"),
        ("    5    1.0E-8", "   -4    1.0E-8", "line 10, columns 1-5", "no parameter -4"),
        ("    5    1.0E-8", "         1.0E-8", "line 10, columns 1-5", "without a parameter"),
        ("    5    1.0E-8", "    1        0.", "line 10, columns 6-15", "TZO"),
        ("    5    1.0E-8", "   16       -2.", "line 10, columns 6-15", "TZUFB"),
        ("    5    1.0E-8", "    7        5.", "line 10, columns 6-15", "TYLC"),
        ("    5    1.0E-8", "   -1       1.5", "line 10, columns 6-15", "whole number"),
        ("    5    1.0E-8", "   -2        2.", "line 10, columns 6-15", "0 (false) or 1 (true)"),
        ("    5    1.0E-8", "    5    1E-999", "line 10, columns 6-15", "out of range"),
        ("    5    1.0E-8", "    5       NaN", "line 10, columns 13-15", "cannot read"),
        ("random_matrix", "rosenbrok", "line 2", "did you mean rosenbrock?"),
        ("random_matrix", "mine.py", "line 2", "--problem"),
        ("N=4", "N=5000", "line 2", "from 1 to 1000"),
        ("N=4", "M=4", "line 2", "no option M"),
        ("N=4", "N=four", "line 2", "whole number"),
        ("N=4 SEED=2", "4", "line 2", "N=3 SEED=1"),
        ("//TABLE IX", "//TABEL IX", "line 3", "did you mean //TABLE?"),
        ("//TABLE IX", "//TABLE IV", "line 3", "V to XVIII"),
        ("    3.       4.", "    3.       4.  5.", "line 6", "expected 2 numbers"),
        ("    3.       4.", "    3.      4.x", "line 6, columns 13-15", "cannot read"),
        ("    3.       4.", "3. 4.0 E+01", "line 6", "cannot read 'E+01'"),
        ("    3.       4.", "3. 4.0 x 10^-3", "line 6", "cannot read"),
        ("    3.       4.", "3. 4. | 5", "line 6", "cannot read"),
        ("   1.5  -2.5E-1\n    3.       4.", "1\t\t3\n2\t5\t", "line 5, columns 2-3", "cell 2 is empty"),
        ("   1.5  -2.5E-1\n    3.       4.", "t=1 y=2", "line 5", "no row begins with a number"),
        ("//DATA\n   1.5  -2.5E-1\n    3.       4.", "//DATA my.csv", "line 4", "opens no file"),
        ("    5    1.0E-8", "    5       1.0 E-3", "line 10", "a blank inside a number"),
        ("    5    1.0E-8", "    5         1/3", "line 10", "cannot read '1/3'"),
        ("    5    1.0E-8", "    1         5%", "line 10", "cannot read '5%'"),
        ("N=4 SEED=2", "N=4 SEED 2 second", "line 2", "expected options"),
        ("    3.       4.", "3.,,4.", "line 6, columns 3-4", "between the separators"),
        ("    0\n\n", "    0\n//DATA\n1 2\n/*\n", "line 13", "no job follows"),
        ("    0\n\n", "//PROBLEM powell\n", "line 12", "closing 0 card"),
    ],
)
def test_a_refusal_names_the_place_and_the_cause(clean, typed, place, cause):
    message = refusal(CLEAN.replace(clean, typed))
    assert message.startswith(f"my.deck, {place}") and cause in message.splitlines()[0]


@pytest.mark.parametrize("cards", ["1  FFFFT", "1      T bput", "1\n  1,000", "1\n10010000", "1\n\n   17     1,000"])
def test_no_correction_is_offered_for_an_unclear_card(cards):
    assert "corrected" not in refusal(cards + "\n\n\n")


@pytest.mark.parametrize("raw", [b"", b"\n\n", b"//* only a remark\n", b"//PROBLEM powell\n"])
def test_a_deck_without_a_job_is_refused(raw):
    assert "no job" in refusal(raw)


def test_the_data_must_suit_the_problem():
    assert "expected 2 numbers" in refusal("//PROBLEM osborne1\n//DATA\n1 2 3\n/*\n1\n\n\n")


def test_a_full_width_data_card_keeps_its_last_number():
    card = "".join(f"{number:10}" for number in range(1, 9))
    assert meaning(f"//DATA\n{card}\n/*\n1\n\n\n")[0][0][0][3] == (tuple(range(1, 9)),)


def test_limits():
    assert len(read_deck(b"1\n\n\n" * deck_module.MAX_JOBS).jobs) == deck_module.MAX_JOBS
    assert "at most 10,000 jobs" in refusal(b"1\n\n\n" * (deck_module.MAX_JOBS + 1))
    assert "at most 100,000 cards" in refusal(b"\n" * (decoding.MAX_CARDS + 1))
    assert "at most 16 MiB" in refusal(b" " * (decoding.MAX_BYTES + 1))


def jobs_or_clear_error(raw):
    try:
        deck = read_deck(raw, "my.deck")
        link(deck)
    except InputError as error:
        assert str(error).startswith("my.deck") and str(error).replace("\n", "").isprintable()
    else:
        assert deck.sections


@given(st.binary(max_size=400))
def test_any_bytes_give_jobs_or_a_clear_error(raw):
    jobs_or_clear_error(raw)


TYPING = st.text('0123456789  \t.,;+-EDTF/*="x²٣\x00\x1b', max_size=18)


@given(st.lists(st.tuples(st.integers(0, len(LINES) - 1), st.integers(0, 16), st.integers(0, 16), TYPING)))
def test_any_mistyping_gives_jobs_or_a_clear_error(slips):
    lines = list(LINES)
    for line, start, length, text in slips[:2]:
        lines[line] = lines[line][:start] + text + lines[line][start + length :]
    jobs_or_clear_error("\n".join(lines).encode())


@st.composite
def changes(draw):
    number = draw(st.sampled_from(sorted(values.NAMES)))
    if number < 0:
        return number, float(draw(st.integers(0, 1)))
    return number, float(f"{draw(st.integers(1, 9999))}e{draw(st.integers(-70, -4))}")


LIMIT = st.integers(0, 99999)
CONTROLS = st.builds(
    ControlCards, st.integers(1, 3), *[st.booleans()] * 6, LIMIT, LIMIT, st.lists(changes()).map(tuple)
)


@given(st.lists(CONTROLS, min_size=1, max_size=3), st.sampled_from(["utf-8", "utf-16", "cp037"]))
def test_a_job_written_as_cards_reads_back_the_same(jobs, encoding):
    text = "\n".join(card for job in jobs for card in job_cards(job))
    assert [job.controls for job in read_deck(text.encode(encoding)).jobs] == jobs


def fortran_iv(field):
    """What the 1976 machine read in a field, blanks being zeros."""
    text = field.lstrip().replace(" ", "0")
    return float(text) if re.fullmatch(r"-?(\d+\.?\d*|\.\d+)(E-?\d+)?", text) else None if text else 0.0


@pytest.mark.parametrize(
    ("above", "first", "second", "end"),
    [
        *(("1\n", first, second, 10) for first in ("5", "20", "100") for second in ("7", "1000", "25000")),
        *(("1\n\n", first, second, 15) for first in ("1", "17") for second in ("2", "12", ".5", "1.5", "1E-2")),
    ],
)
def test_no_spacing_of_two_numbers_is_misread(above, first, second, end):
    for before, between in product(range(12), range(1, 16)):
        card = " " * before + first + " " * between + second
        try:
            deck = read_deck(f"{above}{card}\n\n\n".encode())
        except InputError:
            continue
        controls = deck.jobs[0].controls
        read = controls.changes[0] if end == 15 else (controls.nswep, controls.nsamp)
        assert read == (float(first), float(second)), repr(card)
        if not deck.notes:
            assert read == (fortran_iv(card[:5]), fortran_iv(card.ljust(end)[5:end])), repr(card)
