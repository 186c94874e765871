"""A group's formulas as constraints in SMT-LIB.

The constraints allow for rounding and for operations that are not modelled, so the true input
always meets them, and what they rule out is ruled out. Assuming `STRICT` takes those allowances
away, so that a model is likely to give the same figures when it is run.
"""

from __future__ import annotations

from decimal import Decimal
from math import ulp
from typing import TYPE_CHECKING

from tml.audit.inference import smtlib
from tml.audit.inference.graph import Term, is_ordinary
from tml.audit.inference.inverses import NUMERALS, ROUNDINGS, read_numeral, rounding_unit
from tml.audit.inference.knowledge import Knowledge
from tml.audit.inference.smtlib import literal, within
from tml.audit.inference.tolerances import SHARP
from tml.audit.linear.decimals import decimal
from tml.core.scalars import Char

if TYPE_CHECKING:
    from tml.audit.inference.groups import Group

STRICT = "strict"

_DEEPEST = 40  # a deeper term becomes an unknown, since Z3 recurses on terms
_TRUNCATIONS = ("trunc", "Real.realTrunc")
_MODELLED = {*smtlib.OPERATIONS, *ROUNDINGS, *_TRUNCATIONS, "Math.sqrt"}


def is_modelled(term: Term, knowledge: Knowledge) -> bool:
    if not term.ordinary:
        return False
    if term.operator in NUMERALS:
        return knowledge.knows(term) and knowledge.knows_all(term.arguments[:-1])
    if term.operator == "roundTo":
        return knowledge.knows(term.arguments[1])
    for part in term.arguments:
        if isinstance(part.value, str) and max(part.value, default="") > smtlib.LAST_CHARACTER:
            return False
    return term.operator in _MODELLED


