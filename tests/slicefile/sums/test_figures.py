"""Which figures can be proved with their cells hidden, and which are refused."""

from decimal import Decimal
from fractions import Fraction
from itertools import product
from pathlib import Path
from random import Random

import pytest

import tml
from tests.slicefile.kit import HOLE, payroll
from tests.slicefile.sums.kit import PAY, SALARIES, of_list, proved, refusal, save, sealed

STAFF = "val staff : {dept: string, hours: int, salary: int, bonus: decimal option} list = input "
ROWS = [
    {"dept": dept, "hours": hours, "salary": salary, "bonus": bonus and Decimal(bonus)}
    for dept, hours, salary, bonus in [
        ("a", 40, 52311, "10.25"),
        ("b", 32, 61753, None),
        ("a", 20, 58207, "7.75"),
        ("b", 40, 43901, "-3.10"),
        ("a", 16, 97259, None),
    ]
]
PAY_OF = "fun pay rows = sum (map (fn p => p.salary) rows) "
ABCD = "case xs of [a, b, c, d] =>"
GROUPS = "groupBy (fn p => p.dept) staff"


@pytest.mark.parametrize(
    ("expression", "sums"),
    [
        ("pay staff", 1),
        ("mean (map (fn p => p.salary) staff)", 1),
        (f"map (fn (_, g) => real (pay g) / real (pay staff)) ({GROUPS})", 3),
        ("sumBy (fn p => p.hours * p.salary) staff div sumBy (fn p => p.hours) staff", 1),
        ('sumBy (fn p => decimal p.salary * decimal "1.075" + decimal 5) staff', 1),
        ("foldl (fn (p, left) => left - p.salary) 1000000 staff", 1),
        ("sumBy (fn p => ~ p.salary * pay staff) staff", 2),
        ("if pay staff > 300000 then 1 else 0", 1),
        (f"sort (map (fn (dept, g) => (pay g, dept)) ({GROUPS}))", 2),
        (f"map #1 (groupBy (fn t => t) (map (fn (_, g) => pay g) ({GROUPS})))", 2),
        (f"sum (map (fn (_, g) => pay g) ({GROUPS}))", 1),
        ("(100 div pay staff) handle Div => 7", 1),
        ("Int.toString (pay staff)", 1),
        ("sum (somes (map (fn p => p.bonus) staff))", 1),
        ("sumBy (fn p => decimal p.salary + getOpt (p.bonus, decimal 0)) staff", 1),
        ("pay staff - pay staff + 0 * (hd staff).salary", 0),
        ("#1 (pay staff, (hd staff).salary > 0, pay (tl staff))", 1),
    ],
)
def test_figures_of_sums(expression, sums):
    source = f"{STAFF} {PAY_OF} val it = {expression}"
    run = proved(source, [SALARIES, "staff[*].bonus"], staff=ROWS)
    assert repr(run.result) == repr(tml.parse(source).evaluate(staff=ROWS))
    assert len(run.sums) == sums
    shown = [row[key] for row in run.inputs["staff"] for key in ("salary", "bonus")]
    assert set(shown) <= {tml.HOLE, None}


@pytest.mark.parametrize("xs", [[0, 0], [5, -5], [-7, -8, 0], [10**30 - 1, 1 - 10**30, 10**29]])
def test_zero_negative_and_vast_cells(xs):
    assert of_list("sum xs", xs).result == sum(xs)
    assert of_list("hd xs - sum (tl xs)", xs).result == xs[0] - sum(xs[1:])


def test_a_table_that_is_read_a_column_at_a_time():
    rows = [row | {"hours": hours} for hours in range(8) for row in ROWS]
    source = STAFF + "val it = sumBy (fn p => p.hours * p.salary) staff"
    run = proved(source, SALARIES, staff=rows)
    assert run.result == 28 * sum(row["salary"] for row in ROWS) and len(run.sums[0].cells) == 35


def test_a_decimal_sum_has_its_columns_places():
    xs = list(map(Decimal, ["0.125", "10.5", "3"]))
    assert str(of_list("sum (tl xs)", xs, "decimal").result) == "13.500"
    assert of_list("Decimal.toString (roundTo (sum (tl xs), 1))", xs, "decimal").result == "13.5"
    message = refusal(of_list, "Decimal.toString (sum (tl xs))", xs, "decimal")
    assert "depends on how many digits" in message


