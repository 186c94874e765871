"""What generated programs do not reach: errors, old versions, extreme numbers and large sizes."""

import math
import operator
from datetime import timedelta
from decimal import Decimal
from functools import reduce
from itertools import product
from random import Random
from types import SimpleNamespace

import pytest

import tml
from tml.core import tables, terms
from tml.core.constructors import CONS, NIL, SOME, Constructor
from tml.core.dynamic import NOTE
from tml.core.primitives import PRIMITIVES, Failure, Primitive, base
from tml.core.terms import App, Const, Fun, If, Let, Mark, Prim, Record, Var, Variable
from tml.errors import LimitExceeded, Source, Span
from tml.languages.ml.notation import NOTATION
from tml.machine.bytecode import Mode
from tml.machine.compiler import compile_term
from tml.machine.instructions import VALUE
from tml.machine.lineage import Lineage
from tml.machine.loop import Machine
from tml.machine.values import HOLE, list_items
from tml.machine.walks import numbered
from tml.provenance import recording

SCRIPT = Source("script.py", "one\ntwo\nthree\n")
LIBRARY = Span(Source("library", "?", library=True), 0, 1)


def line(number):
    start = 4 * (number - 1)
    return Span(SCRIPT, start, start + 3)


def term(value):
    return value if isinstance(value, terms.Term) else Const(value)


def do(operation, *arguments, span=None):
    return terms.Access(operation, tuple(map(term, arguments)), span)


def con(constructor, *fields):
    return terms.Con(constructor, tuple(map(term, fields)))


def pair(*fields):
    return Record(tuple(str(n + 1) for n in range(len(fields))), tuple(map(term, fields)))


def listed(*items):
    return reduce(lambda rest, item: con(CONS, item, rest), reversed(items), con(NIL))


def dynamic(function, *arguments, name="test", cost=None):
    primitive = Primitive(name, 1, "", function, cost, dynamic=True)
    return Prim(primitive, tuple(map(term, arguments)))


def unit_of(program):
    return SimpleNamespace(term=program, inputs=(), notation=NOTATION)


def run(program):
    return recording.evaluate(unit_of(program), {})


def repeated(count, start, step):
    """`step(n, state)` for n from 0 up to `count`, in a loop."""
    loop, both = Variable("loop"), Variable("both")
    n, state = Variable("n"), Variable("state")
    following = pair(Prim(PRIMITIVES["+"], (Var(n), Const(1))), step(Var(n), Var(state)))
    body = If(Prim(PRIMITIVES["<"], (Var(n), Const(count))), App(Var(loop), following), Var(state))
    body = Let(n, terms.Field("1", Var(both)), Let(state, terms.Field("2", Var(both)), body))
    return terms.LetRec((Fun(loop, both, body),), App(Var(loop), pair(0, start)))


NUMBERS = (
    0, 1, -7, 3, True, 2**53 + 1, -(2**53) - 1, 2**62 - 1, 2**64, 0.0, -0.0, -2.5, 2.0**53, 1e308,
    math.inf, math.nan, "", "a",
)  # fmt: skip
OPERATORS = {
    "+": "add", "-": "sub", "*": "mul", "/": "truediv", "//": "floordiv", "%": "mod",
    "<": "lt", "<=": "le", "==": "eq", "!=": "ne", ">=": "ge", ">": "gt",
}  # fmt: skip


@pytest.mark.parametrize("sign", OPERATORS)
def test_a_fast_path_gives_what_python_does(sign):
    def function(left, right):
        try:
            is_text = sign == "*" and "a" in (left, right)  # which could fill the memory
            return "text" if is_text else getattr(operator, OPERATORS[sign])(left, right)
        except (ArithmeticError, TypeError) as error:
            return type(error).__name__

    pairs = list(product(NUMBERS, repeat=2))
    calls = [dynamic(function, *both, name=f"py.{sign}?") for both in pairs]
    expected = [function(*both) for both in pairs]
    assert repr(run(pair(*calls)).children()) == repr(expected)
    tests = [If(call, Const(True), Const(False)) for call in calls]
    assert run(pair(*tests)).children() == [result is True for result in expected]


