"""`tml.compile` gives what calling the function gives, or says why it cannot."""

import copy
import decimal
import functools
import importlib
import linecache
import statistics
from pathlib import Path
from random import Random

import pytest

import tml

CASES = Path(__file__).with_name("agreeing.txt").read_text(encoding="utf-8").split("\n#--\n")

PAY = """
    from __future__ import annotations
    from dataclasses import dataclass
    from datetime import date
    from decimal import Decimal

    FLOOR = 4000

    @dataclass
    class Employee:
        name: str
        salary: Decimal
        hired: date
        bonus: int | None

        def is_senior(self):
            return self.hired.year < 2020

    def total(staff: list[Employee], extra=0):
        found = extra
        for each in staff:
            if each.salary > FLOOR and each.is_senior():
                found += each.salary + (each.bonus or 0)
        return found
"""
STAFF = (
    "name,salary,hired,bonus\nAna,4200.50,2019-01-02,\nBo,3900,2018-05-06,7\nCy,5100,2001-01-01,9\n"
)


def refusal(action, *arguments, **named):
    with pytest.raises(tml.Error) as raised:
        action(*arguments, **named)
    return str(raised.value)


@pytest.mark.parametrize("text", CASES, ids=[case.split("\n")[0][2:] for case in CASES])
def test_the_answer_is_that_of_a_call(module, text):
    user = module(text)
    before = copy.deepcopy(user.GIVEN)
    found = tml.compile(user.f).trace(**user.GIVEN).result
    assert before == user.GIVEN
    expected = user.f(**user.GIVEN)
    assert (found, repr(found)) == (expected, repr(expected))


def test_names_from_several_modules(module):
    module("RATE = 2\ndef scale(x):\n    return sum([x]) * RATE\n", "rules")
    user = module("""
        import rules
        from rules import scale as theirs
        RATE = 10
        def sum(x):
            return -x
        def scale(x):
            RATE_2 = 0
            return sum(x) * RATE + rules.RATE + RATE_2
        def f(x):
            return scale(x), theirs(x), rules.scale(x)
    """)
    run = tml.compile(user.f).trace(x=3)
    assert run.result == user.f(3) == (-28, 6, 6)
    assert run.inputs == {"x": 3, "RATE": 10, "RATE_3": 2}


def test_constants_are_inputs_with_the_values_that_they_had(module):
    user = module("""
        from dataclasses import dataclass
        RATES, FEE = {"a": 2}, 1
        @dataclass
        class Row:
            n: int
        def f(row, plus=100):
            return row.n * RATES["a"] + FEE + plus
    """)
    program = tml.compile(user.f)
    user.RATES["a"], user.FEE = 50, 50
    assert program.evaluate(row=user.Row(3)) == 107
    assert program.evaluate(row=user.Row(3), FEE=2, plus=0) == 8
    paths = {cell.path for cell in program.trace(row=user.Row(3)).why().cells}
    assert paths == {"row.n", 'RATES["a"]', "FEE", "plus"}
    assert "the input row has no data" in refusal(program.evaluate)


def test_annotations_read_files_and_frames(module):
    import pandas

    program = tml.compile(module(PAY).total)
    Path("staff.csv").write_text(STAFF)
    run = program.trace(staff="staff.csv")
    assert repr(run.result) == "Decimal('9309.50')"
    assert [(row.file, row.line) for row in run.why().rows] == [("staff.csv", 2), ("staff.csv", 4)]
    assert program.evaluate(staff=pandas.read_csv("staff.csv", dtype=str)) == run.result


def test_a_frame_is_a_list_of_dicts():
    import pandas

    program = tml.compile(lambda rows: [row["n"] * 2 for row in rows])
    assert program.evaluate(rows=pandas.DataFrame({"n": [1, 2]})) == [2, 4]


