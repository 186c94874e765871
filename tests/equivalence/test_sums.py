"""The machine equals the specification on opaque numbers, though it never lists their multiples."""

from decimal import Decimal

from spec.generate.checking import holds
from spec.generate.sums import summing
from spec.paths import replace_at
from spec.values import constant
from tests.equivalence.bridge import givens_of, to_spec, unit_of
from tests.theorems.test_sums import run_opening
from tml.core.opaque import as_units, of_units, opaque_cell, opened_sum
from tml.machine.bytecode import Mode
from tml.machine.sums import Sums
from tml.provenance import recording

PLACES = 400  # more than any generated sum has


def opaque_inputs(example, cells, opened):
    environment, opaque = example.environment, {}
    for path, number in cells.items():
        places = as_units(number)[1]
        opaque[path] = opaque_cell(of_units(0, places) if type(number) is Decimal else 0, places)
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
    for mode in Mode.TRACED, Mode.DETAILED:
        inputs = opaque_inputs(example, cells, opened)
        assert to_spec(recording.record(unit, inputs, mode).result) == result
    return opened


@holds(premise=0.5, count=80)
def test_programs_that_sum(seed):
    return agrees(summing(seed))


@holds(premise=0.2, count=60)
def test_any_program(example):
    return agrees(example)
