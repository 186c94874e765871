"""Every value survives a file exactly, as an input and as a result."""

import json
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tml
from tests.slicefile.kit import (
    HOLE,
    REST,
    forged,
    is_false,
    is_unreadable,
    random_value,
    saved,
    schema,
    written,
)
from tml.languages.ml.shapes import shape_of
from tml.languages.ml.writing.values import ml_text
from tml.provenance.inputs import InputValue as Given
from tml.slicefile.value_text import UNSEEN
from tml.text import printable

TYPES = "datatype 'a tree = Leaf | Node of 'a tree * 'a * 'a tree datatype nat = Z | S of nat "


def identity(type_):
    return tml.parse(f"{TYPES} val x : {type_} = input; x")


def assert_survives(run):
    text = saved(run)
    again = tml.verify("slice.json")
    for name, one in run._trace.input_values.items():
        assert ml_text(again._trace.input_values[name].value) == ml_text(one.value)
    assert ml_text(again._trace.result) == ml_text(run._trace.result)
    assert saved(again, name="again.json") == text
    return text


@pytest.mark.parametrize(
    ("type_", "value", "form"),
    [
        ("int", -(2**53) + 1, -(2**53) + 1),
        ("int", 2**53, {"$int": str(2**53)}),
        ("int", -(10**5000), {"$int": "-1" + "0" * 5000}),
        ("real", 0.1, 0.1),
        ("real", 5e-324, 5e-324),
        ("real", -0.0, {"$real": "-0.0"}),
        ("real", float("-inf"), {"$real": "-inf"}),
        ("real", float("nan"), {"$real": "nan"}),
        ("char", "😀", "😀"),
        ("string", "\0\x7f\u202e\U000e0041é\\ud800", "\0\x7f\u202e\U000e0041é\\ud800"),
        ("unit * bool", ((), True), [[], True]),
        ("int option list", [1, None, tml.HOLE, tml.REST], [1, None, HOLE, REST]),
        ("int tree", {"Node": ("Leaf", 1, "Leaf")}, {"Node": ["Leaf", 1, "Leaf"]}),
        ("{b: int, a: int + string}", {"b": 1, "a": {"inr": "s"}}, {"b": 1, "a": {"inr": "s"}}),
    ],
    ids=lambda each: each if isinstance(each, str) and each.isascii() else "",
)
def test_forms(type_, value, form):
    document = json.loads(assert_survives(identity(type_).trace(x=value)))
    assert document["inputs"] == {"x": form}
    assert document["result"] == form
    schema().validate(document)


@pytest.mark.parametrize(
    ("program", "form"),
    [
        ("val x = [NONE, SOME NONE, SOME (SOME 1)]", [None, {"$some": None}, 1]),
        ("val x = SOME (SOME (NONE : int option))", {"$some": {"$some": None}}),
        ('(fn x => x, Fail "no", Div)', [{"$fn": True}, {"Fail": "no"}, "Div"]),
        ("exception E of int val a = E 1 exception E; (a, E)", [{"E": 1}, "E"]),
    ],
)
def test_results(program, form):
    document = json.loads(assert_survives(tml.parse(program).trace()))
    assert document["result"] == form
    schema().validate(document)


def test_an_option_known_only_not_to_be_empty():
    run = tml.parse("val x = [SOME 1, NONE, SOME 2]; map isSome x").trace().disclose("it[0]")
    assert json.loads(assert_survives(run))["inputs"] == {"x": [{"$some": HOLE}, REST]}


def test_a_function_in_a_disclosure():
    run = tml.parse("val a = 1 val b = 2; (fn x => x + a, b)").trace().disclose("it.1")
    assert json.loads(assert_survives(run))["inputs"] == {"a": 1, "b": HOLE}


@pytest.mark.parametrize(
    "type_",
    [
        "int option option option",
        "mu 'a. 'a option",
        "mu 'a. mu 'b. ('a + 'b) option option",
        "(nat option * string option) list list",
        "{a: real, b: char, c: bool, d: unit, e: int list option} tree",
    ],
)
def test_partial_values_have_one_spelling_each(type_):
    program = identity(type_)
    shape = shape_of(program._unit.type)
    chance = random.Random(1)
    spellings = {}
    for _ in range(15):
        value = random_value(chance, shape, holes=0.15)
        text = assert_survives(program.trace(x=Given(value)))
        assert spellings.setdefault(text, ml_text(value)) == ml_text(value)
    assert len(spellings) > 3