def test_none_of_the_users_code_runs(module):
    user = module("""
        from dataclasses import dataclass
        @dataclass
        class Row:
            n: "__import__('pathlib').Path('ran').touch()"
            def __post_init__(self):
                self.n += 1
        def f(n: "open('ran', 'w')", rows: list[Row] = []):
            return Row(n)
    """)
    run = tml.compile(user.f).trace(n=1)
    assert (type(run.result), run.result.n, run.why().value.n) == (user.Row, 2, 2)
    assert run.replay(n=5).result.n == 6
    assert not Path("ran").exists()


def test_places_are_the_users_own(module):
    rules = module(
        """
        class Rules:

            def share(x, n):
                if x > 1:
                    return x / n
                return 0
        """,
        "rules",
    )
    user = module(
        "from rules import Rules\nshare = Rules.share\n\nf = lambda x, n: share(x, n) + 1"
    )
    program = tml.compile(user.f)
    assert refusal(program.evaluate, x=2, n=0).startswith(f"{rules.__file__}:5:20: ")
    assert f"for the test on line 4 of {rules.__file__}\n" in str(program.trace(x=1, n=0).why())
    diverged = program.trace(x=1, n=1).replay(x=2).diverged
    assert (diverged["line"], diverged["code"]) == (4, "x > 1")
    other = module("\n\nf = (0, lambda x: 1 + x['k'])[1]", "other")
    assert refusal(tml.compile(other.f).evaluate, x={}).startswith(f"{other.__file__}:1:23: ")


@pytest.mark.parametrize("edit", [("+ 1", "+ 2"), ("+ 1", "+ 1.0"), ("def", "\ndef"), (":", "")])
def test_a_file_that_has_changed(module, edit):
    user = module("def f(x):\n    return x + 1\n")
    Path("pay.py").write_text(Path("pay.py").read_text().replace(*edit))
    assert "f is not what line 1 of" in refusal(tml.compile, user.f)


def test_a_reloaded_file(module):
    user = module("def f(x):\n    return x + 1\n")
    assert linecache.getlines(user.__file__)
    Path("pay.py").write_text("def f(x):\n    return x + 200\n")
    assert tml.compile(importlib.reload(user).f).evaluate(x=1) == 201


@pytest.mark.parametrize(
    ("given", "says"),
    [
        (len, "not the library function len"),
        (copy.deepcopy, "not the library function deepcopy"),
        (Path("x").exists, "not a bound method"),
        (functools.partial(refusal), "not a partial"),
        (functools.cache(refusal), "Compile refusal.__wrapped__"),
        (dict, "not the class dict"),
        ("pay.py", "tml.load takes"),
        (3, "not an object of class int"),
        (eval("lambda x: x"), "the source of <lambda> cannot be found"),
        (lambda *rows: 1, "rows cannot stand for several"),
        (lambda it: it, "it is both a parameter and a name of tml's own"),
    ],
)
def test_what_is_not_a_plain_function(given, says):
    assert says in refusal(tml.compile, given)


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("def f(x):\n    yield x", "pay.py:1:1: f is a generator"),
        ("async def f(x):\n    pass", "is async"),
        ("def f(x):\n    return nothing", "pay.py:2:12: nothing is not defined"),
        ("n = 0\ndef f(x):\n    global n\n    n += x", "may assign n"),
        ("import random\ndef f(x):\n    return random.random()", "pay.py:3:12: random is not"),
        ("from time import time\nf = lambda: time()", "pay.py:2:13: time.time is not supported"),
        ("import pandas as pd\nf = lambda x: pd.isna(x)", "pandas is not supported"),
        ("import pandas\nD = pandas.DataFrame()\nf = lambda: len(D)", "Pass a data frame as an"),
        ("import enum\nclass C(enum.Enum):\n    A = 1\nf = lambda: C.A", "the class C is not"),
        ("import pandas\ndef f(x: pandas.DataFrame): pass", "pay.py:2:7: a data frame arrives"),
        ("import sys\nf = lambda: sys.argv", "sys.argv is not supported"),
        ("class C: pass\nc = C()\nf = lambda: c", "c is an object of class C"),
        ("import functools\ng = functools.cache(abs)\nf = lambda: g(1)", "Take its decorator off"),
        ("def g(): pass\ng.n = 1\nf = lambda: g.n", "g has an attribute n"),
        ("g = lambda x: max(x)\nf = lambda max: g(max)", "max is both a built-in and a parameter"),
        ("L = [abs]\nL.append(L)\nf = lambda: L", "L is made from itself"),
        ("def f(x):\n    del x\n    with x as y, y: pass\n    eval(x)", "pay.py:4:5: "),
        ("A = ([],)\nB = [A, A]\nf = lambda: B[0][0].append(1)", "occurs twice in the input B"),
        ("A = []\nB = [A]\ndef f():\n    A.append(1)\n    return B", "in both the inputs A and B"),
    ],
)
def test_what_a_function_cannot_use(module, text, says):
    assert says in refusal(tml.compile, module(text).f)


