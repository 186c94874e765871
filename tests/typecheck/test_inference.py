import pytest

from tests.core.kit import expression, outcome, refusal, scope, type_of, unit
from tml.errors import Error, Source
from tml.languages.ml.syntax.parser import parse_expression
from tml.languages.ml.typecheck.show import type_text

NAT = "type nat = mu 'n. unit + 'n;"

TYPES = [
    ("fn x => x", "'a -> 'a"),
    ("fn f => fn g => fn x => f (g x)", "('a -> 'b) -> ('c -> 'a) -> 'c -> 'b"),
    ('([(1, 2)], #"a", 1.5, (), {b = "", a = true})',
     "(int * int) list * char * real * unit * {a: bool, b: string}"),
    ("({1 = 2}, {2 = true, 1 = 0}, {10 = 1, 9 = 1, a = 1})",
     "{1: int} * (int * bool) * {9: int, 10: int, a: int}"),
    ("[fn x => x + 1]", "(int -> int) list"),
    ("Map.fromList [(1, [inl 2, inr (1, 2)])]", "(int, (int + int * int) list) Map.map"),
    ("let fun id x = x in (id 1, id true) end", "int * bool"),
    ("fun even 0 = true | even n = odd (n - 1) and odd 0 = false | odd n = even (n - 1); odd",
     "int -> bool"),
    ("val rec f : int -> int = fn n => f n; f", "int -> int"),
    ("let f = fun f(x). if x = 0 then 1 else x * f (x - 1) in f", "int -> int"),
    ("val x = 1; val x = true and y = x; y", "int"),
    ("val (a, b) = (fn x => x, NONE); (a 1, a true)", "int * bool"),
    ("val f = SOME (fn x => x); (valOf f 1, valOf f true)", "int * bool"),
    ("val xs = rev [] val ys = 1 :: xs; xs", "int list"),
    ("fn x => raise x", "exn -> 'a"),
    ("(1; true)", "bool"),
    # Equality
    ("fn (a, b) => [a] = [b]", "''a * ''a -> bool"),
    ("(1.0, [2.0]) = (1.0, [])", "bool"),
    ("datatype 'a t = N | C of 'a * 'a t; C (1, N) = N", "bool"),
    ("fn (x : ''a) => x <> x", "''a -> bool"),
    # Overloading
    ("fun twice x = x + x; twice", "int -> int"),
    ("fun twice x = x + x val y = twice 2.0; twice", "real -> real"),
    ("let fun less (a, b) = a < b in less (\"a\", \"b\") end", "bool"),
    ("fn (a, b) => a < b andalso ~a = b", "int * int -> bool"),
    ("(sum [], sum [1.5], mean [1], sum)", "int * real * real * (int list -> int)"),
    # Explicit type variables
    ("fn (x : 'b, y : 'a) => let val z : 'b = x in z end", "'a * 'b -> 'a"),
    ("let val id : 'a -> 'a = fn z => z in id id 1 end", "int"),
    ("fun f x = (let val y : 'a = x in y end; x : 'a); f", "'a -> 'a"),
    ("fun 'a f x = let val y : 'a = x in y end; f", "'a -> 'a"),
    ("fn (x : 'num) => x", "'a -> 'a"),
    # Fields
    ("fun pay r = r.salary; pay", "{salary: 'a, ...} -> 'a"),
    ('fun pay r = r.salary; (pay {salary = 1}, pay {name = "", salary = 2.0})', "int * real"),
    ("fn r => #b r + (r).a.c", "{a: {c: int, ...}, b: int, ...} -> int"),
    ("fn {a, ...} => a", "{a: 'a, ...} -> 'a"),
    ("fun same r = (r.a; r); (same {a = 1, b = true}).b", "bool"),
    ("fn r => r = r andalso r.a = r.a", "{a: ''a, ...} -> bool"),
    ("fn r => let val get = fn () => r.a in (get () + 1, get ()) end",
     "{a: int, ...} -> int * int"),
    ("structure S = struct val r = {x = 1} end; val r = {x = true}; (S.r.x, r.x)", "int * bool"),
    ("(#2 (1, true, 2), fst (1, 2), snd)", "bool * int * ('a * 'b -> 'b)"),
    # Declarations
    ("type ('a, 'b) p = 'b * 'a; fn (x : (int, bool) p) => x", "bool * int -> bool * int"),
    ("datatype t = L | N of f withtype f = t list; N", "t list -> t"),
    ("structure S = struct datatype t = A end; datatype u = datatype S.t; A : u", "S.t"),
    ("exception E of int; exception F = E; F", "int -> exn"),
    ("val x = true; local val x = 1 in val y = x end; (x, y)", "bool * int"),
    ("structure A = struct structure B = List end; open A; open B; nth", "'a list * int -> 'a"),
    ("let datatype t = A | B in case A of A => 1 | B => 2 end", "int"),
    ("fun inl x = x; val inr = 1; val input = 2; fun roll fst = fst; inl (roll inr) + input",
     "int"),
    # Recursive types
    (NAT + "val zero : nat = roll (inl ()); unroll zero", "unit + (mu 'a. unit + 'a)"),
    (NAT + "fun f (n : nat) = case unroll n of {inl(u). 0; inr(m). 1 + f m}; f (roll (inl ()))",
     "int"),
    (NAT + "(roll (inl ()) : nat) = (roll (inl ()) : mu 'm. unit + 'm)", "bool"),
    (NAT + "let val z = roll (inl ()) in [z, z : nat] end", "(mu 'a. unit + 'a) list"),
    (NAT + "fn (ns : nat list) => length (map unroll ns)", "(mu 'a. unit + 'a) list -> int"),
]  # fmt: skip


