"""Dynamic values in paths, slices and seals, under a program that gives back its input."""

import datetime
import json
import re
from collections import namedtuple
from decimal import Decimal
from importlib.resources import files
from types import SimpleNamespace

import jsonschema
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tml
from tml.core.inputs import Input
from tml.core.shapes import DYNAMIC
from tml.core.terms import Var, Variable
from tml.data.csv_text import csv_text
from tml.data.dynamic.objects import from_python
from tml.data.rest import REST
from tml.errors import Error
from tml.languages.python.notation import NOTATION
from tml.languages.python.reading import FileShape
from tml.machine.values import HOLE, Node
from tml.provenance.impact import impact
from tml.provenance.load_inputs import load_input
from tml.provenance.row_tables import row_tables
from tml.provenance.selection import Part, parts_of
from tml.provenance.slices import disclose_at, obfuscate
from tml.provenance.trace import Trace
from tml.provenance.why import why
from tml.reports.inventory import inventory
from tml.reports.why import Explanation
from tml.slicefile import strict_json
from tml.slicefile.dynamic_reader import dynamic_claim, dynamic_input
from tml.slicefile.seals import hash_tree
from tml.slicefile.value_reader import UnexpectedJson
from tml.slicefile.value_text import value_text

Point = namedtuple("Point", "x y")
TEXT = st.sampled_from(["a", "b", "a b", "$hole", "$$", "", "0", "items()", '"]\\\0\n', "é\u200b"])
SCALARS = TEXT | st.sampled_from(
    [None, True, 0, -1, 2, 2**70, 0.5, 3.0, 1e22, float("inf"), Decimal("1.50"), Decimal("1E+2"),
     datetime.date(2024, 1, 31), datetime.datetime(2024, 1, 31)]
)  # fmt: skip
KEYS = SCALARS | st.tuples(SCALARS) | st.tuples(SCALARS, SCALARS)


def data_of(leaves):
    return st.recursive(
        leaves,
        lambda inner: (
            st.lists(inner, max_size=3)
            | st.lists(inner, max_size=2).map(tuple)
            | st.lists(inner, min_size=1, max_size=2).map(lambda items: [*items, REST])
            | st.dictionaries(TEXT, inner, max_size=3)
            | st.dictionaries(KEYS, inner, max_size=3)
            | st.builds(Point, inner, inner)
            | st.sets(KEYS, max_size=2)
        ),
        max_leaves=8,
    )


def trace_of(source, shape=DYNAMIC):
    variable = Variable("x")
    declared = Input("x", variable, shape, None)
    unit = SimpleNamespace(
        term=Var(variable, span=None), inputs=(declared,), notation=NOTATION, shape=DYNAMIC,
        definition=None, definitions=(), result_name="it",
    )  # fmt: skip
    return Trace(unit, {"x": load_input(source, declared)})


@given(data_of(SCALARS))
def test_each_part_has_a_path_that_leads_to_it(data):
    trace = trace_of(data)
    recording = trace.recording
    for part in parts_of(Part("x", recording.result, recording.step)):
        assert recording.inputs.parts.path(part.step) == part.path
        if type(part.value) is not Node:
            assert trace.input_at(trace.path(part.path)).parts == [(part.value, part.step)]
            [changed] = impact(trace, part.path)
            assert changed == "it" + part.path[1:] or "()" in part.path


STAFF = [
    {"name": "Ann", "Unit Price": "3", "paid": True},
    {"paid": None, "name": "Bo"},
    {"name": "Cy", "Unit Price": "4", "paid": False, None: ["extra"]},
]
BY_KEY = {2024: 1, ("Sales", 2024): 2, datetime.date(2024, 1, 31): 3, "R&D east": 4, -1: 5}
LINES = ["Sales  10", "Sales tax  2", "Total", "Total 12"]


