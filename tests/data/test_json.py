import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.data.kit import (
    BOOL,
    CHAR,
    INT,
    NATURAL,
    REAL,
    STRING,
    TREE,
    doubled_tree,
    list_of,
    load,
    option,
    read,
    record,
    refusal,
    saved,
    table,
    to_python,
    tuple_of,
    value,
)
from tml.data.json_text import json_text
from tml.data.reading.json_parser import Parser
from tml.data.rest import REST
from tml.errors import LimitExceeded
from tml.limits import limited
from tml.machine.values import HOLE
from tml.recursion import deep_recursion

ROWS = table(a=INT, b=option(STRING))
DATA = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False, allow_infinity=False)
    | st.text('a"\\[]{\x1b\x9b\u202eé', max_size=5),
    lambda inner: st.lists(inner, max_size=3)
    | st.dictionaries(st.text('k"', max_size=2), inner, max_size=3),
    max_leaves=10,
)  # fmt: skip


@pytest.mark.parametrize(
    ("text", "type_"),
    [
        (
            '{"z": [1, "c"], "a": [true, null]}',
            record(z=tuple_of(INT, CHAR), a=list_of(option(BOOL))),
        ),
        ('{"Node": ["Leaf", -1, {"$hole": true}]}', TREE),
        ('{"inr": {"inl": []}}', NATURAL),
        ('[1, {"$hole": true}, {"$rest": true}]', list_of(INT)),
        ('[[1, {"$rest": true}]]', list_of(list_of(INT))),
        ('{"$hole": true}', ROWS),
        (
            '[{"$real": "inf"}, {"$real": "-inf"}, {"$real": "nan"}, -0.0, 1e+100]',
            list_of(option(REAL)),
        ),
        (f"[-{'9' * 5000}]", list_of(INT)),
        ('" \\u001b\\u009b\\u202e\\ud800é"', STRING),
    ],
    ids=range(9),
)
def test_every_form_reads_back(text, type_):
    assert json_text(read(saved(text, "d.json"), type_)) == text


@pytest.mark.parametrize(
    ("name", "text", "lines"),
    [
        ("d.json", '[\n{"a": 1, "b": "x"},\n\n{"A":\n 2.0}\n]', [2, 4]),
        ("d.jsonl", '{"a": 1, "b": "x", "c": 1, "c": 2}\r\n\r\n{"a": "2", "b": null}', [1, 3]),
        ("d.json", '{"a": 1, "b": "x"}\n{"a": 2}\n', [1, 2]),
        ("d.jsonl", '\ufeff[{"a": 1, "b": "x"}, {"a": 2}]', [1, 1]),
    ],
)
def test_tables_and_their_lines(name, text, lines):
    assert read(saved(text, name), ROWS) == [{"a": 1, "b": "x"}, {"a": 2, "b": None}]
    assert list(load(name, ROWS, "x").origin.lines) == lines


def test_a_fault_far_down_a_file_has_its_line():
    text = '{"a": 1, "b": null}\n' * 1700 + '{"a": true, "b": null}\n' + '{"a": 1}\n' * 900
    message = refusal(saved(text, "d.jsonl"), ROWS)
    assert message == "d.jsonl:1701: x[1700].a: expected int, but found true"


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('[{"a": 1, "a": 2}]', 'x[0]: the keys "a" and "a" both match the field a'),
        ('[{"a": 1.5}]', "x[0].a: expected int, but found the number 1.5"),
        ('[{"a": 12345678901234567890.0}]', "loses digits"),
        ('[{"a": 1e999}]', "too large"),
        ('[{"a": null}]', "declare it as int option"),
        ('[{"a": "1,234"}]', "no other separator"),
        ('[{"a": 1, "b": 7}]', "expected string, but found the number 7"),
        ('[{"b": "x"}]', "there is no key for the field a"),
        ('[{"a": 1, "bb": "x"}]', 'no key for the field b\nNearest to b: "bb"'),
        ('[{"$rest": true}, {"a": 1}]', "x[0]"),
        ('{"rows": []}', "declare a record with that field"),
        ('[{"a": 1},\n]', "d.json:2:1: this is not valid JSON"),
        ('[{"a": 1},]', "no comma after the last item"),
        ('[{"a": 1}', "cut short"),
        ("[] []", "extra data"),
        ("// rows\n[]", "no comments"),
        ("[{'a': 1}]", "double quotes"),
        ("```json\n[]\n```", "Markdown"),
        (" ", "d.json is empty"),
    ],
)
def test_faults(text, said):
    assert said in refusal(saved(text, "d.json"), ROWS)


def test_the_integer_limit_applies_to_declared_keys_only():
    with limited(integer=700):
        path = saved(f'{{"a": 1, "b": {"9" * 701}}}', "d.json")
        assert read(path, record(a=INT)) == {"a": 1}
        assert "x.b: this needs more" in refusal(path, record(b=INT), LimitExceeded)


def test_depth_overflows_no_stack_even_where_recursion_is_allowed():
    text = '{"inr": ' * 50_000 + '{"inl": []}' + "}" * 50_000
    with deep_recursion():
        assert json_text(read(saved(text, "d.json"), NATURAL)) == text
        assert "not valid JSON" in refusal(saved('["]\\"]",' * 100_000, "d.json"), ROWS)


@given(DATA)
def test_both_writers_and_the_deep_parser_agree_with_the_json_module(data):
    text = json_text(data)
    assert json.loads(text) == data
    assert text.isprintable()
    assert json_text([data, float("inf")]) == f'[{text}, {{"$real": "inf"}}]'
    deep, _ = Parser("[" * 201 + json.dumps(data, indent=1) + "]" * 201).value(0)
    for _ in range(201):
        [deep] = deep
    assert deep == data


def test_markers_inside_the_callers_own_data():
    assert json_text({"r": (HOLE, [REST])}) == '{"r": [{"$hole": true}, [{"$rest": true}]]}'


def test_sharing_cannot_make_an_endless_output():
    for data in (to_python(value(doubled_tree(80), TREE)), ["x" * 10**6] * 10**3):
        with pytest.raises(LimitExceeded, match="limit"):
            json_text(data)
