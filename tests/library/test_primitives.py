"""Each primitive keeps to its type and its limits, whatever it is given."""

import itertools
import math
import tracemalloc
from datetime import date, datetime
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tml.core.primitives import PRIMITIVES, Failure, total_order
from tml.core.scalars import Char
from tml.errors import LimitExceeded, Source
from tml.languages.ml.syntax import tree
from tml.languages.ml.syntax.parser import parse_type
from tml.limits import limited

SAMPLES = {
    "exn": ["Div"],
    "int": [0, 1, -1, 2, 3, -7, 200, 0xD800, 0x10FFFF, 2**63, -(2**63), 10**400, -(10**400) - 1],
    "real": [0.0, -0.0, 0.5, 1.0, -1.0, -2.5, 3.0, 5e-324, 1e308, -1e308]
    + [math.inf, -math.inf, math.nan],
    "bool": [False, True],
    "char": [Char(c) for c in "aZ0 \0\\ßİ٣😀"],
    "string": [
        "",
        "a",
        "ab c",
        " ~12x",
        "1e999",
        "0x",
        "٣",
        "ınf",
        "\\",
        "\\ud800",
        "\\^",
        "é😀\n",
        "-1.50",
        "2024-02-29",
        "%Y %V%%",
    ],
    "decimal": [Decimal(text) for text in ("0", "0.00", "1", "-2.50", "1E-999", "9" * 1000)],
    "date": [date.min, date(2024, 2, 29), date.max],
    "datetime": [datetime.min, datetime(2024, 1, 31, 12, 30), datetime.max],
}
PYTHON_TYPES = {name: type(values[0]) for name, values in SAMPLES.items()}
NUMBERS = ["int", "real", "decimal"]
ORDERED = [*NUMBERS, "string", "char", "date", "datetime"]
INSTANCES = {"'num": NUMBERS, "'ord": ORDERED, "''a": SAMPLES}
RADIXES = [2, 8, 10, 16]  # all that the library passes


def call(name, *arguments):
    return PRIMITIVES[name].function(*arguments)


def samples(type_):
    if isinstance(type_, tree.RecordType):
        return list(itertools.product(*[samples(field) for _, field in type_.fields]))
    if type_.name == "list":
        items = samples(type_.arguments[0])
        return [[], items[:1], items]
    return SAMPLES[type_.name]


def has_type(value, type_):
    if isinstance(type_, tree.RecordType):
        fields = zip(value, type_.fields, strict=True)
        return type(value) is tuple and all(has_type(part, field) for part, (_, field) in fields)
    if type_.name == "list":
        return type(value) is list and all(has_type(item, type_.arguments[0]) for item in value)
    return type(value) is PYTHON_TYPES[type_.name]


def instances(text):
    for variable, names in INSTANCES.items():
        if variable in text:
            return [text.replace(variable, name) for name in names]
    return [text]


@pytest.mark.parametrize("primitive", PRIMITIVES.values(), ids=PRIMITIVES)
def test_gives_its_type_or_fails_properly(primitive):
    results = 0
    for text in instances(primitive.type):
        type_ = parse_type(Source("type", text))
        cases = samples(type_.parameter)
        if primitive.name in ("Prim.inRadix", "Prim.readInt"):
            cases = itertools.product(RADIXES, samples(type_.parameter.fields[1][1]))
        for case in cases:
            arguments = case if primitive.arity > 1 else (case,)
            assert len(arguments) == primitive.arity
            try:
                with limited(integer=2000, string=2000):
                    result = primitive.function(*arguments)
            except Failure as failure:
                assert failure.name in ("Chr", "Div", "Domain", "Overflow", "Size", "Subscript")
            except LimitExceeded:
                pass
            else:
                assert has_type(result, type_.result), (arguments, result)
                results += 1
    assert results


@pytest.mark.parametrize(
    ("name", "fits", "too_large"),
    [
        ("*", (10**15, -(10**14)), (10**15, -(10**15))),
        ("IntInf.pow", (-10, 29), (-10, 30)),
        ("IntInf.<<", (1, 99), (1, 100)),
        ("Prim.readInt", (10, "000" + "9" * 30), (10, "1" + "0" * 30)),
        ("^", ("a" * 15, "b" * 15), ("a" * 15, "b" * 16)),
        ("concat", (["abc"] * 10,), (["abc"] * 10 + ["d"],)),
        ("implode", ([Char("a")] * 30,), ([Char("a")] * 31,)),
        ("Prim.concatWith", ("-" * 15, [""] * 3), ("-" * 15, ["", "", "a"])),
        ("Prim.padLeft", (Char(" "), 30, "a"), (Char(" "), 31, "a")),
        ("Prim.padRight", (Char(" "), 30, "a"), (Char(" "), 31, "a")),
        ("Int.toString", (10**30 - 1,), (-(10**29),)),
        ("Prim.inRadix", (2, 2**30 - 1), (2, 2**30)),
        ("Prim.fixed", (28, 1.0), (29, 1.0)),
        ("String.toString", ("\n" * 15,), ("\n" * 15 + "a",)),
        ("String.toCString", ("?" * 15,), ("?" * 15 + "a",)),
    ],
)
def test_limits_are_exact(name, fits, too_large):
    unlimited = call(name, *fits)
    with limited(integer=30, string=30):
        assert call(name, *fits) == unlimited
        with pytest.raises(LimitExceeded, match="limit of 30 "):
            call(name, *too_large)


def test_a_refusal_comes_before_the_work():
    text, number = "\0" * 1_000_000, 1 << 3_000_000
    calls = [
        ("*", number, number),
        ("IntInf.pow", 2, 10**400),
        ("IntInf.<<", 1, 10**400),
        ("Prim.inRadix", 2, number),
        ("^", text, text),
        ("concat", [text] * 1000),
        ("Prim.concatWith", text, [""] * 1000),
        ("Prim.padLeft", Char(" "), 10**400, ""),
        ("String.toString", text),
        ("explode", text),
    ]
    tracemalloc.start()
    try:
        for name, *arguments in calls:
            with limited(string=1_500_000, memory=10), pytest.raises(LimitExceeded):
                call(name, *arguments)
        assert tracemalloc.get_traced_memory()[1] < 600_000
    finally:
        tracemalloc.stop()


@given(st.lists(st.floats(), min_size=3, max_size=3))
def test_reals_are_totally_ordered(reals):
    a, b, c = reals
    assert total_order(a, b) == -total_order(b, a)
    assert total_order(a, math.nan) == (0 if math.isnan(a) else -1)
    if total_order(a, b) <= 0 and total_order(b, c) <= 0:
        assert total_order(a, c) <= 0


@given(st.floats())
def test_an_exact_real_reads_back(number):
    text = call("Prim.exact", number)
    assert repr(call("Prim.readReal", text)) == repr([(number, len(text))])


@given(st.integers(), st.sampled_from(RADIXES))
def test_an_integer_reads_back(number, radix):
    text = call("Prim.inRadix", radix, number)
    assert call("Prim.readInt", radix, text) == [(number, len(text))]


@given(st.text())
def test_escaped_text_is_printable_ascii_and_reads_back(text):
    for write, read in (("toString", "readString"), ("toCString", "readCString")):
        escaped = call(f"String.{write}", text)
        assert escaped.isascii() and escaped.isprintable()
        assert call(f"Prim.{read}", escaped) == [text]
