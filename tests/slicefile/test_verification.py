"""A false file is refused, and a true one says no more than it shows."""

import json
import random
from pathlib import Path

import pytest

import tml
from tests.slicefile.kit import (
    HOLE,
    REST,
    SALES,
    forged,
    is_false,
    is_unreadable,
    payroll,
    sales,
    saved,
    written,
)
from tml.errors import LimitExceeded
from tml.provenance.selection import Part, parts_of

ROW = {"dept": "Sales", "total": 172250}


def edited(old, new):
    text = json.dumps(sales())
    assert old in text
    return text.replace(old, new, 1)


def test_a_disclosure_verifies_alone():
    sales()
    for name in ("payroll.tml", "staff.csv"):
        Path(name).unlink()
    run = tml.verify("slice.json")
    assert run.result == [tml.HOLE, ROW, tml.REST]
    computed = [cell.value for cell in run.why(SALES).cells if cell.role == "computed"]
    assert computed == [52300, 61750, 58200]


@pytest.mark.parametrize(
    "result",
    [
        [HOLE, ROW | {"total": 172251}, REST],
        [HOLE, ROW | {"total": 172250.0}, REST],
        [HOLE, ROW | {"dept": "Support"}, REST],
        [HOLE, ROW | {"audited": True}, REST],
        [ROW, REST],
        [HOLE, ROW],
        [HOLE, ROW, HOLE, HOLE, REST],
        [{"dept": "Research", "total": 369750}, ROW, REST],  # true, but not shown by this file
        [HOLE, ROW | {"total": HOLE}, REST],
        [HOLE, REST],
        HOLE,
        None,
        172250,
    ],
)
def test_a_changed_result(result):
    assert "edited.json does not verify" in is_false(sales() | {"result": result})


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("52300", "52301", "at it[1].total, the file claims 172250, but its program gives 172251"),
        ("52300", json.dumps(HOLE), "needs something hidden"),
        ('"Support"', '"Sales"', "needs something hidden"),
        ("=> p.salary", "=> p.salary + 1", "gives 172253"),
        ("=> p.salary", "=> p.salary div 0", "its program fails"),
        ('"disclosure"', '"obfuscation"', "the file claims a hole"),
        ('"disclosure"', '"trace"', "hides something"),
    ],
)
def test_a_changed_cell_program_or_kind(old, new, reason):
    assert reason in is_false(edited(old, new))


def test_a_changed_cell_that_does_not_matter_needs_a_seal_to_be_seen():
    text = json.dumps(sales()).replace('"Support"', '"Tax"')
    assert tml.verify(written(text)).result[1] == ROW


@pytest.mark.parametrize("result", [[1, HOLE], [1, 2, REST], [1], [1, 2, 3]])
def test_other_kinds_claim_exactly_the_result(result):
    for kind in ("trace", "obfuscation"):
        tml.verify(written(forged("val x : int list = input; x", [1, 2], kind, x=[1, 2])))
        is_false(forged("val x : int list = input; x", result, kind, x=[1, 2]))


def test_the_unclaimed_rest_of_a_disclosure_is_not_reported():
    saved(tml.parse("val x = 4; (x + 1, x * 2)").trace().disclose("it.1"))
    assert tml.verify("slice.json").result == (5, tml.HOLE)


@pytest.mark.parametrize(
    "line",
    [
        "(* val payroll = the audited figures *)",
        'val note = "audited"',
        "fun summary x = x",
        "infix 0 +",
        ";",
    ],
)
def test_nothing_can_be_smuggled_into_the_program(line):
    document = sales()
    document["program"].insert(1, line)
    assert "has been edited" in is_false(document)


def test_a_file_opens_whatever_layout_its_printer_had():
    document = sales()
    words = " ".join(document["program"]).replace(" = ", "=").split()
    document["program"] = ["   " + word for word in words]
    assert tml.verify(written(document), "payroll.tml").result[1] == ROW


def test_a_line_that_the_printer_cannot_break_is_wrapped():
    program = tml.parse(f'fun f "{"a " * 60}" y z = y | f _ y z = z; f "" 1 2')
    lines = json.loads(saved(program.trace()))["program"]
    assert lines[0].endswith('a "') and lines[1].lstrip().startswith("y z")
    assert tml.verify("slice.json", program).result == 2


def test_code_cannot_be_pushed_out_of_sight_or_hidden_piecemeal():
    for gap in (" " * 300, "\\t", "\\r", "\\u2028", '", "' + " " * 61, '", "' * 3):
        assert "out of sight" in is_false(edited("=> p.salary", f"=>{gap}p.salary"))
    document = sales()
    assert "out of sight" in is_false(document | {"program": [" ".join(document["program"])]})
    assert "top-level" in is_false(forged("(fn x => 1) _", 1, "obfuscation"))


