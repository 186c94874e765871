"""From known figures back to the dates in them. The solver is told nothing of dates."""

from __future__ import annotations

import re
from datetime import date, datetime

from tml.audit.inference.graph import FormulaTerm
from tml.audit.inference.knowledge import Knowledge
from tml.linear.facts import following

# One-to-one in each argument, once the other is known. Adding months is not: 31 becomes 30.
_EXACT = (
    "Date.toString", "Date.addDays", "Date.daysBetween", "Date.make", "DateTime.toString",
    "DateTime.addDays", "DateTime.addSeconds", "DateTime.fromDate",
)  # fmt: skip
# Fields go by their letters in a date's format.
_FIELDS = {"year": "Y", "month": "m", "day": "d", "hour": "H", "minute": "M", "second": "S"}
_IMPLIED = {"B": "m", "b": "m", "j": "md"}


def has_date(term: FormulaTerm) -> bool:
    return any(isinstance(one.value, date) for one in (term, *term.arguments))


def undo_date(term: FormulaTerm, unknown: list[FormulaTerm], knowledge: Knowledge) -> None:
    """`term` is known, and `unknown` are its arguments that are not."""
    operator = term.operator
    fact = following(knowledge.of(one).fact for one in (term, *term.arguments))
    if len(unknown) != 1 and operator != "Date.make":
        return
    if operator in _EXACT or (operator == "=" and term.value):
        for argument in unknown:
            knowledge.learn(argument, argument.value, 0.0, fact)
    elif isinstance((moment := unknown[0]).value, date):
        shown = knowledge.date_fields.setdefault(moment, {})
        for letter in _fields_shown(term):
            shown.setdefault(letter, fact)
        needed = "Ymd" if type(moment.value) is date else "YmdHMS"
        if shown.keys() >= set(needed):
            value = moment.value
            value = value.replace(microsecond=0) if isinstance(value, datetime) else value
            knowledge.learn(moment, value, 0.0, following(shown[letter] for letter in needed))


def _fields_shown(term: FormulaTerm) -> str:
    if term.operator == "DateTime.toDate":
        return "Ymd"
    if term.operator.startswith("Prim.formatDate"):
        [form] = [one.value for one in term.arguments if type(one.value) is str]
        return "".join([_IMPLIED.get(letter, letter) for letter in re.findall("%(.)", form)])
    return _FIELDS.get(term.operator.partition(".")[2], "")
