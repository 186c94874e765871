"""How a primitive is declared, and the checks that many of them share."""

import sys
from collections.abc import Callable, Iterable
from functools import cache
from importlib import import_module
from operator import attrgetter
from typing import Any, NamedTuple, NoReturn

from tml.core.dynamic import NOTE, Built, Opaque
from tml.core.primitives.base import DIGITS, Failure
from tml.languages.python import objects
from tml.limits import exceeded, limit

# No setting of `sys.set_int_max_str_digits` touches an integer of this size.
SHORT_DIGITS = 600
SHORT = 10**SHORT_DIGITS
_DEFAULT_DIGITS = 4300
_BYTES_PER_ITEM = 150  # a short string, and the link that holds it

_PLAIN_TUPLE = Built(NOTE, ("tuple",))


class Entry(NamedTuple):
    """`function` raises the host's exceptions, a refusal or a limit's error."""

    function: Callable[..., Any]
    raises: str = ""  # class names. Any other exception becomes a refusal
    gives: str | None = None
    cost: int | Callable[[list[Any]], int] = DIGITS
    # Turns an exception into a better one, so that `function` need not look at its arguments.
    explain: Callable[[tuple[Any, ...]], None] | None = None
    # Gives the same or raises, on the ordinary arguments of `shortcuts`, and is quicker.
    bare: Callable[..., Any] | None = None


def refuse(message: str) -> NoReturn:
    raise Failure("refused", message)


def kind(value: Any) -> str:
    """The name of a value's class. A bare list stands for a tuple."""
    if type(value) is Opaque:
        return value.name
    return "tuple" if type(value) is list else type(value).__name__


def only_scalars(values: Iterable[Any], what: str, instead: str = "") -> None:
    for value in values:
        if type(value) is Opaque or type(value) is list:
            advice = f"; {instead}" if instead else ""
            refuse(f"{what} is not supported for a value of type {kind(value)}{advice}")


def as_tuple(items: Iterable[Any]) -> Built:
    return Built(objects.TUPLE, (list(items), _PLAIN_TUPLE))


# The module of a class, by which we know `decimal` and `datetime` without importing them.
home: Callable[[type], str] = cache(attrgetter("__module__"))


def is_decimal(value: Any) -> bool:
    return home(type(value)) == "decimal"


@cache
def sibling(name: str) -> Any:
    """A module of this package that is too slow to import before it is needed."""
    return import_module(f"{__package__}.{name}")


def allow_steps(steps: float) -> None:
    """For work that is more than linear, and that the machine only counts afterwards."""
    if steps > limit("steps"):
        raise exceeded("steps")


def allow_items(count: int) -> None:
    if count * _BYTES_PER_ITEM > limit("memory") * 1_000_000:
        raise exceeded("memory")


def need_default_digits() -> None:
    """Before a long integer becomes text or the reverse, which the host then bounds itself."""
    if sys.get_int_max_str_digits() != _DEFAULT_DIGITS:
        refuse(
            f"converting over {SHORT_DIGITS} digits needs Python's default limit on digits;"
            " unset PYTHONINTMAXSTRDIGITS"
        )


def words(value: Any) -> int:
    """The size of an integer in 64 bits, and 0 for anything else."""
    return value.bit_length() >> 6 if type(value) is int else 0


def long_steps(size: int) -> int:
    """For multiplying or dividing integers of `size` words."""
    return size + (size * size >> 7)
