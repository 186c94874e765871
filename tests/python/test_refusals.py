"""A refusal names its line, and says what is wrong or what to write instead."""

import pytest

from tests.python.both_ways import program_of, tml_output
from tml.errors import Error
from tml.program import checked_program

REFUSALS = [
    ("x = 1\nimport pandas", 2, "tml.compile"),
    ("x = 1\nprint(eval('x'))", 2, "the built-in eval is not supported"),
    ("print(A)\nclass A: pass", 1, "Move its definition up"),
    ("class A(list): pass", 1, "A class can extend"),
    ("from enum import Enum\nclass A(Enum):\n  X = 1\n  Y = 1", 4, "a constant of its own"),
    ("def f():\n  try:\n    yield 1\n  finally:\n    print(2)\nnext(f())", 3, "build a list"),
    ("def f(n):\n  return n and f(n - 1)\nf(1000)", 1, "sys.setrecursionlimit"),
    ("def f(n):\n  if n:\n    yield from f(n - 1)\nlist(f(1000))", 1, "sys.setrecursionlimit"),
    ("d = {1: 1, 2: 2}\nfor k in d:\n  d[k + 9] = d.pop(k)", 2, "use a copy"),
    ("try:\n  list(next(iter('')) for _ in 'a')\nexcept StopIteration:\n  pass", 2, "a default"),
    ("class A:\n  def __lt__(a, b):\n    print(1)\nsorted([A(), A()])", 2, "Sort with a key"),
    ("def f(k):\n  class A:\n    c = k\nf(1)", 3, "Assign it in __init__"),
    ("class A:\n  x = 1\nclass B(A): pass\nB.x = 2", 4, "assigning to this"),
    ("print(hasattr(len, '__call__'))", 1, "use isinstance"),
    ("a = []\na.append(a)\nprint(a)", 3, "another name at line 2"),
]


@pytest.mark.parametrize(("text", "line", "advice"), REFUSALS, ids=lambda each: str(each)[:20])
def test_a_refusal_has_its_line_and_advice(text, line, advice):
    with pytest.raises(Error) as caught:
        tml_output(text)
    assert caught.value.span.line == line
    assert advice in str(caught.value)


def test_all_that_is_unsupported_is_listed_at_once():
    with pytest.raises(Error) as caught:
        program_of("import socket\nprint(id(1))\nprint(1 @ 2)\n")
    assert all(f"script.py:{line}:" in str(caught.value) for line in (1, 2, 3))


def test_a_check_warns_of_what_is_unsupported_in_a_function_that_never_runs():
    program = program_of("def ask():\n  return input()\nprint(1)\n")
    [warning] = checked_program(program).unused_code_warnings()
    assert warning.startswith("script.py:2:10: the built-in input is not supported, but")
    assert program.warnings == []
