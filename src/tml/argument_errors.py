"""Errors for wrong calls of `Program` and `Run`, which say what to write instead."""

import os
from collections.abc import Callable
from functools import wraps
from typing import NoReturn, ParamSpec, TypeVar

from tml.errors import Error

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


class NoSuchMethod(Error, AttributeError):
    """`hasattr` needs it to be an `AttributeError`."""


def called_as(
    example: str,
) -> Callable[[Callable[_Arguments, _Result]], Callable[_Arguments, _Result]]:
    """Arguments that do not fit the function's signature get an error that shows `example`."""

    def decorate(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
        @wraps(function)
        def call(*arguments: _Arguments.args, **named: _Arguments.kwargs) -> _Result:
            try:
                return function(*arguments, **named)
            except TypeError as error:
                if error.__traceback__ and error.__traceback__.tb_next:  # the function did start
                    raise
                raise Error(str(error), hint=f"Call it like this: {example}") from None

        return call

    return decorate


def refuse_pickling(what: str, instead: str) -> NoReturn:
    """A copy would not work: types and constructors are compared by identity."""
    raise Error(f"a {what} cannot be pickled or copied", hint=instead)


def path_text(path: object, what: str) -> str:
    if not isinstance(path, str | os.PathLike):
        raise Error(f"expected the path of {what}, not {type(path).__name__}")
    return os.fsdecode(path)