def test_the_truth_of_a_scalar():
    values = (*NUMBERS, False, timedelta(0), Decimal(0))
    for name, function in ("py.bool", bool), ("py.not", operator.not_):
        calls = [dynamic(function, value, name=name) for value in values]
        assert run(pair(*calls)).children() == list(map(function, values))


def test_a_cost_is_charged_before_the_call():
    called = []
    with pytest.raises(LimitExceeded):
        run(dynamic(called.append, 10**30, cost=lambda arguments: arguments[0]))
    assert not called


@pytest.mark.parametrize("cost", range(base.MATCHING + 1))
def test_each_kind_of_cost_takes_any_values(cost):
    values = (timedelta(1), 1j, "a" * 100, 10**100, listed(1, listed()), pair())
    for left, right in product(values, repeat=2):
        assert run(dynamic(lambda _, given: [1], left, right, cost=cost)).first == 1


def test_lists_nested_too_deeply_are_refused():
    nested = repeated(100_000, listed(), lambda _, inner: listed(inner))
    with pytest.raises(tml.Error, match="nested more than"):
        run(dynamic(len, nested))


def test_a_result_may_be_nested_to_any_depth():
    value = run(dynamic(lambda n: reduce(lambda inner, _: [inner], range(n), None), 100_000))
    for _ in range(100_000):
        value = value.first
    assert value.tag.name == "NONE"


def test_a_failure_ends_the_run():
    def fail(_):
        raise Failure("ValueError", "no number")

    with pytest.raises(tml.Error, match="no number"):
        run(dynamic(fail, 1))


@pytest.mark.parametrize(
    ("key", "message"),
    [
        (math.nan, "NaN cannot be a key"),
        (pair(1, Decimal("sNaN")), "NaN cannot be a key"),
        (do(tables.ARRAY), "a list, dict or set cannot be a key"),
        (listed(1, con(SOME, do(tables.TABLE))), "a list, dict or set cannot be a key"),
        (Fun(Variable("f"), Variable("x"), Const(1)), "a function cannot be a key"),
    ],
)
def test_what_cannot_be_a_key(key, message):
    with pytest.raises(tml.Error, match=message) as caught:
        run(do(tables.FIND, do(tables.STRICT_TABLE), key, span=line(2)))
    assert caught.value.span.line == 2


def test_only_the_cores_own_note_is_passed_over():
    def size(constructor, content):
        table = do(tables.STORE, do(tables.TABLE), con(constructor, 1), 0)
        return run(do(tables.SIZE, do(tables.STORE, table, con(constructor, content), 0)))

    assert size(NOTE, do(tables.ARRAY)) == size(NOTE, terms.Hole()) == 1
    assert size(Constructor("note", 0, 1), 2) == 2


def changed_through_another_name(use):
    old, push, x = Variable("old"), Variable("push"), Variable("x")
    pushing = Fun(push, x, do(tables.PUSH, Var(x), 1, span=LIBRARY), LIBRARY)
    new = Variable("new")
    body = Let(new, App(Var(push), Var(old), line(2)), use(Var(old), Var(new)))
    return terms.LetRec((pushing,), Let(old, App(Var(push), do(tables.ARRAY), line(1)), body))


@pytest.mark.parametrize("mode", Mode)
def test_an_old_version_is_refused_with_both_lines(mode):
    def use(old, new):
        later = do(tables.POP, new, span=line(1))
        return pair(later, do(tables.SIZE, old, span=line(3)))

    with pytest.raises(tml.Error, match="changed through another name at line 2,") as caught:
        recording.record(unit_of(changed_through_another_name(use)), {}, mode)
    assert caught.value.span.line == 3


def test_what_can_be_asked_of_an_old_version():
    def use(old, new):
        others = do(tables.SAME, old, new), do(tables.SAME, old, do(tables.ARRAY))
        return pair(do(tables.IS_CURRENT, old), do(tables.IS_CURRENT, new), *others)

    assert run(changed_through_another_name(use)).children() == [False, True, True, False]