@pytest.mark.parametrize(("program", "expected"), TYPES)
def test_type(program, expected):
    made = scope(program)
    assert type_text(made.bindings[-1].type).replace("_", "'") == expected


# The program, the text that the error points at, and a part of its message or hint.
ERRORS = [
    ("1 + 2.0", "2.0", "int and real never mix"),
    ("4 / 2", "4", "`div` divides ints"),
    ("fun twice x = x + x; twice 2.0", "2.0", "still open at a `;`"),
    ("let fun twice x = x + x in (twice 1, twice 2.0) end", "2.0", "expected int"),
    ('"a" + "b"', '"a"', "expected int, real or decimal, but this has type string"),
    ("[1] < [2]", "[1]", "expected int, real, string, char, decimal, date or datetime"),
    ("fn r => (r.a; r + r)", "r", "expected int, real or decimal"),
    ("if 1 then 2 else 3", "1", "expected bool"),
    ('if true then 2 else "a"', '"a"', "Both branches"),
    ('[(1, 2), (3, "a")]', '"a"', "All the items"),
    ('fun f 0 = 1 | f "a" = 2', '"a"', "this pattern has type string"),
    ("fun f 0 = 1 | f _ = true", "true", "All the clauses"),
    ("fun f (a, b) = a; f 1 2", "1", "`f` has type 'a * 'b -> 'a"),
    ("fun f a = a + 1; f 1 2", "2", "too many arguments"),
    ("3 4", "3", "not a function"),
    ("sum [SOME 1]", "SOME 1", "An option may be NONE"),
    ("fn x => x x", "x", "contain itself"),
    ("fn r => [r, r.a]", "r.a", "contain itself"),
    ("fn (r, s) => (r.a = s; [r, s.b])", "s.b", "contain itself"),
    ("fn f => (f 1, f true)", "true", "expected int"),
    ('raise "a"', '"a"', "Only an exception"),
    ("val x = 5\nx + 1", "5", "put `;` before it"),
    ("fun f x = x\nf 3", "f", "Line 2 is read as an argument"),
    ("val xs = rev [1]\n(hd xs, 1)", "(hd xs, 1)", "put `;` before it"),
    # Names
    ("lenght [1]", "lenght", "Did you mean `length`?"),
    ("nth ([1], 0)", "nth", "`List.nth`"),
    ("List.mapp", "List.mapp", "the structure `List` has no `mapp`"),
    ("Lst.map", "Lst.map", "Did you mean `List`?"),
    ("val x : float = 1.0", "float", "Did you mean `real`?"),
    ("open Nothing", "open Nothing", "the structure `Nothing` is not defined"),
    ("val f = fn x => f x", "f", "needs `fun`"),
    ("local val x = 1 in end; x", "x", "`x` is not defined"),
    ("Prim.compare (1, 2)", "Prim.compare", "`Prim` is not defined"),
    ("Map.Tip'", "Map.Tip'", "has no"),
    ("open Map; Tip'", "Tip'", "is not defined"),
    ("structure M = Map; M.Tip'", "M.Tip'", "has no"),
    # Fields
    ("val r = {name = 1, salary = 3}; r.salry", "r.salry", "Its fields are name, salary."),
    ("map (fn r => r.salry) [{salary = 3}]", "r.salry", "Did you mean `salary`?"),
    ("fun pay r = r.salary; pay {name = 1}", "{name = 1}", "needed at test.tml:1:13"),
    ("#3 (1, 2)", "#3", "no field `3` in int * int"),
    ("{a = 1, b = 2} = {a = 1, c = 2}", "{a = 1, c = 2}", "Only one of the two records has b, c"),
    ("val x = 3; x.a", "x.a", "expected {a: 'a, ...}"),
    ("fn r => (r.a + 1, not r.a)", "r.a", "expected bool"),
    # Equality
    ("not = not", "not", "`=` does not work on bool -> bool"),
    ("Div = Div", "Div", "does not work on exn"),
    ("datatype a = A of b and b = B of int -> int | N; A N = A N", "A N", "does not work on a"),
    ("fun f r = r = r andalso r.a; f {a = true, g = not}", "not", "does not work"),
    ("fn r => (r = r; r.f 1)", "r.f", "not a function"),
    ("fun f (x : 'a) = x = x", "x", "two quotes"),
    # Polymorphism
    ("let val f = (fn x => x) (fn x => x) in (f 1, f true) end", "true", "expected int"),
    ("val xs = rev []; 1 :: xs", "xs", "left open"),
    ("val xs : 'a list = rev []", "rev []", "cannot have every type 'a"),
    ("fun f (x : 'a) = x + 1", "x", "stands for every type"),
    ("fun f (x : 'a) : 'b = x", "x", "expected 'b"),
    ("fun f x = let val y : 'a = x in y end", "x", "fixed further out"),
    ("(let val id : 'a -> 'a = fn z => z in id id end; fn (z : 'a) => z)", "id", "every type"),
    # Patterns and declarations
    ("fun f x x = 1", "x", "bound twice"),
    ("val x = 1 and x = 2", "x = 2", "bound twice"),
    ("fun f SOME x = 1", "SOME", "needs an argument"),
    ("fn (NONE x) => 1", "NONE x", "takes no argument"),
    ("fn (hd x) => 1", "hd x", "not a constructor"),
    ("fun SOME x = x", "SOME x = x", "is a constructor"),
    ("val rec f = 1", "1", "must be a `fn`"),
    ("val rec _ = fn x => x", "_", "one name"),
    ("val x : list = []", "list", "takes 1 argument"),
    ("type t = 'a list", "'a", "not declared"),
    ("type t = {a: int, ...}", "{a: int, ...}", "all its fields"),
    ("datatype t = A | A", "A", "declared twice"),
    ("datatype t = nil", "nil", "cannot be declared"),
    ("exception E = SOME", "exception E = SOME", "not an exception"),
    ("fun f (x : 'a) = let exception E of 'a in x end", "E of 'a", "type variables"),
    ("datatype t = A; val a = A; datatype t = B; [a, B]", "B", "two types called t"),
    ("let datatype t = A in A end", "A", "outside the scope"),
    ("val xs = rev [] datatype t = A val ys = A :: xs", "xs", "outside the scope"),
    ("fun f (x : 'a) = let datatype t = T of 'a in T x = T x end", "T x", "does not work on t"),
    # Recursive types
    ("fn (x : mu 'a. {next: 'a, ...}) => x", "{next: 'a, ...}", "all its fields"),
    ("roll (inl ())", "roll", "is not known"),
    ("fun f x = unroll x", "unroll", "is not known"),
    ("unroll 1", "unroll", "needs a recursive type"),
    (NAT + "roll 1 : nat", "1", "expected unit + (mu 'a. unit + 'a)"),
    (NAT + "inl () : nat", "inl ()", "`roll` makes"),
    ("fn (x : mu 'a. mu 'b. 'a * 'b) => (x : mu 'a. mu 'b. 'b * 'a)", "x", "expected mu"),
]  # fmt: skip


