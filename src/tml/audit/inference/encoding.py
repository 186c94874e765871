"""A group's formulas as constraints for Z3.

The constraints allow for rounding and for operations that are not modelled, so the true input
always meets them, and what they rule out is ruled out. Assuming `strict` takes those allowances
away, so that a model is likely to give the same figures when it is run.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from decimal import Decimal
from math import ulp
from typing import TYPE_CHECKING, Any

from tml import progress
from tml.audit.inference.graph import ALL, JOIN, Term, is_ordinary
from tml.audit.inference.inverses import NUMERALS, ROUNDINGS, read_numeral
from tml.audit.inference.knowledge import Knowledge
from tml.audit.inference.reals import SHARP, decimal
from tml.syntax.tree import Char
from tml.text import integer_text, parse_integer

if TYPE_CHECKING:
    from tml.audit.inference.groups import Group

_LAST_CHARACTER = "\U0002ffff"  # of those that Z3 has
_DEEPEST = 40  # a deeper term gets a name, since Z3 recurses on terms

_COMPARISONS = {
    "=": operator.eq,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def _floored(z3: Any, top: Any, bottom: Any) -> Any:
    return z3.If(bottom > 0, top / bottom, -top / -bottom)


def _truncated(z3: Any, top: Any, bottom: Any) -> Any:
    return z3.If(top >= 0, top / bottom, -(-top / bottom))


def _order(z3: Any, left: Any, right: Any) -> Any:
    return z3.If(left < right, -1, z3.If(left == right, 0, 1, left.ctx), left.ctx)


_DIVISIONS: dict[str, Callable[..., Any]] = {
    "/": lambda _, top, bottom: top / bottom,
    "div": _floored,
    "mod": lambda z3, top, bottom: top - bottom * _floored(z3, top, bottom),
    "Int.quot": _truncated,
    "Int.rem": lambda z3, top, bottom: top - bottom * _truncated(z3, top, bottom),
}
_PLAIN: dict[str, Callable[..., Any]] = {
    **_DIVISIONS,
    "+": lambda _, left, right: left + right,
    "-": lambda _, left, right: left - right,
    "*": lambda _, left, right: left * right,
    "~": lambda _, number: -number,
    "abs": lambda z3, number: z3.If(number < 0, -number, number),
    "real": lambda z3, number: z3.ToReal(number),
    "Int.sign": lambda z3, number: _order(z3, number, 0),
    "not": lambda z3, truth: z3.Not(truth),
    ALL: lambda z3, *truths: z3.And(truths),
    JOIN: lambda z3, *pieces: z3.Concat(pieces) if len(pieces) > 1 else pieces[0],
    "str": lambda _, character: character,
    "size": lambda z3, text: z3.Length(text),
    "ord": lambda z3, character: z3.StrToCode(character),
    "Prim.isPrefix": lambda z3, part, text: z3.PrefixOf(part, text),
    "Prim.isSuffix": lambda z3, part, text: z3.SuffixOf(part, text),
    "Prim.isSubstring": lambda z3, part, text: z3.Contains(text, part),
}
_TRUNCATIONS = ("trunc", "Real.realTrunc")
_MODELLED = {*_PLAIN, *_COMPARISONS, *ROUNDINGS, *_TRUNCATIONS, "Math.sqrt"}


def is_modelled(term: Term, knowledge: Knowledge) -> bool:
    if not term.ordinary:
        return False
    if term.operator in NUMERALS:
        return knowledge.knows(term) and knowledge.knows_all(term.arguments[:-1])
    for argument in term.arguments:
        if isinstance(argument.value, str) and max(argument.value, default="") > _LAST_CHARACTER:
            return False
    return term.operator in _MODELLED


class Encoding:
    """`givens` has, for each condition, the name of the assumption that it holds."""

    def __init__(self, z3: Any, solver: Any, group: Group) -> None:
        self.z3 = z3
        self.solver = solver
        self.context = solver.ctx
        self.group = group
        self.strict = z3.FreshBool(ctx=self.context)
        self.givens: dict[Term, Any] = {}
        self.unknowns: dict[Term, Any] = {}
        self._depths: dict[Term, int] = {}

    def add(self, term: Term) -> None:
        """Terms come in the group's order."""
        progress.tick("preparing the solver")
        knowledge = self.group.knowledge
        if not is_ordinary(term.value):
            return
        if not term.arguments or not is_modelled(term, knowledge):
            made = self._fresh(term)
        elif term.operator in NUMERALS:
            self._numeral_condition(term)
            return
        else:
            made = self._operation(term, [self._operand(one) for one in term.arguments])
        if term in self.group.unmodelled:
            self._strictly(made == self.constant(self.group.operand(term)))
        if term not in knowledge.known:
            self.unknowns[term] = self._shallow(term, made)
        elif type(term.value) is float:
            self._real_condition(term, made)
        else:
            self._given(term, made == self.constant(term.value))

    def constant(self, value: Any) -> Any:
        if isinstance(value, bool):
            return self.z3.BoolVal(value, self.context)
        if isinstance(value, int):
            return self.z3.IntVal(integer_text(value), self.context)
        if isinstance(value, str):
            return self.z3.StringVal(value.replace("\\", "\\u{5c}"), self.context)
        top, bottom = decimal(value).as_integer_ratio()
        return self.z3.RealVal(f"{integer_text(top)}/{integer_text(bottom)}", self.context)

    def within(self, number: Any, middle: Decimal, radius: Decimal) -> Any:
        low, high = self.constant(middle - radius), self.constant(middle + radius)
        return self.z3.And(low <= number, number <= high)

    def value_in(self, model: Any, term: Term) -> Any:
        """A real is a Decimal."""
        z3, found = self.z3, model.eval(self.unknowns[term], model_completion=True)
        if type(term.value) is bool:
            return z3.is_true(found)
        if isinstance(term.value, str):
            length = z3.simplify(z3.Length(found)).as_long()
            codes = [z3.simplify(z3.StrToCode(found.at(at))).as_long() for at in range(length)]
            return type(term.value)("".join(map(chr, codes)))
        if z3.is_algebraic_value(found):
            found = found.approx(70)
        top, _, bottom = found.as_string().partition("/")
        whole = parse_integer(top)
        return whole if type(term.value) is int else Decimal(whole) / Decimal(bottom or 1)

    def _fresh(self, term: Term) -> Any:
        made = self.z3.FreshConst(self.constant(type(term.value)()).sort())
        if type(term.value) is Char:
            self.solver.add(self.z3.Length(made) == 1)
        return made

    def _operand(self, term: Term) -> Any:
        return self.unknowns[term] if term in self.unknowns else self.constant(term.value)

    def _shallow(self, term: Term, made: Any) -> Any:
        depth = 1 + max([self._depths.get(argument, 0) for argument in term.arguments], default=0)
        if depth < _DEEPEST:
            self._depths[term] = depth
            return made
        name = self._fresh(term)
        self.solver.add(name == made)
        return name

    def _strictly(self, condition: Any) -> None:
        self.solver.add(self.z3.Implies(self.strict, condition))

    def _given(self, condition: Term, holds: Any) -> None:
        self.givens[condition] = self.z3.FreshBool(ctx=self.context)
        self.solver.add(self.z3.Implies(self.givens[condition], holds))

    def _real_condition(self, term: Term, made: Any) -> None:
        estimate, blur = map(decimal, self.group.knowledge.known[term][:2])
        exact, leeway = self.group.exactly[term], self.group.leeway(term)
        self._given(term, self.within(made, estimate, abs(exact - estimate) + blur + leeway))
        self._strictly(self.within(made, exact, leeway / 2))

    def _numeral_condition(self, term: Term) -> None:
        middle, radius = map(decimal, read_numeral(term))
        real = self.unknowns[term.arguments[-1]]
        slack, margin = self._slack(term)
        self._given(term, self.within(real, middle, radius + slack))
        true_distance = abs(self.group.operand(term.arguments[-1]) - middle)
        self._strictly(self.within(real, middle, max(radius - margin, true_distance + slack)))

    def _operation(self, term: Term, operands: list[Any]) -> Any:
        name = term.operator
        if name in _DIVISIONS:
            self.solver.add(operands[1] != 0)
        if name in _PLAIN:
            return _PLAIN[name](self.z3, *operands)
        if type(term.arguments[0].value) is not float:
            return _COMPARISONS[name](*operands)
        if name in _COMPARISONS:
            return self._comparison(term, operands[0] - operands[1])
        if name == "Math.sqrt":
            root = self._fresh(term)
            self.solver.add(root >= 0, root * root == operands[0])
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

    def _comparison(self, term: Term, gap: Any) -> Any:
        z3, (slack, margin) = self.z3, self._slack(term)
        exact = _COMPARISONS[term.operator](gap, 0)
        left, right = term.arguments
        if abs(left.value - right.value) > margin:
            self._strictly(z3.Not(self.within(gap, Decimal(0), margin)))
        if not slack:
            return exact
        result = self._fresh(term)
        self.solver.add(z3.Or(self.within(gap, Decimal(0), slack), result == exact))
        return result

    def _rounding(self, term: Term, number: Any) -> Any:
        z3, (slack, margin) = self.z3, self._slack(term)
        whole, half = z3.FreshInt(ctx=self.context), Decimal("0.5")
        off = number - z3.ToReal(whole)
        if term.operator in _TRUNCATIONS:
            off -= z3.If(number < 0, self.constant(-half), self.constant(half))
        middle = decimal(ROUNDINGS.get(term.operator, 0.0))
        self.solver.add(self.within(off, middle, half + slack))
        if margin < 2 * term.arguments[0].value % 1 < 1 - margin:  # the true value is off the edges
            self._strictly(self.within(off, middle, half - margin))
        return whole if type(term.value) is int else z3.ToReal(whole)
