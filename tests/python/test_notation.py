"""Values, patterns and formulas are written as Python writes them."""

import datetime
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tml.core.shapes import DYNAMIC
from tml.data.dynamic.objects import from_python
from tml.data.json_text import json_text
from tml.data.python_values import to_python
from tml.data.rest import REST
from tml.errors import Error, Source, Span
from tml.languages.python.notation import NOTATION
from tml.machine.values import HOLE
from tml.provenance.formulas import Formula
from tml.provenance.outlines import outline

SCALARS = (
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | st.dates()
    | st.text("ab'\"\\{}\n é") | st.decimals(allow_nan=False)
    | st.datetimes().map(lambda t: t.replace(fold=0))
)  # fmt: skip
KEYS = SCALARS | st.tuples(SCALARS, SCALARS)
DATA = st.recursive(
    SCALARS,
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.lists(inner, max_size=3).map(tuple)
        | st.dictionaries(KEYS, inner, max_size=3)
        | st.dictionaries(st.text("ab ", max_size=2), inner, max_size=3)
        | st.sets(KEYS, max_size=1)
    ),
    max_leaves=8,
)


def read(text):
    return NOTATION.read_pattern(Span(Source("pattern", text), 0, len(text)), DYNAMIC)


@given(DATA)
def test_a_value_is_written_as_its_repr_and_read_back(data):
    value = from_python(data, "x")
    assert NOTATION.text(value) == repr(data)
    assert repr(to_python(value, DYNAMIC)) == repr(data)
    assert NOTATION.text(read(repr(data))) == repr(data)


def test_holes_and_cuts():
    value = from_python([{"a": HOLE}, {1: HOLE, HOLE: 2}, REST], "x")
    assert NOTATION.text(value) == "[{'a': _}, {1: _, _: 2}, *_]"
    assert NOTATION.text(read(NOTATION.text(value))) == NOTATION.text(value)
    assert to_python(value) == [{"a": HOLE}, [(1, HOLE), (HOLE, 2)], REST]
    long = from_python(list(range(1000)), "x")
    assert NOTATION.annotated_text(long, budget=12) == ("[0, 1, 2, 3, ...]", True)
    assert NOTATION.text("a\u3164\x1b") == "'a\\u3164\\x1b'"
    assert NOTATION.text(read("Point(x=1, y=[_])")) == "Point(x=1, y=[_])"


def test_json_has_text_for_keys_and_lists_for_sets():
    data = {("a", 1): {3, 2}, None: Decimal("1.50"), datetime.date(2024, 1, 31): (1,)}
    expected = '{"[\\"a\\", 1]": [2, 3], "null": "1.50", "2024-01-31": [1]}'
    assert json_text(to_python(from_python(data, "x"))) == expected


@pytest.mark.parametrize(
    "text",
    [
        "", "[1", "[1 2]", "x", "f'{1}'", "b'a'", "1j", "'a", "-'a'", "{1: 2, 3}", "{[]: 1}", "1 1",
        "{1: 1, 1.0: 2}", "date(2024, 13, 1)", "Decimal('x')", "P(1)", "[*_, 1]", "[*", "P(", "0_",
        pytest.param("[" * 100_000, id="deep"), pytest.param("-" * 100_000, id="signs"),
    ],
)  # fmt: skip
def test_a_bad_pattern_is_an_error(text):
    with pytest.raises(Error):
        read(text)


def formula(tree):
    if type(tree) is not tuple:
        return Formula(NOTATION, value=tree)
    if tree[0] == "cell":
        return Formula(NOTATION, label=tree[1], value=tree[2])
    name = tree[0] if tree[0] in ("::", "nil", "NONE") else f"py.{tree[0]}"
    return Formula(NOTATION, name, tuple(map(formula, tree[1:])))


A, B, X = ("cell", "a", "5"), ("cell", "b", "6"), ("cell", "x", 0.5)


@pytest.mark.parametrize(
    ("tree", "text"),
    [
        (("+", ("+", 0, ("int", A)), ("int?", B)), "int(a) + int(b)"),
        (("+", ("+", 0, 1), 1), "2"),
        (("-", ("-", ("int", A), 1), 1), "int(a) - 2"),
        (("+", ("+", X, 1), 1), "x + 1 + 1"),
        (("+", X, ("+", X, 1)), "x + (x + 1)"),
        (("**", -2, ("neg", X)), "(-2) ** -x"),
        (("neg", ("+", X, X)), "-(x + x)"),
        (("==", ("<", X, 1), ("not", X)), "(x < 1) == (not x)"),
        (("*", ("in", A, B), 2), "(a in b) * 2"),
        ((".split(maxsplit)?", ("+", A, B), ",", 1), "(a + b).split(',', maxsplit=1)[...]"),
        (("percent", "%.1f", ("::", ("neg", X), ("nil",))), "'%.1f' % (-x)"),
        (("decimal.Decimal", ("re.sub", "x", 0, A, 0, "y")), "Decimal(re.sub('x', 'y', a))"),
        ((".join", " ", ("::", A, ("::", B, ("nil",)))), "' '.join([a, b])"),
        (("@year", ("getitem", A, 0)), "a[0].year"),
        (("slice", A, ("NONE",), -1, ("NONE",)), "a[:-1]"),
        (("datetime.timedelta", 0, 0, 0, 0, 0, X, 0), "timedelta(hours=x)"),
        (("concat", ("+", ("+", "{", ("+", "", "")), A), ("str", 1)), 'f"{{{a}1"'),
        (("math.sqrt", X), "math.sqrt(x)"),
        (("format", X, ".2f"), 'f"{x:.2f}"'),
        (("format", X, A), "format(x, a)"),
        (
            ("concat", '{"', ("str", A), ("concat", " ", ("format", ("repr", X), ">8"))),
            'f"{{\\"{a} {x!r:>8}"',
        ),
    ],
)
def test_formulas(tree, text):
    assert str(formula(tree)) == text


def test_a_long_sum_is_shortened():
    total = 0
    for row in range(50):
        total = ("+", total, ("int", ("cell", f"staff[{row}].salary", "1")))
    expected = "int(staff[0].salary) + ... + int(staff[49].salary)"
    assert outline(formula(total), 80, lambda one: one.label) == expected


def test_highlights_and_words():
    source = Source("p", 'if x1 == "a#\\x41":  # no\n    print(f"{y.z} b", 1.5e-3, None)\n')
    assert [(style, span.text) for style, span in NOTATION.highlights(source)] == [
        ("keyword", "if"), ("constant", '"a#\\x41"'), ("comment", "# no"),
        ("constant", 'f"{y.z} b"'), ("constant", "1.5e-3"), ("constant", "None"),
    ]  # fmt: skip
    assert NOTATION.words(source) == (["a#A", " b"], ["x1", "print", "y", "z"])
