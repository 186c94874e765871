"""How much work a stranger's file may ask for: an amount that grows with its size."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from tml.core.language import Unit
from tml.errors import Error, LimitExceeded
from tml.limits import LIMITS, changed, limited
from tml.machine.values import Value
from tml.provenance.inputs import InputValue
from tml.provenance.recording import evaluate

# For each limit: what any file gets, and what each of its bytes adds.
_SCALED = {"steps": (100_000_000, 50), "memory": (400, 30e-6), "string": (1_000_000, 4)}
_SECONDS, _CHARACTERS_A_SECOND = 20, 10_000
_T = TypeVar("_T")


def _scaled(size: int) -> dict[str, int]:
    return {
        name: min(least + int(rate * size), LIMITS[name].default)
        for name, (least, rate) in _SCALED.items()
    }


def translated(work: Callable[[], _T], size: int) -> _T:
    """Does `work` on a program of `size` characters, which might grow vast as it is translated."""
    from tml.slicefile.watchdog import watched

    seconds = min(_SECONDS + size // _CHARACTERS_A_SECOND, LIMITS["translation"].default)
    with limited(**{"translation": seconds, "memory": _scaled(size)["memory"]} | changed()):
        return watched(work)


def rerun(unit: Unit, input_values: dict[str, InputValue], size: int) -> Value:
    """The result of a file of `size` bytes, under the user's limits or else the scaled ones."""
    try:
        with limited(**_scaled(size) | changed()):
            return evaluate(unit, input_values)
    except LimitExceeded as error:
        if error.name in _SCALED.keys() - changed().keys():
            error.hint = f"A slice file gets limits in keeping with its size.\n{error.hint}"
        raise
    except TypeError:  # the machine's, as nothing has checked the types of such inputs
        if not unit.shape.is_dynamic:
            raise
        raise Error("an input is not of the kind that the script is given") from None


def limit_passed(unit: Unit, input_values: dict[str, InputValue], size: int) -> str | None:
    """The limit that a reader who sets none would be stopped by, if any."""
    if size > LIMITS["file"].default * 1_000_000:
        return "file"
    try:
        with limited(**{name: each.default for name, each in LIMITS.items()} | _scaled(size)):
            evaluate(unit, input_values)
    except LimitExceeded as error:
        return error.name
    return None