@pytest.mark.parametrize(
    ("expression", "cause"),
    [
        ("hd xs", "the figure has no other hidden cell in it, so it would show xs[0]"),
        ("3 * hd xs + 1", "no other hidden cell"),
        ("sum xs - sum (tl xs)", "no other hidden cell"),
        ("sum (filter (fn x => x > 0) xs)", "xs[0] is needed by itself, for `x > 0` on line 1"),
        ("median xs", "for `median xs`"),
        ("sum (map (fn x => x div 12) xs)", "for `x div 12`"),
        ("sum (map (fn x => x * x) xs)", "for `x * x`"),
        ("sum (map real xs)", "needed by itself"),
        ("count (distinct xs)", "for `distinct xs`"),
        ("(sum xs, sum (tl xs))", "xs[0] would follow from 2 sums that it opens"),
        ("(sum xs, sum (tl xs) > 0)", "one of 3 cells, for `sum (tl xs) > 0`"),
        ("case xs of a :: b :: c :: _ => (a + b, b + c, a + c)", "would follow from 3 sums"),
        ("tl (runningSum xs)", "xs[2] would follow"),
        ("1000000 * hd xs + sum (tl xs)", "xs[0] could be read off a sum of 4 cells"),
        ("hd xs + 1000000 * sum (tl xs)", "xs[0] could be read off"),
        (f"{ABCD} 1000000000000 * (a + b) + 1000000 * c + d + d", "could be read off a sum"),
        (f"{ABCD} (1000000 * (a + b) + c + d, a + b + c)", "xs[2] could be read off 2 sums"),
        (f"{ABCD} 1083713 * (a + b + c) + 857131 * d", "xs[3] could be read off a sum"),
        ("sum xs * IntInf.pow (10, 40)", "too long for a seal to prove"),
    ],
)
def test_refusals_name_their_cause_and_no_cell(expression, cause):
    message = refusal(of_list, expression)
    assert cause in message
    assert not any(str(cell) in message for cell in PAY)


def test_middle_digits():
    expression = "case xs of [a, b, c, d, e] => 1000000000000 * (a + b) + 1000000 * c + d + e"
    assert "xs[2] could be read off" in refusal(of_list, expression, [*PAY, 77777])


def test_a_total_beside_a_converted_total():
    rates = [1083713, 857131, 1000000]
    converted = sum(map(int.__mul__, rates, PAY))
    gap = converted - rates[2] * sum(PAY[:3])
    assert [a for a in range(120000) if (gap - 83713 * a) % 142869 == 0] == [PAY[0]]
    weighted = f"sum (ListPair.map op* (xs, {rates * 2}))"
    assert of_list(weighted, PAY[:3]).result == converted
    assert "could be read off 2 sums" in refusal(of_list, f"(sum xs, {weighted})", PAY[:3])
    assert len(of_list(f"(sum xs, {weighted})", [*PAY, 77777, 41234]).sums) == 2


def test_totals_that_differ_by_a_row_of_several_hidden_cells():
    source = "val s : {a: int, b: int} list = input val pay = sumBy (fn p => p.a + 2 * p.b)"
    hide, rows = ["s[*].a", "s[*].b"], [{"a": a, "b": 100} for a in PAY]

    def cautions(others):
        run = sealed(f"{source} val it = (pay s, pay ({others}))", hide, s=rows)
        with pytest.warns(UserWarning) as caught:
            run.disclose("it", hide=hide, seal="seal").save("slice.json")
        return " ".join(str(one.message) for one in caught)

    assert "all in the row of s[0].a" in cautions("tl s")
    assert "row" not in cautions("tl (tl s)")


def test_running_totals_are_refused_before_they_are_all_listed(monkeypatch):
    from tml.provenance.sums.openings import Senders

    listed, sum_in = [], Senders.sum_in
    monkeypatch.setattr(Senders, "sum_in", lambda *both: listed.append(1) or sum_in(*both))
    assert "would follow" in refusal(of_list, "tl (runningSum xs)", list(range(400)))
    assert len(listed) < 100


