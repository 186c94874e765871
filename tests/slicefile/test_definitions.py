"""Paths that start at a definition, and the slices that end at one."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import tml
from tests.slicefile.kit import is_false, saved
from tml.repl.session import Toplevel

TOTALS = """
val staff : {name: string, dept: string, salary: int} list = input "staff.csv"
fun summary (dept, people) = {dept = dept, total = sum (map (fn p => p.salary) people)}
val totals = map summary (groupBy (fn p => p.dept) staff)
"""
RANKED = f"""{TOTALS}
val extra : int list = input
val more = sum extra + count staff
val ranked = sortBy (fn t => ~ t.total) totals
"""
SALES = 'totals[dept="Sales"].total'
SHOWN = [tml.HOLE, {"dept": "Sales", "total": 172250}, tml.REST]


@pytest.fixture
def ranked():
    Path("ranked.tml").write_text(RANKED)
    return tml.load("ranked.tml")


def revealed(run):
    return [row["salary"] for row in run.inputs["staff"] if row["salary"] is not tml.HOLE]


def test_the_unsorted_definition_needs_only_its_own_group(ranked):
    run = ranked.trace()
    assert len(revealed(run.disclose('it[dept="Sales"].total'))) == 10
    part = run.disclose(SALES, hide=["staff[dept=Research].salary", "ranked"])
    assert (part.definition, part.result, sum(revealed(part))) == ("totals", SHOWN, 172250)
    assert run.definition is run.disclose("ranked[0]").definition is None
    with pytest.raises(tml.Refused, match=r"staff\[1\].salary"):
        run.disclose(SALES, hide=["staff[1].salary"])
    with pytest.raises(tml.Refused, match="needs summary"):
        run.disclose(SALES, hide=["summary"])


def test_the_file_depends_on_no_later_code_and_no_other_salary(ranked):
    text = saved(ranked.trace().disclose(SALES))
    assert json.loads(text)["version"] == 1 and "ranked" not in text
    rows = ranked.trace().inputs["staff"]
    others = [row if row["dept"] == "Sales" else row | {"salary": 1} for row in rows]
    other = tml.parse(f"{TOTALS} val other = hd totals")
    assert saved(other.trace(staff=others).disclose(SALES)) == text


@pytest.mark.parametrize(
    ("program", "path", "value"),
    [
        ("val x = 1 val a = [x + 1] val a = [x + 2]", "a[0]", 3),
        ("val x = 1 val a = x + 1 val x = 5 val b = x + a", "a", 2),
        ("val x = 1 val a = x + 1 val x = 5 val b = x + a", "x", 5),
        ("val x = [1] val x = map (fn n => n + 1) x", "x[0]", 2),
        (
            "val x = 1 structure S = struct structure T = struct val a = {b = x} end end",
            "S.T.a.b",
            1,
        ),
        ("val x = 1 structure S = struct val a = x + 1 end open S", "a", 2),
        ("val x = 1 val (a, b) = (x + 1, x + 2)", "a", 2),
        ("val x = 1 val a = x + 1 and b = x + 2", "a", 2),
        ("val x = 1 local val y = x + 1 in val a = y + 1 end", "a", 3),
        ("val x = 1; x + 1; val a = it + 1", "a", 3),
        ("val x = 1 fun f n = n + x val a = f 2@L", "a", 3),
        ("val xs = [] val a = count xs", "a", 0),
        ("val x = 1 val ++ = x + 1 infix ++", "++", 2),
    ],
)
@pytest.mark.parametrize("sealed", [False, True])
@pytest.mark.filterwarnings("ignore:not established")
def test_any_definition_can_be_asked_about_and_disclosed(program, path, value, sealed):
    mine = tml.parse(f"{program} val z = 7; z + 1")
    run = mine.trace()
    assert run.why(path).value == run.view(tml.WHERE, path).value == value
    part = run.disclose(path)
    fingerprint = mine.seal("s.seal") if sealed else None
    part.save("slice.json", "s.seal" if sealed else None)
    opened = tml.verify("slice.json", mine, fingerprint, definition=part.definition)
    assert path.startswith(opened.definition) and opened.why(path).value == value
    with pytest.raises(tml.Refused, match="but not its result"):
        tml.verify("slice.json", mine)


def test_printed_paths_start_with_the_definition(cli, ranked):
    run = ranked.trace()
    assert list(run.view(tml.WHERE, "totals[1]")) == ["totals[1].dept"]
    assert list(run.view(tml.WHERE, "ranked[1]")) == ["it[1].dept"]
    assert run.view(tml.WHERE)["totals[1].dept"] == "staff[1].dept"
    assert run.view(tml.WHERE, "totals")["it[0].dept"] == "staff[0].dept"
    graph = cli("export", "ranked.tml", "--format", "dot", "--at", SALES)
    assert "totals[1].total" in graph.out and "staff[0].salary" not in graph.out


@pytest.mark.parametrize(
    ("path", "says"),
    [("y", "y is local"), ("S", "definition: S.a."), ("map", "has no definition called map")],
)
def test_what_is_no_definition_is_refused(path, says):
    run = tml.parse("local val y = 1 in structure S = struct val a = y + 1 end end; S.a").trace()
    with pytest.raises(tml.Error, match=says):
        run.why(path)


def test_a_computed_part_cannot_be_hidden_or_followed_forward(ranked):
    run = ranked.trace()
    with pytest.raises(tml.Error, match="can be hidden only whole"):
        run.disclose("it[0]", hide=["totals[1]"])
    with pytest.raises(tml.Error, match="impact starts at an input"):
        run.impact("totals[1]")


def test_one_slice_has_one_root(cli, ranked):
    refused = cli("disclose", "ranked.tml", "--at", SALES, "--at", "it[0]", "-o", "no.json")
    assert refused.status == 1 and "start at totals and the result" in refused.err
    assert not Path("no.json").exists()
    assert len(revealed(ranked.trace().disclose(SALES, "totals[2]"))) == 6


def test_only_the_definitions_own_inputs_are_read(cli):
    Path("p.tml").write_text(f"{TOTALS} val absent : int = input; absent div 0")
    assert cli("disclose", "p.tml", "--at", SALES, "-o", "s.json").status == 0


def test_an_input_is_read_when_first_needed_and_only_once(ranked):
    Path("extra.json").write_text("[1, 2]")
    run = ranked.trace(extra="extra.json")
    Path("staff.csv").unlink()
    Path("extra.json").write_text("[1, 2, 3]")
    assert run.why("more").value == 16
    Path("extra.json").unlink()
    assert run.why("extra").value == [1, 2, 3]
    assert run.why("it[1].total").value == 172250


def test_a_pipe_serves_the_definition_and_the_checks():
    Path("p.tml").write_text(f'{TOTALS} val () = if null staff then raise Fail "" else (); 0')
    command = [sys.executable, "-m", "tml", "disclose", "p.tml", "--at", SALES, "-o", "s.json"]
    data = Path("staff.csv").read_bytes()
    done = subprocess.run([*command, "-i", "staff=-"], input=data, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    assert tml.verify("s.json").result == SHOWN


def test_hiding_an_unused_input_hides_its_cells_in_the_used_ones():
    program = f'{TOTALS} val pay : {{salary: int}} list = input "staff.csv"; count pay'
    run = tml.parse(program).trace()
    assert list(run.disclose(SALES, hide=["pay[0].salary"]).inputs) == ["staff"]
    with pytest.raises(tml.Refused, match=r"staff\[1\].salary"):
        run.disclose(SALES, hide=["pay[1].salary"])


def test_the_reader_must_name_the_definition(cli, ranked):
    sent = cli("disclose", "ranked.tml", "--at", SALES, "-o", "s.json", "--json")
    assert json.loads(sent.out)["definition"] == "totals"
    alone = cli("verify", "s.json")
    assert alone.status == 0 and "of the definition totals" in alone.out
    mine = ("verify", "s.json", "--program", "ranked.tml")
    assert cli(*mine).status == cli(*mine, "--definition", "ranked").status == 3
    assert cli(*mine, "--definition", "it").status == 3
    assert cli("verify", "s.json", "--definition", "more").status == 3
    named = cli(*mine, "--definition", "totals", "--json")
    assert named.status == 0 and json.loads(named.out)["definition"] == "totals"
    cli("disclose", "ranked.tml", "--at", "it[0]", "-o", "s.json")
    assert cli(*mine, "--definition", "totals").status == 3
    assert cli(*mine, "--definition", "ranked").status == 0
    assert "definition" not in json.loads(cli(*mine, "--json").out)


@pytest.mark.parametrize(
    "theirs",
    [
        TOTALS,
        f"{TOTALS}; totals",
        f"{TOTALS} val it = totals",
        f"{TOTALS} val ranked = totals val it = ranked",
    ],
)
@pytest.mark.parametrize("definition", [None, "ranked"])
def test_a_program_cut_short_does_not_pass_for_the_result(ranked, theirs, definition):
    text = saved(tml.parse(theirs).trace())
    assert "does not verify" in is_false(text, program=ranked, definition=definition)


def test_a_shadowed_definition_does_not_pass_for_the_last():
    mine = tml.parse(f"{TOTALS} val totals = rev totals; count totals")
    text = saved(tml.parse(f"{TOTALS}; 0").trace().disclose(SALES))
    assert "is not yours" in is_false(text, program=mine, definition="totals")


def test_a_definition_that_is_the_result_needs_no_naming():
    mine = tml.parse(f"{TOTALS}; totals")
    mine.trace().disclose(SALES).save("s.json")
    assert tml.verify("s.json", mine).result == SHOWN


@pytest.mark.filterwarnings("ignore:not established")
def test_a_sealed_slice_can_be_cut_at_a_definition_without_the_key(ranked):
    fingerprint = ranked.seal("s.seal")
    ranked.trace().obfuscate("staff[*].name").save("all.json", "s.seal")
    tml.verify("all.json").disclose(SALES).save("s.json")
    assert tml.verify("s.json", ranked, fingerprint, definition="totals").result == SHOWN
    tml.verify("s.json").obfuscate("summary").save("less.json")
    assert tml.verify("less.json", ranked, fingerprint, definition="totals").definition == "totals"


@pytest.mark.parametrize("reopened", [False, True])
def test_a_slice_shows_no_more_at_a_definition(reopened):
    program = """val xs = [1, 2] val secret = 9 val unused = secret + 1 fun f x = x * 3
    val n = count xs val ys = map f xs val a = sum ys; {a = a, n = n, ys = ys, s = secret}"""

    def kept(part):
        part.save("s.json")
        return tml.verify("s.json") if reopened else part

    run = tml.parse(program).trace()
    shown = kept(run.disclose("it.a"))
    assert (shown.why("a").value, shown.why("ys").value, shown.why("xs").value) == (
        9,
        [3, 6],
        [1, 2],
    )
    for path in ("n", "secret"):
        with pytest.raises(tml.Error, match="hidden in this slice"):
            shown.disclose(path)
    with pytest.raises(tml.Error, match="no definition called unused"):
        shown.why("unused")
    assert kept(run.disclose("it.ys[1]")).view(tml.WHERE, "ys").value == [tml.HOLE, 6, tml.REST]
    assert kept(run.obfuscate("f")).view(tml.WHERE, "ys").value == [tml.HOLE, tml.HOLE]
    assert kept(run.obfuscate("xs[0]")).view(tml.WHERE, "ys").value == [tml.HOLE, 6]


def test_an_audit_judges_the_slice_at_a_definition(cli):
    Path("p.tml").write_text("val x = 0 val y = 0 val a = x + 1 val b = a + y")
    asked = ("audit", "p.tml", "--vary", "x=0..1", "--vary", "y=0..1", "--json")

    def discloses(query, *slice_):
        return json.loads(cli(*asked, *slice_, "--query", query).out)["disclosed"]

    assert discloses("x = 1", "--at", "a", "--hide", "y") and discloses("y = 1", "--at", "it")
    assert not discloses("y = 1", "--at", "a")


def test_the_toplevel_discloses_at_paths():
    ask = Toplevel().answer
    ask(f"{TOTALS}; val t = trace (rev totals);")
    sales = '_ :: {dept = "Sales", total = 172250} :: _'
    assert sales in ask('result (disclose t at totals[dept="Sales",total=172250].total);')
    assert ask("program (disclose t at totals[1], totals[2]);").endswith("val it = totals")
    ask("datatype place = at of int; val u = trace (at 1);")
    assert "at 1" in ask("result (disclose u at ?);")


def test_every_answer_about_a_slice_at_a_definition_names_it(ranked, cli):
    ranked.trace().disclose(SALES).save("s.json")
    assert "shows the definition totals" in cli("run", "s.json").err
    assert cli("why", "s.json").out.startswith("totals = ")
    found = cli("impact", "s.json", "--of", "staff[1].salary", "--json")
    assert json.loads(found.out) == {"paths": ["totals[1].total"]}
    assert (
        "from totals[1].total = 172250" in cli("leaks", "s.json", "--hide", "staff[1].salary").out
    )


def test_a_sort_among_composed_functions_gets_the_advice():
    run = tml.parse(f"{TOTALS} val ranked = (rev o sortBy #total) totals").trace()
    with pytest.raises(tml.Refused, match=r"before the sort needs no hidden cell: --at 'totals"):
        run.disclose('it[dept="Sales"].total', hide=["staff[dept=Research].salary"])


def test_impact_does_not_say_that_a_summand_steers_its_sum(cli):
    Path("p.tml").write_text("val xs = [2, 1] val total = sum xs")
    assert cli("impact", "p.tml", "--of", "xs[0]").out.endswith(":\n  it\n")
    Path("p.tml").write_text("val xs = [2, 1] val sorted = sort xs")
    assert "steers how it is built" in cli("impact", "p.tml", "--of", "xs[0]").out
