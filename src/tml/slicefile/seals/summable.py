"""The columns that a seal makes summable: from the paths that name them, to their cells."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any

from tml.core.inputs import Input
from tml.core.language import Notation
from tml.core.opaque import (
    CELL_DIGITS,
    CELL_PLACES,
    NUMBERS,
    OpaqueNumber,
    Route,
    as_units,
    number_text,
    of_units,
    opaque_cell,
    units_in,
)
from tml.core.scalars import scalar_type
from tml.errors import Error
from tml.machine.names import child_name
from tml.machine.parts import ELEMENT
from tml.machine.values import CONS, SOME, Node, Tag, Value
from tml.provenance.paths import Every, Into, Path, parse_path

_EXAMPLE = "Name a whole column, such as 'staff[*].salary'."
_INSTEAD = {
    "real": "Declare it as decimal: adding reals rounds, so their sum depends on its order.",
    "string": "Declare it as int or decimal, so that it is read as a number.",
}


def routes_of(
    paths: Sequence[str], inputs: Sequence[Input], notation: Notation
) -> dict[Route, Path]:
    """The way to each column's numbers, which starts with its input's name."""
    parsed = [parse_path(text, notation) for text in paths]
    return {_route(path, {one.name: one for one in inputs}): path for path in parsed}


def _route(path: Path, inputs: dict[str, Input]) -> Route:
    if path.root not in inputs:
        hint = f"The inputs are: {', '.join(inputs)}."
        raise Error(f"there is no input with data called {path.root}", path.span, hint)
    route: list[str | int] = [path.root]
    shape = inputs[path.root].shape
    for step in path.steps:
        if not isinstance(step, Every | Into):
            raise Error("a column is summable in all its rows or in none", step.span, _EXAMPLE)
        if isinstance(step, Every) and shape.kind == "list":
            route.append(ELEMENT)
            shape = shape.item
        elif isinstance(step, Into) and (
            step.name in shape.fields
            or ((arm := shape.arm(step.name)) and arm[1])
            or (shape.kind, step.name) == ("option", SOME.name)
        ):
            route.append(step.name)
            shape = shape.inside(step.name)
        else:
            hint = f"Its fields are {', '.join(shape.fields)}." if shape.fields else _EXAMPLE
            raise Error(f"there is no such part in {shape.name}", step.span, hint)
    if shape.kind == "option":
        route.append(SOME.name)
        shape = shape.item
    if shape.kind not in NUMBERS:
        raise _not_a_number(path, shape.name, _INSTEAD.get(shape.kind, _EXAMPLE))
    return tuple(route)


def _not_a_number(path: Path, kind: str, hint: str) -> Error:
    message = f"{path.text} is of type {kind}, and only int and decimal cells can be summable"
    return Error(message, hint=hint)


def columns_of_ends(tags: list[Tag | None], routes: Sequence[Route]) -> dict[int, Route]:
    """Which ends of a value are on those routes. `tags` are its parts in pre-order; None an end."""
    if not routes:
        return {}
    root: dict[Any, Any] = {}
    for route in routes:
        branch = root
        for key in route[1:]:
            branch = branch.setdefault(key, {})
        branch[None] = route
    nowhere: dict[Any, Any] = {}
    below: dict[tuple[int, Tag], list[dict[Any, Any]]] = {}  # last child first
    found = {}
    waiting = [root]
    count = 0
    for tag in tags:
        branch = waiting.pop()
        if tag is None:
            if None in branch:
                found[count] = branch[None]
            count += 1
        elif tag is CONS:
            waiting += branch, branch.get(ELEMENT, nowhere)
        else:
            if (children := below.get((id(branch), tag))) is None:
                names = [child_name(tag, at) for at in reversed(range(tag.size))]
                children = below[id(branch), tag] = [branch.get(name, nowhere) for name in names]
            waiting += children
    return found


def places_for(cells: list[Value], path: Path) -> int:
    """The places that a column is sealed with: the most that any of its `cells` has."""
    for cell in dict(zip(map(type, cells), cells, strict=True)).values():
        if type(cell) is not Node and (kind := scalar_type(cell).name) not in NUMBERS:
            raise _not_a_number(path, kind, _INSTEAD.get(kind, _EXAMPLE))
    numbers = [cell for cell in cells if type(cell) is not Node]
    places = max([as_units(cell)[1] for cell in numbers], default=0)
    largest = max(map(abs, [units_in(pick(numbers, default=0), places) for pick in (min, max)]))
    if places > CELL_PLACES or largest >= 10**CELL_DIGITS:
        raise Error(
            f"{path.text} has a number that is too long to be summable",
            hint=f"Padded to the most places in its column, a cell may have {CELL_DIGITS} digits.",
        )
    return places


def summed_cell(obj: Any, kind: str) -> OpaqueNumber | None:
    """The cell that a file writes as `{"$summed": obj}`, if that is a zero of the type `kind`."""
    if kind == "int":
        return opaque_cell(0, 0) if type(obj) is int and not obj else None
    zero = _decimal_zeros().get(obj) if type(obj) is str else None
    return None if zero is None else opaque_cell(*zero)


@cache
def _decimal_zeros() -> dict[str, tuple[Value, int]]:
    zeros = [(of_units(0, places), places) for places in range(CELL_PLACES + 1)]
    return {number_text(zero): (zero, places) for zero, places in zeros}
