"""What edition 2 adds for reports: its values, what it inspects, and its rows."""

import re
import sqlite3
import statistics
from contextlib import closing
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import accumulate, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tml
from tests.kit import ROOT
from tests.library.test_provenance import ALL, KEYS, NAME_KEYS, cells, roles, trace
from tml.core.primitives import PRIMITIVES
from tml.errors import LimitExceeded
from tml.provenance.rows import rows_in

TYPES = {
    "rows": "(int * int) list",
    "others": "(int * int) list",
    "ints": "int list",
    "reals": "real list",
    "amounts": "decimal list",
    "part": "string",
    "text": "string",
    "percent": "int",
}
rows = st.lists(st.integers(-8, 8), max_size=30).map(lambda keys: [*zip(keys, range(30))])  # noqa: B905
amounts = st.decimals(-(10**6), 10**6, places=2)


@cache
def program(expression, names):
    return tml.parse("".join(f"val {x} : {TYPES[x]} = input;" for x in names) + expression)


def run(expression, **inputs):
    return program(expression, tuple(inputs)).evaluate(**inputs)


def words(letters, longest):
    return ["".join(w) for size in range(longest + 1) for w in product(letters, repeat=size)]


def test_like_agrees_with_sqlite_on_every_short_pattern():
    like = PRIMITIVES["Prim.like"].function
    with closing(sqlite3.connect(":memory:")) as database:
        database.execute("CREATE TABLE t (text)")
        texts = words("ab", 5)
        database.executemany("INSERT INTO t VALUES (?)", [(text,) for text in texts])
        for pattern in words("ab%_", 5):
            found = database.execute("SELECT text FROM t WHERE text LIKE ?", (pattern,))
            assert [(text,) for text in texts if like(pattern, text)] == list(found), pattern


@given(st.text("aA.\\\n😀%%__", max_size=8), st.text("aA.\\\n😀%_", max_size=8))
def test_like_has_two_wildcards_and_minds_case(part, text):
    regex = "".join({"%": ".*", "_": "."}.get(each, re.escape(each)) for each in part)
    assert run("like part text", part=part, text=text) == bool(re.fullmatch(regex, text, re.S))


def test_like_never_backtracks():
    assert run("like part text", part="%a" * 200 + "%b%", text="a" * 5000) is False


def test_like_refuses_too_much_work_before_it_starts():
    with pytest.raises(LimitExceeded, match="steps"):
        run("like part text", part="%" + "a_" * 50_000 + "b%", text="a" * 1_000_000)


@given(st.text("ab😀", max_size=3), st.text("ab😀", max_size=9), st.sampled_from([1, 100]))
def test_index_of(part, text, times):
    part, text = part * times, text * times
    expected = text.index(part) if part in text else None
    assert run("indexOf part text", part=part, text=text) == expected


@given(rows, rows)
def test_semi_and_anti_joins_keep_each_left_row_once_and_in_order(rows, others):
    both = "(semiJoin #1 #1 rows others, antiJoin #1 #1 rows others)"
    assert run(both, rows=rows, others=others) == (
        [row for row in rows if row[0] in dict(others)],
        [row for row in rows if row[0] not in dict(others)],
    )


@pytest.mark.parametrize("step", [1, -1])
def test_they_take_no_quadratic_time(step):
    both = "(count (semiJoin abs abs ints ints), count (antiJoin abs abs ints ints))"
    with tml.limited(steps=200 * 4096 * 12):
        assert run(both, ints=list(range(4096))[::step]) == (4096, 0)


@given(rows)
def test_counts_and_sums(rows):
    keys = [key for key, _ in rows]
    text = """(countIf (fn (k, _) => k > 0) rows, sumBy #1 rows, sumBy (real o #1) rows,
               sumBy (decimal o #1) rows, runningSum (map #1 rows), member (map #1 rows, 3))"""
    total = sum(keys)
    expected = sum(key > 0 for key in keys), total, float(total), Decimal(total)
    assert repr(run(text, rows=rows)) == repr((*expected, [*accumulate(keys)], 3 in keys))


@given(rows.filter(bool))
def test_the_first_best_row_wins(rows):
    expected = tuple(best(rows, key=lambda row: row[0]) for best in (min, max))
    assert run("(minBy #1 rows, maxBy #1 rows)", rows=rows) == expected


@given(st.lists(amounts, min_size=2, max_size=20))
def test_variance_is_a_samples(amounts):
    exact = statistics.variance(map(Fraction, amounts))
    assert abs(Fraction(run("variance amounts", amounts=amounts)) - exact) <= exact / 10**27
    cents = [int(amount * 100) + 10**18 for amount in amounts]
    assert run("variance ints", ints=cents) == pytest.approx(exact * 10**4, rel=1e-15, abs=0)
    reals = [float(amount) + 1e9 for amount in amounts]
    expected = statistics.variance(reals)
    assert run("variance reals", reals=reals) == pytest.approx(expected, rel=1e-13, abs=0)