@pytest.mark.parametrize(
    "labels",
    [
        {"staff[0].name": "L"},
        {"staff[10]": "L"},
        {"staff[01]": "L"},
        {"staff[0:]": "L"},
        {"staff[1:][0]": "L"},
        {"staff[*]": "L"},
        {"other": "L"},
        {"": "L"},
        {"staff[0]": "staff[1]"},
        {"staff[0]": "l"},
        {"staff[0]": ""},
        {"staff[0]": 1},
    ],
)
def test_labels_must_be_names_of_revealed_parts(labels):
    assert "label" in is_unreadable(sales() | {"labels": labels})


def test_slices_of_slices_verify():
    saved(payroll().trace())
    steps = [
        lambda run: run.obfuscate("staff[*].name"),
        lambda run: run.disclose("it[1]", "it[2]"),
        lambda run: run.obfuscate("staff[3].salary"),
        lambda run: run.disclose(SALES),
    ]
    for step in steps:
        part = step(tml.verify("slice.json"))
        saved(part, name="next.json")
        Path("next.json").replace("slice.json")
        again = tml.verify("slice.json", "payroll.tml")
        assert (again.result, again.inputs) == (part.result, part.inputs)
    assert json.loads(Path("slice.json").read_text()) == sales()


@pytest.mark.parametrize(
    "result",
    [
        "(sort xs, map (fn x => x > k) xs)",
        "groupBy (fn x => x mod k) xs",
        "(filter (fn x => x > k andalso x < 9) xs, fn y => y + k, xs = [k], max xs)",
    ],
)
def test_chains_of_random_slices_verify(result):
    chance = random.Random(result)
    program = tml.parse(f"val xs = [5, 1, 9, 4] val k = 3; {result}")
    fingerprint = program.seal("seal")

    def some_path(name, value):
        return chance.choice([part.path for part in parts_of(Part(name, value, 0))] or [name])

    for _ in range(8):
        run, seal = program.trace(), "seal"
        for name in ("first.json", "second.json", "third.json"):
            trace = run._trace
            if trace.result is not tml.HOLE and chance.random() < 0.6:
                part = run.disclose(*[some_path("it", trace.result) for _ in range(2)])
            else:
                part = run.obfuscate(some_path("xs", trace.input_values["xs"].value))
            part.save(name, seal)
            run, seal = tml.verify(name, program, fingerprint), None
            assert (run.result, run.inputs) == (part.result, part.inputs)


def test_hiding_part_of_a_disclosure_drops_what_served_only_that_part():
    program = "val a = true val b = 1 val c = 2; if a then (b + c, c) else (0, 0)"
    run = tml.parse(program).trace().disclose("it.1").obfuscate("b")
    saved(run)
    assert tml.verify("slice.json").inputs == {"a": True, "b": tml.HOLE, "c": tml.HOLE}


@pytest.mark.parametrize("pattern", ["_", "[]", "[_, _, _]", "_ :: {total = 1} :: _"])
def test_patterns_and_witnesses(pattern):
    run = payroll().trace().disclose(pattern=pattern)
    saved(run)
    assert tml.verify("slice.json").result == run.result


def test_data_that_comes_with_holes_is_no_whole_trace():
    run = tml.parse("val x : int list = input; length x").trace(x=[tml.HOLE])
    assert json.loads(saved(run))["kind"] == "obfuscation"
    assert tml.verify("slice.json").result == 1


def test_the_readers_program_needs_no_data_and_may_be_laid_out_otherwise():
    sales()
    text = Path("payroll.tml").read_text().replace("staff.csv", "none.csv").replace(" = ", "\n=")
    tml.verify("slice.json", tml.parse("(* mine *) val unused = 1 " + text))


def test_another_program_with_the_same_result():
    text = edited("=> p.salary", "=> abs p.salary")
    tml.verify(written(text))
    reason = is_false(text, program="payroll.tml")
    assert "its program is not yours" in reason and "abs p.salary" in reason


def test_the_readers_program_allows_for_hidden_definitions():
    mine = "structure S = struct fun f x = x * 7 end local fun g x = x in val h = g 1 end "
    saved(tml.parse(mine + "; (S.f 1, h, 2 + 1)").trace().obfuscate("S.f", "g"))
    tml.verify("slice.json", tml.parse(mine.replace("7", "8") + "; (S.f 1, h, 2 + 1)"))
    for other in ("; (S.f 1, h, 1 + 2)", "; (S.f 1, 3, 2 + 1)"):
        with pytest.raises(tml.Refused, match="not yours"):
            tml.verify("slice.json", tml.parse(mine + other))
    with pytest.raises(tml.Refused, match="hides S.f, which yours does not define"):
        tml.verify("slice.json", tml.parse("(7, 1, 2 + 1)"))


