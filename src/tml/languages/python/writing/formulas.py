"""Formulas as Python expressions.

A primitive is called `py.+`, `py.round`, `py.math.sqrt`, `py..strip` if it is a method, or
`py.@year` if it is an attribute. Its name may end in the keywords of its last arguments, as in
`py..split(maxsplit)`.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any

from tml.core.language import Operator
from tml.languages.python.writing.values import scalar_text
from tml.provenance.formulas import Formula, integer_constant

_Term = Formula | None

_NOT, _COMPARISON, _UNARY, _POWER, _ATOM = 3, 4, 11, 12, 13
_LEFT_TO_RIGHT = {
    "|": 5,
    "^": 6,
    "&": 7,
    "<<": 8,
    ">>": 8,
    "+": 9,
    "-": 9,
    **dict.fromkeys(("*", "/", "//", "%"), 10),
}
_COMPARISONS = ("<", "<=", ">", ">=", "==", "!=", "in", "not in", "is", "is not")
_PREFIXES = {"neg": "-", "pos": "+", "invert": "~", "not": "not "}
_KEEP_INTEGERS = ("+", "-", "*", "//", "%", "neg", "pos", "abs")
_GIVE_INTEGERS = ("int", "len", "ord", "math.floor", "math.ceil", "math.trunc")
_CONVERSIONS = {"str": "!s", "repr": "!r", "ascii": "!a"}
# What a script calls a primitive, where that is not its own name.
_CALLED = {
    "same": "==",
    "join": ".join",
    "chars": "list",
    "compensated": "sum",
    "statistics.add": "+",
    "statistics.divide": "/",
    "decimal.Decimal": "Decimal",
    "decimal.parts": ".as_tuple",
    "datetime.date": "date",
    "datetime.datetime": "datetime",
    "datetime.time": "time",
    "datetime.timedelta": "timedelta",
    "datetime.timezone": "timezone",
    "datetime.fromordinal": "date.fromordinal",
    "datetime.fromisocalendar": "date.fromisocalendar",
    "datetime.isocalendar": ".isocalendar",
    "datetime.read_date": "date.fromisoformat",
    "datetime.read_datetime": "datetime.fromisoformat",
    "datetime.read_time": "time.fromisoformat",
    "json.parse": "json.loads",
    "json.scalar": "json.dumps",
    "csv.line": "writerow",
    "csv.parse": "csv.reader",
    **{f"path.{name}": f"os.path.{name}" for name in ("join", "dirname", "basename", "splitext")},
    "path.normpath": "os.path.normpath",
    "path.tidied": "Path",
}
# All the parts of what these give have one formula, which does not say which part is meant.
_GIVE_PARTS = (
    ".split", ".rsplit", ".splitlines", ".partition", ".rpartition", ".as_tuple", ".isocalendar",
    ".as_integer_ratio", "list", "lines", "divmod", "indices", "json.loads", "math.modf",
    "math.frexp", "re.match", "re.fullmatch", "re.search", "re.finditer", "re.findall", "re.split",
    "re.subn", "csv.reader", "os.path.splitext",
)  # fmt: skip
_DURATIONS = ("days", "seconds", "microseconds", "milliseconds", "minutes", "hours", "weeks")
_MOST_JOINED = 12  # items of a join that an f-string takes in
_MOST_INLINED = 200  # parts of one f-string or list; sharing could make them vast


@cache
def _parsed(name: str) -> tuple[str, tuple[str, ...]]:
    """A primitive's own name, and its keywords. Anything that is built has the name ""."""
    if not name.startswith("py."):
        return "", ()
    own, _, keywords = name[3:].removesuffix("?").removesuffix(")").partition("(")
    return _CALLED.get(own, own), tuple(keywords.split(",")) if keywords else ()


@cache
def operator(name: str) -> Operator:
    own = _parsed(name)[0]
    gives_integer = None if own in _KEEP_INTEGERS else own in _GIVE_INTEGERS
    if own in _LEFT_TO_RIGHT:
        return Operator(own, gives_integer, True, _LEFT_TO_RIGHT[own], mixes=True)
    precedence = 0
    if own in _PREFIXES:
        precedence = _NOT if own == "not" else _UNARY
    elif own == "**" or own in _COMPARISONS:
        precedence = _POWER if own == "**" else _COMPARISON
    elif own == "percent":
        precedence = _LEFT_TO_RIGHT["%"]
    names = {"concat": "f-string", "getitem": "[]", "slice": "[:]", "percent": "%"}
    text = _PREFIXES.get(own, names.get(own, own)).strip().replace("@", ".")
    built = {"::": "list", "nil": "[]", "NONE": "None"}.get(name, name)
    return Operator(text or built, gives_integer, False, precedence, mixes=True)