def rank(rows):
    rows, found = [list(map(Fraction, row)) for row in rows], 0
    for column in range(len(rows[0])):
        if pivot := next((row for row in rows if row[column]), None):
            rows.remove(pivot)
            scale = [row[column] / pivot[column] for row in rows]
            rows = [
                [a - k * b for a, b in zip(row, pivot, strict=True)]
                for row, k in zip(rows, scale, strict=True)
            ]
            found += 1
    return found


def test_it_refuses_just_the_sums_that_fix_a_cell():
    random, outcomes = Random(0), []
    program = tml.parse(
        "val xs : int list = input val ws : int list list = input"
        " val it = map (fn w => sum (ListPair.map op* (w, xs))) ws"
    )
    for count, _ in product((2, 3), range(12)):
        ws = [random.choices((0, 0, 1, 1, 1, -1, 2), k=4) for _ in range(count)]
        units = [[int(at == cell) for at in range(4)] for cell in range(4)]
        fixed = [cell for cell in range(4) if rank([*ws, units[cell]]) == rank(ws)]
        outcomes.append(bool(fixed))
        if fixed:
            assert f"needs xs[{fixed[0]}]" in refusal(proved, program, "xs[*]", xs=PAY, ws=ws)
        else:
            totals = [sum(map(int.__mul__, w, PAY)) for w in ws]
            assert proved(program, "xs[*]", xs=PAY, ws=ws).result == totals
    assert 4 < sum(outcomes) < 20


def test_a_revealed_cell_counts_for_nothing_in_a_group():
    run = sealed(payroll(), SALARIES)
    at = 'it[dept="Sales"].total'
    assert "no other hidden cell" in refusal(run.disclose, at, hide="staff[2].salary", seal="seal")
    save(run.disclose(at, hide=["staff[2].salary", "staff[6].salary"], seal="seal"))
    opened = tml.verify("slice.json")
    assert opened.inputs["staff"][1]["salary"] == 52300
    assert opened.sums == [(119950, {"staff[2].salary": 1, "staff[6].salary": 1})]


@pytest.mark.parametrize("file", ["staff.csv", "staff.json"])
def test_a_file_that_is_read_twice_has_each_cell_once(file):
    Path("staff.json").write_text(str([{"salary": pay} for pay in PAY]).replace("'", '"'))
    source = f'val a : {{salary: int}} list = input "{file}" {PAY_OF}'
    source += f'val b : {{salary: decimal}} list = input "{file}" val it = '

    def attempt(expression, summable=("a[*].salary", "b[*].salary")):
        return sealed(source + expression, summable).disclose("it", hide="a[*].salary", seal="seal")

    rest = "sumBy (fn p => p.salary) (tl b)"
    for expression in f"(pay a, {rest})", f"decimal (pay a) - {rest}":
        assert "needs a[0].salary" in refusal(attempt, expression)
    digits = "decimal (pay (tl a) + 1000000 * (hd a).salary) + decimal 1000000 * (hd b).salary"
    assert "a[0].salary could be read off" in refusal(attempt, digits)
    assert len(attempt(f"(pay (tl a), {rest})").sums) == 2
    assert "needs b[1].salary" in refusal(attempt, f"(pay a, {rest})", ["a[*].salary"])


def test_a_slice_file_has_forgotten_that_a_file_was_read_twice():
    source = f'val a : {{salary: int}} list = input "staff.csv" {PAY_OF}'
    source += 'val b : {salary: int} list = input "staff.csv" val it = (pay a, pay (tl b))'
    hide = ["a[*].salary", "b[*].salary"]

    def cautions(**inputs):
        sealed(source, hide, **inputs).save("whole.json", "seal")
        with pytest.warns(UserWarning) as caught:
            tml.verify("whole.json").disclose("it", hide=hide, seal="seal").save("slice.json")
        return " ".join(str(one.message) for one in caught)

    assert "b[*].salary seems to repeat a[*].salary" in cautions()
    assert "repeat" not in cautions(b=[{"salary": pay} for pay in PAY])
    with pytest.warns(UserWarning) as caught:
        tml.verify("slice.json").disclose("it", hide="a[*].salary").save("again.json")
    assert not any("is revealed" in str(one.message) for one in caught)


