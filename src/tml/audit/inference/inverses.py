"""From an operation's known result back to its arguments."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from decimal import Decimal
from itertools import chain, pairwise, zip_longest

from tml.audit.inference.dates import has_date, undo_date
from tml.audit.inference.graph import ALL, JOIN, NUMBER_TEXT, FormulaTerm
from tml.audit.inference.knowledge import Knowledge
from tml.linear.facts import Estimate, Fact, following

# One-to-one in each argument, once the other is known.
_EXACT = (
    "not", "ord", "chr", "str", "Int.toString", "Decimal.toString", "Prim.exact", "IntInf.notb",
    "IntInf.xorb", NUMBER_TEXT,
)  # fmt: skip

_REAL: dict[str, Callable[[float], float]] = {
    "Math.sqrt": lambda root: root * root,
    "Math.exp": math.log,
    "Math.ln": math.exp,
    "Math.log10": lambda power: math.pow(10, power),
    "Math.atan": math.tan,
    "Math.asin": math.sin,
    "Math.acos": math.cos,
    "Math.sinh": math.asinh,
    "Math.tanh": math.atanh,
}

# Half a unit in the last digit of a numeral, from its size and the count of digits asked for.
NUMERALS: dict[str, Callable[..., float]] = {
    "Real.toString": lambda size: size * 5e-12,
    "Prim.fixed": lambda _, places: 0.5 * 10.0**-places,
    "Prim.scientific": lambda size, places: size * 0.5 * 10.0**-places,
    "Prim.general": lambda size, digits: size * 5 * 10.0**-digits,
}

# How far the middle of the reals that round to a whole number is above it.
ROUNDINGS = {
    **dict.fromkeys(("round", "Real.realRound"), 0.0),
    **dict.fromkeys(("floor", "Real.realFloor"), 0.5),
    **dict.fromkeys(("ceil", "Real.realCeil"), -0.5),
}
_MOST_PLACES = 400  # no real has digits beyond these, on either side of its point


def undo(term: FormulaTerm, knowledge: Knowledge) -> None:
    """Learns what follows about the arguments of `term`, which is known."""
    operator, result = term.operator, knowledge.known[term]
    unknown = [argument for argument in term.arguments if not knowledge.knows(argument)]
    if operator is JOIN:
        _split(term, knowledge)
    elif operator is ALL and term.value:
        for part in unknown:
            knowledge.learn(part, True, 0.0, following([result.fact]))
    elif len(unknown) == 1 and term.ordinary:
        _undo_one(term, unknown[0], knowledge)
    elif unknown and has_date(term):
        undo_date(term, unknown, knowledge)


def _undo_one(term: FormulaTerm, unknown: FormulaTerm, knowledge: Knowledge) -> None:
    operator, result = term.operator, knowledge.known[term]
    others = [knowledge.of(argument) for argument in term.arguments if argument is not unknown]

    def fact() -> Fact:
        return following([result.fact, *(other.fact for other in others)])

    if operator in _EXACT or (operator == "=" and type(unknown.value) is bool):
        knowledge.learn(unknown, unknown.value, 0.0, fact())
    elif operator is ALL and all(other.value for other in others):
        knowledge.learn(unknown, False, 0.0, fact())
    elif operator == "=" and term.value:
        value, blur, _ = others[0]
        grain = math.ulp(value) if type(value) is float else 0.0
        knowledge.learn(unknown, value, max(blur, grain), fact())
    elif operator in _REAL:
        try:
            value = _REAL[operator](result.value)
            blur = abs(_REAL[operator](result.value - result.blur) - value)
        except (ValueError, OverflowError):
            return
        knowledge.learn(unknown, value, blur, fact())
    elif operator in NUMERALS and unknown is term.arguments[-1]:
        _narrow(unknown, Estimate(*read_numeral(term), fact()), knowledge)
    elif operator in ROUNDINGS:
        _narrow(unknown, Estimate(term.value + ROUNDINGS[operator], 0.5, fact()), knowledge)
    elif operator in ("div", "Int.quot") and unknown is term.arguments[0]:
        divisor = others[0].value
        start = term.value * divisor
        side = (start > 0) - (start < 0) if operator == "Int.quot" else 1 if divisor > 0 else -1
        blur = float(Decimal(abs(divisor) - 1) / (2 if side else 1))
        _narrow(unknown, Estimate(start + side * (abs(divisor) // 2), blur, fact()), knowledge)
    elif operator == "roundTo" and unknown is term.arguments[0]:
        blur = max(float(rounding_unit(term) / 2), result.blur)
        _narrow(unknown, Estimate(result.value, blur, fact()), knowledge)


def rounding_unit(term: FormulaTerm) -> Decimal:
    """What a rounding gives a multiple of."""
    places = term.arguments[1].value if term.operator == "roundTo" else 0
    return Decimal(1).scaleb(-max(-_MOST_PLACES, min(places, _MOST_PLACES)))


def read_numeral(term: FormulaTerm) -> tuple[float, float]:
    """The real that one of `NUMERALS` wrote, and how far off that may be."""
    value = float(term.value.replace("~", "-"))
    return value, NUMERALS[term.operator](abs(value), *(one.value for one in term.arguments[:-1]))


def _narrow(term: FormulaTerm, estimate: Estimate, knowledge: Knowledge) -> None:
    if term not in knowledge.rounded or estimate.blur < knowledge.rounded[term].blur:
        knowledge.rounded[term] = estimate
        knowledge.learn(term, *estimate)


def _split(whole: FormulaTerm, knowledge: Knowledge) -> None:
    """Learns each piece of a concatenation that can start and end at one place only."""
    gaps: list[FormulaTerm] = []
    between: list[list[str]] = [[]]
    facts = [knowledge.known[whole].fact]
    waiting = list(reversed(whole.arguments))
    while waiting:
        piece = waiting.pop()
        if knowledge.knows(piece):
            between[-1].append(piece.value)
            facts.append(knowledge.of(piece).fact)
        elif piece.operator is JOIN and piece.value:  # empty ones can be shared without end
            waiting += reversed(piece.arguments)
        else:
            gaps.append(piece)
            between.append([])
    text, fixed = whole.value, ["".join(pieces) for pieces in between]
    last = len(text) - len(fixed[-1])
    earliest, latest = [0], [last]
    for before, piece_text in pairwise(fixed[:-1]):
        earliest.append(text.find(piece_text, earliest[-1] + len(before)))
    for piece_text in reversed(fixed[1:-1]):
        latest.append(text.rfind(piece_text, 0, latest[-1]))
    earliest, latest = [*earliest, last], [0, *reversed(latest)]
    fact = following(facts)
    for number in _numbers_apart(gaps, fixed):
        knowledge.learn(number, number.value, 0.0, fact)
    for at, gap in enumerate(gaps):
        if earliest[at : at + 2] == latest[at : at + 2]:
            knowledge.learn(gap, text[earliest[at] + len(fixed[at]) : earliest[at + 1]], 0.0, fact)


def _numbers_apart(gaps: list[FormulaTerm], fixed: list[str]) -> list[FormulaTerm]:
    """The gaps that are numbers, if a reader can tell them from each other and from the rest.

    Padding leaves open where a gap starts, but not which digits are its own.
    """
    numbers = [gap for gap in gaps if gap.operator == NUMBER_TEXT]
    if not numbers or any(
        re.search("[0-9]", gap.value) for gap in gaps if gap.operator != NUMBER_TEXT
    ):
        return []
    texts = chain.from_iterable(zip_longest(fixed, [gap.value for gap in gaps]))
    joints = [one[-1] + other[0] for one, other in pairwise(filter(None, texts))]
    return [] if any(map(str.isdigit, joints)) else numbers
