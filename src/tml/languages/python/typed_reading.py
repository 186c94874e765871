"""Reads a file or a data frame by a parameter's annotation, such as `list[Employee]`."""

from __future__ import annotations

import os
import types
import typing
from typing import Any

from tml.core.scalars import SCALARS
from tml.core.shapes import DYNAMIC, UNSHARED, Shape
from tml.data.dynamic.forms import NOTHING, make_tuple
from tml.data.dynamic.loading import load_dynamic
from tml.data.dynamic.objects import field_names
from tml.data.load import ReadsItself, load
from tml.data.many_files import File
from tml.data.origin import Loaded
from tml.data.reading.frames import frame_of
from tml.languages.python.annotations import field_annotations
from tml.machine.values import HOLE, NONE, Value, list_items, make_list, node, ordered_tag


def typed_shape(annotation: Any, unshared: bool = False) -> Shape:
    """The shape of a parameter. It is plainly dynamic unless the annotation says how to read."""
    try:
        declared = _declared(annotation, ())
    except _Unreadable:
        return UNSHARED if unshared else DYNAMIC
    return TypedShape(declared, unshared)


class TypedShape(ReadsItself):
    """Python does not enforce annotations, so other objects than files and frames stay as given."""

    declared: Shape

    def __init__(self, declared: _Declared, unshared: bool) -> None:
        super().__init__(unshared)
        self.declared = declared
        self.reading = "typed"

    def load(self, source: object, name: str) -> Loaded:
        declared = self.declared
        is_file = isinstance(source, os.PathLike) or (
            isinstance(source, str) and not declared.is_cell
        )
        if not is_file and (isinstance(source, list | dict) or not frame_of(source)):
            return load_dynamic(source, name, self.unshared)
        return self._read(source, declared, name)

    def load_table(self, file: File, name: str) -> Loaded:
        return self._read(file, self.declared.item, name)

    def _read(self, source: object, declared: Shape, name: str) -> Loaded:
        value, origin = load(source, declared, name)
        if origin and origin.positions and declared.item.is_tuple:  # whose labels start at 0 now
            origin = origin._replace(
                positions={str(int(label) - 1): at for label, at in origin.positions.items()}
            )
        return Loaded(dynamic_value(value, declared), origin)


class _Declared(Shape):
    """`written` is its annotation, and `record_name` what its records are called."""

    def __init__(
        self,
        written: str,
        kind: str,
        item: Shape | None = None,
        fields: dict[str, Shape] | None = None,
        record_name: str = "",
    ) -> None:
        super().__init__(kind, item, fields)
        self.written = written
        self.record_name = record_name

    @property
    def name(self) -> str:
        return self.written


class _Unreadable(Exception):
    pass


def _declared(annotation: Any, within: tuple[type, ...]) -> _Declared:
    from collections import abc

    outer, inner = typing.get_origin(annotation), typing.get_args(annotation)
    if outer in (list, abc.Sequence, abc.Iterable, abc.Collection) and len(inner) == 1:
        item = _declared(inner[0], within)
        return _Declared(f"list[{item.name}]", "list", item)
    if outer in (typing.Union, types.UnionType) and len(inner) == 2 and type(None) in inner:
        item = _declared(inner[inner[0] is type(None)], within)
        return _Declared(f"{item.name} | None", "option", item)
    if outer is tuple and len(inner) > 1 and ... not in inner:
        parts: dict[str, Shape] = {str(n): _declared(t, within) for n, t in enumerate(inner, 1)}
        written = f"tuple[{', '.join([part.name for part in parts.values()])}]"
        return _Declared(written, "record", fields=parts)
    if outer is not None or not isinstance(annotation, type) or annotation in within:
        raise _Unreadable
    for kind in ("int", "real", "bool", "string", "decimal", "date", "datetime"):
        if annotation is SCALARS[kind].python_class:
            return _Declared(annotation.__name__, kind)
    return _class(annotation, (*within, annotation))


def _class(kind: type, within: tuple[type, ...]) -> _Declared:
    hints = field_annotations(kind)
    is_dict = typing.is_typeddict(kind)
    names = tuple(hints) if is_dict else field_names(kind)
    if not names or not hints.keys() >= set(names):
        raise _Unreadable
    fields: dict[str, Shape] = {name: _declared(hints[name], within) for name in names}
    return _Declared(kind.__name__, "record", None, fields, "dict" if is_dict else kind.__name__)


def shape_as_data(shape: TypedShape) -> Any:
    """With no class of the user's in it, for `shape_from_data` in another process."""

    def plain(part: Shape) -> Any:
        if not isinstance(part, _Declared):
            return None
        fields = {label: plain(field) for label, field in part.fields.items()}
        return part.written, part.kind, plain(part.item), fields, part.record_name

    return plain(shape.declared), shape.unshared


def shape_from_data(data: Any) -> TypedShape:
    def declared(written: str, kind: str, item: Any, fields: Any, name: str) -> _Declared:
        inner: dict[str, Shape] = {label: declared(*field) for label, field in fields.items()}
        return _Declared(written, kind, item and declared(*item), inner, name)

    return TypedShape(declared(*data[0]), data[1])


def dynamic_value(value: Value, shape: Shape) -> Value:
    """A typed reader's value in the dynamic form. It recurses only as deep as the annotation."""
    if shape.is_scalar or value is HOLE:
        return value
    if shape.kind == "option":
        return NOTHING if value.tag is NONE else dynamic_value(value.first, shape.item)
    if shape.kind == "list":
        items, whole = list_items(value)
        if not shape.item.is_scalar:
            items = [dynamic_value(item, shape.item) for item in items]
        return make_list(items, None if whole else HOLE)
    assert isinstance(shape, _Declared)
    by_label = dict(zip(shape.labels, value.children(), strict=True))
    fields = [dynamic_value(by_label[label], field) for label, field in shape.fields.items()]
    if shape.is_tuple:
        return make_tuple(fields)
    return node(ordered_tag(tuple(shape.fields), shape.record_name), fields)
