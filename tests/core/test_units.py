import pytest

from spec.evaluation import evaluate
from spec.show import show
from spec.values import constant
from tests.core.kit import (
    assert_well_formed,
    data,
    expression,
    names,
    one_line,
    outcome,
    refusal,
    scope,
    unit,
)
from tml.errors import Error, Source
from tml.languages.ml.scope import Scope
from tml.languages.ml.syntax.parser import parse_program
from tml.languages.ml.typecheck.show import type_text


def group(text):
    [declarations] = parse_program(Source("test.tml", text))
    return declarations


@pytest.mark.parametrize(
    ("program", "name", "result"),
    [
        ("1; 2; val x = 3", "it", "2"),
        ("1; it + 1", "it", "2"),
        ("val x = 1 val y = x + 1 fun f z = z", "y", "2"),
        ("val a = 1 and b = 2", "b", "2"),
        ("val (a, b) = (1, 1 + 1)", "it", "{1 = 1, 2 = 2}"),
        ("val SOME x = SOME (1 + 1)", "x", "2"),
        ("val _ = 1 + 1", "it", "2"),
        ("local val a = 1 in val b = a end", "b", "1"),
        ("val a = 1 structure S = struct val b = 2 end local val c = 3 in end", "a", "1"),
    ],
)
def test_the_result(program, name, result):
    made = unit(program)
    assert (made.result_name, outcome(made)) == (name, result)
    assert_well_formed(made)


def test_a_program_with_no_result():
    assert "no result" in refusal("fun f x = x").message


def test_only_what_is_used_runs_unless_everything_is_asked_for():
    for unused in ("val a = 1 div 0", "val 1 = 1 + 1", "structure S = struct val _ = hd [] end"):
        made = scope(f"val n = 1 val m = 2 {unused}; n")
        assert (outcome(made.result()), names(made.result())) == ("1", ["n"])
        whole = made.result(everything=True)
        assert (outcome(whole), names(whole)) == ("raises", ["n", "m"])
        assert_well_formed(whole)


def test_an_input_has_one_name_whether_or_not_everything_runs():
    made = scope("val u = ~(1@U) val x = 2 val y = x + 3@Y val x = 4; y")
    used, whole = data(made.result()), data(made.result(everything=True))
    assert list(used) == ["x", "arg1"]
    assert len(whole) == 4 and used.items() <= whole.items()


@pytest.mark.parametrize(
    ("program", "inputs", "definitions"),
    [
        ("val a = 1 val b = a + 1 val c = 2; b", ["a: int"], ["b"]),
        ('val r = {b = [SOME ~1.5], a = #"x"} : {a: char, b: real option list}; r',
         ["r: {a: char, b: real option list}"], []),
        ("datatype t = L | N of t * t; val x = N (L, L) :: nil; x", ["x: t list"], []),
        ("val z : mu 'a. unit + 'a = roll (inl ()); z", ["z: mu 'a. unit + 'a"], []),
        ("val (a, {y = b, x = _}) = (1, {x = 2, y = true}); (a, b)", ["a: int", "b: bool"], []),
        ("val [a, b] = [1, 2]; a", ["arg1: int list"], ["a", "b"]),
        ("val (a, b) = (1, 2)@P; a", ["arg1: int * int"], ["a", "b"]),
        ("val a = 1 val b = [a] val e = Fail \"x\"; (b, e)", ["a: int"], ["b", "e"]),
        ("[1, 2]", [], []),
        ("[1@A, 2]", ["arg1: int list"], []),
        ("1@A + 2", ["arg1: int"], []),
        ("fun f x = (x, (1@A, 2), 3@B :: []); f 4@C",
         ["arg1: int * int", "arg2: int list", "arg3: int"], ["f"]),
        ("fn arg1 => arg1 + 1@A", ["arg2: int"], []),
        ("val x = 1 val y = x val x = 2 val x' = x + y val z = x' val x = 3; x + z",
         ["x''': int", "x'': int", "x: int"], ["y", "x'", "z"]),
        ("val it = 1; it + 1", ["it': int"], []),
        ("local val a = 1 in val b = 2 fun f () = a + b end; f", ["a: int", "b: int"], ["f"]),
        ("structure S = struct val a = 1 val b = 2 end; S.a", [], ["S.a"]),
        ("val a : int = input val b = input : bool; (b, a)", ["a: int", "b: bool"], []),
        # A literal that leaves its type open
        ("val xs = []; length xs", ["xs: int list"], []),
        ('val xs = [] fun f y = y :: xs; f "a"', ["xs: string list"], ["f"]),
        ("val xs = [] val u = 1.0 :: xs; xs", ["xs: int list"], []),
        ("val rows = []; map (fn r => r.a ^ r.b) rows", ["rows: {a: string, b: string} list"], []),
        ("val p = ([], []); (1.0 :: fst p, 1 :: snd p, true :: snd p)",
         ["p: real list * 'a list"], []),
        ("val xs = []; ([1] :: xs, [true] :: xs)", ["xs: 'a list list"], []),
        ("val xs = [] datatype t = A; A :: xs", ["xs: 'a list"], []),
        ('fun f x = x :: []@L; f "a"', ["arg1: string list"], ["f"]),
        ('fun f x = x :: []@L; (f "a", f 1)', ["arg1: 'a list"], ["f"]),
    ],
)  # fmt: skip
def test_inputs(program, inputs, definitions):
    made = unit(program)
    assert [f"{each.name}: {each.shape.name}" for each in made.inputs] == inputs
    assert list(made.definitions) == definitions
    assert_well_formed(made)


