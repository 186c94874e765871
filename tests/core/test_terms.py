import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spec.show import show_term
from tests.core import matches
from tests.core.kit import assert_well_formed, outcome, unit
from tml.core import terms

MATCH = "raise(Match)"

SHAPES = [
    ("fn a => fn b => a + b", "(fun fn(a). (fun fn(b). +(a, b)))"),
    ("let fun f a b = a in f end", "(let rec (fun f(a). (fun f(b). a)) in f)"),
    ("fn (a, _, c) => a", "(fun fn(arg). (let a = arg.1 in a))"),
    ("fn p => op + p", "(fun fn(p). +(p.1, p.2))"),
    ("fn f => op :: (f ())", "(fun fn(f). (let arg = (f {}) in ::(arg.1, arg.2)))"),
    ("(op *, SOME, #a)", "{1 = (fun *(arg). *(arg.1, arg.2)), 2 = (fun SOME(arg). SOME(arg)),"
                         " 3 = (fun #a(record). record.a)}"),
    ("fn r => (#a r, r.b.c, fst r.d)", "(fun fn(r). {1 = r.a, 2 = r.b.c, 3 = r.d.1})"),
    ("Real.+ (1.0, Math.sqrt 2.0)", "+(1.0, Math.sqrt(2.0))"),
    ("1 :: [2]", "::(1, ::(2, nil))"),
    ("fn a => a andalso a orelse a", "(fun fn(a). (if (if a then a else False) then True else a))"),
    ("fn [] => 0 | x :: xs => x", "(fun fn(arg). (case arg of nil => 0 | ::(x, xs) => x))"),
    ("fn f => case f () of NONE => 0 | SOME n => n",
     "(fun fn(f). (case (f {}) of NONE => 0 | SOME(n) => n))"),
    ("fn f => case f () of NONE => NONE | x => x",
     "(fun fn(f). (let x = (f {}) in (case x of NONE => NONE | _ => x)))"),
    ("fn 0 => 1 | 1 => 2 | n => n",
     "(fun fn(n). (if =(n, 0) then 1 else (if =(n, 1) then 2 else n)))"),
    ("fn false => 0 | true => 1", "(fun fn(arg). (if arg then 1 else 0))"),
    ("fn true => 1", f"(fun fn(arg). (if arg then 1 else {MATCH}))"),
    ("fn (true, true) => 0 | _ => 1",
     "(fun fn(arg). (if arg.1 then (if arg.2 then 0 else shared(1)) else shared(1)))"),
    ("fn a => fn b => case (a, b) of (true, _) => 0 | (_, true) => 1 | _ => 2",
     "(fun fn(a). (fun fn(b). (if a then 0 else (if b then 1 else 2))))"),
    ("fn op :: p => p", "(fun fn(arg). (case arg of ::(part, part) =>"
                        f" (let p = {{1 = part, 2 = part}} in p) | _ => {MATCH}))"),
    ("fn o' => let val SOME x = o' in x + 1 end",
     "(fun fn(o'). (case o' of SOME(x) => +(x, 1) | _ => raise(Bind)))"),
    ("let fun f true a = a | f false b = b in f end",
     "(let rec (fun f(arg). (fun f(a). (if arg then a else (let b = a in b)))) in f)"),
    ("val (a, true) = (fn p => p) (1, true); a",
     "(let value = ((fun fn(p). p) {1 = 1, 2 = True}) in"
     " (let a = (if value.2 then value.1 else raise(Bind)) in a))"),
]  # fmt: skip


@pytest.mark.parametrize(("program", "expected"), SHAPES)
def test_shape(program, expected):
    made = unit(program)
    assert show_term(made.term) == expected
    assert_well_formed(made)


@settings(max_examples=120)
@given(matches.matches(), st.data())
def test_a_match_looks_at_exactly_what_its_order_says(match, data):
    types, clauses = match
    calls = [[data.draw(matches.partial(type_)) for type_ in types] for _ in range(3)]
    for arguments in calls:
        call = " ".join(["f", *map(matches.text, arguments)])
        made = unit(matches.function(types, clauses) + call, slice_file=True)
        assert outcome(made) == matches.first_match(clauses, arguments)
        assert_well_formed(made)


def test_tests_and_projections_have_the_span_of_their_pattern():
    case = unit("fn (SOME (a, _)) => a | NONE => 0").term.body
    assert case.span.text == "SOME (a, _)"
    assert case.arms[0].body.bound.span.text == "a"


def test_a_failed_match_has_the_span_of_the_whole():
    failure = unit("case 1 of 2 => 3").term.body.otherwise
    assert isinstance(failure, terms.Raise)
    assert failure.span.text == "case 1 of 2 => 3"


@pytest.mark.parametrize(
    ("program", "expected"),
    [
        ("exception E; val old = E; exception E; case old of E => 1 | _ => 2", "2"),
        ("exception E of int; exception F = E; case F 3 of Div => 0 | E n => n | _ => 1", "3"),
        ("val x = 1 div 0; case x of _ => 1", "raises"),
        ("case (1, 1 div 0) of (a, _) => a", "raises"),
        ("let val _ = 1 div 0 in 1 end", "raises"),
        ("(1 div 0; 1)", "raises"),
        ("let val x = 1 val x = 2 and y = x in (x, y) end", "{1 = 2, 2 = 1}"),
        ("let local val a = 1 in val b = a + 1 end open Int in max (b, 0) end", "2"),
        ("case [1, 2] of all as x :: (rest as _ :: _) => length all + length rest + x", "4"),
        ("op - {2 = 1, 1 = 5}", "4"),
        ("(sum [] : real, sum [])", "{1 = 0.0, 2 = 0}"),
        ("fun total xs = sum xs val r : real = total []; total []", "0.0"),
        ("unroll (roll (inl 1) : mu 'a. int + 'a)", "inl(1)"),
    ],
)
def test_meaning(program, expected):
    made = unit(program)
    assert outcome(made) == expected
    assert_well_formed(made)
