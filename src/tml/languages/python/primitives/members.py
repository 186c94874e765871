"""Methods and attributes of scalars, each found by its name and then its receiver's class."""

from collections import Counter, OrderedDict, defaultdict, deque
from collections.abc import Callable
from functools import cache, partial
from typing import Any, NoReturn

from tml.core.dynamic import Opaque
from tml.core.primitives.base import LINEAR
from tml.languages.python.primitives import text
from tml.languages.python.primitives.entries import (
    Entry,
    as_tuple,
    home,
    is_decimal,
    kind,
    refuse,
    sibling,
)

_MODULES = {"decimal": "decimals", "datetime": "dates"}
_DECIMAL = "TypeError InvalidOperation"
_BAD_DATE = "TypeError ValueError OverflowError"
_DECIMAL_FUNCTION_STEPS = 5_000

# The methods of numbers and dates: their names, what they raise, and what they give.
_GROUPS = (
    ("bit_length bit_count adjusted toordinal weekday isoweekday", "", "int"),
    (
        """is_integer is_canonical is_finite is_infinite is_nan is_normal is_qnan is_signed is_snan
        is_subnormal is_zero""",
        "",
        "bool",
    ),
    ("hex number_class to_eng_string ctime", "", "str"),
    ("conjugate canonical copy_abs copy_negate radix normalize exp", "", "number"),
    ("as_integer_ratio", "ValueError OverflowError", None),
    ("as_tuple isocalendar utcoffset dst tzname", "", None),
    ("same_quantum", "TypeError", "bool"),
    (
        """compare compare_signal compare_total compare_total_mag copy_sign fma ln log10 logical_and
        logical_invert logical_or logical_xor max max_mag min min_mag next_minus next_plus
        next_toward quantize remainder_near rotate scaleb shift sqrt to_integral to_integral_exact
        to_integral_value""",
        _DECIMAL,
        "number",
    ),
    ("logb", "DivisionByZero", "number"),
    ("total_seconds timestamp", "", "float"),
    ("date time timetz", "", "scalar"),
    ("isoformat strftime", "TypeError ValueError", "str"),
    ("replace astimezone", _BAD_DATE, "scalar"),
)
_OTHERS = {name: (raises, gives) for names, raises, gives in _GROUPS for name in names.split()}
_NUMBERS = "bit_length bit_count is_integer hex conjugate"
_UNSUPPORTED = """encode format_map maketrans translate to_bytes from_bytes fromhex from_float
    timetuple utctimetuple fromutc today now utcnow combine strptime fromisocalendar fromisoformat
    fromordinal fromtimestamp utcfromtimestamp"""

METHODS = frozenset({*text.METHODS, *_OTHERS, *_UNSUPPORTED.split()})
_WHOLE = (
    "numerator denominator year month day hour minute second microsecond fold days seconds"
    " microseconds"
)
ATTRIBUTES = frozenset(f"{_WHOLE} real imag tzinfo min max resolution".split())

_CONTAINERS = {
    cls.__name__: cls
    for cls in (list, tuple, dict, set, frozenset, range, Counter, OrderedDict, defaultdict, deque)
}


def entry(member: str) -> Entry:
    name = member[1:]
    if name not in (ATTRIBUTES if member[0] == "@" else METHODS):
        raise KeyError(member)
    if member[0] == "@":
        gives = "int" if name in _WHOLE.split() else None
        return Entry(_attribute(name), "AttributeError", gives, LINEAR)
    if name in text.METHODS and name not in ("format", "replace"):
        found = text.METHODS[name]

        def explain(arguments: tuple[Any, ...]) -> None:
            if type(arguments[0]) is not str:
                _lacks(arguments[0], name)

        return found._replace(raises=f"{found.raises} AttributeError", explain=explain)
    found = text.METHODS.get(name) or Entry(refuse)
    raises, gives = _OTHERS.get(name) or (found.raises, found.gives)
    cost = _slow_steps if name in ("exp", "ln", "log10", "sqrt") else found.cost
    return Entry(_method(name), f"{raises} AttributeError", gives, cost, bare=found.bare)


def _slow_steps(arguments: list[Any]) -> int:
    if not is_decimal(arguments[0]):
        return 0
    digits: int = sibling("decimals").digits(arguments)
    return _DECIMAL_FUNCTION_STEPS + digits * digits


def _lacks(receiver: Any, name: str) -> NoReturn:
    """For a member that we do not have, which is an error only if CPython has none either."""
    if isinstance(receiver, int) and name == "is_integer":
        refuse("an int has `is_integer` only from Python 3.12; write `float(x).is_integer()`")
    cls = _CONTAINERS.get(kind(receiver)) if type(receiver) in (Opaque, list) else type(receiver)
    if cls is None or hasattr(cls, name):
        refuse(f"`{name}` is not supported for a value of type {kind(receiver)}")
    owner = kind(receiver) if cls.__module__ == "builtins" else f"{cls.__module__}.{cls.__name__}"
    raise AttributeError(f"'{owner}' object has no attribute '{name}'")


def _attribute(name: str) -> Callable[[Any], Any]:
    def attribute(receiver: Any, /) -> Any:
        if type(receiver) is Opaque or callable(value := getattr(receiver, name, callable)):
            _lacks(receiver, name)
        return value

    return attribute


def _method(name: str) -> Callable[..., Any]:
    def of_class(cls: type) -> Callable[..., Any] | None:
        if cls is str and name in text.METHODS:
            return text.METHODS[name].function
        if name not in _OTHERS or not callable(function := getattr(cls, name, None)):
            return None
        if home(cls) in _MODULES:
            return partial(sibling(_MODULES[home(cls)]).method, name)
        if name == "as_integer_ratio":
            return lambda number, /: as_tuple(function(number))
        return (
            function
            if name in _NUMBERS.split() and (name != "is_integer" or cls is float)
            else None
        )

    known: Callable[[type], Callable[..., Any] | None] = cache(of_class)

    def method(receiver: Any, /, *arguments: Any, **named: Any) -> Any:
        if (function := known(type(receiver))) is None:
            _lacks(receiver, name)
        return function(receiver, *arguments, **named)

    return method
