import pytest

from tests.syntax.trees import NOWHERE, expression, program
from tml.errors import Source
from tml.languages.ml.syntax import tree
from tml.languages.ml.syntax.parser import parse_type
from tml.languages.ml.syntax.printer import (
    print_expression,
    print_pattern,
    print_program,
    print_type,
)

LAID_OUT = """\
val staff : {name: string, dept: string, salary: int} list = input "staff.csv"
infixr 5 ++

fun [] ++ ys = ys
  | (x :: xs) ++ ys = x :: xs ++ ys

datatype 'a outcome =
    Accepted of {amount: int, approver: string, remarks: 'a list}
  | Rejected of string * 'a
  | Pending

fun grade {salary, ...} =
  if salary > 100000 then "well above the median for the department"
  else if salary > 50000 then "near the median for the department"
  else "below it"

structure Report = struct
  fun describe outcome =
    case outcome of
      Accepted {amount, ...} => (case amount of 0 => "accepted for nothing" | _ => "accepted")
    | _ => "not accepted"
  fun total rows =
    let
      val salaries = map #salary rows
      val bonus = 1000@Bonus
    in
      foldl op + bonus salaries
    end
end;

map
  (fn (dept, rows) =>
     {dept = dept,
      total = Report.total rows,
      grades = map grade (List.filter (fn r => r.salary > 0) rows)})
  (groupBy #dept staff);
"""


def test_layout_depends_on_the_tree_alone():
    assert print_program(program(LAID_OUT)) == LAID_OUT
    squashed = LAID_OUT.replace("\n", " (* secret *) ").replace("map grade", "((map) grade)")
    assert print_program(program(squashed)) == LAID_OUT


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("((a - b) - (c - d)) * (f (x))", "(a - b - (c - d)) * f x"),
        ("(a :: b) :: (c :: d)", "(a :: b) :: c :: d"),
        ("(a andalso b) orelse (c : bool)", "a andalso b orelse c : bool"),
        ("fn 0 => (raise E) | _ => (fn x => x)", "fn 0 => raise E | _ => fn x => x"),
        ("xs@(Ys)", "xs @ Ys"),
        ("-0x10", "~16"),
        ("let x = 1 in x", "let val x = 1 in x end"),
    ],
)
def test_only_needed_parentheses(text, printed):
    assert print_expression(expression(text)) == printed


def test_a_dropped_fixity_falls_back_to_prefix():
    _, *rest = program("infix 5 plus fun a plus b = a val x = 1 plus 2")
    assert print_program(rest) == "fun plus (a, b) = a\nval x = plus (1, 2)\n"


def test_omitted_parts_are_holes():
    parsed = expression("if a then secret + 1 else f (secret, 2)")
    printed = print_expression(parsed, lambda part: part.span.text.startswith("secret"))
    assert printed == "if a then _ else f (_, 2)"


def test_reals_that_have_no_digits():
    printed = [print_expression(tree.Constant(NOWHERE, float(x))) for x in ("-inf", "nan")]
    assert printed == ["~1E999", "(op / (0.0, 0.0))"]


def test_patterns_and_types_alone():
    [(pattern, _)] = program("val (x as ((SOME (y)) :: {a = a, ...})) = e")[0].bindings
    assert print_pattern(pattern) == "x as SOME y :: {a, ...}"
    assert print_type(parse_type(Source("t", "((a * b) -> (c list))"))) == "a * b -> c list"