@settings(max_examples=25)
@given(st.text(), st.lists(st.floats()), st.integers() | st.integers(-(2**200), 2**200))
def test_any_text_real_and_integer(text, reals, integer):
    run = identity("string * real list * int").trace(x=(text, reals, integer))
    content = assert_survives(run)
    assert not UNSEEN.search(content)
    assert printable(content) == content.replace("\n", "\\n")
    again = tml.verify("slice.json").result
    assert (again[0], again[2]) == (text, integer)
    assert [each.hex() for each in again[1]] == [each.hex() for each in reals]


@pytest.mark.parametrize("depth", [49, 50, 51, 5_000])
def test_a_deep_value_is_cut_into_parts(depth):
    value = "Z"
    for _ in range(depth):
        value = {"S": value}
    program = identity("nat")
    document = json.loads(assert_survives(program.trace(x=value)))
    assert ("$parts" in document["result"]) == (depth >= 50)
    if depth < 100:
        schema().validate(document)
    fingerprint = program.seal("seal", x=value)
    saved(program.trace(x=value), "seal")
    tml.verify("slice.json", fingerprint=fingerprint)


def test_deep_fields_in_any_order():
    count = "fun n 0 = Z | n k = S (n (k - 1)); {b = n 55, a = n 160}"
    assert_survives(tml.parse(TYPES + count).trace())


def test_parts_are_used_once_each():
    count = "fun n 0 = Z | n k = S (n (k - 1)); n 120"
    document = json.loads(saved(tml.parse(TYPES + count).trace()))
    text = json.dumps(document)
    assert "once each" in is_false(text.replace('{"$part": 2}', '{"$part": 1}'))
    assert "in its part 2" in is_false(text.replace('{"S": "Z"}', '"Z"'))
    document["result"]["$parts"].append("Z")
    assert "every part" in is_false(document)


@pytest.mark.parametrize(
    ("type_", "text"),
    [
        ("int", "1.0"),
        ("int", "true"),
        ("int", '"1"'),
        ("int", str(2**53)),
        ("int", '{"$int": "1"}'),
        ("int", '{"$int": "09007199254740993"}'),
        ("int", '{"$int": "9_007199254740993"}'),
        ("int", '{"$int": "-"}'),
        ("int", '{"$hole": 1}'),
        ("int", '{"$rest": true}'),
        ("real", "0.10000000000000000001"),
        ("real", "1e-999"),
        ("real", "1e999"),
        ("real", "1e99999999999999999999999"),
        ("real", "-0.0"),
        ("real", '{"$real": "1.5"}'),
        ("string", "1e999"),
        ("char", '"ab"'),
        ("int option", '{"$some": 1}'),
        ("int list", '[{"$rest": true}]'),
        ("int list", '[{"$rest": true}, 1]'),
        ("int * int", "[1]"),
        ("{a: int}", '{"a": 1, "b": 2}'),
        ("{a: int, b: int}", '{"a": 1}'),
        ("nat", '"S"'),
        ("nat", '{"Z": 1}'),
        ("nat", '{"$part": 1}'),
        ("nat", '{"$parts": ["Z"]}'),
        ("mu 'a. 'a option", '{"$roll": null}'),
        ("mu 'a. 'a option", "1"),
        ("int -> int", '{"$fn": true}'),
    ],
)
def test_other_spellings_are_refused(type_, text):
    document = forged(f"{TYPES} val x : {type_} = input; (x, 1)", [HOLE, 1], "disclosure", x="?")
    assert "at x" in is_unreadable(json.dumps(document).replace('"?"', text))


def test_json_tools_may_respell_a_file():
    document = forged("val x : real * real = input; x", [2, 1.5], x=[2.0, "?"])
    text = json.dumps(document, indent="\t", sort_keys=True).replace('"?"', "15.0E-1")
    assert tml.verify(written("\ufeff" + text.replace("\n", "\r\n"))).result == (2.0, 1.5)


def test_a_result_too_large_to_write_is_refused():
    program = "fun grow 0 = Leaf | grow n = let val t = grow (n - 1) in Node (t, n, t) end; grow 99"
    run = tml.parse(TYPES + program).trace()
    with pytest.raises(tml.Error, match="in one output"):
        run.save("slice.json")
    saved(run.disclose("it.Node.2"))
    assert tml.verify("slice.json").result == {"Node": (tml.HOLE, 99, tml.HOLE)}