def test_the_result_has_the_type_that_its_inputs_settle_on():
    assert type_text(unit("val xs = []; rev xs").type) == "int list"


def test_labels_know_their_parts_and_types():
    [given] = unit('val p = (1@A, NONE@B)@C; (p, snd p = SOME "")').inputs
    assert [
        (label.name, show(evaluate({}, label.part)[0]), label.shape.name) for label in given.labels
    ] == [
        ("A", "1", "int"),
        ("B", "NONE", "string option"),
        ("C", "{1 = 1, 2 = NONE}", "int * string option"),
    ]
    assert given.labels[0].part is given.literal.fields[0]


def test_a_hole_is_hidden_code_but_data_with_holes_is_an_input():
    made = unit("val a : int = _ val b = [1, _]; a :: b", slice_file=True)
    assert (names(made), made.definitions) == (["b"], ("a",))
    assert outcome(made) == "::(_, ::(1, ::(_, nil)))"


@pytest.mark.parametrize(
    ("program", "words"),
    [
        ('val x = input "f"', "needs its whole type"),
        ("val x : {a: int, ...} = input", "needs its whole type"),
        ('val x : \'a list = input "f"', "needs its whole type"),
        ("val x : (int -> int) list = input", "has a function"),
        ("datatype t = F of int -> int; val x : t = input", "has a function"),
        ("val x : exn = input", "has an exception"),
        ("val (a, b) : int * int = input", "one name"),
        ("input : int", "one name"),
        ('val x : int = input ("a" ^ "b")', "a file's name"),
        ('val x : int = input ""', "a file's name"),
        ("let val x : int = input in x end", "top-level `val`"),
        ("val x : int = 1 + input", "top-level `val`"),
        ("structure S = struct val x : int = input end", "inside a structure"),
        ("fun f x = x@L", "not literal data"),
        ("(1 + 2)@L", "not literal data"),
        ("Div@L", "not literal data"),
        ("let datatype t = A in length [A@L] end", "local type t"),
    ],
)
def test_what_cannot_be_an_input(program, words):
    assert words in refusal(program).message


PAYROLL = """
val rate = 3 val bonus = 4 val base = 5
fun helper x = x * rate
fun f x = helper x + g 0 and g x = x + bonus
val (low, high) = (f base, base + 1);
(low, high, bonus)
"""


def test_hiding_drops_what_only_the_hidden_used():
    made = unit(PAYROLL).hiding(["g"])
    assert (names(made), made.definitions) == (["bonus", "base"], ("f", "low", "high"))
    assert outcome(made) == "{1 = _, 2 = 6, 3 = 4}"
    assert outcome(made.hiding(["low", "helper"])) == "{1 = _, 2 = _, 3 = 4}"
    assert_well_formed(made)


def test_hiding_takes_every_declaration_of_a_name():
    made = unit("fun f x = x val a = f 1 fun f x = 2; (a, f 0, 3)").hiding(["f"])
    assert outcome(made) == "{1 = _, 2 = _, 3 = 3}"


@pytest.mark.parametrize(
    ("name", "result"),
    [
        ("S.a", "_, 2 = 2"),
        ("a", "_, 2 = 2"),
        ("T.U.b", "1, 2 = _"),
        ("S", "_, 2 = _"),
        ("T", "_, 2 = _"),
    ],
)
def test_hiding_in_structures(name, result):
    program = "structure S = struct val a = 1 structure U = struct val b = 2 end end"
    made = unit(program + " structure T = S open S; (a, T.U.b)")
    assert outcome(made.hiding([name])) == "{1 = " + result + "}"


