"""Types as a graph that a walk over data can follow without substituting at every step."""

from __future__ import annotations

from tml.limits import deep_recursion
from tml.machine.values import Tag, constructor_tag, record_tag
from tml.typecheck import types

_BUILT_IN = {
    constructor: constructor.name
    for constructor in (
        types.INT, types.REAL, types.BOOL, types.STRING, types.CHAR, types.LIST, types.OPTION,
    )
}  # fmt: skip
_SCALARS = ("int", "real", "bool", "string", "char")


class Shape:
    """One type. `kind` is a scalar type's name, or list, option, record, datatype or roll.

    It is "other" for functions, exceptions and type variables, which data cannot give.
    """

    item: Shape  # of a list, an option or a roll
    tag: Tag  # of a record

    def __init__(self, kind: str, type_: types.Type | None = None) -> None:
        self.kind = kind
        self.type = type_
        self.fields: dict[str, Shape] = {}  # a record's, in the order written
        self.is_cell = kind in _SCALARS  # whether one cell of a table can hold it

    @property
    def required(self) -> Shape:
        """The shape without its `option`."""
        return self.item if self.kind == "option" else self

    @property
    def has_headers(self) -> bool:
        return self.kind == "record" and not self.tag.is_tuple

    @property
    def name(self) -> str:
        from tml.typecheck.show import type_text

        return "a value" if self.type is None else type_text(self.type)

    def arm(self, name: str) -> tuple[Tag, Shape | None] | None:
        """The tag and argument of the constructor `name`, if there is one."""
        return None

    def constructors(self) -> list[str]:
        return []


UNKNOWN = Shape("other")
_Datatypes = dict[tuple[types.TypeConstructor, tuple[Shape, ...]], Shape]


class _Datatype(Shape):
    """Expands on demand, since a datatype can lead to ever larger instances of itself."""

    def __init__(self, type_: types.Applied, arguments: tuple[Shape, ...], seen: _Datatypes):
        super().__init__("datatype", type_)
        self._declared = type_.constructor.constructors
        self._bound = dict(zip(type_.constructor.parameters, arguments, strict=True))
        self._seen = seen
        self._arms: dict[str, tuple[Tag, Shape | None]] = {}
        self.is_cell = all(argument is None for argument in self._declared.values())

    def arm(self, name: str) -> tuple[Tag, Shape | None] | None:
        if not self._arms:
            with deep_recursion():
                for constructor, argument in self._declared.items():
                    shape = None if argument is None else _shape(argument, self._bound, self._seen)
                    self._arms[constructor.name] = constructor_tag(constructor), shape
        return self._arms.get(name)

    def constructors(self) -> list[str]:
        return [constructor.name for constructor in self._declared]


def shape_of(type_: types.Type | None) -> Shape:
    if type_ is None:
        return UNKNOWN
    with deep_recursion():
        return _shape(type_, {}, {})


def _shape(type_: types.Type, bound: dict[types.Variable, Shape], seen: _Datatypes) -> Shape:
    match resolved := types.resolve(type_):
        case types.Variable() if resolved in bound:
            return bound[resolved]
        case types.Applied(constructor, arguments) if constructor in _BUILT_IN:
            shape = Shape(_BUILT_IN[constructor], resolved)
            if arguments:
                shape.item = _shape(arguments[0], bound, seen)
                if shape.kind == "option" and shape.item.kind != "option":
                    shape.is_cell = shape.item.is_cell
        case types.Applied(constructor, arguments) if (
            constructor.constructors and constructor is not types.EXN
        ):
            key = constructor, tuple([_shape(argument, bound, seen) for argument in arguments])
            if key not in seen:
                seen[key] = _Datatype(resolved, key[1], seen)
            shape = seen[key]
        case types.RecordType(fields):
            shape = Shape("record", resolved)
            shape.tag = record_tag(list(fields))
            labels = shape.tag.labels if shape.tag.is_tuple else fields
            shape.fields = {label: _shape(fields[label], bound, seen) for label in labels}
        case types.Mu(variable, body):
            shape = Shape("roll", resolved)
            shape.item = _shape(body, bound | {variable: shape}, seen)
        case _:
            shape = Shape("other", resolved)
    return shape