@pytest.mark.parametrize(
    ("data", "path", "found"),
    [
        (STAFF, "[*].name", ["Ann", "Bo", "Cy"]),
        (STAFF, '[*]["Unit Price"]', ["3", "4"]),
        (STAFF, "[-1][Unit Price]", "4"),
        (STAFF, '[name="Cy"].paid', False),
        (STAFF, '["Unit Price"=3].name', "Ann"),
        (STAFF, "[Unit Price=4,paid=False].name", "Cy"),
        (STAFF, "[paid=None].name", "Bo"),
        ([["a", 1], ("b", 2)], "[0=b][-1]", 2),
        (BY_KEY, "[2024]", 1),
        (BY_KEY, '["Sales", 2024]', 2),
        (BY_KEY, '["2024-01-31"]', 3),
        (BY_KEY, "[R&D east]", 4),
        (BY_KEY, "[-1]", 5),
        (BY_KEY, ".values()[0]", 1),
        (BY_KEY, "[*]", [1, 2, 3, 4, 5]),
        ({"2024": 1, "O'Neil": 2}, "[2024]", 1),
        ({"2024": 1, "O'Neil": 2}, "[O'Neil]", 2),
        ({"a": {"n": 1}, "b": {}, "c": {"n": 2}}, "[*].n", [1, 2]),
        (Point(1, 2), "[1]", 2),
        (LINES, "['tax']", "Sales tax  2"),
        (LINES, "[Total]", "Total"),
    ],
)
def test_paths(data, path, found):
    assert Explanation(trace_of(data), f"it{path}").value == found


@pytest.mark.parametrize(
    ("data", "path", "message"),
    [
        (LINES, '["Sales"]', r"(?s)2 lines of it contain.*it\[1\]  Sales tax"),
        (LINES, '["TAX"]', r"(?s)no line of it contains.*:\n  it\[1\]  Sales tax  2$"),
        (STAFF, "[*].Name", r'(?s)it\[0\] has no \.Name.*Its keys are "name", "Unit'),
        (STAFF, '["name"]', r'Try it\[0\]\["name"\]'),
        (STAFF, "[-4]", "has 3 elements"),
        (BY_KEY, "[2023]", r'Its keys are 2024, \("Sales", 2024\), datetime'),
        (BY_KEY, "[2024].x", r"it\[2024\] has no \.x: it is 1"),
        (BY_KEY, '["a" 1]', "expected the end"),
        ((1, 2), "[2]", "has 2 items"),
        ({"a": 1}, ".keys()[0]", "part of its structure"),
    ],
)
def test_a_path_that_leads_nowhere(data, path, message):
    with pytest.raises(Error, match=message):
        trace_of(data).at(f"it{path}")


def shown(trace):
    return NOTATION.text(trace.input_values["x"].value)


def test_a_column_is_hidden_in_rows_of_every_kind():
    hidden = obfuscate(trace_of(STAFF), ["x[*].name"])
    assert shown(hidden) == re.sub("'(Ann|Bo|Cy)'", "_", repr(STAFF))
    reveals, hides = inventory(hidden)
    assert 'the keys of x[*], at positions 0-2: "name", "Unit Price", "paid", None' in reveals
    assert "x[*][None][*]: 1 cell, at position 2" in reveals
    assert hides == ["x[*].name: all 3 cells"]
    by_key = obfuscate(trace_of({1: "a", 2: "b"}), ["x[2]"])
    assert inventory(by_key) == (
        ["that x has 2 keys", "x.keys()[*]: all 2 cells", "x.values()[*]: 1 cell, at position 0"],
        ["x.values()[*]: 1 cell, at position 1"],
    )


def test_a_hidden_key_cannot_choose_what_to_hide():
    with pytest.raises(Error, match="cannot choose"):
        obfuscate(trace_of({1: 2}), ["x.keys()[*]", "x[1]"])
    with pytest.raises(Error, match="hides some keys"):
        obfuscate(obfuscate(trace_of({1: 2}), ["x.keys()[*]"]), ["x[1]"])


def test_a_disclosure_shows_the_way_to_its_part():
    assert (
        shown(disclose_at(trace_of({1: "a", 2: "b", 3: "c"}), ["it[2]"])) == "{_: _, 2: 'b', **_}"
    )
    assert shown(disclose_at(trace_of([1, 2, 3]), ["it[-2]"])) == "[_, 2, _]"


def test_the_rows_of_a_grid_are_its_lines(tmp_path):
    (tmp_path / "pay.csv").write_text("name,pay\n" + "Ann,1\nBo,2\n" * 10)
    trace = trace_of(tmp_path / "pay.csv", FileShape("rows"))
    assert "column 1 (pay): 20 cells" in str(Explanation(trace, "it[1:][*][1]"))
    [table] = row_tables(trace.recording.inputs, why(trace, "it[2][1]").rows, {})
    assert table[3:7] == ([3], ["x[2]"], ["name", "pay"], [["Bo"], ["2"]])
    assert inventory(obfuscate(trace, ["x[*][1]"]))[1] == ["x[*][1]: all 21 cells"]


