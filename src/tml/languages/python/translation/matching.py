"""`match` statements: the library's over constructors, and a script's over constants."""

from __future__ import annotations

import ast
from functools import partial

from tml.core.terms import Const, Var
from tml.languages.python.lowering.statements import Name
from tml.languages.python.objects import CONSTRUCTORS
from tml.languages.python.translation.builder import (
    Arm,
    Value,
    Writer,
)
from tml.languages.python.translation.exceptions import Exceptions


class Matching(Exceptions):
    def library_match(self, node: ast.Match) -> None:
        """The library matches only constructors, whose fields it names or leaves out."""
        arms: list[Arm] = []
        default: Writer = tuple

        def arm(names: list[ast.pattern], body: list[ast.stmt], *fields: Value) -> None:
            for pattern, field in zip(names, fields, strict=False):
                if isinstance(pattern, ast.MatchAs) and pattern.name:
                    name = self.program.meaning(self.module.scope_of[pattern], pattern.name)
                    assert isinstance(name, Name)
                    self.rebind(name, field, pattern)
            self.statements(body)

        subject = self.value(node.subject)
        for case in node.cases:
            pattern = case.pattern
            for each in pattern.patterns if isinstance(pattern, ast.MatchOr) else [pattern]:
                if isinstance(each, ast.MatchClass) and isinstance(each.cls, ast.Name):
                    arms.append((CONSTRUCTORS[each.cls.id], partial(arm, each.patterns, case.body)))
                else:
                    default = self.writer(case.body)
        self.match(subject, arms, default)

    def user_match(self, subject: Value, cases: list[ast.match_case]) -> None:
        if not cases:
            return
        case, rest = cases[0], partial(self.user_match, subject, cases[1:])
        fits = self.name()
        self.set(fits, self.fits_pattern(subject, case.pattern).term)
        if guard := case.guard:
            self.branch(Value(Var(fits)), lambda: self.set(fits, self.test(guard).term))
        self.branch(Value(Var(fits)), self.writer(case.body), rest)

    def fits_pattern(self, subject: Value, pattern: ast.pattern) -> Value:
        match pattern:
            case ast.MatchValue(node):
                return self.truth(self.comparison(ast.Eq(), subject, self.value(node)))
            case ast.MatchSingleton(constant):
                return self.comparison(ast.Is(), subject, self.constant(constant))
            case ast.MatchAs(None, text):
                name = self.program.meaning(self.module.scope_of[pattern], text) if text else None
                if isinstance(name, Name):
                    self.rebind(name, subject, pattern)
                return Value(Const(True))
            case ast.MatchOr(patterns):
                found = self.name()
                self.set(found, Const(False))
                for each in patterns:
                    look = lambda each=each: self.set(found, self.fits_pattern(subject, each).term)  # noqa: E731
                    self.branch(Value(Var(found)), tuple, look)
                return Value(Var(found))
        hint = "A case can be a constant, several joined by |, a name or _."
        return self.unsupported(None, "this pattern is not supported", hint)
