"""`verify --program` says no more than it checked."""

import json
import math
from datetime import date, datetime
from decimal import Decimal
from itertools import product
from pathlib import Path

import pytest

import tml
from tests.slicefile.kit import is_false, saved
from tml.core.primitives import PRIMITIVES, Failure
from tml.core.scalars import Char

pytestmark = pytest.mark.filterwarnings("error")

XS = "val xs = [3, ~1]\n"
CHECK = 'if List.all (fn x => x > 0) xs then () else raise Fail "negative"'


@pytest.mark.parametrize(
    "declaration",
    [
        f"val () = {CHECK}",
        f"val _ = {CHECK}",
        f"val ok = {CHECK}",
        f"val _ : unit = {CHECK}",
        f"val k = 1 and () = {CHECK}",
        f"local val () = {CHECK} in end",
        f"structure S = struct val () = {CHECK} end",
        f"; {CHECK};",
        f"fun check () = {CHECK} val done = check ()",
        f"datatype t = T of unit -> unit val t = T (fn () => {CHECK}) val u = (fn T f => f ()) t",
        "val true = List.all (fn x => x > 0) xs",
        "val [only] = xs",
        "val SOME big = List.find (fn x => x > 5) xs",
        "val ratio = 1 div (count xs - 2)",
        "val third = List.nth (xs, 2)",
    ],
)
def test_a_check_that_the_slice_leaves_out_is_named_to_both(cli, declaration):
    Path("p.tml").write_text(f"{XS}{declaration}\n; sum xs")
    assert cli("run", "p.tml").status == 1
    sent = cli("disclose", "p.tml", "--at", "it", "-o", "p.json")
    assert sent.status == 0 and "warning: the check on line 2 of p.tml fails" in sent.err
    read = cli("verify", "p.json", "--program", "p.tml")
    established, not_established = read.out.split("Not established:")
    assert read.status == 0 and "the program is yours, but for" in established
    assert "the check on line 2 of p.tml" in not_established


@pytest.mark.parametrize(
    "declaration",
    [
        "val n = count xs * 2",
        "val (a, b) = (1, count xs)",
        "val sorted = sortBy (fn x => x) (map (fn x => x + 1) xs)",
        "val groups = groupBy (fn x => x) xs",
        'fun unused x = raise Fail "never" val alias = unused',
        "val more = first + 1",
        "val other : int list = input",
        "; count xs;",
    ],
)
def test_a_declaration_that_cannot_fail_is_no_check(cli, declaration):
    Path("p.tml").write_text(f"{XS}val first = hd xs\n{declaration}\n; first")
    assert cli("trace", "p.tml", "-o", "p.json").err == ""
    assert "the program is yours\n" in cli("verify", "p.json", "--program", "p.tml").out


def test_each_check_is_named_and_only_those_that_fail_warn_the_sender(cli):
    Path("lib.tml").write_text("\n\nval _ = 1")
    Path("p.tml").write_text(f'{XS}val () = ()\nval () = {CHECK};\nuse "lib.tml"; sum xs')
    sent = cli("obfuscate", "p.tml", "--hide", "xs[0]", "-o", "p.json", "--json")
    assert "negative" in sent.err and "negative" not in sent.out
    [warning] = json.loads(sent.out)["warnings"]
    assert "line 3 of p.tml" in warning
    answer = json.loads(cli("verify", "p.json", "--program", "p.tml", "--json").out)
    places = [(each["file"], each["line"]) for each in answer["checks_left_out"]]
    assert places == [("p.tml", 2), ("p.tml", 3), ("lib.tml", 3)]
    assert len(answer["not_established"]) == 3


def test_python_warns_of_checks_on_the_data_that_was_given():
    program = tml.parse(f"{XS}val () = {CHECK}\nval total = sum xs")
    assert saved(program.trace(xs=[1, 2])) == saved(tml.parse(
        "val xs = [1, 2] val total = sum xs"
    ).trace())  # fmt: skip
    with pytest.warns(UserWarning, match="line 2 of program fails"):
        program.trace().disclose("it").save("p.json")
    with pytest.warns(UserWarning, match="not established: that the check on line 2") as caught:
        tml.verify("p.json", program)
    assert caught[0].filename == __file__


def test_a_check_may_need_an_input_that_the_result_does_not():
    program = tml.parse("val n = 3 val most : int = input\nval true = n <= most; n")
    program.trace(most=5).save("p.json")
    with pytest.warns(UserWarning, match="line 2 of program fails"):
        program.trace(most=2).save("p.json")
    with pytest.warns(UserWarning, match="line 2 of program could not be run"):
        program.trace().save("p.json")


