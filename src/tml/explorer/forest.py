"""Values for the page: their parts in pre-order, each an index into a table of distinct forms."""

from __future__ import annotations

from array import array
from typing import Any

from tml.core.opaque import OpaqueNumber
from tml.core.scalars import SCALARS, ScalarType, scalar_type
from tml.core.shapes import Shape
from tml.data.dynamic.forms import is_dict
from tml.explorer.sizes import check_size, clipped
from tml.machine.names import child_name, key_name, step_text
from tml.machine.values import (
    CLOSURE,
    CONS,
    HOLE,
    MAPPING,
    NIL,
    NONE,
    OTHER,
    RECORD,
    SET,
    SOME,
    Node,
    Tag,
    Value,
    list_items,
    record_tag,
)
from tml.text import printable

_KINDS = {CONS: "cons", NIL: "nil", SOME: "some", NONE: "none"}
_Scalar = tuple[ScalarType | None, str]  # its type, unless it is a hole, and its text
_DYNAMIC_FORMS: dict[Tag | _Scalar, list[Any]] = {
    NONE: ["none", "None", 0],
    MAPPING: ["mapping", "dict", 1],
    SET: ["set", "set", 1],
    OTHER: ["some", "", 1],  # one cell, which shows its text
    (SCALARS["bool"], "true"): ["boolean", "True", 0],
    (SCALARS["bool"], "false"): ["boolean", "False", 0],
}
_MOST_SHAPES = 2_000  # a datatype can lead to ever larger instances of itself


class Forest:
    """The parts of named values. A function is one part, whatever it holds."""

    def __init__(self, roots: list[tuple[str, Value, int, Shape]]) -> None:
        self.values: list[Value] = []
        self.steps: list[int] = []
        self._roots: list[dict[str, Any]] = []
        self._orders = _written_orders([shape for *_, shape in roots])
        self._is_dynamic = any(shape.is_dynamic for *_, shape in roots)
        for name, value, step, shape in roots:
            self._roots.append({"name": name, "part": len(self.values), "isGrid": shape.is_grid})
            self._add(value, step)

    def _add(self, root: Value, root_step: int) -> None:
        waiting = [(root, root_step)]
        while waiting:
            value, step = waiting.pop()
            self.values.append(value)
            self.steps.append(step)
            if type(value) is Node and value.tag.kind != CLOSURE:
                waiting += zip(value.children()[::-1], value.steps()[::-1], strict=True)
                check_size(len(self.values) + len(waiting), "parts of data")

    def contents(self) -> dict[str, Any]:
        numbers: dict[Tag | _Scalar, int] = {}
        keys = (value.tag if type(value) is Node else _scalar(value) for value in self.values)
        parts = array("i", [numbers.setdefault(key, len(numbers)) for key in keys])
        return {
            "roots": self._roots,
            "parts": parts,
            "forms": list(map(self._form, numbers)),
            "isDynamic": self._is_dynamic,
            "keys": self._keys() if MAPPING in numbers else {},
        }

    def _keys(self) -> dict[int, list[str]]:
        """By the part of each pair in a mapping, the steps to its value, as for a field."""
        mappings = [each for each in self.values if type(each) is Node and each.tag is MAPPING]
        pairs = {pair for each in mappings for pair in list_items(each.first)[0]} - {HOLE}
        return {
            part: [step_text(key_name(pair.first, in_list) or "") for in_list in (False, True)]
            for part, pair in enumerate(self.values)
            if type(pair) is Node and pair in pairs
        }

    def _form(self, key: Tag | _Scalar) -> list[Any]:
        """Kind, text, number of children, and a record's fields.

        A field has its label, its position, and its step of a path outside a list and inside one.
        """
        if self._is_dynamic and (form := _DYNAMIC_FORMS.get(key)):
            return form
        if isinstance(key, tuple):
            return [*_scalar_form(*key), 0]
        if key.kind == CLOSURE:
            return ["function", "fn", 0]
        if key.kind == RECORD:
            labels = self._orders.get(key, key.labels)
            positions = {label: position for position, label in enumerate(key.labels)}
            fields = [_field(key, positions[label], self._is_dynamic) for label in labels]
            name = key.name if key.is_ordered and not (key.is_tuple or is_dict(key)) else ""
            return ["tuple" if key.is_tuple else "record", name, key.size, fields]
        return [_KINDS.get(key, "constructor"), key.name, key.size]


def _field(tag: Tag, position: int, is_dynamic: bool) -> list[Any]:
    steps = [step_text(child_name(tag, position, each, is_dynamic)) for each in (False, True)]
    label = tag.labels[position]
    return [printable(clipped(label)) if tag.is_ordered else label, position, *steps]


def _scalar(value: Value) -> _Scalar:
    if value is HOLE:
        return None, "_"
    scalar = scalar_type(value)
    return scalar, scalar.text(value)


def _scalar_form(scalar: ScalarType | None, text: str) -> tuple[str, str]:
    if scalar is None:
        return "hole", text
    if scalar.python_class is OpaqueNumber:
        return "summed", "counted"
    other = "text" if scalar.is_text else "date" if scalar.is_quoted else "boolean"
    return "number" if scalar.is_number else other, printable(clipped(text))


def _written_orders(shapes: list[Shape]) -> dict[Tag, list[str]]:
    """The fields of each kind of record, in the order that the program has them."""
    orders: dict[Tag, list[str]] = {}
    for shape in shapes:
        if shape.kind == "record":
            orders.setdefault(record_tag(shape.labels), list(shape.fields))
        inner = [*shape.fields.values(), shape.item]
        inner += [arm[1] for arm in map(shape.arm, shape.constructors()) if arm and arm[1]]
        if len(shapes) < _MOST_SHAPES:
            shapes += [one for one in inner if one not in shapes]
    return orders
