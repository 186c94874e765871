"""The typing judgements refuse what they should, or type safety would say nothing."""

import pytest

from spec import traces
from spec.evaluation import evaluate
from spec.generate.signature import rolled_list_type
from spec.term_typing import check_term
from spec.trace_typing import check_trace
from spec.types import BOOL, BUILT_IN, INT, arrow, list_type, tuple_type
from spec.unification import IllTyped, fresh
from spec.value_typing import check_value
from spec.values import Constant, Node, Rolled, constant, list_of, tuple_of
from tests.theorems.notation import call, fst, fun, let, make, op, snd, term, variables, when
from tml.core import terms
from tml.core.constructors import CONS, NIL

f, x, y = variables("f x y")
TRUE, ONE = traces.Const(Constant(True)), traces.Const(Constant(1))


@pytest.mark.parametrize(
    "program",
    [
        term(x),
        fst(42),
        terms.Field("3", term((1, 2))),
        op("+", 1, 2.0),
        op("+", "a", "b"),
        op("=", fun(f, x, 1), fun(f, y, 1)),
        when(1, 2, 3),
        when(True, 2, "three"),
        call(1, 2),
        fun(f, x, call(x, x)),
        fun(f, x, call(f, fst(x))),
        fun(f, x, (op("not", fst(x)), op("+", fst(x), 1))),
        fun(f, x, (snd(x), terms.Unroll(term(x)))),
        let(y, fun(f, x, x), (call(y, 1), call(y, True))),
        make(CONS, 1, make(CONS, True, make(NIL))),
        terms.Case(make(NIL), (terms.Arm(NIL, (), term(1)),), None),
        terms.Unroll(term(1)),
        terms.Raise(term(1)),
    ],
)
def test_an_ill_typed_term_is_refused(program):
    with pytest.raises(IllTyped):
        check_term(BUILT_IN, {}, program, fresh())


@pytest.mark.parametrize(
    ("value", "type_"),
    [
        (constant(True), INT),
        (tuple_of(constant(1)), tuple_type(INT, INT)),
        (list_of(constant(1), constant(True)), list_type(INT)),
        (Node(Rolled(), (constant(1),)), rolled_list_type(INT)),
        (evaluate({y: constant(True)}, fun(f, x, y))[0], arrow(INT, INT)),
    ],
)
def test_an_ill_typed_value_is_refused(value, type_):
    with pytest.raises(IllTyped):
        check_value(BUILT_IN, value, type_)


def test_a_trace_must_agree_with_its_pointers():
    _, branch = evaluate({}, when(True, 1, 2))
    _, called = evaluate({}, call(fun(f, x, op("+", x, 1)), 1))
    for good in branch, called:
        check_trace(BUILT_IN, {}, good, INT)
    for bad in (
        traces.Case(branch.pointer, TRUE, branch.taken, (), TRUE),
        traces.Case(when(True, 1, False), TRUE, branch.taken, (), ONE),
        traces.App(called.code, called.function, TRUE, ONE),
        traces.App(called.code, called.function, ONE, TRUE),
        traces.App(called.code, called.function, ONE, traces.Var(y)),
    ):
        with pytest.raises(IllTyped):
            check_trace(BUILT_IN, {y: INT}, bad, fresh())
    with pytest.raises(IllTyped):
        check_trace(BUILT_IN, {}, branch, BOOL)
