"""What a primitive is, and how it fails."""

from collections.abc import Callable
from typing import Any, NamedTuple

from tml.limits import exceeded, limit

# How a primitive's time grows with its data. `machine/costs.py` turns that into steps.
(
    FIXED,  # it does not
    LINEAR,  # it copies or compares its arguments and result
    QUADRATIC,  # long multiplication or division
    READING,  # it matches a regular expression, and changes the radix of what it finds
    DIGITS,  # it works out a number's digits, of which a real with a large exponent has many
    EXPLODING,  # it makes a list, and an object for each distinct character
    ESCAPING,  # it looks up each character, and does more for each escape
    SEARCHING,  # it may compare its first argument at each place in its second
    MATCHING,  # it matches a pattern of SQL's LIKE, as `like.steps` counts
) = range(9)

# What a primitive is on integers and decimals, if it is linear. A slice can apply such a one to
# cells that it does not show: see `machine/sums.py`. A CONVERSION keeps its one operand's value,
# unless it makes an integer of a decimal.
SUM, DIFFERENCE, NEGATION, PRODUCT, CONVERSION = range(5)


class Primitive(NamedTuple):
    """`type` is in TML syntax, where `'num` is any number, and `'ord` any ordered scalar."""

    name: str
    arity: int  # above 1, the TML function takes a tuple
    type: str
    function: Callable[..., Any]
    # Needed unless it takes only reals, characters and booleans. A dynamic primitive's may be a
    # function from the list of its arguments to steps, which are charged before the call.
    cost: int | Callable[[list[Any]], int] | None = None
    can_fail: bool = False  # whether it raises `Failure` for some arguments
    dynamic: bool = False  # whether it takes any number of any values: see `core.dynamic`
    linear: int | None = None
    rounds: bool = False  # whether a linear one rounds a decimal to 28 digits
    tests_type: bool = (
        False  # whether, beside operands that are no numbers, only a number's type counts
    )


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
