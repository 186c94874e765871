"""A stranger's script can do no harm. `fuzzing.py` runs the same searches for longer."""

import pytest

import tml
from tests.python.slices import fuzzing
from tests.python.slices.hostile import SHAPES
from tests.python.slices.kit import forged, verified
from tests.slicefile.kit import HOLE, is_false, is_unreadable
from tml.errors import LimitExceeded


def claim(text):
    return forged(text, HOLE, "disclosure")


def test_mutated_scripts_run_or_are_refused():
    texts = sorted(fuzzing.corpus(), key=len)[:12]  # the short ones are quick to translate
    assert sum([fuzzing.try_mutant(seed, texts) for seed in range(8)]) > 0


@pytest.mark.parametrize("callee", ["sorted", "a.split", "math.log1p"])
def test_library_calls_on_anything_give_a_result_or_an_error(callee):
    assert fuzzing.try_calls(1, 400, callee) > 0


def test_a_library_function_that_is_written_in_line_may_use_a_constant():
    text = "import datetime\nprint(datetime.datetime.fromisocalendar(2024, 1, 1))"
    assert verified(forged(text, ["2024-01-01 00:00:00"])).result[0][:4] == "2024"


def test_the_fuzzer_notices_a_reach_into_the_host():
    with pytest.raises(AssertionError, match=r"staff\.csv"), fuzzing.host_untouched("slice.json"):
        open("private/staff.csv").close()


def test_opening_a_slice_reads_no_file_and_loads_no_codec():
    text = 'with open("staff", encoding="bz2_codec") as f:\n    print(f.read())'
    assert fuzzing.opened(forged(text, ["x"], staff="x"), "slice.json").result == ["x"]


@pytest.mark.parametrize("reading", ["csv.DictReader(f)", "csv.reader(f)", "f", "f.read()"])
def test_a_file_may_be_given_as_anything(reading):
    text = f'import csv\nf = open("staff")\nprint(list({reading}))'
    unit = verified(forged(text, HOLE, "disclosure", staff=HOLE))._trace.unit
    assert fuzzing.try_files(unit) > 0
    assert "is a file" in is_unreadable(forged(text, HOLE, "disclosure", staff=[0.5]))


def test_arguments_that_are_no_list_are_refused():
    content = forged("import sys\nprint(sys.argv)", HOLE, "disclosure", argv={"$set": [1]})
    assert "not of the kind" in is_false(content)


def test_a_syntax_error_opens_no_file():
    for text in ("print(", "break"):
        assert fuzzing.opened(claim(text), "slice.json") is None


@pytest.mark.parametrize("shape", ["signs", "lambda nest", "elifs", "factories"])
def test_a_script_that_nests_without_end_is_unreadable(shape):
    message = is_unreadable(claim(SHAPES[shape](1000)))
    assert "nested too deeply" in message or "by way of itself" in message


def test_work_that_cannot_be_interrupted_is_never_begun():
    for text in (SHAPES["finally"](18), "print(1)\n" * 60_000):
        with pytest.raises(LimitExceeded, match="characters of program text"):
            verified(claim(text))


def test_a_long_translation_is_stopped():
    with pytest.raises(LimitExceeded, match="translation=N"), tml.limited(translation=1):
        verified(claim(SHAPES["arguments"](3000)))
    assert verified(forged("print(1)", ["1"])).result == ["1"]
