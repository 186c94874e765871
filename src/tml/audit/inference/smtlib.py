"""Values and operations in SMT-LIB, as Z3 reads and writes it."""

from __future__ import annotations

import re
from decimal import Decimal
from typing import Any

from tml.audit.inference.graph import ALL, CONVERT, JOIN, FormulaTerm
from tml.audit.inference.inverses import NUMERALS, ROUNDINGS
from tml.audit.inference.knowledge import Knowledge
from tml.core.scalars import Char
from tml.linear.decimals import decimal
from tml.text import integer_text, parse_integer

LAST_CHARACTER = "\U0002ffff"  # of those that SMT-LIB has

SORTS = {bool: "Bool", int: "Int", float: "Real", Decimal: "Real", str: "String", Char: "String"}

_FLOORED = "(ite (> {1} 0) (div {0} {1}) (div (- {0}) (- {1})))"
_TRUNCATED = "(ite (>= {0} 0) (div {0} {1}) (- (div (- {0}) {1})))"
DIVISIONS = {
    "/": "(/ {0} {1})",
    "div": _FLOORED,
    "mod": f"(- {{0}} (* {{1}} {_FLOORED}))",
    "Int.quot": _TRUNCATED,
    "Int.rem": f"(- {{0}} (* {{1}} {_TRUNCATED}))",
}
COMPARISONS = {name: f"({name} {{all}})" for name in ("=", "<", "<=", ">", ">=")}
STRING_ORDER = {
    "<": "(str.< {0} {1})",
    "<=": "(str.<= {0} {1})",
    ">": "(str.< {1} {0})",
    ">=": "(str.<= {1} {0})",
}
OPERATIONS = {
    **DIVISIONS,
    **COMPARISONS,
    **{name: f"({name} {{all}})" for name in ("+", "-", "*", "not")},
    "~": "(- {0})",
    "abs": "(ite (< {0} 0) (- {0}) {0})",
    "real": "(to_real {0})",
    CONVERT: "{0}",
    "Int.sign": "(ite (< {0} 0) (- 1) (ite (= {0} 0) 0 1))",
    ALL: "(and true {all})",
    JOIN: '(str.++ "" {all})',
    "str": "{0}",
    "size": "(str.len {0})",
    "ord": "(str.to_code {0})",
    "Prim.isPrefix": "(str.prefixof {0} {1})",
    "Prim.isSuffix": "(str.suffixof {0} {1})",
    "Prim.isSubstring": "(str.contains {1} {0})",
}
TRUNCATIONS = ("trunc", "Real.realTrunc")
_MODELLED = {*OPERATIONS, *ROUNDINGS, *TRUNCATIONS, "Math.sqrt"}


def is_modelled(term: FormulaTerm, knowledge: Knowledge) -> bool:
    """Whether the solver can be told what this operation does."""
    if not term.ordinary:
        return False
    if term.operator in NUMERALS:
        return knowledge.knows(term) and knowledge.knows_all(term.arguments[:-1])
    if term.operator == "roundTo":
        return knowledge.knows(term.arguments[1])
    for part in term.arguments:
        if isinstance(part.value, str) and max(part.value, default="") > LAST_CHARACTER:
            return False
    return term.operator in _MODELLED


def literal(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return '"' + re.sub("[^0-9A-Za-z]", lambda odd: f"\\u{{{ord(odd[0]):x}}}", value) + '"'
    digits = integer_text(abs(value)) if isinstance(value, int) else f"{decimal(value):f}"
    digits = digits.lstrip("-") + ".0" * (not isinstance(value, int) and "." not in digits)
    return f"(- {digits})" if value < 0 else digits


def within(number: str, middle: Decimal, radius: Decimal) -> str:
    return f"(<= {literal(middle - radius)} {number} {literal(middle + radius)})"


def read_values(answer: str, kinds: list[type]) -> list[Any] | None:
    """From the answer to `get-value`, if all are constants. Z3 ends an inexact real with `?`."""
    found = re.findall(r'\(t\d+\s+(\(-\s+)?("(?:[^"]|"")*+"|[\w.]+)\??\)', answer)
    if len(found) != len(kinds):
        return None
    return [_value(text, bool(sign), kind) for (sign, text), kind in zip(found, kinds, strict=True)]


def _value(text: str, negative: bool, kind: type) -> Any:
    if kind is bool:
        return text == "true"
    if kind in (int, float, Decimal):
        return (parse_integer if kind is int else Decimal)("-" * negative + text)
    escaped = text[1:-1].replace('""', '"')
    return kind(re.sub(r"\\u\{([0-9a-f]{1,5})\}", lambda code: chr(int(code[1], 16)), escaped))
