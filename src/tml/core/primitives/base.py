"""What a primitive is, and how it fails."""

from collections.abc import Callable
from typing import Any, NamedTuple

from tml.limits import exceeded, limit


class Primitive(NamedTuple):
    """`type` is in TML syntax, where `'num` is int or real, and `'ord` also string or char."""

    name: str
    arity: int  # above 1, the TML function takes a tuple
    type: str
    function: Callable[..., Any]


class Failure(Exception):
    """A primitive raises the TML exception `name`, for the reason `cause`."""

    def __init__(self, name: str, cause: str) -> None:
        super().__init__(cause)
        self.name = name
        self.cause = cause


def allow_integer(log10: float) -> None:
    """Refuses to make an integer of this magnitude if it has too many digits."""
    if log10 >= limit("integer"):
        raise exceeded("integer")


def allow_string(length: int) -> None:
    if length > limit("string"):
        raise exceeded("string")