class Encoding:
    """`unknowns` has each unknown term's name, and `givens` that of each condition's truth."""

    def __init__(self, group: Group) -> None:
        self.group = group
        self.commands = [f"(declare-const {STRICT} Bool)"]
        self.givens: dict[Term, str] = {}
        self.unknowns: dict[Term, str] = {}
        self._depths: dict[Term, int] = {}

    def add(self, term: Term) -> None:
        """Terms come in the group's order."""
        knowledge = self.group.knowledge
        if not is_ordinary(term.value):
            return
        if not term.arguments or not is_modelled(term, knowledge):
            made = self._fresh(type(term.value))
            if term in self.group.unmodelled:
                self.assume(f"(= {made} {self._true_value(term)})", STRICT)
        elif term.operator in NUMERALS:
            self._numeral_condition(term)
            return
        else:
            operands = [self.unknowns.get(one) or literal(one.value) for one in term.arguments]
            made = self._named(term, self._operation(term, operands))
        if term not in knowledge.known:
            self.unknowns[term] = made
        elif type(term.value) is float:
            self._real_condition(term, made)
        else:
            self._given(term, f"(= {made} {self._true_value(term)})")

    def assume(self, condition: str, provided: str = "true") -> None:
        self.commands.append(f"(assert (=> {provided} {condition}))")

    def _true_value(self, term: Term) -> str:
        value = self.group.operand(term)
        if isinstance(value, str) and max(value, default="") > smtlib.LAST_CHARACTER:
            return self._fresh(str)
        return literal(value)

    def _fresh(self, kind: type) -> str:
        name = f"t{len(self.commands)}"
        self.commands.append(f"(declare-const {name} {smtlib.SORTS[kind]})")
        if kind is Char:
            self.assume(f"(= (str.len {name}) 1)")
        return name

    def _named(self, term: Term, made: str) -> str:
        depth = 1 + max([self._depths.get(argument, 0) for argument in term.arguments])
        if depth == _DEEPEST:
            name = self._fresh(type(term.value))
            self.assume(f"(= {name} {made})")
            return name
        self._depths[term] = depth
        name = f"t{len(self.commands)}"
        self.commands.append(f"(define-fun {name} () {smtlib.SORTS[type(term.value)]} {made})")
        return name

    def _given(self, condition: Term, holds: str) -> None:
        self.givens[condition] = self._fresh(bool)
        self.assume(holds, self.givens[condition])

    def _real_condition(self, term: Term, made: str) -> None:
        estimate, blur = map(decimal, self.group.knowledge.known[term][:2])
        exact, leeway = self.group.exactly[term], self.group.leeway(term)
        self._given(term, within(made, estimate, abs(exact - estimate) + blur + leeway))
        self.assume(within(made, exact, leeway / 2), STRICT)

    def _numeral_condition(self, term: Term) -> None:
        middle, radius = map(decimal, read_numeral(term))
        real = self.unknowns[term.arguments[-1]]
        slack, margin = self._slack(term)
        self._given(term, within(real, middle, radius + margin))
        true_distance = abs(self.group.operand(term.arguments[-1]) - middle)
        self.assume(within(real, middle, max(radius - margin, true_distance + slack)), STRICT)

    def _operation(self, term: Term, operands: list[str]) -> str:
        name = term.operator
        kind = type(term.arguments[0].value)
        if name in smtlib.DIVISIONS:
            self.assume(f"(distinct {operands[1]} 0)")
        if name in smtlib.COMPARISONS and kind is float:
            return self._comparison(term, f"(- {operands[0]} {operands[1]})")
        if name in smtlib.STRING_ORDER and issubclass(kind, str):
            return smtlib.STRING_ORDER[name].format(*operands)
        if name in smtlib.OPERATIONS:
            return smtlib.OPERATIONS[name].format(*operands, all=" ".join(operands))
        if name == "Math.sqrt":
            root = self._fresh(float)
            self.assume(f"(and (>= {root} 0.0) (= (* {root} {root}) {operands[0]}))")
            return root
        return self._rounding(term, operands[0])

    def _slack(self, term: Term) -> tuple[Decimal, Decimal]:
        """How far rounding may move a term's arguments; and a distance that is well beyond it."""
        reals = [part for part in term.arguments if type(part.value) is float]
        size = max(abs(part.value) for part in reals) or 1.0
        slack = Decimal(0)
        for part in reals:
            if part.arguments:
                slack += abs(self.group.operand(part) - decimal(part.value))
                slack += decimal(4 * ulp(size)) * (part.operator != "real")
        return slack, slack + decimal(SHARP * size)

    def _comparison(self, term: Term, gap: str) -> str:
        slack, margin = self._slack(term)
        exact = f"({term.operator} {gap} 0.0)"
        left, right = term.arguments
        if abs(left.value - right.value) > margin:
            self.assume(f"(not {within(gap, Decimal(0), margin)})", STRICT)
        if not slack:
            return exact
        result = self._fresh(bool)
        self.assume(f"(or {within(gap, Decimal(0), slack)} (= {result} {exact}))")
        return result

    def _rounding(self, term: Term, number: str) -> str:
        slack, margin = self._slack(term)
        whole, unit = self._fresh(int), rounding_unit(term)
        rounded, half = f"(* {literal(unit)} (to_real {whole}))", unit / 2
        if term.operator == "roundTo":  # few multiples of its unit are exactly reals
            slack += decimal(ulp(term.value))
        off = f"(- {number} {rounded})"
        if term.operator in _TRUNCATIONS:
            off = f"(- {off} (ite (< {number} 0.0) (- 0.5) 0.5))"
        middle = decimal(ROUNDINGS.get(term.operator, 0.0))
        self.assume(within(off, middle, half + slack))
        off_the_edges = within(off, middle, half - min(margin, half / 2))
        true_value = self._true_value(term.arguments[0])  # which may be on an edge
        unmoved = f"(and (= {number} {true_value}) (= {rounded} {literal(decimal(term.value))}))"
        self.assume(f"(or {off_the_edges} {unmoved})", STRICT)
        return whole if type(term.value) is int else rounded
