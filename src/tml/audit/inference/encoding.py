"""A group's formulas as constraints in SMT-LIB.

The constraints allow for rounding and for operations that are not modelled, so the true input
always meets them, and what they rule out is ruled out. Assuming `STRICT` takes some allowances
away, so that a model is likelier to give the same figures when it is run.
"""

from __future__ import annotations

from decimal import Decimal
from math import ulp

from tml.audit.inference import smtlib
from tml.audit.inference.graph import CONVERT, FormulaTerm, is_ordinary
from tml.audit.inference.groups import FormulaGroup
from tml.audit.inference.inverses import NUMERALS, ROUNDINGS, read_numeral, rounding_unit
from tml.audit.inference.smtlib import literal, within
from tml.audit.inference.tolerances import SHARP
from tml.core.scalars import Char
from tml.linear.decimals import decimal, last_place

STRICT = "strict"

_DEEPEST = 40  # a deeper term becomes an unknown, since Z3 recurses on terms


class Encoding:
    """`unknowns` names each unknown term, and `switches` a boolean that imposes each condition."""

    def __init__(self, group: FormulaGroup) -> None:
        self.group = group
        self.commands = [f"(declare-const {STRICT} Bool)"]
        self.switches: dict[FormulaTerm, str] = {}
        self.unknowns: dict[FormulaTerm, str] = {}
        self._depths: dict[FormulaTerm, int] = {}

    def add(self, term: FormulaTerm) -> None:
        """Its arguments must have been added."""
        knowledge = self.group.knowledge
        if not is_ordinary(term.value):
            return
        if not term.arguments or not smtlib.is_modelled(term, knowledge):
            made = self._fresh(type(term.value))
            if term in self.group.unmodelled:
                self.assume(f"(= {made} {self._true_value(term)})", STRICT)
            elif type(term.value) is Decimal:  # a figure shows how many places its cells have
                unit = literal(last_place(term.value))
                self.assume(f"(= {made} (* {unit} (to_real {self._fresh(int)})))", STRICT)
        elif term.operator in NUMERALS:
            middle, radius = map(decimal, read_numeral(term))
            real = term.arguments[-1]
            radius += self._slack(term) + decimal(SHARP * (abs(real.value) or 1.0))
            self._require(term, within(self.unknowns[real], middle, radius))
            return
        else:
            operands = [self.unknowns.get(one) or literal(one.value) for one in term.arguments]
            made = self._named(term, self._operation(term, operands))
        if term not in knowledge.known:
            self.unknowns[term] = made
        elif type(term.value) is float:
            self._real_condition(term, made)
        else:
            self._require(term, f"(= {made} {self._true_value(term)})")

    def assume(self, condition: str, provided: str = "true") -> None:
        self.commands.append(f"(assert (=> {provided} {condition}))")

    def _true_value(self, term: FormulaTerm) -> str:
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

    def _named(self, term: FormulaTerm, made: str) -> str:
        depth = 1 + max([self._depths.get(argument, 0) for argument in term.arguments])
        if depth == _DEEPEST:
            name = self._fresh(type(term.value))
            self.assume(f"(= {name} {made})")
            return name
        self._depths[term] = depth
        name = f"t{len(self.commands)}"
        self.commands.append(f"(define-fun {name} () {smtlib.SORTS[type(term.value)]} {made})")
        return name

    def _require(self, condition: FormulaTerm, holds: str) -> None:
        self.switches[condition] = self._fresh(bool)
        self.assume(holds, self.switches[condition])

    def _real_condition(self, term: FormulaTerm, made: str) -> None:
        estimate, blur = map(decimal, self.group.knowledge.known[term][:2])
        exact, leeway = self.group.exactly[term], self.group.leeway(term)
        self._require(term, within(made, estimate, abs(exact - estimate) + blur + leeway))
        self.assume(within(made, exact, leeway / 2), STRICT)

    def _operation(self, term: FormulaTerm, operands: list[str]) -> str:
        name = term.operator
        kind = type(term.arguments[0].value)
        if name in smtlib.DIVISIONS:
            self.assume(f"(distinct {operands[1]} 0)")
        if name in smtlib.COMPARISONS and kind is float:
            return self._comparison(term, f"(- {operands[0]} {operands[1]})")
        if name in smtlib.STRING_ORDER and issubclass(kind, str):
            return smtlib.STRING_ORDER[name].format(*operands)
        if type(term.value) is Decimal and name in ("/", CONVERT):
            return self._inexact_decimal(term, smtlib.OPERATIONS[name].format(*operands))
        if name in smtlib.OPERATIONS:
            return smtlib.OPERATIONS[name].format(*operands, all=" ".join(operands))
        if name == "Math.sqrt":
            root = self._fresh(float)
            self.assume(f"(and (>= {root} 0.0) (= (* {root} {root}) {operands[0]}))")
            return root
        return self._rounding(term, operands[0])

    def _inexact_decimal(self, term: FormulaTerm, exact: str) -> str:
        """A quotient, which may have been rounded; or the digits of a real."""
        if term.operator == CONVERT:
            slack = self._slack(term)
        else:
            dividend, divisor = (one.value for one in term.arguments)
            slack = abs(term.value - dividend / divisor) * 2
        if not slack:
            return exact
        off = self._fresh(Decimal)
        self.assume(within(off, Decimal(0), slack))
        return f"(+ {exact} {off})"

    def _slack(self, term: FormulaTerm) -> Decimal:
        """How far rounding may move a term's arguments."""
        reals = [part for part in term.arguments if type(part.value) is float]
        size = max([abs(part.value) for part in reals], default=0.0) or 1.0
        slack = Decimal(0)
        for part in reals:
            if part.arguments:
                slack += abs(self.group.operand(part) - decimal(part.value))
                slack += decimal(4 * ulp(size)) * (part.operator != "real")
        return slack

    def _comparison(self, term: FormulaTerm, gap: str) -> str:
        slack = self._slack(term)
        exact = f"({term.operator} {gap} 0.0)"
        if not slack:
            return exact
        result = self._fresh(bool)
        self.assume(f"(or {within(gap, Decimal(0), slack)} (= {result} {exact}))")
        return result

    def _rounding(self, term: FormulaTerm, number: str) -> str:
        slack = self._slack(term)
        whole, unit = self._fresh(int), rounding_unit(term)
        rounded = f"(* {literal(unit)} (to_real {whole}))"
        if term.operator == "roundTo" and type(term.value) is float:  # it is seldom exact
            slack += decimal(ulp(term.value))
        off = f"(- {number} {rounded})"
        if term.operator in smtlib.TRUNCATIONS:
            off = f"(- {off} (ite (< {number} 0.0) (- 0.5) 0.5))"
        middle = decimal(ROUNDINGS.get(term.operator, 0.0))
        self.assume(within(off, middle, unit / 2 + slack))
        return whole if type(term.value) is int else rounded