def applied(name: str, labels: Sequence[str] | None, arguments: Sequence[_Term]) -> list[Any]:
    own = _parsed(name)[0]
    if not own:
        return _built(name, labels, arguments)
    if own == ".join" and _constant_text(arguments[0]) == "" and (texts := _between(arguments)):
        return _f_string("concat", texts) or []  # a line that several calls have printed
    if own in ("concat", "format") and (text := _f_string(own, arguments)):
        return text
    return _call(name, arguments) + ["[...]"] * (own in _GIVE_PARTS)


def _call(name: str, arguments: Sequence[_Term]) -> list[Any]:
    own, keywords = _parsed(name)
    match own, arguments:
        case "percent", [template, given]:
            return [*_binding(template, _ATOM), " % ", *_operands(given)]
        case "lines", [text]:
            whole = _joined(_unwritten(text)) and _f_string("concat", [text])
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
        case _, [operand] if own in _PREFIXES:
            return [_PREFIXES[own], *_binding(operand, operator(name).precedence)]
        case "**", [base, exponent]:
            return [*_binding(base, _ATOM), " ** ", *_binding(exponent, _UNARY)]
        case _, [left, right] if own in _COMPARISONS:  # without brackets they would be a chain
            return [*_binding(left, _COMPARISON + 1), f" {own} ", *_binding(right, _COMPARISON + 1)]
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


def _operands(given: _Term) -> list[Any]:
    """The right side of `%`, which the primitive is given as a list."""
    if given is None or given.operator != "::":
        return _binding(given, _ATOM)
    inside = _elements(given.arguments)
    return _binding(_unwritten(inside[0]), _ATOM) if len(inside) == 1 else ["(", *inside, ")"]


def _unwritten(term: _Term) -> _Term:
    """`x` for `str(x)`, where it is made text anyway."""
    is_written = term is not None and _own_name(term) == "str" and len(term.arguments) == 1
    return term.arguments[0] if term and is_written else term


def _listed(arguments: Sequence[_Term], keywords: Sequence[str] = ()) -> list[Any]:
    before = [""] * (len(arguments) - len(keywords)) + [f"{keyword}=" for keyword in keywords]
    pieces: list[Any] = []
    for text, argument in zip(before, arguments, strict=False):
        pieces += [", ", text, argument] if text else [", ", argument]
    return pieces[1:]


def _binding(term: _Term, least: int) -> list[Any]:
    """`term`, in parentheses unless it binds at least so tightly."""
    if term is None:
        return [term]
    if term.operator is not None:
        precedence = operator(term.operator).precedence or _ATOM
    else:
        is_negative = type(term.value) in (int, float) and scalar_text(term.value)[0] == "-"
        precedence = _UNARY if is_negative else _ATOM
    return [term] if precedence >= least else ["(", term, ")"]


def _receiver(term: _Term) -> list[Any]:
    is_integer = term is not None and term.operator is None and type(term.value) is int
    return ["(", term, ")"] if is_integer else _binding(term, _ATOM)


def _is_none(term: _Term) -> bool:
    return term is not None and term.operator == "NONE"


def _is_default(term: _Term) -> bool:
    return _is_none(term) or integer_constant(term) == 0


def _own_name(term: _Term) -> str:
    return _parsed(term.operator)[0] if term is not None and term.operator else ""


