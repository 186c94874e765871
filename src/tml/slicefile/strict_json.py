"""Reads JSON that a person and a parser cannot understand differently."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Collection
from typing import Any

from tml.core.scalars import EXACT_INTEGERS, scalar_type
from tml.data.reading.json_parser import bracket_depth
from tml.data.reading.mismatches import quoted
from tml.data.reading.source import check_size, in_memory
from tml.data.rest import REST
from tml.errors import Error, system_reason
from tml.machine.values import HOLE
from tml.slicefile.json_objects import json_object
from tml.slicefile.value_text import DEEPEST, UNSEEN

MOST_LEVELS = DEEPEST + 10
_SURROGATE = r"\\u[dD][89a-fA-F]"
_ESCAPE = r"\\(?:u[dD][89abAB]..\\u[dD][c-fC-F]|(u[dD][89a-fA-F])|.)"


class Inexact(str):
    """A JSON number that says something else than the real that it would be read as."""


def described(obj: Any) -> str:
    """Parsed JSON in a few words."""
    if obj is HOLE or obj is REST:
        return "a hole" if obj is HOLE else "the mark of a hidden tail"
    if type(obj) is dict:
        return f"an object with {', '.join(map(quoted, list(obj)[:8])) or 'no members'}"
    if type(obj) is list:
        return f"an array of {len(obj):,}"
    if type(obj) is Inexact:
        return f"{obj[:40]}, which is not the shortest spelling of any real"
    if type(obj) is int and abs(obj) > EXACT_INTEGERS:
        return 'a number so large that it must be written as {"$int": "..."}'
    if type(obj) is str:
        return quoted(obj)
    return "null" if obj is None else scalar_type(obj).json_text(obj)


def read_bytes(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            check_size(os.fstat(file.fileno()).st_size, path)
            return in_memory(file, path).getvalue()
    except FileNotFoundError:
        raise Error(f"there is no file {path}") from None
    except (OSError, ValueError) as error:
        raise Error(f"cannot read {path}: {system_reason(error)}") from None


def parse(data: bytes) -> Any:
    """`{"$hole": true}` and `{"$rest": true}` become HOLE and REST."""
    try:
        text = data.decode("utf-8-sig")
    except UnicodeDecodeError:
        raise Error("it is not UTF-8 text") from None
    if bracket_depth(data) > MOST_LEVELS:
        raise Error(f"it is nested more than {MOST_LEVELS} levels deep")
    _check_characters(text)
    try:
        return json.loads(
            text, object_pairs_hook=json_object, parse_float=_real, parse_constant=_constant
        )
    except json.JSONDecodeError as error:
        if error.msg.startswith("Unterminated") or not text[error.pos :].strip():
            raise Error("it ends too soon: it may have been cut short") from None
        problem = error.msg.removesuffix(" at")
        place = f"line {error.lineno}, column {error.colno}"
        raise Error(f"{place} is not JSON: {problem[0].lower()}{problem[1:]}") from None
    except ValueError:
        raise Error('it has a number so large that it must be written as {"$int": "..."}') from None


def _check_characters(text: str) -> None:
    found = None if text.isascii() and "\x7f" not in text else UNSEEN.search(text)
    found = found or ("\r" in text and re.search("\r(?!\n)", text)) or None
    problem = found and f"the unseen character U+{ord(found[0]):04X}, not written as an escape"
    if not found and re.search(_SURROGATE, text):
        found = next((each for each in re.finditer(_ESCAPE, text) if each[1]), None)
        problem = "an escape that is half of a character"
    if found:
        line = text.count("\n", 0, found.start()) + 1
        raise Error(f"line {line} has {problem}")


def _real(text: str) -> float | Inexact:
    number = float(text)
    if not number and text[0] == "-":
        return Inexact(text)
    if repr(number) == text:
        return number
    from decimal import Decimal, InvalidOperation

    try:
        return number if Decimal(text) == Decimal(repr(number)) else Inexact(text)
    except InvalidOperation:  # an exponent of many digits
        return Inexact(text)


def _constant(name: str) -> None:
    raise Error(f'it has {name}, which is not JSON: such a real is written as {{"$real": "..."}}')


def members(obj: Any, what: str, required: Collection[str], optional: Collection[str] = ()) -> Any:
    """`obj`, if it is an object with just those members."""
    for name in any_members(obj, what):
        if name not in required and name not in optional:
            raise Error(f"{what} has the unexpected member {quoted(name)}")
    for name in required:
        if name not in obj:
            raise Error(f"{what} lacks the member {quoted(name)}")
    return obj


def any_members(obj: Any, what: str) -> dict[str, Any]:
    if type(obj) is not dict:
        raise Error(f"{what} should be an object, not {described(obj)}")
    return obj


def array(obj: Any, what: str) -> list[Any]:
    if type(obj) is not list:
        raise Error(f"{what} should be an array, not {described(obj)}")
    return obj


def strings(obj: Any, what: str) -> list[str]:
    if type(obj) is not list or not set(map(type, obj)) <= {str}:
        raise Error(f"{what} should be an array of strings")
    return obj


def hexadecimal(obj: Any, what: str, size: int) -> bytes:
    """An array of strings that each spell `size` bytes, joined."""
    text = "".join(strings(obj, what))
    if not set(map(len, obj)) <= {2 * size} or not re.fullmatch("[0-9a-f]*+", text):
        raise Error(f"{what} should have {2 * size} digits from 0-9 and a-f in each string")
    return bytes.fromhex(text)


def check_format(obj: Any, expected: str, version: int) -> None:
    """Comes before any other check, as another version may have other members."""
    found = any_members(obj, "the file").get("format")
    if found != expected:
        names = {"tml-slice": "a slice file", "tml-seal": "a seal, which is for its owner alone"}
        known = names.get(found) if type(found) is str else None
        raise Error(f"it is {known}" if known else f'it lacks the member "format": "{expected}"')
    given = obj.get("version")
    if type(given) is not int or given < 1:
        raise Error(f"its version should be a whole number from 1, not {described(given)}")
    if given > version:
        raise Error(
            f"it has version {described(given)} of the format, and this tml reads up to {version}",
            hint="A newer tml wrote it. Upgrade tml to read it.",
        )