@pytest.mark.parametrize(
    "wrap",
    [
        lambda inner: do(tables.PUSH, do(tables.ARRAY), inner),
        lambda inner: con(SOME, do(tables.STORE, do(tables.TABLE), 1, inner)),
        lambda inner: do(tables.FROM_RECORD, pair(inner, 1)),
    ],
)
def test_deeply_nested_tables_are_freed(wrap):
    nested = repeated(150_000, do(tables.ARRAY), lambda _, inner: wrap(inner))
    assert run(Let(Variable("_"), nested, Const(1))) == 1


def test_a_table_agrees_with_a_dict_through_many_removals():
    random = Random(0)
    changes = [(random.randrange(60), random.random() < n % 400 / 400) for n in range(1800)]
    expected = {}
    for n, (key, is_removed) in enumerate(changes):
        expected.pop(key, None) if is_removed else expected.update({key: n})

    def step(n, table):
        key = dynamic(lambda n: changes[n][0], n)
        is_removed = dynamic(lambda n: changes[n][1], n)
        return If(is_removed, do(tables.REMOVE, table, key), do(tables.STORE, table, key, n))

    entries = run(do(tables.ENTRIES, repeated(len(changes), do(tables.TABLE), step)))
    assert [tuple(entry.children()) for entry in list_items(entries)[0]] == list(expected.items())


def test_storing_and_removing_one_key_takes_steps_in_proportion():
    full = repeated(20_000, do(tables.TABLE), lambda n, table: do(tables.STORE, table, n, n))

    def step(_, table):
        return do(tables.REMOVE, do(tables.STORE, table, -5, 0), -5)

    with tml.limited(steps=2_000_000):
        assert run(do(tables.SIZE, repeated(20_000, full, step))) == 20_000


def test_a_mark_over_a_changing_array_stays_small_and_right():
    """Each input is pushed, or put in another's place, and the array is counted at every turn."""
    count, random = 3000, Random(0)
    given, array, size = Variable("given"), Variable("array"), Variable("size")
    plan, expected = [], []
    for step in range(1, count + 1):
        plan.append(random.choice(["push"] * 3 + ["pop", random.randrange(len(expected) + 1)]))
        if plan[-1] == "push":
            expected.append(step)
        elif plan[-1] == "pop":
            del expected[-1:]
        elif plan[-1] < len(expected):
            expected[plan[-1]] = step
    counted = Mark("over", (Var(array),), do(tables.SIZE, Var(array)))

    def turn(n, before):
        item, action = Variable("item"), dynamic(plan.__getitem__, n)
        changed = If(
            dynamic(operator.eq, action, "push"),
            do(tables.PUSH, before, Var(item)),
            If(
                dynamic(operator.eq, action, "pop"),
                do(tables.POP, before),
                do(tables.PUT, before, action, Var(item)),
            ),
        )
        arm = terms.Arm(SOME, (item,), Let(array, changed, Let(size, counted, Var(array))))
        return terms.Case(do(tables.ITEM, Var(items), n), (arm,), None)

    items = Variable("items")
    program = Let(array, repeated(count, do(tables.ARRAY), turn), counted)
    program = Let(items, do(tables.FROM_LIST, Var(given)), program)
    inputs = run(dynamic(lambda n: list(range(n)), count))
    inputs, end = numbered(inputs, 1, {})
    bytecode = compile_term(program, [given], Mode.TRACED)
    machine = Machine(bytecode, [(inputs, 1)], end)
    result, step = machine.run()
    reached = Lineage(machine.tape, bytearray(len(bytecode.code))).inputs_of([(step, VALUE)])
    assert result == len(expected)
    assert [step // 2 for step in range(end) if reached[step]] == sorted(expected)
    assert machine.tape.marks.size < 40 * count


def test_a_hole_in_what_is_converted():
    hole = terms.Hole()
    assert run(do(tables.FROM_LIST, con(CONS, 1, hole))) is HOLE
    assert run(do(tables.TO_RECORD, listed(pair(hole, 1)), "dict")) is HOLE
    record = run(do(tables.TO_RECORD, listed(pair("b", hole), pair("a", 1)), "dict"))
    assert (record.tag.labels, record.children()) == (("b", "a"), [HOLE, 1])