@pytest.mark.parametrize(("program", "place", "words"), ERRORS)
def test_error(program, place, words):
    error = refusal(program)
    assert error.span.text == place
    assert words in str(error)


@pytest.mark.parametrize(
    "program", ["ref 0", "!x", "x := 1", "Array.array (1, 0)", 'print "a"', "TextIO.stdIn"]
)
def test_what_is_not_pure_gets_one_line(program):
    error = refusal("val x = 1;" + program)
    assert "not supported" in error.message
    assert "\n" not in error.message and error.hint is None


def test_a_program_may_define_those_names_itself():
    assert outcome(unit("fun print x = x; datatype 'a ref = ref of 'a; print (ref 1)")) == "ref(1)"


def test_a_question_mark_is_no_value():
    with pytest.raises(Error, match="pattern to disclose"):
        scope("").unit(parse_expression(Source("test", "[?]"), keeps=True))


def test_a_hole_has_any_type_and_is_a_value():
    assert type_of("val f = _; (f 1 + 1, not f)", slice_file=True) == "int * bool"


def test_a_type_left_open_by_a_computed_val_is_pointed_out():
    [warning] = scope("val xs = rev []; length xs").warnings
    assert "`xs` is computed" in warning
    assert scope("rev []").warnings == []


def test_an_expected_type_is_met_and_left_as_it_was():
    made = scope("fun id x = x; fun half x = x / 2.0")
    real_function, general = (made.unit(expression(name)).type for name in ("half", "fn x => x"))
    assert type_text(made.unit(expression("fn x => x + x"), real_function).type) == "real -> real"
    assert type_text(made.unit(expression("id"), general).type) == "'a -> 'a"
    with pytest.raises(Error, match="every type"):
        made.unit(expression("half"), general)
    assert type_text(general) == "'a -> 'a"
