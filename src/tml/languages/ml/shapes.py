"""The shapes of ML's types."""

from __future__ import annotations

from tml.core.constructors import Constructor, is_tuple, sorted_labels
from tml.core.shapes import Shape
from tml.languages.ml.typecheck import types
from tml.recursion import deep_recursion


class TypedShape(Shape):
    """A shape that remembers its type."""

    def __init__(
        self,
        type_: types.Type,
        kind: str,
        item: Shape | None = None,
        fields: dict[str, Shape] | None = None,
    ) -> None:
        super().__init__(kind, item, fields)
        self.type = type_

    @property
    def name(self) -> str:
        from tml.languages.ml.typecheck.show import type_text

        return type_text(self.type)

    @property
    def sealed_name(self) -> str:
        from tml.languages.ml.writing.sealed_types import sealed_type

        return sealed_type(self.type)


_Datatypes = dict[tuple[types.TypeConstructor, tuple[Shape, ...]], Shape]


class _Datatype(TypedShape):
    """Expands on demand, since a datatype can lead to ever larger instances of itself."""

    def __init__(self, type_: types.Applied, arguments: tuple[Shape, ...], seen: _Datatypes):
        super().__init__(type_, "datatype")
        self._declared = type_.constructor.constructors
        self._bound = dict(zip(type_.constructor.parameters, arguments, strict=True))
        self._seen = seen
        self._arms: dict[str, tuple[Constructor, Shape | None]] = {}
        self.is_cell = all(argument is None for argument in self._declared.values())

    def arm(self, name: str) -> tuple[Constructor, Shape | None] | None:
        if not self._arms:
            with deep_recursion():
                self._arms = {
                    each.name: (each, None if of is None else _shape(of, self._bound, self._seen))
                    for each, of in self._declared.items()
                }
        return self._arms.get(name)

    def constructors(self) -> list[str]:
        return [constructor.name for constructor in self._declared]


def shape_of(type_: types.Type) -> Shape:
    with deep_recursion():
        return _shape(type_, {}, {})


def type_of(shape: Shape) -> types.Type:
    assert isinstance(shape, TypedShape)
    return shape.type


def _shape(type_: types.Type, bound: dict[types.Variable, Shape], seen: _Datatypes) -> Shape:
    match resolved := types.resolve(type_):
        case types.Variable():
            return bound.get(resolved) or TypedShape(resolved, "any")
        case types.Applied(types.LIST | types.OPTION as container, (item,)):
            return TypedShape(resolved, container.name, _shape(item, bound, seen))
        case types.Applied(scalar) if not scalar.constructors:
            return TypedShape(resolved, scalar.name)
        case types.Applied(datatype, arguments) if datatype is not types.EXN:
            key = datatype, tuple([_shape(argument, bound, seen) for argument in arguments])
            if key not in seen:
                seen[key] = _Datatype(resolved, key[1], seen)
            return seen[key]
        case types.RecordType(fields):
            labels = sorted_labels(fields) if is_tuple(fields) else fields
            shapes = {label: _shape(fields[label], bound, seen) for label in labels}
            return TypedShape(resolved, "record", fields=shapes)
        case types.Mu(variable, body):
            rolled = TypedShape(resolved, "roll")
            rolled.item = _shape(body, bound | {variable: rolled}, seen)
            return rolled
    return TypedShape(resolved, "other")
