"""The limits past which work is refused, and the way to change them."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from tml.errors import Error, LimitExceeded, Span


class Limit(NamedTuple):
    default: int
    unit: str


LIMITS = {
    "source": Limit(10_000_000, "characters of program text"),
    "nesting": Limit(2_000, "levels of nesting"),
    "type": Limit(100_000, "parts in one type"),
    "steps": Limit(1_000_000_000, "steps"),
    "depth": Limit(12_000_000, "calls in progress"),
    "memory": Limit(2_000, "megabytes of memory"),
    "integer": Limit(1_000_000, "digits in one integer"),
    "decimal": Limit(1_000, "digits in one decimal"),
    "string": Limit(100_000_000, "characters in one string"),
    "file": Limit(1_000, "megabytes in one file"),
    "print": Limit(100_000_000, "parts or characters in one output"),
    "combinations": Limit(100_000, "combinations of inputs in one audit"),
    "solver": Limit(20, "seconds of solving in one search for leaks"),
    "translation": Limit(60, "seconds of translating the script in a slice file"),
}

_DEFAULTS = {name: each.default for name, each in LIMITS.items()}
_changed: ContextVar[dict[str, int]] = ContextVar("limits")


def changed() -> dict[str, int]:
    """The limits that the user has set."""
    return _changed.get({})


def limit(name: str) -> int:
    return _changed.get(_DEFAULTS).get(name) or _DEFAULTS[name]


def option_for(name: str, amount: int | str = "N") -> str:
    """How the command line sets a limit."""
    return f"--max-steps {amount}" if name == "steps" else f"--limit {name}={amount}"


def exceeded(name: str, span: Span | None = None) -> LimitExceeded:
    """The error to raise on passing the limit `name`."""
    error = LimitExceeded(
        f"this needs more than the limit of {limit(name):,} {LIMITS[name].unit}",
        span,
        f"If that is intended, raise the limit with {option_for(name)}"
        f" (in Python: with tml.limited({name}=N)).",
    )
    error.name = name
    return error


@contextmanager
def limited(**limits: int) -> Iterator[None]:
    """Change limits for the length of a `with` block: `with tml.limited(steps=10**10): ...`"""
    for name, value in limits.items():
        if name not in LIMITS:
            raise Error(f"there is no limit called {name}", hint=f"Limits: {', '.join(LIMITS)}.")
        if type(value) is not int or value < 1:
            raise Error(f"the limit {name} must be a whole number above 0, not {value!r}")
    token = _changed.set(changed() | limits)
    try:
        yield
    finally:
        _changed.reset(token)
