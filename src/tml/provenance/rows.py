"""The input rows that are in a figure: its lineage."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from tml.core import terms
from tml.core.constructors import CONS
from tml.core.terms import free_variables, subterms, users_span
from tml.errors import Span
from tml.machine.instructions import ELEMENT, HOLDER
from tml.machine.lineage import Lineage, starts_in
from tml.machine.parts import Column
from tml.provenance.recording import Recording
from tml.provenance.selection import Selection

_TAKE_LISTS_APART = {"tl", "getItem", "drop", "nth"}


class RowGroup(NamedTuple):
    """Some rows of one table, by their steps, in order. `column` is such as `staff[*]`."""

    column: Column
    steps: list[int]


def lineage_of(recording: Recording) -> Lineage:
    selections = bytearray(len(recording.bytecode.code))
    for address in recording.bytecode.selections:
        selections[address] = 1
    return Lineage(recording.tape, selections)


def rows_in(recording: Recording, selection: Selection) -> list[RowGroup]:
    """Those that an aggregate took in, that a part's element stands for, or that gave a cell."""
    found = recording.inputs.parts.elements_holding(inputs_in(recording, selection))
    groups = [RowGroup(column, sorted(steps)) for column, steps in found.items()]
    return sorted(groups, key=lambda group: group.steps[0])


def inputs_in(recording: Recording, selection: Selection) -> bytearray:
    """For each input step, whether it is in the selected parts. Its row then is too."""
    lineage = lineage_of(recording)
    starts = [start for part in selection.parts for start in starts_in(part.value, part.step)]
    starts += [(step, HOLDER) for holders in selection.holders for step in holders]
    for elements in selection.elements:
        # A list that the program wrote out stands for no rows, but what holds that list may.
        holder = next(filter(lineage.stands_for_rows, reversed(elements)), 0)
        starts.append((holder, ELEMENT))
    return lineage.inputs_of(starts)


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


def _takes_lists_apart(function: terms.Fun) -> bool:
    waiting: list[terms.Term] = [function]
    seen = set(waiting)
    while waiting:
        match term := waiting.pop():
            case terms.Case(arms=arms) if any(arm.constructor == CONS for arm in arms):
                return True
            case terms.Var(variable) if variable.name in _TAKE_LISTS_APART:
                return True
        waiting += [inner for inner in subterms(term) if inner not in seen]
        seen.update(subterms(term))
    return False