def test_the_readers_program_allows_for_a_definition_hidden_later():
    program = "fun f x = x + 1@A; (f 1, {}@B + 1)".format
    saved(tml.parse(program(2)).trace(), name="whole.json")
    assert "arg2" in saved(tml.verify("whole.json").obfuscate("f"))
    tml.verify("slice.json", tml.parse(program(2)))
    with pytest.raises(tml.Refused, match="it has arg2 = 2, but your program has 3"):
        tml.verify("slice.json", tml.parse(program(3)))


STEPWISE = """
datatype size = Small | Large
exception Odd exception Even
fun f x = x + 1@A
fun g x = x + 2@B
fun h x = if x > 99 then raise Odd else if x > 9 then raise Even
  else if x > 0 then Large else Small
val a = 7 val b = a + 1 val a = 9
val shown = (f 1, g 1, let val _ = h 0 in h (b - a) end, 3@C + 4@D * 5)
"""


def hidden_in_steps(program, *names, seal=None):
    run = program.trace()
    for number, name in enumerate(names):
        run.obfuscate(name).save(f"step{number}.json", seal)
        run, seal = tml.verify(f"step{number}.json"), None
    return f"step{number}.json"


@pytest.mark.parametrize("seal", [None, "seal"])
def test_the_readers_program_allows_for_definitions_hidden_in_steps(seal):
    program = tml.parse(STEPWISE)
    fingerprint = program.seal(seal) if seal else None
    run = tml.verify(hidden_in_steps(program, "f", "g", seal=seal), program, fingerprint)
    assert run.result[3] == 23


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("* 5", "* 6"),
        ("* 5", "div 5"),
        ("raise Even", "raise Odd"),
        ("3@C", "8@C"),
        ("b - a", "a - b"),
        ("val _ = h 0", "val _ = h 1"),
        ("Small | Large", "Large | Small"),
        ("val b = a + 1", "val b = a + 1 val b = b"),
        ("(f 1, g 1", "(g 1, f 1"),
        ("val a = 7 val b = a + 1 val a = 9", "val a = 9 val b = a + 1"),
        ("val a = 7 val b = a + 1", "val c = 7 val b = c + 1"),
        ("val a = 9", "val a = 4 + 5"),
    ],
)
def test_hiding_in_steps_lets_no_other_program_pass(old, new):
    name = hidden_in_steps(tml.parse(STEPWISE), "f", "g")
    with pytest.raises(tml.Refused, match="not yours|but your program has"):
        tml.verify(name, tml.parse(STEPWISE.replace(old, new)))


@pytest.mark.parametrize(
    ("program", "names"),
    [
        ("structure S = struct val a = [1] and b = 2 + 3@L end; (S.a, S.b)", ["S.a", "S.b"]),
        ("fun b x = x val c = b 1 val (b, d) = (c + 1, 2); (b, c)", ["d"]),
    ],
)
def test_hidden_definitions_may_be_grouped_or_share_a_name(program, names):
    mine = tml.parse(program)
    assert tml.HOLE in tml.verify(hidden_in_steps(mine, *names), mine).result


def test_a_seal_says_nothing_for_a_slice_that_reveals_no_data(cli):
    program = tml.parse("val x = 4; (x, 2 + 3)")
    fingerprint = program.seal("seal")
    saved(program.trace().disclose("it.2"), "seal")
    out = cli("verify", "slice.json", "--fingerprint", fingerprint).out
    assert "Also established" not in out and "it reveals none of that data" in out


def test_a_passed_limit_keeps_its_name():
    document = forged('fun f x = f (x ^ x); size (f (str #"a"))', 1)
    with pytest.raises(LimitExceeded) as caught:
        tml.verify(written(document))
    assert caught.value.name == "string"


def test_inline_data_in_the_readers_program_must_agree_with_what_is_revealed():
    program = "val rate = {} val xs = {}; rate * hd xs".format
    saved(tml.parse(program(3, [1, 2])).trace().disclose("it"))
    tml.verify("slice.json", tml.parse(program(3, [1, 8, 9])))
    tml.verify("slice.json", tml.parse("val rate : int = input val xs = [1]; rate * hd xs"))
    with pytest.raises(tml.Refused, match="it has rate = 3, but your program has 4"):
        tml.verify("slice.json", tml.parse(program(4, [1, 2])))
    with pytest.raises(tml.Refused, match=r"it has xs = 1 :: _, but your program has \[\]"):
        tml.verify("slice.json", tml.parse(program(3, [])))


def test_arguments_of_the_wrong_type():
    sales()
    for call in (
        lambda: tml.verify(3),
        lambda: tml.verify("slice.json", program=3),
        lambda: tml.verify("slice.json", fingerprint=b"00"),
        lambda: payroll().trace().save(None),
        lambda: payroll().trace().save("x.json", seal=1),
        lambda: payroll().seal(None),
    ):
        with pytest.raises(tml.Error, match="not (int|bytes|NoneType)"):
            call()