@pytest.mark.parametrize(
    ("data", "text"),
    [
        ([{"a": -1, "=b": "=1"}, {"c": [1, 2]}], "a,'=b,c\n-1,'=1,\n,,\"[1, 2]\"\n"),
        ({"x": Decimal("-1.50")}, "key,value\nx,-1.50\n"),
        ([(1, None), [None]], "1,\n,\n"),
        (["a", ""], 'a\n""\n'),
    ],
)
def test_csv(data, text):
    assert csv_text(from_python(data, "x"), DYNAMIC, ",") == text


SCHEMA = json.loads((files("tml.slicefile") / "slice.schema.json").read_text())
VALIDATOR = jsonschema.Draft202012Validator({"$defs": SCHEMA["$defs"], "$ref": "#/$defs/whole"})
WRAPPERS = [lambda x: [x], lambda x: (x,), lambda x: {1: x}, lambda x: Point(x, 1)]


def written(value):
    return "".join(value_text(value, DYNAMIC, "")[0])


@given(data_of(SCALARS | st.just(HOLE)), st.sampled_from([0, 0, 0, 24, 60]), st.randoms())
def test_a_value_comes_back_from_a_file(data, depth, random):
    for _ in range(depth):
        data = random.choice(WRAPPERS)(data)
    value = from_python([data] * random.choice([1, 20]), "x")
    text = written(value)
    obj = strict_json.parse(text.encode())
    assert NOTATION.text(dynamic_input(obj, 2)) == NOTATION.text(value)
    dynamic_claim(obj, value, True, NOTATION, 2)
    if not depth:
        VALIDATOR.validate(json.loads(text)[0])


def digest(value):
    tree = hash_tree.Tree(value, value)
    return tree.digest(hash_tree.salted(b"key", "x", tree.leaves))[0]


ALIKE = [
    1, 1.0, True, "1", Decimal(1), Decimal("1.0"), Decimal(100), Decimal("1E+2"), None, [], (), {},
    set(), [1], (1,), {1}, {"0": 1}, {0: 1}, {"a": 1, "b": 1}, {"b": 1, "a": 1}, {"a,b": 1},
    {"a": 1, "b,": 1}, {"a,b": 1, "": 1}, {"x": 1, "y": 1}, Point(1, 1), (1, 1), 0.0, -0.0,
    {"$tuple": [1]}, {"$hole": True}, "2024-01-31", datetime.date(2024, 1, 31),
]  # fmt: skip


def test_values_that_are_nearly_alike_are_told_apart():
    values = [from_python(each, "x") for each in ALIKE]
    assert len(set(map(digest, values))) == len(values)
    for claimed in values:
        obj = strict_json.parse(written(claimed).encode())
        for value in [value for value in values if value is not claimed]:
            with pytest.raises(UnexpectedJson):
                dynamic_claim(obj, value, False, NOTATION, 2)


@pytest.mark.parametrize(
    "text",
    [
        "2.0", '{"$real": "0.5"}', '{"$real": "2"}', '{"$int": "1"}', '{"$string": "a"}',
        '{"$bool": "true"}', '{"$decimal": "1e+2"}', '{"$decimal": "1E+99999"}', '{"$x": 1}',
        '{"$datetime": "2024-01-31"}', '{"a": 1, "$set": []}', '{"$other": "f"}', '{"$some": 1}',
        '{"$mapping": [["a", 1]]}', '{"$mapping": []}', '{"$mapping": [[1]]}', '{"$set": 1}',
        '{"$mapping": [[1, 1], [true, 2]]}', '{"$set": [[]]}', '{"$set": [{"$rest": true}]}',
        '{"$class": ["dict", {}]}', '{"$class": ["P", {"a b": 1}]}', '{"$part": 1}',
        '{"$tuple": [{"$rest": true}]}', '{"a": {"$rest": true}}', '{"$rest": true}',
        pytest.param(json.dumps({"$tuple": [0] * 1001}), id="long"),
        pytest.param(json.dumps(dict.fromkeys(range(257))), id="wide"),
    ],
)  # fmt: skip
def test_another_spelling_is_refused(text):
    with pytest.raises((UnexpectedJson, Error)):
        dynamic_input(strict_json.parse(text.encode()), 2)


def test_version_1_has_no_dynamic_values():
    with pytest.raises(Error, match="version 1"):
        dynamic_input(1, 1)


def test_an_ml_constructor_is_not_taken_for_a_dynamic_one():
    text = "datatype t = mapping of int | set of int | other of int; [mapping 1, set 2, other 3]"
    assert tml.parse(text).evaluate() == [{"mapping": 1}, {"set": 2}, {"other": 3}]