def _constant_text(term: _Term, depth: int = 3) -> str | None:
    """That of a constant, or of what the library makes of one as it writes a value."""
    if term is None or term.label is not None:
        return None
    if term.operator is None:
        return term.value if type(term.value) is str else None
    name, given = _own_name(term), term.arguments
    if name == "+" and depth:
        texts = [_constant_text(one, depth - 1) for one in given]
        return None if None in texts else "".join(filter(None, texts))
    if name == "json.dumps" and depth and (key := _constant_text(given[0], 0)):
        return f'"{key}"' if key.isascii() and key.isidentifier() else None
    if not all(one and one.operator is None and one.label is None for one in given):
        return None
    match name, [one and one.value for one in given]:
        case "str" | "repr", [int() | float() | str() as value]:
            return value if name == "str" and type(value) is str else scalar_text(value)
        case ".removeprefix", [str(text), str(prefix)]:
            return text.removeprefix(prefix)
    return None


def _joined(term: _Term) -> Sequence[_Term] | None:
    """The texts that `term` puts together, if it is plain to see that it does."""
    name, given = _own_name(term), term.arguments if term else ()
    if name == "concat":
        return given
    if name == "+" and _is_text(term, 4):
        return given
    if name == "str" and len(given) == 1 and _is_text(given[0], 4):
        return given
    return _between(given) if name == ".join" else None


def _is_text(term: _Term, depth: int) -> bool:
    if term is not None and _own_name(term) == "+":
        return depth > 0 and any(_is_text(one, depth - 1) for one in term.arguments)
    return _own_name(term) in ("concat", ".join") or _constant_text(term) is not None


def _between(given: Sequence[_Term]) -> list[_Term] | None:
    """The few items that `join` is given, with its constant separator between them."""
    if len(given) != 2 or _constant_text(given[0]) is None:
        return None
    items: list[_Term] = []
    link = given[1]
    while link is not None and link.operator == "::" and len(items) < 2 * _MOST_JOINED:
        items += [given[0], link.arguments[0]]
        link = link.arguments[1]
    return items[1:] if link is not None and link.operator == "nil" else None


def _escaped(text: str) -> str:
    """As it stands between the double quotes of an f-string."""
    inside = scalar_text(f"\"'{text}")[4:-1].replace("\\'", "'").replace('"', '\\"')
    return inside.replace("{", "{{").replace("}", "}}")


def _f_string(own: str, arguments: Sequence[_Term]) -> list[Any] | None:
    if own == "format":
        field = _formatted(arguments)
        return field and ['f"', *field, '"']
    pieces: list[Any] = []
    texts = []
    waiting = list(reversed(arguments))
    room = _MOST_INLINED
    while waiting:
        term = waiting.pop()
        inner = term.arguments if term is not None else ()
        name = _own_name(term)
        if room > 0 and (joined := _joined(term)) is not None:
            room -= len(joined) + 1
            waiting += reversed(joined)
        elif (text := _constant_text(term)) is not None:
            texts.append(text)
            pieces += [_escaped(text)] if text else []
        elif name == "format" and (field := _formatted(inner)):
            pieces += field
        elif name in _CONVERSIONS and len(inner) == 1:
            pieces += _field(inner[0], "" if name == "str" else _CONVERSIONS[name])
        else:
            pieces += _field(term, "")
    if all(isinstance(piece, str) for piece in pieces):
        return [scalar_text("".join(texts))]
    return ['f"', *pieces, '"']


def _formatted(arguments: Sequence[_Term]) -> list[Any] | None:
    """`{value:spec}`, if the spec is a constant that can stand there."""
    spec = _constant_text(arguments[1]) if len(arguments) == 2 else None
    if spec is None or _escaped(spec) != spec:
        return None
    value, conversion = arguments[0], ""
    if value is not None and _own_name(value) in _CONVERSIONS and len(value.arguments) == 1:
        value, conversion = value.arguments[0], _CONVERSIONS[_own_name(value)]
    return _field(value, conversion + (spec and f":{spec}"))


def _field(term: _Term, ending: str) -> list[Any]:
    return ["{", term, ending + "}"]


def _built(name: str, labels: Sequence[str] | None, arguments: Sequence[_Term]) -> list[Any]:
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


def _elements(link: Sequence[_Term]) -> list[Any]:
    """Those of a list, given its first and the rest; or nothing."""
    pieces: list[Any] = []
    while link:
        first, rest = link
        pieces += [", ", first]
        if rest is None or rest.operator not in ("nil", "::") or len(pieces) > 2 * _MOST_INLINED:
            return [*pieces[1:], ", *", *_binding(rest, _ATOM)]
        link = rest.arguments
    return pieces[1:]