def test_inputs_keep_their_names_after_hiding_until_they_are_renamed():
    made = unit("val x = 1 val y = x val x = 2 fun f () = x + 3@A; (f (), y, 4@B + 0)")
    hidden = made.hiding(["f"])
    assert names(hidden) == ["x'", "arg2"]
    assert names(unit(one_line(hidden), slice_file=True)) == ["x'", "arg2"]
    assert names(hidden.renamed()) == ["x", "arg1"]
    other = unit("val x = 1 val y = x fun f () = 0; (f (), y, 4@B + 0)").hiding(["f"])
    assert one_line(hidden.renamed()) == one_line(other.renamed())


@pytest.mark.parametrize(
    ("name", "words"),
    [("helpr", "Did you mean `helper`?"), ("map", "not a value that this program defines"),
     ("S.", "no top-level definition"), ("", "no top-level definition")],
)  # fmt: skip
def test_hiding_an_unknown_name(name, words):
    with pytest.raises(Error) as caught:
        unit(PAYROLL).hiding([name])
    assert words in str(caught.value)


def test_abstracting_makes_definitions_inputs():
    whole = unit(PAYROLL)
    made = whole.abstracting(["g", "high"])
    assert names(made) == ["rate", "bonus", "base", "g", "high"]
    assert (made.inputs[3].variable, made.inputs[3].literal) == (whole.variable("g")[0], None)
    assert type_text(whole.variable("g")[1]) == "int -> int"
    given = data(whole) | {"g": evaluate({}, unit("fn x => 100").term)[0], "high": constant(0)}
    assert outcome(made, given) == "{1 = 115, 2 = 0, 3 = 4}"
    assert outcome(unit(one_line(made), slice_file=True), given) == outcome(made, given)
    assert names(whole.abstracting(["helper"])) == ["bonus", "base", "helper"]
    assert names(whole) == ["rate", "bonus", "base"]
    assert_well_formed(made)


def test_abstracting_a_function_that_is_polymorphic_in_fields():
    made = unit("fun pay r = r.salary; pay {salary = 1}").abstracting(["pay"])
    assert names(unit(one_line(made), slice_file=True)) == ["pay"]
    other = made.scope.unit(expression("fn r => #salary r"), made.inputs[0].shape.type)
    assert type_text(other.type).startswith("{salary: 'a, ...}")
    with pytest.raises(Error, match="no field `bonus`"):
        made.scope.unit(expression("fn r => r.bonus"), made.inputs[0].shape.type)


def test_a_variable_is_the_one_that_the_unit_uses():
    made = unit("fun f x = 1 val a = f 0 fun f x = true fun unused x = x; a")
    assert type_text(made.variable("f")[1]) == "'a -> int"
    with pytest.raises(Error, match="`unused` is not used here"):
        made.variable("unused")


def test_a_scope_outlives_what_is_declared_after_it():
    first = Scope().declare(group("val x = 1 val xs = rev []"))
    second = first.declare(group("val x = true"))
    with pytest.raises(Error):
        first.declare(group("val x = 2.0 val y = 1 :: xs"))
    assert outcome(first.unit(expression("(x, length xs)"))) == "{1 = 1, 2 = 0}"
    assert outcome(second.unit(expression("x"))) == "True"


def test_bindings_are_what_the_last_group_declared():
    made = scope(
        "val old = 0; val x = 1 datatype 'a t = L | N of 'a t * 'a type p = int * int open List"
        " exception E of string structure S = struct val y = 1 end val (_, x) = (1, true) infix x"
    )
    assert [(b.name, b.kind, b.text or type_text(b.type)) for b in made.bindings] == [
        ("t", "type", "datatype 'a t = L | N of 'a t * 'a"),
        ("p", "type", "type p = int * int"),
        ("E", "exception", "exception E of string"),
        ("S", "structure", "structure S"),
        ("x", "value", "bool"),
    ]


def test_names():
    made = scope("val trace = 1 structure S = struct val y = 1 end fun map x = x")
    assert {"trace", "S.y", "List.map", "Int.toString", "sum", "SOME"} <= set(made.names())
    assert not [name for name in made.names() if name.endswith("'") or "Prim" in name]