@pytest.mark.parametrize(
    "body",
    [
        "rows[0]['n'] = 5",
        "for row in sorted(rows, key=len): row['n'] += 1",
        "other = rows[0]; other |= {'m': 1}",
        "groups = {}; groups[1] = rows[0]; groups[1].clear()",
        "groups = {}; groups.setdefault(1, rows[0]).update(n=2)",
        "rows = rows[0] is rows[1]",
    ],
)
def test_shared_objects_are_refused_where_copies_would_differ(module, body):
    program = tml.compile(module(f"def f(rows):\n    {body}\n    return rows").f)
    row = {"n": 1}
    assert "one dict occurs twice in the input rows" in refusal(program.trace, rows=[row, row])


def test_arguments_that_share_an_object(module):
    program = tml.compile(module("def f(a, b):\n    a.append(1)\n    return len(b)").f)
    both = []
    assert "one list is in both the inputs a and b" in refusal(program.evaluate, a=both, b=both)
    assert "in both" in refusal(program.trace(a=[], b=[]).replay, a=both, b=both)


def test_objects_that_an_input_cannot_stand_for(module):
    text = """
        from dataclasses import dataclass
        @dataclass
        class Row:
            n: int
            def __post_init__(self):
                self.double = self.n * 2
        def f(rows: list[Row]):
            return [row.double for row in rows]
    """
    old, user = module(text), module(text)
    program = tml.compile(user.f)
    assert "double is not a field of Row" in refusal(program.evaluate, rows=[user.Row(1)])
    assert "two classes called Row" in refusal(program.evaluate, rows=[old.Row(1)])
    Path("rows.csv").write_text("n\n1\n")
    assert "skip Row's constructor" in refusal(program.evaluate, rows="rows.csv")
    run = tml.compile(lambda rows: rows[0] == rows[1]).trace(rows=[1, 1])
    assert "no object of this class Row" in refusal(run.replay, rows=[user.Row(1), user.Row(1)])


def test_a_result_that_is_not_data():
    program = tml.compile(lambda rows: [reversed(rows)])
    assert "a result cannot hold an object of class" in refusal(program.evaluate, rows=[1])


def test_another_decimal_context():
    program = tml.compile(lambda x: x / 3)
    with decimal.localcontext(prec=3):
        assert program.evaluate(x=3) == 1
        assert "decimal context" in refusal(program.evaluate, x=decimal.Decimal(1))


def test_a_mean_is_cpythons():
    program = tml.compile(lambda lists: [statistics.mean(each) for each in lists])
    texts = ["0.10", "-0.0", "1E+3", "2.50", "1" * 30, "1E-30", "7", "Infinity", "NaN"]
    exact = [*map(decimal.Decimal, texts), 0, 3, 10**30 + 1, -7]
    random = Random(1)
    lists = [random.choices(exact, k=random.randint(1, 4)) for _ in range(400)]
    lists += [[1, 0.5], [True, 2], [2, 4], [0.1] * 3]
    expected = [repr(statistics.mean(each)) for each in lists]
    assert list(map(repr, program.evaluate(lists=lists))) == expected
    assert "StatisticsError" in refusal(program.evaluate, lists=[[]])
    formula = program.trace(lists=[[1, 2]]).view(tml.EXPRESSION)["it[0]"]
    assert str(formula) == "(lists[0][0] + lists[0][1]) / 2"
