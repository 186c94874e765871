"""The scalar types."""


class Char(str):
    """A value of type `char`. Strings are plain `str`."""

    __slots__ = ()


Scalar = int | float | bool | str
