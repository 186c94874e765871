"""Slices, seals and hidden summands of compiled functions."""

import re
from pathlib import Path

import pytest

import tml
from tml.explorer.contents import contents_of

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

HEAD = """
import statistics
from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal

WEIGHT = 3

@dataclass
class Employee:
    name: str
    dept: str
    salary: int
    bonus: Decimal | None
    days: int | None

def f(staff: list[Employee]):
"""
STAFF = """name,dept,salary,bonus,days
Ana,Sales,42017,101.37,731
Bo,Ops,39029,,
Cy,Sales,51043,-207.71,977
Di,Ops,44059,303.19,613
Ed,Ops,0,411.83,
"""
COLUMNS = ["staff[*].salary", "staff[*].bonus", "staff[*].days"]
SECRETS = ["42017", "39029", "51043", "44059", "101.37", "207.71", "303.19", "411.83", "Ana"]
BY_KEY = "for e in staff:\n        totals[e.dept] {}\n    return dict(totals)"


def proved(module, body):
    user = module(f"{HEAD}    {body}\n")
    Path("staff.csv").write_text(STAFF)
    program = tml.compile(user.f)
    fingerprint = program.seal("my.seal", summable=COLUMNS, staff="staff.csv")
    run = program.trace(staff="staff.csv")
    run.disclose("it", hide=COLUMNS, seal="my.seal").save("proof.json")
    rows = [user.Employee(**row) for row in run.inputs["staff"]]
    return user.f(rows), tml.verify("proof.json", tml.compile(user.f), fingerprint)


@pytest.mark.parametrize(
    "body",
    [
        "return sum([e.salary * WEIGHT for e in staff if e.dept == 'Sales']) / 2",
        "return statistics.mean([e.bonus for e in staff if e.bonus is not None])",
        "totals = {}\n    "
        + BY_KEY.format("= totals.get(e.dept, 0) + e.salary - (0 if e.days is None else e.days)"),
        "totals = defaultdict(Decimal)\n    "
        + BY_KEY.format("+= 0 if e.bonus is None else e.bonus"),
        "t = 0\n    for e in staff:\n        if e.bonus is not None:\n"
        "            t += e.bonus + e.salary\n    return round(t, 1)",
    ],
)
def test_a_total_is_proved_without_its_summands(module, body):
    expected, checked = proved(module, body)
    assert repr(checked.result) == repr(expected)
    assert checked.sums
    assert {row["salary"] for row in checked.inputs["staff"] if row is not tml.HOLE} <= {tml.HOLE}
    text = re.sub("[0-9a-f]{32,}", "", Path("proof.json").read_text())
    assert [each for each in SECRETS if each in text] == []


@pytest.mark.parametrize(
    "body",
    [
        "return sum(e.bonus or 0 for e in staff)",
    ],
)
def test_a_figure_that_needs_a_cell_is_refused(module, body):
    with pytest.raises(tml.Refused, match="which you asked to hide"):
        proved(module, body)


def test_a_slice_has_no_constant_comment_or_file_name(module):
    user = module(
        '''
        from dataclasses import dataclass
        RATES = {"a": 2, "b": 987001}
        @dataclass
        class Row:
            """A private note."""
            n: int = 987002
            LIMIT = 987003
            def unused(self):
                return 987004
        def f(row: Row, plus=987005):
            # A private remark.
            return row.n * RATES["a"], RATES["b"] + plus + Row().n + row.LIMIT
        ''',
        "private_rules",
    )
    program = tml.compile(user.f)
    part = program.trace(row=user.Row(4)).disclose("it[0]")
    part.save("share.json")
    listed = str(contents_of(part._trace))
    assert "RATES" in listed
    for text in (Path("share.json").read_text(), str(part.why("it[0]")), repr(part), listed):
        assert "98700" not in text and "private" not in text
    assert tml.verify("share.json", program).result == (8, tml.HOLE)


BOXES = """
    from dataclasses import dataclass
    @dataclass
    class Box:
        size: int
    def f(boxes):
        return boxes[0] == boxes[1]
"""


def test_classes_that_only_the_data_names_are_the_readers_own(module):
    user = module(BOXES)
    tml.compile(user.f).trace(boxes=[user.Box(1), user.Box(1)]).save("run.json")
    assert tml.verify("run.json", tml.compile(module(BOXES).f)).result is True
    for text in (BOXES.replace("@dataclass", "@dataclass(eq=False)"), BOXES.replace("Box", "Bag")):
        with pytest.raises(tml.Refused, match="not yours"):
            tml.verify("run.json", tml.compile(module(text).f))


def test_a_slice_cannot_leave_out_the_class_of_its_data(module):
    user = module(BOXES.replace("@dataclass", "@dataclass(eq=False)"))
    tml.compile(user.f).trace(boxes=[user.Box(1), user.Box(1)]).save("run.json")
    text = Path("run.json").read_text()
    assert text.count("class Box") == 1
    Path("run.json").write_text(text.replace("class Box", "class Bag"))
    with pytest.raises(tml.Error, match="no class"):
        tml.verify("run.json")
