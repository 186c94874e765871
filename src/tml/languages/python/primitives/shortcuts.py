# cython: boundscheck=True
"""The quick way through a primitive, for ordinary arguments. Cython compiles it.

An ordinary argument is None, a bool, a float, a Decimal, an integer of one word, or short ASCII
text. On those, many of the host's own functions need none of our checks.
"""

from collections.abc import Callable
from operator import mul
from typing import Any

_MOST_VETTED = 1_000
_WORD = 2**62
_MINUS_WORD = -_WORD


SMALL_EXPONENT = 100  # of a Decimal that no limit stops
_decimal_class: Any = None
_decimal_variables: Any = None


def admit_decimals(cls: type, variables: Any) -> None:
    """For `decimals` to call once it is imported, with the context variables to run under."""
    global _decimal_class, _decimal_variables
    _decimal_class, _decimal_variables = cls, variables


def _size(arguments: Any) -> int:
    """The characters in ordinary arguments; or -1 if one is not, or -2 if one is a Decimal."""
    size = 0
    has_decimal = False
    for each in arguments:
        if type(each) is str:
            if len(each) > 100 or not each.isascii():
                return -1
            size += len(each)
        elif type(each) is int:
            if not _MINUS_WORD < each < _WORD:
                return -1
        elif type(each) is _decimal_class:
            has_decimal = True
        elif type(each) is not float and type(each) is not bool and each is not None:
            return -1
    return -2 if has_decimal else size


def guarded(
    function: Callable[..., Any],
    fail: Callable[[Exception, tuple[Any, ...]], Any],
    bare: Callable[..., Any] | None,
) -> Callable[..., Any]:
    """Calls `bare` if it can, and leaves every failure to `function` and then `fail`."""

    def call(*arguments: Any) -> Any:
        if bare is not None and (size := _size(arguments)) != -1:
            try:
                if size >= 0:
                    return bare(*arguments)
                result = _decimal_variables.copy().run(bare, *arguments)
                if type(result) is not _decimal_class or abs(result.adjusted()) <= SMALL_EXPONENT:
                    return result
            except Exception:
                pass
        try:
            return function(*arguments)
        except Exception as error:
            return fail(error, arguments)

    return call


def times(left: Any, right: Any) -> Any:
    if type(left) is str or type(right) is str:
        raise LookupError
    return mul(left, right)  # Cython's own `*` loses the sign of `0.0 * -1`


def counted(steps: Callable[[list[Any]], int]) -> Callable[[list[Any]], int]:
    """For a primitive with a shortcut, which does little on ordinary arguments."""

    def count(arguments: list[Any]) -> int:
        size = _size(arguments)
        return size >> 1 if size >= 0 else steps(arguments)

    return count


def vetted(
    bare: Callable[..., Any], position: int, is_harmless: Callable[[str], Any]
) -> Callable[..., Any]:
    """`bare`, for the formats at `position` among its arguments that `is_harmless` accepts."""
    known: set[str] = set()

    def call(*arguments: Any) -> Any:
        form = arguments[position]
        if form not in known:
            if not is_harmless(form):
                raise LookupError
            if len(known) < _MOST_VETTED:
                known.add(form)
        return bare(*arguments)

    return call