@given(st.lists(amounts, min_size=2, max_size=20), st.integers(0, 100))
def test_quantiles_interpolate(amounts, percent):
    cuts = statistics.quantiles(map(Fraction, amounts), n=100, method="inclusive")
    exact = [min(amounts), *cuts, max(amounts)][percent]
    text = """(quantile (amounts, decimal percent / 100.0),
               quantile (map Decimal.toReal amounts, real percent / 100.0),
               quantile (map (fn x => round (x * 100.0)) amounts, real percent / 100.0) / 100.0)"""
    found, *near = run(text, amounts=amounts, percent=percent)
    assert found == exact
    assert near == pytest.approx([float(exact)] * 2, abs=1e-7)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("variance [0.1, 0.1, 0.1]", 0.0),
        ("quantile ([7], 0.3)", 7.0),
        ('quantile ([decimal "1.50", 2.00, 4.27], 0.9)', Decimal("3.816")),
        ('runningSum [decimal "0.10", 0.20]', [Decimal("0.10"), Decimal("0.30")]),
        ('map Decimal.fromString ["-1.50", "1,5"]', [Decimal("-1.50"), None]),
        ('Option.map year (Date.fromString "2024-02-29")', 2024),
        ('Option.map DateTime.hour (DateTime.fromString "2024-02-29 13:05")', 13),
    ],
)
def test_values(text, expected):
    assert repr(run(text)) == repr(expected)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("minBy abs []", "Empty"),
        ("maxBy abs []", "Empty"),
        ("variance []", "Empty"),
        ("quantile ([], 0.5)", "Empty"),
        ("variance [1.0]", "two values or more"),
        ('variance [decimal "1"]', "two values or more"),
        *[(f"quantile ([1], {q})", "from 0.0 to 1.0") for q in ("90.0", "~0.1", "0.0 / 0.0")],
        ('formatDate (date "2024-01-31", "YYYY-MM")', 'like "%Y-%m-%d"'),
        ('date "2023-02-29"', "no such day"),
        ('date "2024-01-31 10:00"', "a date has no time"),
        ('datetime "2024-01-31T10:00:00+01:00"', "no time zone"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(tml.Error, match=cause):
        run(text)


VALUES = cells("rows[{}].v", ALL, "control")
XS = cells("xs[{}]", ALL, "control")
EVERY_X, EVERY_ROW = "xs0 xs1 xs2 xs3", "rows0 rows1 rows2 rows3"
IS_B = '(fn r => r.k = "b")'
CASES = [
    ('like "A%" (hd names).name', "it", {"names[0].name": "computed"}, "names0"),
    ('indexOf "s" (hd names).name', "it", {"names[0].name": "computed"}, "names0"),
    ("member (xs, 10)", "it", cells("xs[{}]", [0, 1], "control"), ""),
    (f"countIf {IS_B} rows", "it", KEYS, "rows0 rows2"),
    (
        f"sumBy #v (filter {IS_B} rows)",
        "it",
        KEYS | cells("rows[{}].v", [0, 2], "computed"),
        "rows0 rows2",
    ),
    ("sumBy (fn _ => 1) rows", "it", {}, EVERY_ROW),
    ("sumBy (fn _ => 1) (first 1 rows)", "it", {}, "rows0"),
    ("runningSum xs", "it[0]", {"xs[0]": "copied"}, "xs0"),
    ("runningSum xs", "it[2]", cells("xs[{}]", range(3), "computed"), "xs0 xs1 xs2"),
    ("runningSum (map (fn _ => 1) rows)", "it[1]", {}, "rows0 rows1"),
    ("count (tl (runningSum xs))", "it", {}, "xs1 xs2 xs3"),
    ("(maxBy #v rows).k", "it", VALUES | {"rows[3].k": "copied"}, EVERY_ROW),
    ("minBy #k rows", "it.v", KEYS | {"rows[1].v": "copied"}, EVERY_ROW),
    (
        "semiJoin #k #k rows names",
        "it[0].v",
        NAME_KEYS | {"rows[0].k": "control", "rows[0].v": "copied"},
        "rows0",
    ),
    ("count (semiJoin #k #k rows names)", "it", NAME_KEYS | KEYS, "rows0 rows1 rows2"),
    ("count (antiJoin #k #k rows names)", "it", NAME_KEYS | KEYS, "rows3"),
    *[
        (f"variance (map {convert} xs)", "it", cells("xs[{}]", ALL, "computed"), EVERY_X)
        for convert in ("abs", "real", "decimal")
    ],
    *[
        (
            f"quantile (map {convert} xs, 0.9)",
            "it",
            XS | cells("xs[{}]", [0, 2], "computed"),
            EVERY_X,
        )
        for convert in ("abs", "real", "decimal")
    ],
    ("quantile (xs, 0.0)", "it", XS | {"xs[1]": "computed"}, EVERY_X),
]


@pytest.mark.parametrize(("expression", "at", "expected", "_"), CASES)
def test_the_cells_behind_a_result(expression, at, expected, _):
    assert roles(expression, at) == expected


@pytest.mark.parametrize(("expression", "at", "_", "expected"), CASES)
def test_the_rows_in_a_result(expression, at, _, expected):
    traced = trace(expression)._trace
    path = traced.recording.inputs.parts.path
    groups = rows_in(traced.recording, traced.at(at))
    found = sorted(path(step) for group in groups for step in group.steps)
    assert re.sub(r"[\[\]]", "", " ".join(found)) == expected


@pytest.mark.parametrize(
    "expression",
    [
        "member (xs, 10)",
        "first 2 (runningSum xs)",
        "hd (semiJoin abs abs xs [10])",
        "hd (antiJoin abs abs xs [30])",
    ],
)
def test_the_rest_of_a_list_is_not_needed(expression):
    whole = trace(expression)
    assert whole.obfuscate("xs[2:]").result == whole.result


@pytest.mark.parametrize(("expression", "at", "_", "__"), CASES)
def test_a_disclosure_verifies(expression, at, _, __, tmp_path):
    disclosure = trace(expression).disclose(at)
    disclosure.save(tmp_path / "slice.json")
    assert tml.verify(tmp_path / "slice.json").result == disclosure.result


def test_the_tpch_examples_are_exact():
    assert str(tml.load(ROOT / "examples/tpch_q6.tml").evaluate()) == "826.1053"
    returned = tml.load(ROOT / "examples/tpch_q1.tml").evaluate()[-1]
    assert (str(returned["sum_charge"]), returned["count_order"]) == ("9661.139160", 3)
