"""Formulas as Python expressions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from tml.languages.python.writing.f_strings import (
    MOST_INLINED,
    between,
    constant_text,
    f_string,
    joined,
)
from tml.languages.python.writing.operators import (
    ATOM,
    COMPARISON,
    COMPARISONS,
    PREFIXES,
    UNARY,
    Term,
    operator,
    own_name,
    parsed,
)
from tml.languages.python.writing.values import scalar_text
from tml.provenance.formulas import integer_constant

# All the parts of what these give have one formula, which does not say which part is meant.
_GIVE_PARTS = (
    ".split", ".rsplit", ".splitlines", ".partition", ".rpartition", ".as_tuple", ".isocalendar",
    ".as_integer_ratio", "list", "lines", "divmod", "indices", "json.loads", "math.modf",
    "math.frexp", "re.match", "re.fullmatch", "re.search", "re.finditer", "re.findall", "re.split",
    "re.subn", "csv.reader", "os.path.splitext",
)  # fmt: skip
_DURATIONS = ("days", "seconds", "microseconds", "milliseconds", "minutes", "hours", "weeks")


def applied(name: str, labels: Sequence[str] | None, arguments: Sequence[Term]) -> list[Any]:
    own = parsed(name)[0]
    if not own:
        return _built(name, labels, arguments)
    if own == ".join" and constant_text(arguments[0]) == "" and (texts := between(arguments)):
        return f_string("concat", texts) or []  # a line that several calls have printed
    if own in ("concat", "format") and (text := f_string(own, arguments)):
        return text
    return _call(name, arguments) + ["[...]"] * (own in _GIVE_PARTS)


def _call(name: str, arguments: Sequence[Term]) -> list[Any]:
    own, keywords = parsed(name)
    match own, arguments:
        case "percent", [template, given]:
            return [*_binding(template, ATOM), " % ", *_operands(given)]
        case "lines", [text]:
            whole = joined(_unwritten(text)) and f_string("concat", [text])
            return [*(whole or _receiver(_unwritten(text))), ".split('\\n')"]
        case "timedelta", amounts if len(amounts) == len(_DURATIONS):
            pairs = zip(_DURATIONS, amounts, strict=True)
            used = {unit: amount for unit, amount in pairs if integer_constant(amount) != 0}
            return ["timedelta(", *_listed(list(used.values()), list(used)), ")"]
        case "datetime" | "time", [*fields, last] if len(fields) > 2 and _is_default(last):
            return _call(name, fields)
        case "stem", [path]:
            return ["Path(", path, ").stem"]
        case "kind", [value]:
            return ["type(", value, ").__name__"]
        case "range_len", bounds:
            return ["len(range(", *_listed(bounds), "))"]
        case "indices", [*bounds, length]:
            return ["slice(", *_listed(bounds), ").indices(", length, ")"]
        case "json.dumps" | "index" | "writerow" | "csv.reader", [value, *_]:
            return ["int(" if own == "index" else f"{own}(", value, ")"]
        case _, [pattern, flags, text, *rest] if own.startswith("re."):
            plain = [pattern, *rest[1:2] * own.startswith("re.sub"), text]
            named = [flags] * (integer_constant(flags) != 0)
            return [f"{own}(", *_listed(plain + named, ["flags"] * len(named)), ")"]
        case _, [operand] if own in PREFIXES:
            return [PREFIXES[own], *_binding(operand, operator(name).precedence)]
        case "**", [base, exponent]:
            return [*_binding(base, ATOM), " ** ", *_binding(exponent, UNARY)]
        case _, [left, right] if own in COMPARISONS:  # without brackets they would be a chain
            return [*_binding(left, COMPARISON + 1), f" {own} ", *_binding(right, COMPARISON + 1)]
        case "getitem", [whole, index]:
            return [*_receiver(whole), "[", index, "]"]
        case "slice", [whole, *bounds] if 2 <= len(bounds) <= 3:
            written = [[] if _is_none(bound) else [bound] for bound in bounds]
            step = [":", *written[2]] if written[2:] and written[2] else []
            return [*_receiver(whole), "[", *written[0], ":", *written[1], *step, "]"]
        case _, [whole] if own[0] == "@":
            return [*_receiver(whole), f".{own[1:]}"]
        case _, [whole, *rest] if own[0] == ".":
            return [*_receiver(whole), f"{own}(", *_listed(rest, keywords), ")"]
    return [f"{own}(", *_listed(arguments, keywords), ")"]


def _operands(given: Term) -> list[Any]:
    """The right side of `%`, which the primitive is given as a list."""
    if given is None or given.operator != "::":
        return _binding(given, ATOM)
    inside = _elements(given.arguments)
    return _binding(_unwritten(inside[0]), ATOM) if len(inside) == 1 else ["(", *inside, ")"]


def _unwritten(term: Term) -> Term:
    """`x` for `str(x)`, where it is made text anyway."""
    is_written = term is not None and own_name(term) == "str" and len(term.arguments) == 1
    return term.arguments[0] if term and is_written else term


def _listed(arguments: Sequence[Term], keywords: Sequence[str] = ()) -> list[Any]:
    before = [""] * (len(arguments) - len(keywords)) + [f"{keyword}=" for keyword in keywords]
    pieces: list[Any] = []
    for text, argument in zip(before, arguments, strict=False):
        pieces += [", ", text, argument] if text else [", ", argument]
    return pieces[1:]


def _binding(term: Term, least: int) -> list[Any]:
    """`term`, in parentheses unless it binds at least so tightly."""
    if term is None:
        return [term]
    if term.operator is not None:
        precedence = operator(term.operator).precedence or ATOM
    else:
        is_negative = type(term.value) in (int, float) and scalar_text(term.value)[0] == "-"
        precedence = UNARY if is_negative else ATOM
    return [term] if precedence >= least else ["(", term, ")"]


def _receiver(term: Term) -> list[Any]:
    is_integer = term is not None and term.operator is None and type(term.value) is int
    return ["(", term, ")"] if is_integer else _binding(term, ATOM)


def _is_none(term: Term) -> bool:
    return term is not None and term.operator == "NONE"


def _is_default(term: Term) -> bool:
    return _is_none(term) or integer_constant(term) == 0


def _built(name: str, labels: Sequence[str] | None, arguments: Sequence[Term]) -> list[Any]:
    """A structure that a primitive was given."""
    if name == "::":
        return ["[", *_elements(arguments), "]"]
    if labels is None and name == "tuple" and arguments and (items := arguments[0]) is not None:
        if items.operator in ("nil", "::"):
            inside = _elements(items.arguments)
            return ["(", *inside, ",)" if len(inside) == 1 else ")"]
        return ["tuple(", items, ")"]
    if labels is None:
        return [f"{name}(", *_listed(arguments), ")"] if arguments else [operator(name).text]
    if name == "tuple" or name.startswith("{"):
        return ["(", *_listed(arguments), ",)" if len(arguments) == 1 else ")"]
    if name != "dict":
        return [f"{name}(", *_listed(arguments, labels), ")"]
    pieces: list[Any] = []
    for label, argument in zip(labels, arguments, strict=True):
        pieces += [", ", f"{scalar_text(label)}: ", argument]
    return ["{", *pieces[1:], "}"]


def _elements(link: Sequence[Term]) -> list[Any]:
    """Those of a list, given its first and the rest; or nothing."""
    pieces: list[Any] = []
    while link:
        first, rest = link
        pieces += [", ", first]
        if rest is None or rest.operator not in ("nil", "::") or len(pieces) > 2 * MOST_INLINED:
            return [*pieces[1:], ", *", *_binding(rest, ATOM)]
        link = rest.arguments
    return pieces[1:]
