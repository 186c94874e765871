"""What each primitive is called in a script, and how tightly it binds.

A primitive is `py.+`, `py.round`, `py.math.sqrt`, `py..strip` if it is a method, or `py.@year` if
it is an attribute. Its name may end in the keywords of its last arguments: `py..split(maxsplit)`.
"""

from __future__ import annotations

from functools import cache

from tml.core.language import Operator
from tml.provenance.formulas import Formula

Term = Formula | None

NOT, COMPARISON, UNARY, POWER, ATOM = 3, 4, 11, 12, 13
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
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=", "in", "not in", "is", "is not")
PREFIXES = {"neg": "-", "pos": "+", "invert": "~", "not": "not "}
_KEEP_INTEGERS = ("+", "-", "*", "//", "%", "neg", "pos", "abs")
_GIVE_INTEGERS = ("int", "len", "ord", "math.floor", "math.ceil", "math.trunc")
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


@cache
def parsed(name: str) -> tuple[str, tuple[str, ...]]:
    """A primitive's own name, and its keywords. Anything that is built has the name ""."""
    if not name.startswith("py."):
        return "", ()
    own, _, keywords = name[3:].removesuffix("?").removesuffix(")").partition("(")
    return _CALLED.get(own, own), tuple(keywords.split(",")) if keywords else ()


@cache
def operator(name: str) -> Operator:
    own = parsed(name)[0]
    gives_integer = None if own in _KEEP_INTEGERS else own in _GIVE_INTEGERS
    if own in _LEFT_TO_RIGHT:
        return Operator(own, gives_integer, True, _LEFT_TO_RIGHT[own], mixes=True)
    precedence = 0
    if own in PREFIXES:
        precedence = NOT if own == "not" else UNARY
    elif own == "**" or own in COMPARISONS:
        precedence = POWER if own == "**" else COMPARISON
    elif own == "percent":
        precedence = _LEFT_TO_RIGHT["%"]
    names = {"concat": "f-string", "getitem": "[]", "slice": "[:]", "percent": "%"}
    text = PREFIXES.get(own, names.get(own, own)).strip().replace("@", ".")
    built = {"::": "list", "nil": "[]", "NONE": "None"}.get(name, name)
    return Operator(text or built, gives_integer, False, precedence, mixes=True)


def own_name(term: Term) -> str:
    return parsed(term.operator)[0] if term is not None and term.operator else ""
