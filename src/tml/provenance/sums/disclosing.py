"""Makes the hidden cells that a disclosure needs opaque, and opens their sums."""

from __future__ import annotations

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from itertools import compress

from tml.core.language import Unit
from tml.core.opaque import (
    SUM_PLACES,
    WEIGHT_DIGITS,
    OpaqueNumber,
    OpenedSum,
    Summable,
    as_units,
    is_exact,
    opaque_cell,
    units_in,
)
from tml.errors import Error, Refused
from tml.linear.facts import Fact, figures_behind
from tml.machine.parts import Column
from tml.machine.sums import Sums
from tml.machine.values import HOLE, NONE, RECORD, SOME, Node, Value, node
from tml.machine.walks import DESCEND, merge
from tml.provenance.inputs import InputValue, NumberedInputs, RunFailed, sums_of, with_sums
from tml.provenance.patterns import same_scalar, same_shape
from tml.provenance.refusals import GivenAway
from tml.provenance.sums.digits import read_off
from tml.provenance.sums.giveaways import given_away, twins_among
from tml.provenance.sums.openings import Senders, Watched
from tml.provenance.sums.routes import flattened, reached
from tml.provenance.trace import Trace

_MOST_CAUSES = 4  # each takes a run to find


def summed_cells(
    inputs: NumberedInputs, clashes: bytearray, summable: Summable
) -> dict[int, OpaqueNumber]:
    """By step, an opaque number for each of `clashes` that can be one. Takes those out of it.

    Takes out too what the way to them shows: that a row has its type, and which cells are empty.
    """
    parts = inputs.parts
    places: dict[int, int] = {}
    if not sums_of(inputs.input_values):  # or else its sums are proved, and no cell can join them
        for name in {route[0] for route in summable} & inputs.roots.keys():
            root, first = inputs.roots[str(name)]
            found = reached(str(name), flattened(root)[0], summable)
            places |= {first + part: summable[route] for route, part, _ in found}
    cells, structure = {}, []
    for step in compress(range(inputs.end), clashes):
        if type(value := parts.values[step]) is Node:
            structure.append(step)
        elif type(value) is OpaqueNumber:
            cells[step] = value
        elif step in places and is_exact(value):
            cells[step] = opaque_cell(type(value) is int, places[step])
    summed = {parts.columns[step] for step in cells}
    may_be_empty = summed | {column.parent for column in summed if column.key == SOME.name}
    around: set[Column] = set()
    for inner in summed:
        while inner.parent is not None:
            around.add(inner := inner.parent)
    for step in cells:
        clashes[step] = 0
    for step in structure:
        tag, column = parts.values[step].tag, parts.columns[step]
        is_cell = tag in (SOME, NONE) and column in may_be_empty
        clashes[step] = not (
            is_cell or (tag.kind == RECORD and not tag.is_ordered and column in around)
        )
    return cells


def opening_sums(
    unit: Unit,
    inputs: NumberedInputs,
    marks: bytearray,
    cells: dict[int, OpaqueNumber],
    claim: Value,
) -> tuple[dict[str, InputValue], Value]:
    """The marked parts of the inputs with `cells` and their sums; and `claim` as they give it."""
    input_values = _keeping(unit, inputs, marks, cells)
    units = {cell: _units(inputs, step, cell.places) for step, cell in cells.items()}
    sender = Senders(units)
    try:
        needs = sender.needs(unit, input_values, claim)
        if not _agrees(claim, needs.claim):
            sender.opens_cells = True
            needs = sender.needs(unit, input_values, claim)
    except RunFailed:
        raise (_rounds() if sender.has_rounded else _differs()) from None
    if sender.has_rounded:
        raise _rounds()
    steps = {cell: step for step, cell in cells.items()}
    twins = twins_among(inputs, cells)
    sums: list[OpenedSum] = []
    counts: list[int | None] = []  # of the inspection that first needs each

    def refusal(found: Mapping[OpaqueNumber, Fact]) -> GivenAway:
        given = [cell for cell in steps if twins.get(cell, cell) in found]
        fact = found[twins.get(given[0], given[0])]
        causes = list(dict.fromkeys(map(int, figures_behind(fact, ()))))
        error = GivenAway("this disclosure would give hidden cells away")
        error.sum_count, error.sums = len(causes), []
        for at in causes[:_MOST_CAUSES]:
            count = counts[at]
            place = None if count is None else sender.place_of(count, unit, input_values)
            error.sums.append((len(sums[at].weights), place))
        return error.about(inputs.needed(inputs.marks_of([(c, steps[c]) for c in given])))

    def check() -> None:
        if found := given_away(sums, twins):
            raise refusal({cell: one.fact for cell, one in found.items()})

    seen: set[Fraction] = set()
    size, next_check = 0, 4 * len(cells)
    for number, count in needs.uses:
        if (probe := Fraction(number.probe, 10**number.places)) not in seen:
            seen.add(probe)
            sums.append(sender.sum_in(number))
            counts.append(count)
            size += len(sums[-1].weights)
            if size > next_check:  # running totals are refused before they take quadratic space
                check()
                next_check = 4 * size
    check()
    for one in sums:
        _check_size(one)
    if found := read_off(sums, twins, _largest_in_columns(inputs, cells, units)):
        error = refusal(found)
        error.is_spelt_out = True
        raise error
    if not _agrees(claim, needs.claim):
        raise _differs()
    sums.sort(key=lambda one: ([*map(steps.get, one.weights)], [*one.weights.values()], one.places))
    return with_sums(input_values, Sums(sums)), needs.claim


