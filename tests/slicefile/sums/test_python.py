"""Sums in compiled functions and in scripts, whose cells have no declared type."""

import json
import re
from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

import pytest

import tml
from tests.slicefile.kit import is_false, schema
from tests.slicefile.sums.kit import PAY, SALARIES, proved, refusal, sealed


@dataclass
class Employee:
    dept: str
    salary: Decimal


def by_dept(staff: list[Employee]):
    totals = defaultdict(int)
    for one in staff:
        totals[one.dept] += one.salary
    return {dept: f"{total:,}" for dept, total in totals.items()}


def total(staff):
    return sum(row["salary"] for row in staff if row["salary"] is not None)


def third(staff):
    """The last product rounds, so the sum is opened before it."""
    return sum(row["salary"] * Decimal("1.075") - 5 for row in staff) * (Decimal(1) / 3)


def scaled(staff):
    return sum(row["salary"] * 1.1 for row in staff)


def rows(*salaries):
    return [{"salary": salary} for salary in salaries]


def test_a_function_on_a_file():
    compiled = tml.compile(by_dept)
    run = proved(compiled, SALARIES, staff="staff.csv")
    assert run.result == {"Research": "369,750", "Sales": "172,250", "Support": "141,850"}
    assert [len(one.cells) for one in run.sums] == [4, 3, 3]
    tml.verify("slice.json", compiled, json.loads(Path("seal").read_text())["fingerprint"])
    assert "staff[1].salary is hidden, but counted" in str(run.why('it["Sales"]'))
    text = Path("slice.json").read_text()
    schema().validate(json.loads(text))
    assert "52300" not in re.sub("[0-9a-f]{32,}", "", text)
    assert "sum 2 is not" in is_false(
        text.replace("172250", "172251").replace("172,250", "172,251")
    )
    assert "seal" in is_false(text.replace('{"$summed": "0"}', '{"$summed": 0}'))


def test_decimals_that_round_or_have_an_exponent():
    staff = rows(*map(Decimal, ["1E+3", "-0.0", "2.25"]))
    run = proved(tml.compile(third), SALARIES, staff=staff)
    assert repr(run.result) == repr(third(staff))
    assert len(run.sums) == 1 and run.inputs == {"staff": rows(*[tml.HOLE] * 3)}


def is_positive(staff):
    return sum(row["salary"] for row in staff) > 0


def test_a_sum_that_python_rounds_is_refused():
    compiled, vast = tml.compile(is_positive), Decimal(10**28)
    for cells in [vast, Decimal(1), -vast], [vast, Decimal(6)]:
        assert "Python rounds it" in refusal(proved, compiled, SALARIES, staff=rows(*cells))
    [opened] = proved(compiled, SALARIES, staff=rows(vast / 10, Decimal(6))).sums
    assert opened.value == 10**27 + 6


def test_the_reader_is_told_that_decimals_could_round(cli):
    for kind in int, Decimal:
        proved(tml.compile(total), SALARIES, staff=rows(*map(kind, PAY)))
        for flags in [], ["--json"]:
            assert ("over 13 digits" in cli("verify", "slice.json", *flags)[1]) == (kind is Decimal)


def test_none_is_shown_with_a_warning():
    run = sealed(tml.compile(total), 'staff[*]["salary"]', staff=rows(3, None, 4))
    with pytest.warns(UserWarning) as caught:
        run.disclose("it", hide=SALARIES, seal="seal").save("slice.json")
    assert "cells of staff[*].salary are empty" in str(caught[0].message)
    assert tml.verify("slice.json").inputs == {"staff": rows(tml.HOLE, None, tml.HOLE)}


def amounts(pay):
    return sum(pay.values()) if isinstance(pay, dict) else sum(amount for _, amount in pay)


@pytest.mark.parametrize(
    ("path", "pay"),
    [("pay[*]", {"a": 5, "b c": 7}), ("pay[*]", {1: 5, 2: 7}), ("pay[*][1]", [("a", 5), ("b", 7)])],
)
def test_dicts_and_tuples(path, pay):
    run = proved(tml.compile(amounts), path, pay=pay)
    assert (run.result, len(run.sums[0].cells)) == (12, 2)


def test_a_float_is_no_known_multiple():
    assert '"] * 1.1`' in refusal(proved, tml.compile(scaled), SALARIES, staff=rows(*PAY))


def test_what_cannot_be_summable():
    compiled = tml.compile(total)
    for staff, message in [
        (rows(1.5), "Declare it as Decimal"),
        (rows("1"), "Declare the field as int or Decimal"),
        (rows(True), "has a bool"),
        (rows(1, Decimal(2)), "both ints and decimals"),
        (rows(Decimal("NaN")), "a NaN or an infinity"),
        (rows([1]), "holds more than a number"),
        ([{"wage": 1}], "there is no cell at"),
    ]:
        with pytest.raises(tml.Error, match=message):
            compiled.seal("seal", summable=SALARIES, staff=staff)


def test_scripts(cli):
    Path("text.py").write_text(
        "import csv\nprint(sum(int(r['salary']) for r in csv.DictReader(open('staff.csv'))))"
    )
    status, _, message = cli("seal", "text.py", "--summable", SALARIES, "-o", "seal")
    assert status == 1 and "has text" in message and "tml.compile" in message
    Path("staff.json").write_text(json.dumps(rows(*PAY)))
    Path("amounts.py").write_text(
        "import json\nprint(sum(r['salary'] for r in json.load(open('staff.json'))))"
    )
    assert proved(tml.load("amounts.py"), SALARIES).result == [str(sum(PAY))]
