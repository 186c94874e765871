"""A refused disclosure says what needs the hidden cells, and suggests only what works."""

import shlex

import pytest

import tml

START = """val staff : {dept: string, pay: int} list = input
fun summary (dept, people) = {dept = dept, total = sum (map (fn p => p.pay) people)}
"""
TOTALS = "val totals = map summary (groupBy #dept staff)\n"
SORTED = TOTALS + "val report = sortByDescending #total totals"
STAFF = [{"dept": dept, "pay": pay} for dept, pay in zip("ABAC", [1, 3, 2, 9], strict=True)]
OTHERS = ["staff[0].pay", "staff[2].pay"]


def refused(code, at, hide):
    run = tml.parse(START + code).trace(staff=STAFF)
    with pytest.raises(tml.Refused) as raised:
        run.disclose(*at, hide=hide)
    return run, raised.value


def test_each_hidden_cell_has_its_cause():
    _, refusal = refused(SORTED, ["it[dept=B].total"], ["staff[1].pay", "staff[3].pay"])
    assert refusal.message.splitlines()[1:] == [
        "  staff[1].pay = 3",
        "    copied into the figure",
        "  staff[3].pay = 9",
        "    looked at for the sort on line 4 of program",
    ]
    assert "before the sort" not in refusal.hint


@pytest.mark.parametrize(
    ("code", "at", "suggested"),
    [
        (SORTED, ["it[dept=B].total"], ["totals[dept=B].total"]),
        (SORTED, ["it[0].total"], ["totals[2].total"]),
        (SORTED, ["it[2].total"], ["totals[1].total"]),  # A's total is 3 as well
        (SORTED, ["it[0]", "report[dept=B]"], ["totals[2]", "totals[dept=B]"]),
        (SORTED + "\nval top = {best = first 1 report}", ["it.best[0].total"], ["totals[2].total"]),
    ],
)
def test_the_suggested_path_discloses_the_same_figure(code, at, suggested):
    run, refusal = refused(code, at, OTHERS)
    assert shlex.split(refusal.hint.rpartition(": ")[2])[1::2] == suggested
    part = run.disclose(*suggested, hide=OTHERS)
    assert [part.why(path).value for path in suggested] == [run.why(path).value for path in at]


def test_an_unsorted_list_with_no_name_should_get_one():
    code = "val report = sortByDescending #total (map summary (groupBy #dept staff))"
    _, refusal = refused(code, ["it[dept=B].total"], OTHERS)
    assert "name the list that is sorted on line 3" in refusal.hint
    assert "may not be enough" not in refusal.hint
    filtered = code.replace("staff", "(filter (fn p => p.pay > 0) staff)")
    assert "may not be enough" in refused(filtered, ["it[dept=B].total"], OTHERS)[1].hint


@pytest.mark.parametrize(
    ("code", "at", "hide"),
    [
        (SORTED, "it[0].total", ["staff[0].dept", *OTHERS]),  # the grouping needs it too
        (SORTED + "\nval n = sum (map #total (first 1 report))", "it", ["staff[*].pay"]),
        ("val report = [(hd (sortBy #pay (rev staff))).dept]", "it[0]", OTHERS),
    ],
)
def test_nothing_is_suggested_that_would_be_refused_too(code, at, hide):
    assert "before the sort" not in refused(code, [at], hide)[1].hint


def test_a_pattern_is_refused_with_its_cause():
    run = tml.parse(START + SORTED).trace(staff=STAFF)
    with pytest.raises(tml.Refused, match="looked at for the sort on line 4"):
        run.disclose(pattern="[?, _, _]", hide=OTHERS)
