"""Which variables a statement uses and assigns, once jumps are gone. A set is an integer's bits."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from tml.core.terms import Const, Term, Var, Variable, subterms
from tml.languages.python.lowering.statements import (
    Assign,
    Branch,
    Call,
    Close,
    During,
    Fail,
    Loop,
    Name,
    Statement,
)

_ALL = -1


class Effect(NamedTuple):
    uses: int  # before it assigns them
    always_assigns: int
    may_assign: int


class Liveness:
    def __init__(self) -> None:
        self._bits: dict[Variable, int] = {}
        self._names: list[Name] = []
        self._effects: dict[Statement, Effect] = {}

    def bit(self, name: Variable) -> int:
        if name not in self._bits:
            assert isinstance(name, Name)
            self._bits[name] = 1 << len(self._names)
            self._names.append(name)
        return self._bits[name]

    def bits(self, names: Iterable[Name]) -> int:
        found = 0
        for name in names:
            found |= self.bit(name)
        return found

    def names(self, bits: int) -> list[Name]:
        found = []
        while bits:
            lowest = bits & -bits
            found.append(self._names[lowest.bit_length() - 1])
            bits ^= lowest
        return found

    def used_by(self, terms: Iterable[Term]) -> int:
        found = 0
        for term in terms:
            if type(term) is Var:
                found |= self.bit(term.variable)
            elif type(term) is not Const:
                found |= self.used_by(subterms(term))
        return found

    def of_all(self, body: list[Statement]) -> Effect:
        uses = always = may = 0
        for statement in body:
            effect = self.of(statement)
            uses |= effect.uses & ~always
            always |= effect.always_assigns
            may |= effect.may_assign
        return Effect(uses, always, may)

    def of(self, statement: Statement) -> Effect:
        if statement not in self._effects:
            self._effects[statement] = self._effect(statement)
        return self._effects[statement]

    def _effect(self, statement: Statement) -> Effect:
        match statement:
            case Assign(target, term):
                return Effect(self.used_by([term]), self.bit(target), self.bit(target))
            case Call(targets, callee, arguments, _, closure):
                uses = self.used_by([*arguments, closure] if closure else arguments)
                assigns = self.bits(targets) | self.bits(callee.writes)
                return Effect(uses | self.bits(callee.reads), assigns, assigns)
            case Branch(subject, patterns, bodies):
                uses, always, may = self.used_by([subject]), _ALL, 0
                for position, body in enumerate(bodies):
                    has_pattern = patterns and position < len(patterns)
                    bound = self.bits(patterns[position][1]) if patterns and has_pattern else 0
                    inner = self.of_all(body)
                    uses |= inner.uses & ~bound
                    always &= inner.always_assigns | bound
                    may |= inner.may_assign | bound
                return Effect(uses, always, may)
            case Close(target, routine):
                captured = self.bits([name for name in routine.reads if not name.is_global])
                return Effect(captured, self.bit(target), self.bit(target))
            case During(elements, body):
                inner = self.of_all(body)
                return inner._replace(uses=inner.uses | self.used_by(elements))
            case Loop(_, body):
                return self.of_all(body)
        assert isinstance(statement, Fail)
        return Effect(self.used_by([statement.term]), _ALL, 0)
