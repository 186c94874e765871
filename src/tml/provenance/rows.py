"""The input rows that are in a figure: its lineage."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from tml.core import terms
from tml.core.constructors import CONS
from tml.core.terms import free_variables, subterms, users_span
from tml.errors import Span
from tml.machine.instructions import ELEMENT, HOLDER
from tml.machine.lineage import Lineage, starts_in
from tml.machine.names import ITEMS
from tml.machine.parts import ELEMENT as IN_LIST
from tml.machine.parts import Column, Parts
from tml.provenance.inputs import NumberedInputs
from tml.provenance.recording import Recording
from tml.provenance.selection import Selection

_TAKE_LISTS_APART = {"tl", "getItem", "drop", "nth"}


class RowGroup(NamedTuple):
    """Some rows of one table, by their steps, in order. `column` is such as `staff[*]`."""

    column: Column
    steps: Sequence[int]


def lineage_of(recording: Recording) -> Lineage:
    selections = bytearray(len(recording.bytecode.code))
    for address in recording.bytecode.selections:
        selections[address] = HOLDER
    for address in recording.bytecode.adoptions:
        selections[address] = ELEMENT
    return Lineage(recording.tape, selections)


def rows_in(recording: Recording, selection: Selection) -> list[RowGroup]:
    """Those that an aggregate took in, that a part's element stands for, or that gave a cell."""
    return rows_holding(recording.inputs, inputs_in(recording, selection))


def elements_holding(inputs: NumberedInputs, reached: bytearray) -> dict[Column, list[int]]:
    found = inputs.parts.elements_holding(reached)
    return {column: steps for column, steps in found.items() if not inputs.is_of_files(column)}


def rows_holding(inputs: NumberedInputs, reached: bytearray) -> list[RowGroup]:
    parts, found = inputs.parts, elements_holding(inputs, reached)
    if entries := list(filter(_is_entry_in_a_row, found)):
        for column in entries:
            _mark_mappings(parts, column, found[column], reached)
        outer = elements_holding(inputs, reached)
        found = {column: steps for column, steps in outer.items() if not _is_entry_in_a_row(column)}
    for column in list(filter(inputs.is_in_grid, found)):
        assert column.parent is not None
        # Each cell before it in its row has two steps: its own, and its link's.
        rows = {step - 2 * parts.positions(step)[-1] - 1 for step in found.pop(column)}
        found[column.parent] = list(rows.union(found.get(column.parent, ())))
    groups = [RowGroup(column, sorted(steps)) for column, steps in found.items()]
    return sorted(groups, key=lambda group: group.steps[0])


def _is_entry_in_a_row(column: Column) -> bool:
    """A dict's entries are no rows if the dict is in one, as a CSV row that is too long is."""
    return column.parent is not None and column.parent.key == ITEMS and column.parent.in_list


def _mark_mappings(parts: Parts, column: Column, entries: list[int], reached: bytearray) -> None:
    """Marks the outermost mapping around each of `entries` that is still inside its row."""
    while _is_entry_in_a_row(column):
        assert column.parent is not None
        pairs = column = column.parent
        while column.key != IN_LIST and column.parent is not None:
            column = column.parent
    seen = 0  # parts are numbered in pre-order, so a mapping comes just before its pairs
    for entry in sorted(entries):
        for step in range(entry, seen, -1):
            if parts.columns[step] is pairs:
                reached[step - 1] = 1
                break
        seen = entry


def inputs_in(recording: Recording, selection: Selection) -> bytearray:
    """For each input step, whether it is in the selected parts. Its row then is too."""
    lineage = lineage_of(recording)
    return lineage.inputs_of(starts_of(lineage, selection))


def starts_of(lineage: Lineage, selection: Selection) -> list[tuple[int, int]]:
    """Where the search for rows begins: steps, with their ways."""
    starts = [start for part in selection.parts for start in starts_in(part.value, part.step)]
    starts += [(step, HOLDER) for holders in selection.holders for step in holders]
    for elements in selection.elements:
        # A list that the program wrote out stands for no rows, but what holds that list may.
        holder = next(filter(lineage.stands_for_rows, reversed(elements)), 0)
        starts.append((holder, ELEMENT))
    return starts


def loops_by_hand(recording: Recording, places: Iterable[Span]) -> list[Span]:
    """The user's recursive functions over lists that hold any of `places`.

    They leave no marks, so a row that one only counts is not found.
    """
    places = list(places)
    return [
        span
        for function in recording.bytecode.tags
        if (span := users_span(function))
        and any(map(span.holds, places))
        and {member.name for member in recording.bytecode.group_of(function)}
        & set(free_variables(function.body))
        and _takes_lists_apart(function)
    ]


def list_builders(recording: Recording) -> list[terms.Fun]:
    """The user's functions that, as the step of a fold, would add items that stand for no row.

    A fold marks only the one item that a step puts before its list.
    """
    functions = filter(users_span, recording.bytecode.tags)
    return [each for each in functions if any(map(_adds_unmarked_items, _within(each)))]


def folded_at(recording: Recording, calls: set[Span], functions: list[terms.Fun]) -> list[Span]:
    """Those of `functions` that are written or named as the step of the fold at one of `calls`."""
    steps = set()
    for term, _ in recording.bytecode.places.values():
        if term.span in calls:
            while isinstance(term, terms.App) and isinstance(term.function, terms.App):
                term = term.function
            steps |= _within(term)
    names = {term.variable.name for term in steps if isinstance(term, terms.Var)}
    return [f.span for f in functions if f.span and (f in steps or f.name.name in names)]


def _adds_unmarked_items(term: terms.Term) -> bool:
    match term:
        case terms.App(terms.Var(variable), terms.Record(fields=(_, added))):
            return variable.name == "@" and _starts_with_new_item(added)
        case terms.Con(constructor, (_, rest)) if constructor == CONS:
            return _starts_with_new_item(term) and _starts_with_new_item(rest)
    return False


def _starts_with_new_item(term: terms.Term) -> bool:
    """Whether it is a list whose first item is written out, and so is made by no step."""
    match term:
        case terms.Con(constructor, (item, _)) if constructor == CONS:
            return isinstance(item, terms.Record | terms.Con | terms.Const)
    return False


def _within(term: terms.Term) -> set[terms.Term]:
    waiting, seen = [term], {term}
    while waiting:
        inner = set(subterms(waiting.pop())) - seen
        waiting += inner
        seen |= inner
    return seen


def _takes_lists_apart(function: terms.Fun) -> bool:
    for term in _within(function):
        match term:
            case terms.Case(arms=arms) if any(arm.constructor == CONS for arm in arms):
                return True
            case terms.Var(variable) if variable.name in _TAKE_LISTS_APART:
                return True
    return False