def without_labels(
    input_values: dict[str, InputValue], inputs: NumberedInputs, hidden: list[tuple[Value, int]]
) -> dict[str, InputValue]:
    """A `hidden` part loses its label, even if the slice keeps it for a sum."""
    marks = inputs.marks_of(hidden) if inputs.labels else b""
    dropped = {inputs.parts.path(step) for step in inputs.labels if marks[step]}
    return {name: _unlabelled(given, dropped) for name, given in input_values.items()}


def _unlabelled(given: InputValue, paths: set[str]) -> InputValue:
    labels = given.labels and {p: label for p, label in given.labels.items() if p not in paths}
    return given._replace(labels=labels)


def _largest_in_columns(
    inputs: NumberedInputs, cells: dict[int, OpaqueNumber], units: dict[OpaqueNumber, int]
) -> dict[OpaqueNumber, int]:
    columns = list(map(inputs.parts.columns.__getitem__, cells))
    largest = dict.fromkeys(columns, 0)
    for column, cell in zip(columns, cells.values(), strict=True):
        largest[column] = max(largest[column], abs(units[cell]))
    return dict(zip(cells.values(), map(largest.__getitem__, columns), strict=True))


def _units(inputs: NumberedInputs, step: int, places: int) -> int:
    number = inputs.parts.values[step]
    if as_units(number)[1] > places:
        name = inputs.parts.columns[step].route()[0]
        hint = "Use the data as it was, or seal again and publish the new fingerprint."
        raise Error(f"the data of {name} has changed since it was sealed", hint=hint)
    return units_in(number, places)


def _differs() -> Refused:
    return Refused(
        "this figure depends on how many digits the hidden cells have, which a sum does not show",
        hint="An opened sum is exact, with its column's places. Round it before making it text.",
    )


def _rounds() -> Refused:
    return Refused(
        "a sum of these hidden cells has over 28 digits, so Python rounds it",
        hint="An opened sum is exact, and would differ. Give the cells fewer digits, or use ints.",
    )


def _agrees(claim: Value, given: Value) -> bool:
    """Whether the slice gives the true figure. Only a decimal's trailing zeros may differ."""
    agrees = True

    def rule(true: Value, own: Value) -> Value:
        nonlocal agrees
        if same_shape(true, own):
            return DESCEND
        is_padded = type(true) is type(own) is Decimal and true == own
        agrees &= true is HOLE or is_padded or same_scalar(true, own)
        return true

    merge(claim, given, rule)
    return agrees


def _check_size(one: OpenedSum) -> None:
    if one.places > SUM_PLACES or sum(map(abs, one.weights.values())) >= 10**WEIGHT_DIGITS:
        raise Refused(
            "this figure multiplies hidden cells by numbers that are too long for a seal to prove",
            hint=f"A sum's multipliers may come to {WEIGHT_DIGITS} digits. Round them first.",
        )


def with_needed_sums(trace: Trace) -> Trace:
    """A slice of a slice, without the sums and the opaque cells that its result does not need."""
    sums = sums_of(trace.input_values)
    if sums is None:  # it is at a definition with no input
        return trace
    result = trace.result
    needs = Watched(sums.opened).needs(trace.unit, trace.input_values, result)
    positions = {sums.position(use.number) for use in needs.uses}
    kept = Sums([one for at, one in enumerate(sums.opened) if at in positions])
    inputs = needs.inputs
    marks = bytearray(
        type(value) is not OpaqueNumber or mark > 0
        for value, mark in zip(inputs.parts.values, needs.marks, strict=False)
    )
    has_cells = OpaqueNumber in map(type, compress(inputs.parts.values, marks))
    input_values = _keeping(trace.unit, inputs, marks, {})
    input_values = with_sums(input_values, kept if has_cells else None)
    return Trace(trace.unit, input_values, trace.kind, trace.shown, result, trace.cut_from)


def _keeping(
    unit: Unit,
    inputs: NumberedInputs,
    marks: bytearray,
    cells: Mapping[int, OpaqueNumber],
) -> dict[str, InputValue]:
    """The inputs with just their marked parts, and `cells` at their steps."""
    values = inputs.parts.values
    built: dict[int, Value] = {}
    for step in reversed(list(compress(range(1, inputs.end), marks[1:]))):
        value = cells.get(step) or values[step]
        if type(value) is Node:
            value = node(value.tag, [built.pop(inner, HOLE) for inner in value.steps()])
        built[step] = value
    input_values = {one.name: inputs.input_values[one.name] for one in unit.inputs}
    dropped = {inputs.parts.path(step) for step in inputs.labels if not marks[step]}
    return {
        name: _unlabelled(given, dropped)._replace(value=built.get(inputs.roots[name][1], HOLE))
        for name, given in input_values.items()
    }
