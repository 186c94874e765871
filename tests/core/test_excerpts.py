"""The program that a slice file holds: it means the same, and tells nothing that it need not."""

import random
import re

import pytest

from tests.core.kit import assert_well_formed, data, names, one_line, outcome, printed, unit
from tests.core.programs import Program
from tml.languages.ml.syntax.walk import descendants
from tml.languages.ml.typecheck.show import type_text


def assert_round_trip(made):
    text = printed(made)
    again = unit(text, slice_file=True)
    assert printed(again) == text
    assert names(again) == names(made)
    assert [i.shape.name for i in again.inputs] == [i.shape.name for i in made.inputs]
    if all(each.literal is not None for each in made.inputs):
        assert outcome(again, data(made)) == outcome(made)
    assert_well_formed(made)
    return again


# A program, the names to hide, and what is printed.
TEXTS = [
    ('(* why *) val a = 1@A val u = 2 val s : int = input "secret.json"; a + s', [],
     "val a : int = input val s : int = input; a + s;"),
    ("type row = {b: int, a: int} val r : row list = input val q = [{b = 1, a = 2}]; r @ q", [],
     "type row = {b: int, a: int} val r : row list = input"
     " val q : {a: int, b: int} list = input; r @ q;"),
    ("fun f x = x + 1@A; f 2@B", [],
     "val arg1 : int = input fun f x = x + arg1 val arg2 : int = input; f arg2;"),
    ("val x = {a = 1} val y = x.a val x = 2; x + y", [],
     "val x' : {a: int} = input val y = x'.a val x : int = input; x + y;"),
    ("val it = 1", [], "val it' : int = input; it';"),
    ("val (a, b) = (1, 2)", [], "val a : int = input val b : int = input; (a, b);"),
    ("val a = 1 val a = 2 and b = a and c = 3; a + b", [],
     "val a' : int = input val a : int = input and b = a'; a + b;"),
    ("val input = 1 val x = 2 val y : int = input; x + y", [],
     "val input : int = input val x : int = input val y : int = input : int; x + y;"),
    ("structure S = struct val a = 1 val b = 2 datatype t = A end structure T = S"
     " open List T; b", [],
     "structure S = struct val b = 2 end structure T = S open T; b;"),
    ("local val u = 1 in val x = 2 end local val v = 3 in val y = v end; x + y", [],
     "val x : int = input local val v : int = input in val y = v end; x + y;"),
    ("infix 5 ++ ** fun a ++ b = a + b fun a ** b = a; 1 ++ op ** (2, 3)", [],
     "infix 5 ++ fun a ++ b = a + b fun op ** (a, b) = a; 1 ++ op ** (2, 3);"),
    ("type a = int and b = bool exception E and F of a; raise F 1", [],
     "type a = int exception F of a; raise F 1;"),
    ("structure S = struct datatype t = A | B end open S val x = A; x", [],
     "structure S = struct datatype t = A | B end val x : S.t = input; x;"),
    ("structure S = struct fun A x = x end datatype t = A val a = A open S; (fn A => A) a", [],
     "structure S = struct fun A x = x end datatype t = A val a : t = input open S;"
     " (fn A => A) a;"),
    ("structure S = struct val a = 1 end; let open S in 2 end", [],
     "structure S = struct end; let open S in 2 end;"),
    # Hidden definitions
    ("val k = 42 fun f x = x * k and g x = x; f 1", ["g"], "val f : int -> int = _; f 1;"),
    ("fun pay r = r.b + r.a val total = pay {a = 1, b = 2}", ["pay"],
     "val pay : {a: int, b: int, ...} -> int = _ val total = pay {a = 1, b = 2}"),
    ("val total = 1 + 1", ["total"], "val total : int = _"),
    ("1 + 1; it + 1", ["it"], "val it : int = _"),
    ("val xs = [] fun f y = y :: xs; f true", ["f"], "val f : bool -> bool list = _; f true;"),
    # Types that have no name where they are needed
    ("datatype t = A datatype t = B val x = (A, B); x", [],
     "datatype t = A type t' = t datatype t = B type t'' = t val x : t' * t'' = input; x;"),
    ("datatype t = A datatype t = B val x = A; x", [], "datatype t = A val x : t = input; x;"),
    ("type 'a list = 'a val n : int list = 1 + 1 val xs = [1]; n :: xs", [],
     "type 'a list' = 'a list type 'a list = 'a val n : int list = 1 + 1"
     " val xs : int list' = input; n :: xs;"),
    ("structure S = struct local datatype t = A in val a = A end end val b = S.a; b", ["b"],
     "structure S = struct local datatype t = A type t'' = t in type t'' = t'' end end"
     " type t' = S.t'' val b : t' = _; b;"),
    ("structure S = struct datatype t = A end open S val x = A datatype t = B; (x, A, B)", [],
     "structure S = struct datatype t = A type t'' = t end type t' = S.t'' open S"
     " val x : t' = input datatype t = B; (x, A, B);"),
    # What only dropped code decided
    ("fun twice x = x + x val u = twice 1.0; twice", [],
     "fun twice x = (op + : real * real -> real) (x, x); twice;"),
    ("fun twice x = x + x val u = twice 1.0; u", [],
     "fun twice x = x + x val u = twice 1.0; u;"),
    ("fun total xs = sum xs val u = total [1.0]; total []", [],
     "fun total xs = (sum : real list -> real) xs; total [];"),
    ("val xs = rev [] val u = 1 :: xs; 2 :: xs", [], "val xs = rev []; 2 :: xs;"),
    ("val f = hd [] val u : (mu 'a. int + 'a) -> int = f; fn x => f (roll x)", [],
     "val f = hd []; fn x => f ((roll : '_ + (mu 'a. '_ + 'a) -> mu 'b. '_ + 'b) x);"),
    ("val f = hd [] val u : (mu 'a. int + 'a) -> int = f fun g x = f (roll x); g", ["g"],
     "val g : 'a + (mu 'b. 'a + 'b) -> 'c = _; g;"),
]  # fmt: skip


