"""Python's exception classes, and what a primitive does with an exception of the host."""

import re
from functools import cache
from typing import Any

from tml.core.dynamic import Built, Opaque
from tml.core.primitives.base import Failure
from tml.errors import Error
from tml.languages.python import objects
from tml.languages.python.primitives.entries import Entry, refuse

_SUBCLASSES = {
    "BaseException": "Exception GeneratorExit KeyboardInterrupt SystemExit",
    "Exception": """ArithmeticError AssertionError AttributeError BufferError EOFError ImportError
        LookupError MemoryError NameError OSError ReferenceError RuntimeError StopAsyncIteration
        StopIteration SyntaxError SystemError TypeError ValueError Warning csv.Error re.error""",
    "ArithmeticError": "FloatingPointError OverflowError ZeroDivisionError DecimalException",
    "AttributeError": "FrozenInstanceError",
    "ImportError": "ModuleNotFoundError",
    "LookupError": "IndexError KeyError",
    "NameError": "UnboundLocalError",
    "OSError": """BlockingIOError ChildProcessError ConnectionError FileExistsError
        FileNotFoundError InterruptedError IsADirectoryError NotADirectoryError PermissionError
        ProcessLookupError TimeoutError""",
    "ConnectionError": """BrokenPipeError ConnectionAbortedError ConnectionRefusedError
        ConnectionResetError""",
    "RuntimeError": "NotImplementedError RecursionError",
    "SyntaxError": "IndentationError",
    "IndentationError": "TabError",
    "ValueError": "UnicodeError JSONDecodeError StatisticsError",
    "UnicodeError": "UnicodeDecodeError UnicodeEncodeError UnicodeTranslateError",
    "Warning": "DeprecationWarning FutureWarning RuntimeWarning UserWarning",
    "DecimalException": "Clamped Inexact InvalidOperation Rounded Subnormal",
    "InvalidOperation": "ConversionSyntax DivisionImpossible InvalidContext",
}

# Each class, with its direct bases.
EXCEPTIONS: dict[str, tuple[str, ...]] = {
    "BaseException": (),
    **{name: (base,) for base, names in _SUBCLASSES.items() for name in names.split()},
    "DivisionByZero": ("DecimalException", "ZeroDivisionError"),
    "DivisionUndefined": ("InvalidOperation", "ZeroDivisionError"),
    "FloatOperation": ("DecimalException", "TypeError"),
    "Overflow": ("Inexact", "Rounded"),
    "Underflow": ("Inexact", "Rounded", "Subnormal"),
}

# The messages that every supported version words alike. A script cannot read any other.
_SETTLED_MESSAGES = r"""(?s:invalid literal for int\(\) with base \d+: .*)
(?s:could not convert string to float: .*)
(float |complex |integer )?(floor )?(division|modulo|division or modulo) by zero
cannot convert float (NaN|infinity) to integer
int too large to convert to float
math (domain|range) error
factorial\(\) not defined for negative values
string index out of range
string indices must be integers, not '\w+'
substring not found
empty separator
negative shift count
slice step cannot be zero
range\(\) arg 3 must not be zero
unsupported operand type\(s\) for [^:]+: '[\w.]+' and '[\w.]+'
bad operand type for (unary .|abs\(\)): '[\w.]+'
can only concatenate str \(not "[\w.]+"\) to str
can't multiply sequence by non-int of type '[\w.]+'
'[<>]=?' not supported between instances of '\w+' and '\w+'
'[\w.]+' object (has no attribute '\w+'|is not (subscriptable|iterable))
'[\w.]+' object cannot be interpreted as an integer
object of type '[\w.]+' has no len\(\)
(int|float)\(\) argument must be a string.* or a real number, not '[\w.]+'
must be real number, not [\w.]+
type [\w.]+ doesn't define __round__ method
sequence item \d+: expected str instance, [\w.]+ found
Unknown format code '[a-zA-Z%]' for object of type '\w+'
unsupported format string passed to NoneType.__format__
not enough arguments for format string
not all arguments converted during string formatting
(year -?\d+ is|day is|date value) out of range( for month)?
(month|hour|minute|second) must be in \d+\.\.\d+
(?s:Invalid isoformat string: .*)""".replace("\n", "|")
# Python 3.13 reworded this one, so its old and its new words are both withheld.
_REWORDED = "float modulo by zero"


class Raised(Exception):
    """An exception that we word ourselves, exactly as every supported version does."""

    def __init__(self, name: str, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.name = name


def fail(name: str, entry: Entry, soft: bool, error: Exception, arguments: tuple[Any, ...]) -> Any:
    """The outcome of the primitive `name`, whose function raised `error`."""
    if isinstance(error, Failure | Error | MemoryError):
        raise error
    if entry.explain is not None:
        try:
            entry.explain(arguments)
        except AttributeError as better:
            error = better
    if "." in name or name == "complex":  # an object's own `__float__` might have served
        for each in _flat(arguments):
            if type(each) is Opaque and each.name in ("object", "frozen"):
                refuse(f"`{name}` is not supported for an object; convert it to a number or text")
    class_name = error.name if isinstance(error, Raised) else type(error).__name__
    message = _message(error, arguments)
    if class_name not in entry.raises.split():
        refuse(f"`{name}` is not supported for these values ({class_name}: {message})")
    if not soft:
        raise Failure(class_name, message) from None
    return Built(objects.FAILED, (class_name, _arguments(error, arguments)))


def _message(error: Exception, arguments: tuple[Any, ...]) -> str:
    if error.args and type(error.args[0]) is list:  # decimal's lists its conditions
        return _CONDITIONS.get(error.args[0][0].__name__, "this has no result as a Decimal")
    message = str(error)
    for argument in _flat(arguments):
        if type(argument) is Opaque:
            message = message.replace("Opaque", argument.name, 1)
    return message


_CONDITIONS = {
    "ConversionSyntax": "this text is not a number",
    "DivisionByZero": "division by zero",
    "DivisionUndefined": "zero divided by zero",
}


def _arguments(error: Exception, arguments: tuple[Any, ...]) -> list[Any] | None:
    if any(type(argument) is Opaque for argument in _flat(arguments)):
        return None
    if isinstance(error, Raised):
        return list(error.args)
    match error.args:
        case [str(message)] if message != _REWORDED and _settled().fullmatch(message):
            return [message]
    return None


@cache
def _settled() -> re.Pattern[str]:
    return re.compile(_SETTLED_MESSAGES)


def _flat(arguments: tuple[Any, ...]) -> list[Any]:
    return [item for each in arguments for item in (each if type(each) is list else (each,))]
