"""The columns that a seal makes summable: from the paths that name them, to their cells."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from tml.core.inputs import Input
from tml.core.language import Notation
from tml.core.opaque import (
    CELL_DIGITS,
    CELL_PLACES,
    NUMBERS,
    OpaqueNumber,
    Route,
    Summable,
    as_units,
    is_exact,
    opaque_cell,
    units_in,
)
from tml.core.scalars import scalar_type
from tml.errors import Error
from tml.machine.parts import ELEMENT
from tml.machine.values import SOME, Node, Value
from tml.provenance.paths import At, Every, Into, Key, Path, Step, parse_path
from tml.provenance.sums.routes import reached
from tml.slicefile.seals.hash_tree import Tree

_EXAMPLE = "Name a whole column, such as 'staff[*].salary'."
_ZEROS = {f"{0:.{places}f}": places for places in range(CELL_PLACES + 1)}
_INSTEAD = {
    "real": "Declare it as decimal: adding reals rounds, so their sum depends on its order.",
    "string": "Declare it as int or decimal, so that it is read as a number.",
}
_DYNAMIC = {
    "real": ("has a float", "Declare it as Decimal, or pass Decimals: adding floats rounds."),
    "string": (
        "has text",
        "Declare the field as int or Decimal in a function for tml.compile, as in\n"
        "`staff: list[Employee]`. A script reads every cell of a CSV file as text.",
    ),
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
    shape = inputs[path.root].shape
    route = [path.root, *[_key(step, shape.is_dynamic) for step in path.steps]]
    if shape.is_dynamic:  # only its values can tell what is there
        return tuple(route)
    for step, key in zip(path.steps, route[1:], strict=True):
        name = str(key)
        if key == ELEMENT:
            is_there = shape.kind == "list"
        else:
            arm, is_content = shape.arm(name), (shape.kind, name) == ("option", SOME.name)
            is_there = name in shape.fields or bool(arm and arm[1]) or is_content
        if not is_there:
            hint = f"Its fields are {', '.join(shape.fields)}." if shape.fields else _EXAMPLE
            raise Error(f"there is no such part in {shape.name}", step.span, hint)
        shape = shape.inside(name)
    if shape.kind == "option":
        route.append(SOME.name)
        shape = shape.item
    if shape.kind not in NUMBERS:
        raise _not_a_number(path, f"is of type {shape.name}", _INSTEAD.get(shape.kind))
    return tuple(route)


def _key(step: Step, is_dynamic: bool) -> str | int:
    match step:
        case Every():
            return ELEMENT
        case Into(_, name) | Key(_, str(name)) | Key(_, None, str(name)):
            return name
        case At(_, position) if is_dynamic:  # in a tuple
            return str(position)
    raise Error("a column is summable in all its rows or in none", step.span, _EXAMPLE)


def _not_a_number(path: Path, problem: str, hint: str | None) -> Error:
    message = f"{path.text} {problem}, and only int and decimal cells can be summable"
    return Error(message, hint=hint or _EXAMPLE)


def summable_leaves(
    name: str, tree: Tree, routes: Mapping[Route, Path]
) -> tuple[dict[Route, int], dict[int, int]]:
    """The places of each of the input's columns; and of each number in those, by its position."""
    columns: dict[Route, list[int]] = {route: [] for route in routes if route[0] == name}
    for route, _, end in reached(name, tree.tags, columns):
        if end is None:
            raise _not_a_number(routes[route], "holds more than a number", None)
        columns[route].append(end)
    places = {
        route: _places([tree.ends[at] for at in ends], routes[route])
        for route, ends in columns.items()
    }
    return places, leaves_of(name, tree, places)


def leaves_of(name: str, tree: Tree, summable: Summable) -> dict[int, int]:
    """By its position among the ends of a whole input, the places of each summable number."""
    return {
        end: summable[route]
        for route, _, end in reached(name, tree.tags, summable)
        if end is not None and type(tree.ends[end]) is not Node
    }


def _places(cells: list[Value], path: Path) -> int:
    """The most that any cell has. A cell of dynamic data may be anything, so this checks them."""
    if not cells and path.notation.is_dynamic:
        raise Error(f"there is no cell at {path.text}", hint=_EXAMPLE)
    numbers = [cell for cell in cells if type(cell) is not Node]
    kinds = {scalar_type(cell).name for cell in {type(cell): cell for cell in numbers}.values()}
    for kind in sorted(kinds.difference(NUMBERS)):
        problem, hint = _DYNAMIC.get(kind, (f"has a {kind}", None))
        raise _not_a_number(path, problem, hint)
    if len(kinds) > 1:
        hint = "A slice would show which is which. Make every one a Decimal."
        raise Error(f"{path.text} has both ints and decimals", hint=hint)
    if not all(map(is_exact, numbers)):
        raise Error(f"{path.text} has a NaN or an infinity, which cannot be summable")
    places = max([as_units(cell)[1] for cell in numbers], default=0)
    largest = max(map(abs, [units_in(pick(numbers, default=0), places) for pick in (min, max)]))
    if places > CELL_PLACES or largest >= 10**CELL_DIGITS:
        raise Error(
            f"{path.text} has a number that is too long to be summable",
            hint=f"Padded to the most places in its column, a cell may have {CELL_DIGITS} digits.",
        )
    return places


def summed_cell(obj: Any) -> OpaqueNumber | None:
    """The cell that a file writes as `{"$summed": obj}`, if that is a zero."""
    if type(obj) is int:
        return None if obj else opaque_cell(True, 0)
    return opaque_cell(False, _ZEROS[obj]) if type(obj) is str and obj in _ZEROS else None