@pytest.mark.parametrize(("program", "hidden", "expected"), TEXTS)
def test_text(program, hidden, expected):
    made = unit(program).hiding(hidden)
    assert one_line(made) == expected
    again = unit(printed(made), slice_file=True)
    assert (printed(again), names(again)) == (printed(made), names(made))


# Programs that differ only in what a slice does not show. Each hides `h`, if it has one.
ALIKE = [
    ("val xs = {}; sum xs", ["[]", "[1, 2, 3]", "[1@A]@B", "nil : int list", "1 :: []"]),
    ("val xs = {}; map (fn r => r.b ^ r.a) xs",
     ["[]", '[{a = "", b = ""}]', '[{b = "", a = "x"}]']),
    ("val xs = {}; mean (2.0 :: somes xs)", ["[]", "[NONE]", "[SOME 1.0, NONE]"]),
    ("val x = {}; case x of inl n => n | inr s => size s", ["inl 1", 'inr "a"']),
    ("val xs = {} fun h y = y :: xs; h 1.0", ["[]", "[2.0]"]),
    ("val xs = {} val r = rev [] val u = true :: r val h = r; (h, length xs)", ["[]", "[1]"]),
    ("fun f y = y :: {}; f true", ["[]@L", "[true]@M", "[true, false@N]"]),
    ("val (a, {{x, y}}) = {}; a + x + y", ["(1, {x = 1, y = 2})", "(3, {y = 1@A, x = 2})"]),
    ("infix ++ datatype t = A | op ++ of t * t val [x] = [{}]; x", ["A", "A ++ A"]),
    ("structure S = struct datatype t = A end open S val x = {}; x", ["A", "S.A"]),
    ("type n = mu 'n. unit + 'n val z : n = roll (inl ()) val p = {}; p",
     ["(roll (inl ()) : n, roll (inl ()) : n)",
      "(roll (inl ()) : mu 'z. unit + 'z, roll (inr (roll (inl ()))) : n)"]),
    ("val k = 1 datatype t = A {}; h {{b = 1, a = 2}}",
     ["fun h {a, b} = a + b", "fun h {b : int, a} = k * a | h _ = 2",
      "val h = fn (_ : {a: int, b: int}) => 0",
      "fun g A = 1 and h {b : int, a : int} = g A", "val (h, u) = (fn {a, b} => a + b, k)"]),
]  # fmt: skip


@pytest.mark.parametrize(("template", "fillings"), ALIKE)
def test_secrecy(template, fillings):
    texts = set()
    for filling in fillings:
        made = unit(template.format(filling))
        made = made.hiding(["h"] * ("h" in made.definitions))
        assert_round_trip(made)
        texts.add(printed(made))
    assert len(texts) == 1


def test_nodes_keep_the_spans_of_what_they_stand_for():
    made = unit("val rate = 3 fun f x = x * rate fun g x = x; f (g 2@L)").hiding(["g"])
    rate, f, g, argument, call = made.declarations()
    assert [each.span.text for each in (rate, f, g, argument)] == [
        "val rate = 3",
        "fun f x = x * rate",
        "fun g x = x",
        "2@L",
    ]
    assert "x * rate" in [part.span.text for part in descendants(f)]
    assert list(descendants(call))[-1].span.text == "2@L"


@pytest.mark.parametrize("seed", range(12))
def test_random_programs(seed):
    chance = random.Random(seed)
    program = Program(chance)
    made = unit(program.text(chance))
    again = assert_round_trip(made)
    assert re.sub(r"['_]\w\b", "?", type_text(again.type)) == re.sub(
        r"['_]\w\b", "?", type_text(made.type)
    )
    hidden = chance.sample(made.definitions, min(2, len(made.definitions)))
    assert_round_trip(made.hiding(hidden))
    for _ in range(2):
        other = unit(program.text(chance))
        assert printed(other) == printed(made)
        assert printed(other.hiding(hidden)) == printed(made.hiding(hidden))