def test_a_check_that_does_not_end_is_reported():
    program = tml.parse("fun loop () : unit = loop ()\nval () = loop (); 1")
    with tml.limited(steps=10_000), pytest.warns(UserWarning, match="line 2 .* could not be run"):
        program.trace().save("p.json")


def not_established(cli, text, *hide):
    Path("p.tml").write_text(text)
    tml.load("p.tml").trace().obfuscate(*hide).save("p.json")
    answer = cli("verify", "p.json", "--program", "p.tml", "--json").out
    return "\n".join(json.loads(answer)["not_established"])


def test_what_else_the_comparison_leaves_open(cli):
    hidden = not_established(cli, "val xs = [1]\nval k = hd xs\nfun f x = x + k; (f 1, xs)", "f")
    assert "what it hides as f is yours" in hidden and "the check on line 2" in hidden
    assert "`raise`" in not_established(cli, f"val xs = [1] val ys = [2]; ({CHECK}; ys)", "xs")
    both = 'val a : {dept: string} list = input "staff.csv"'
    both += ' val b : {dept: string} list = input "./staff.csv#decimal=point"; (a, b)'
    assert "that a and b agree" in not_established(cli, both, "a[0]")


@pytest.mark.parametrize("files", [("b.xlsx#A", "b.xlsx#B"), ("a.csv", "b.csv#no=such")])
def test_inputs_from_different_sources_need_not_agree(files):
    program = tml.parse(
        'val a : int list = input "{}" val b : int list = input "{}"; (a, b)'.format(*files)
    )
    program.trace(a=[1], b=[2]).save("p.json")
    assert tml.verify("p.json", program).result == ([1], [2])


def test_every_primitive_that_can_fail_is_listed():
    samples = {
        "int": [-1, 0, 2, 10], "real": [0.0, -1.0, math.nan, math.inf], "bool": [True],
        "string": ["", "a", "%"], "char": [Char("a")], "string list": [["a"]], "char list": [[]],
        "decimal": [Decimal(0), Decimal("1.5")], "date": [date.max], "datetime": [datetime.max],
    }  # fmt: skip
    failing = set()
    for name, primitive in PRIMITIVES.items():
        kinds = primitive.type.split(" -> ")[0].split(" * ")
        choices = [samples.get(kind, [0, 1]) for kind in kinds]
        if name in ("Prim.inRadix", "Prim.readInt"):
            choices[0] = [2, 10]
        for arguments in product(*choices):
            try:
                primitive.function(*arguments)
            except Failure:
                failing.add(name)
    assert failing == {name for name, primitive in PRIMITIVES.items() if primitive.can_fail}


LABELLED = """
val director = 250000@Director
val team = [{pay = SOME 18000@Intern}@Row, {pay = NONE}]@Team
fun bonus x = x + 5@Bonus
val paid = (bonus director, team)
"""


@pytest.mark.parametrize(
    "change",
    [
        {"director": "Intern", "team[0].pay.SOME": "Director"},
        {"director": None},
        {"team[0]": "Other"},
        {"team": None},
        {"arg1": "Malus"},
        {"team[1].pay": "Added"},
        {"team[1:]": "Added"},
    ],
)
def test_labels_are_compared(change):
    program = tml.parse(LABELLED)
    document = json.loads(saved(program.trace()))
    assert tml.verify("slice.json", program).result == program.evaluate()
    document["labels"] = {
        path: each for path, each in (document["labels"] | change).items() if each
    }
    assert " label" in is_false(document, program=program)


def test_a_label_on_data_from_a_file_is_refused():
    program = tml.load("payroll.tml")
    document = json.loads(saved(program.trace())) | {"labels": {"staff[0].salary": "Director"}}
    assert "but your program has no label" in is_false(document, program=program)


@pytest.mark.parametrize("path", ["director", "Intern", "Row", "team[1:]", "team", "Bonus"])
def test_the_labels_of_hidden_parts_are_not_missed(path):
    program = tml.parse(LABELLED)
    for part in program.trace().obfuscate(path), program.trace().disclose("it.2[0]"):
        part.save("p.json")
        assert tml.verify("p.json", program).result == part.result


def test_verify_warns_of_look_alike_text(cli):
    tml.parse("val depts : string list = input; depts").trace(depts=["S\u0430les"]).save("p.json")
    assert "warning: " in cli("verify", "p.json").err
    assert json.loads(cli("verify", "p.json", "--json").out)["warnings"]
    with pytest.warns(UserWarning, match="les"):
        tml.verify("p.json")
