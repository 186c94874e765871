"""The machine equals the specification on opaque numbers, though it never lists their multiples."""

from decimal import Decimal
from itertools import product

import pytest

from spec import sums
from spec.generate import Example, attempt
from spec.generate.checking import holds
from spec.generate.inputs import matching_pattern
from spec.generate.scope import Typed
from spec.generate.sums import numbers_in, summing, with_opaque
from spec.paths import replace_at
from spec.patterns import below, restrict
from spec.types import INT
from spec.values import constant
from tests.equivalence.bridge import givens_of, to_machine, to_spec, trace_of, unit_of
from tests.theorems.test_sums import run_opening
from tml.core import terms
from tml.core.constructors import NONE
from tml.core.opaque import as_units, is_exact, opaque_cell, opened_sum
from tml.errors import Refused
from tml.languages.python.primitives import primitive as python
from tml.machine.bytecode import Mode
from tml.machine.sums import Sums
from tml.provenance import recording, slices
from tml.provenance.inputs import sums_of, with_sums

PLACES = 400  # more than any generated sum has


def opaque_inputs(example, cells, opened):
    environment, opaque = example.environment, {}
    for path, number in cells.items():
        places = as_units(number)[1]
        opaque[path] = opaque_cell(type(number) is int, places)
        environment = replace_at(environment, path, constant(opaque[path]))
    table = Sums(
        [
            opened_sum(
                {opaque[p]: int(k * 10 ** (PLACES - opaque[p].places)) for p, k in multiples},
                int(total * 10**PLACES),
                PLACES,
            )
            for multiples, total in opened.items()
        ]
    )
    return {name: given._replace(sums=table) for name, given in givens_of(environment).items()}


def agrees(example):
    if not example.outcome:
        return False
    cells, opened, result = run_opening(example, 0.7)
    unit = unit_of(example)
    assert to_spec(recording.evaluate(unit, opaque_inputs(example, cells, opened))) == result
    mode = Mode.DETAILED if example.seed % 2 else Mode.TRACED
    inputs = opaque_inputs(example, cells, opened)
    assert to_spec(recording.record(unit, inputs, mode).result) == result
    return opened


@holds(premise=0.5, count=80)
def test_programs_that_sum(seed):
    return agrees(summing(seed))


@holds(premise=0.2, count=60)
def test_any_program(example):
    return agrees(example)


@holds(premise=0.2, count=80)
def test_a_disclosure_opens_just_the_sums_that_give_its_claim(seed):
    example = summing(seed)
    if not example.outcome:
        return False
    pattern = matching_pattern(example.random(), example.outcome[0])
    numbers = {x.name: value.shape.value for x, value in example.environment.items()}
    summable = {(name,): as_units(numbers[name])[1] for name in numbers if name.startswith("cell")}
    hide = [name for (name,) in summable]
    try:
        disclosed = slices.disclose(trace_of(example), to_machine(pattern), hide, (), summable)
    except Refused:
        return False
    claim, table = restrict(example.outcome[0], pattern), sums_of(disclosed.input_values)
    assert to_spec(disclosed.result) == claim
    assert not any(is_exact(disclosed.input_values[name].value) for name in hide)

    def gives_claim(opened):
        inputs = with_sums(disclosed.input_values, Sums(opened))
        return below(claim, to_spec(recording.evaluate(disclosed.unit, inputs)))

    opened = table.opened if table else []
    assert gives_claim(opened)
    assert not any(gives_claim([each for each in opened if each is not one]) for one in opened)
    return opened


OPERANDS = [7, Decimal("2.50"), Decimal(1) / 3, Decimal("1E+20"), Decimal("NaN"), True, 0.5, "a"]


BINARY = ["+", "-", "*", "is", "==", "!="]


@pytest.mark.parametrize(
    "name", [*BINARY, "neg", "pos", "int", "decimal.Decimal", "abs", "kind", "is_record"]
)
def test_pythons_primitives(name):
    """With no sum opened, each gives what the specification does. With all, CPython's answer."""
    x, y = Typed("x", INT), Typed("y", INT)
    total = terms.Prim(python("+"), (terms.Var(x), terms.Var(y)))
    others = [*map(terms.Const, OPERANDS), terms.Con(NONE, ()), terms.Var(x)]
    is_binary = name in BINARY
    pairs = [pair for other in others for pair in [(total, other), (other, total)]]
    for cells, operands in product(
        [(3, 5), (Decimal("1.25"), 9)], pairs if is_binary else [[total]]
    ):
        environment = {x: constant(cells[0]), y: constant(cells[1])}
        term = terms.Prim(python(name, soft=True), tuple(operands))
        example = Example(0, 0, False, {}, environment, term, None)
        numbers, opened = numbers_in(environment), {}

        def open_any(multiples, numbers=numbers, opened=opened):
            return opened.setdefault(multiples, sums.worth(multiples, numbers))

        for lookup in opened.get, open_any:
            outcome = attempt(with_opaque(environment, numbers, lookup), term)
            expected = sums.shown(outcome[0])
            found = recording.evaluate(unit_of(example), opaque_inputs(example, numbers, opened))
            assert to_spec(found) == expected
        assert expected == example.outcome[0]
