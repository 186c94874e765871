"""Removes jumps. Each block gets a flag that says it has been left, and what follows tests it.

    if x: continue          if x: pass
    total += y         →    else: total += y

So a test steers only the variables that the skipped code assigns.
"""

from __future__ import annotations

from tml.core.terms import Const, Var
from tml.languages.python.lowering.statements import (
    Assign,
    Block,
    Branch,
    During,
    Exit,
    Fail,
    Label,
    Loop,
    Name,
    Routine,
    Statement,
    bodies_of,
)

_Flags = list[tuple[Label, Name]]
_NONE: frozenset[Label] = frozenset()


def without_jumps(routine: Routine) -> list[Statement]:
    return _Flattening(routine).flat(routine.body, [])


class _Flattening:
    def __init__(self, routine: Routine) -> None:
        self.routine = routine
        self._ends: dict[Statement, tuple[frozenset[Label], bool]] = {}

    def ends(self, body: list[Statement]) -> tuple[frozenset[Label], bool]:
        """The labels that `body` may jump to, and whether it can reach its end."""
        labels = _NONE
        for statement in body:
            more, goes_on = self.ends_of(statement)
            labels |= more
            if not goes_on:
                return labels, False
        return labels, True

    def ends_of(self, statement: Statement) -> tuple[frozenset[Label], bool]:
        if isinstance(statement, Exit):
            return frozenset([statement.label]), False
        if not (bodies := bodies_of(statement)):
            return _NONE, not isinstance(statement, Fail)
        if statement not in self._ends:
            labels, goes_on = _NONE, False
            for body in bodies:
                more, reaches_end = self.ends(body)
                labels |= more
                goes_on |= reaches_end and not isinstance(statement, Loop)
            if isinstance(statement, Block | Loop) and statement.label in labels:
                labels, goes_on = labels - {statement.label}, True
            self._ends[statement] = labels, goes_on
        return self._ends[statement]

    def flat(self, body: list[Statement], flags: _Flags) -> list[Statement]:
        made: list[Statement] = []
        for position, statement in enumerate(body):
            labels, goes_on = self.ends_of(statement)
            if not labels and goes_on:
                made += self.one(statement, flags)
                continue
            rest = body[position + 1 :] if goes_on else []
            if rest and (merged := self.merged(statement, rest)):
                statement, rest = merged, []
            made += self.one(statement, flags)
            if rest:
                made.append(Branch(Var(flags[-1][1]), None, [[], self.flat(rest, flags)], None))
            break
        return made

    def merged(self, statement: Statement, rest: list[Statement]) -> Branch | None:
        """A branch with `rest` moved into its one body that goes on, if it has just one."""
        if not isinstance(statement, Branch):
            return None
        going = [body for body in statement.bodies if self.ends(body)[1]]
        if len(going) != 1:
            return None
        bodies = [body + rest if body is going[0] else body for body in statement.bodies]
        return Branch(statement.subject, statement.patterns, bodies, statement.span)

    def one(self, statement: Statement, flags: _Flags) -> list[Statement]:
        match statement:
            case Exit(label):
                start = [each for each, _ in flags].index(label)
                return [Assign(flag, Const(True)) for _, flag in flags[start:]]
            case Branch(subject, patterns, bodies, span):
                return [Branch(subject, patterns, [self.flat(b, flags) for b in bodies], span)]
            case During(elements, body):
                return [During(elements, self.flat(body, flags))]
            case Block(label, body) | Loop(label, body):
                flag = Name("left", self.routine)
                inner = [Assign(flag, Const(False)), *self.flat(body, [*flags, (label, flag)])]
                return (
                    [Loop(label, inner, statement.span, flag)]
                    if isinstance(statement, Loop)
                    else inner
                )
        return [statement]
