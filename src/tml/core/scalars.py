"""The scalar types. Each is one entry in `SCALARS`, which everything else consults."""

from typing import Any, NamedTuple


class Char(str):
    """A value of type `char`. Strings are plain `str`."""

    __slots__ = ()


Scalar = int | float | bool | str


class ScalarType(NamedTuple):
    name: str
    python_class: type[Any]  # exactly that of its values
    is_number: bool = False  # it has arithmetic
    is_ordered: bool = True


SCALARS = {
    scalar.name: scalar
    for scalar in (
        ScalarType("int", int, is_number=True),
        ScalarType("real", float, is_number=True),
        ScalarType("bool", bool, is_ordered=False),
        ScalarType("string", str),
        ScalarType("char", Char),
    )
}
_BY_CLASS = {scalar.python_class: scalar for scalar in SCALARS.values()}


def scalar_type(value: object) -> ScalarType:
    """The type of a value that is a scalar."""
    return _BY_CLASS[type(value)]
