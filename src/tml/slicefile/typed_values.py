"""Reads an input from a slice file, by its declared type. Each value has one spelling."""

from __future__ import annotations

from typing import Any

from tml import progress
from tml.core.scalars import Char
from tml.core.shapes import Shape
from tml.data.reading.cells import NOTHING
from tml.machine.values import (
    HOLE,
    ROLLED,
    SOME,
    Value,
    constructor_tag,
    make_list,
    node,
    record_tag,
)
from tml.slicefile.forms import (
    Misfit,
    PartReader,
    described,
    integer_of,
    real_of,
    split_list,
    unwrapped,
)
from tml.slicefile.value_text import DEEPEST, ROWS_AT_ONCE


def typed_value(obj: Any, shape: Shape) -> Value:
    """Raises `Misfit`."""
    return _Reader().whole(obj, shape)


class _Reader(PartReader[Shape]):
    def part(self, obj: Any, guide: Shape, depth: int) -> Value:
        if obj is HOLE:
            return HOLE
        if depth == DEEPEST:
            return self.reference(obj, guide)
        kind = guide.kind
        value: Value = None
        if kind == "string":
            value = obj if type(obj) is str else None
        elif kind == "record":
            value = self._record(obj, guide, depth + 1)
        elif kind == "int":
            value = integer_of(obj)
        elif kind == "option":
            if obj is None:
                return NOTHING
            value = node(SOME, (self.part(unwrapped(obj, "$some"), guide.item, depth + 1),))
        elif kind == "real":
            value = real_of(obj)
        elif kind == "bool":
            value = obj if type(obj) is bool else None
        elif kind == "char":
            value = Char(obj) if type(obj) is str and len(obj) == 1 else None
        elif kind == "list":
            value = self._list(obj, guide.item, depth + 1) if type(obj) is list else None
        elif kind == "datatype":
            value = self._constructed(obj, guide, depth + 1)
        elif kind == "roll":
            value = node(ROLLED, (self.part(unwrapped(obj, "$roll"), guide.item, depth + 1),))
        if value is None:
            raise Misfit(f"expected {guide.name[:200]}, but found {described(obj)}")
        return value

    def _record(self, obj: Any, shape: Shape, depth: int) -> Value:
        tag, fields = record_tag(shape.labels), shape.fields
        if tag.is_tuple:
            if type(obj) is not list or len(obj) != tag.size:
                return None
            obj = dict(zip(tag.labels, obj, strict=True))
        elif type(obj) is not dict or obj.keys() != fields.keys():
            return None
        parts = {}
        try:
            for label, field in fields.items():
                cell = obj[label]
                parts[label] = cell if cell is HOLE else self.part(cell, field, depth)
        except Misfit as misfit:
            raise misfit.under(f".{label}") from None
        return node(tag, [parts[label] for label in tag.labels])

    def _list(self, obj: list[Any], shape: Shape, depth: int) -> Value:
        rows, whole = split_list(obj)
        items: list[Value] = []
        try:
            for row in rows:
                items.append(self.part(row, shape, depth))
                if not len(items) % ROWS_AT_ONCE:
                    progress.tick("reading", len(items), len(rows))
        except Misfit as misfit:
            raise misfit.under(f"[{len(items)}]") from None
        return make_list(items, None if whole else HOLE)

    def _constructed(self, obj: Any, shape: Shape, depth: int) -> Value:
        if type(obj) is str:
            arm = shape.arm(obj)
            return node(constructor_tag(arm[0])) if arm and arm[1] is None else None
        if type(obj) is not dict or len(obj) != 1:
            return None
        [(name, argument)] = obj.items()
        arm = shape.arm(name)
        if arm is None or arm[1] is None:
            return None
        try:
            return node(constructor_tag(arm[0]), (self.part(argument, arm[1], depth),))
        except Misfit as misfit:
            raise misfit.under(f".{name}") from None