def test_readings_that_do_not_line_up():
    Path("pay.json").write_text(str(PAY[:2]))
    source = 'val a : int list = input "pay.json" val b : int * int = input "pay.json"'
    run = sealed(source + " val it = sum a - #1 b", ["a[*]", "b.1"])
    assert "in different ways" in refusal(run.disclose, "it", hide="a[*]", seal="seal")


def test_other_hidden_cells_are_refused_as_ever():
    run = sealed(payroll(), SALARIES)
    message = refusal(run.disclose, "it[1].total", hide="staff[*]", seal="seal")
    assert "needs staff[0].dept" in message and "salary" not in message
    assert "made with --summable" in refusal(run.disclose, "it[1].total", hide=SALARIES)
    source = STAFF + "val it = count (somes (map (fn p => p.bonus) staff))"
    assert "needs staff[0].bonus" in refusal(proved, source, "staff[*].bonus", staff=ROWS)


def test_single_cells_nested_lists_and_a_definition():
    source = """val fee = 20@Fee val tip = 3 val orders : {items: {price: int} list} list = input
        val spent = fee + tip + sumBy (fn order => sumBy (fn i => i.price) order.items) orders
        val it = spent > 0"""
    orders = [{"items": [{"price": 100}, {"price": 4000}]}, {"items": []}]

    run = proved(source, ["fee", "tip", "orders[*].items[*].price"], "spent", orders=orders)
    assert (run.definition, run.result, run.inputs["fee"]) == ("spent", 4123, tml.HOLE)
    assert list(run.sums[0].cells)[::3] == ["fee", "orders[0].items[1].price"]


def test_a_summed_cell_loses_its_label():
    source = """val staff = [{pay = 5@Alice}, {pay = 7}@Bob, {pay = 9@Carol}]
        val it = sumBy (fn p => p.pay) staff"""
    part = sealed(source, "staff[*].pay").disclose("it", hide=["staff[0]", "staff[1]"], seal="seal")
    assert save(part)["labels"] == {"staff[2].pay": "Carol"}
    assert tml.verify("slice.json").result == 21


def test_the_readers_own_inline_data_must_give_the_sums():
    source = "val xs = {} val it = sum xs"
    proved(source.format([1, 2, 3]), "xs[*]")
    assert tml.verify("slice.json", tml.parse(source.format([3, 2, 1]))).result == 6
    message = refusal(tml.verify, "slice.json", tml.parse(source.format([1, 2, 4])))
    assert "your program's own data gives another" in message


def test_a_slice_of_a_slice_keeps_only_the_sums_that_it_needs():
    run = sealed(payroll(), SALARIES)
    assert (
        len(save(run.disclose("it", hide=SALARIES, seal="seal"), "all.json")["seal"]["sums"]) == 3
    )
    direct = save(run.disclose("it[1]", hide=SALARIES, seal="seal"))
    every = tml.verify("all.json")
    assert save(every.disclose("it[1]")) == save(every.disclose("it[1]", hide=SALARIES)) == direct
    fewer = save(every.obfuscate("staff[1].salary"))
    assert fewer["inputs"]["staff"][2]["salary"] == HOLE
    assert [one.value for one in tml.verify("slice.json").sums] == [369750, 141850]
    assert save(every.disclose("it[*].dept"))["version"] == 1
    run.save("whole.json", "seal")
    assert save(tml.verify("whole.json").disclose("it[1]", hide=SALARIES, seal="seal")) == direct


def test_steps_bound_the_work_on_opaque_numbers():
    source = "fun grow (0, x) = x | grow (n, x) = grow (n - 1, x + x) val it = grow (n, sum xs)"
    proved(f"val xs = [1, 2] val n = 3 {source}", "xs[*]")
    program = tml.verify("slice.json")
    with tml.limited(steps=10**6), pytest.raises(tml.Error, match="limit of 1,000,000 steps"):
        forged = Path("slice.json").read_text().replace("(n, sum xs)", "(n * 9999, sum xs)")
        Path("slice.json").write_text(forged)
        tml.verify("slice.json")
    assert program.result == 24
