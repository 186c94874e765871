"""`match` statements: the library's over constructors, and a script's over its values."""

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
from tml.languages.python.translation.meanings import Class

_MATCH_THEMSELVES = {"bool", "int", "float", "str", "list", "tuple", "dict", "set", "frozenset"}

_Captures = dict[Name, Name]  # each variable, with what holds its value until the whole case fits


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
        captures: _Captures = {}
        self.set(fits, self.fits_pattern(subject, case.pattern, captures).term)

        def bind() -> None:
            for name, held in captures.items():
                self.rebind(name, Value(Var(held)) if is_part else subject, case.pattern)

        is_part = not isinstance(case.pattern, ast.MatchAs) or case.pattern.pattern is not None
        self.branch(Value(Var(fits)), bind)
        if guard := case.guard:
            self.branch(Value(Var(fits)), lambda: self.set(fits, self.test(guard).term))
        self.branch(Value(Var(fits)), self.writer(case.body), rest)

    def fits_pattern(self, subject: Value, pattern: ast.pattern, captures: _Captures) -> Value:
        match pattern:
            case ast.MatchValue(node):
                return self.truth(self.comparison(ast.Eq(), subject, self.value(node)))
            case ast.MatchSingleton(constant):
                return self.comparison(ast.Is(), subject, self.constant(constant))
            case ast.MatchAs(inner, text):
                fits = self.fits_pattern(subject, inner, captures) if inner else Value(Const(True))
                return self.captured(fits, text, subject, pattern, captures)
            case ast.MatchStar(text):
                return self.captured(Value(Const(True)), text, subject, pattern, captures)
            case ast.MatchSequence(patterns):
                stars = [n for n, each in enumerate(patterns) if isinstance(each, ast.MatchStar)]
                counts = [Value(Const(n)) for n in (len(patterns), stars[0] if stars else -1)]
                return self.parts_fit(
                    self.library("_as_sequence", subject, *counts), patterns, captures
                )
            case ast.MatchMapping(keys, patterns, None):
                values = self.library("_at_keys", subject, self.raw(self.operands(keys)))
                return self.parts_fit(values, patterns, captures)
            case ast.MatchClass(cls) if names := self.class_names(cls):
                return self.fits_class(subject, pattern, names, captures)
            case ast.MatchOr(patterns):
                found = self.name()
                self.set(found, Const(False))

                def look(each: ast.pattern) -> None:
                    self.set(found, self.fits_pattern(subject, each, captures).term)

                for each in patterns:
                    self.branch(Value(Var(found)), tuple, partial(look, each))
                return Value(Var(found))
        return self.unsupported(None, "this pattern is not supported", "Test it with `if`.")

    def captured(
        self, fits: Value, text: str | None, value: Value, pattern: ast.pattern, captures: _Captures
    ) -> Value:
        name = self.program.meaning(self.module.scope_of[pattern], text) if text else None
        if isinstance(name, Name):
            self.set(captures.setdefault(name, self.name()), value.term)
        return fits

    def parts_fit(self, parts: Value, patterns: list[ast.pattern], captures: _Captures) -> Value:
        """`parts` is a tuple with an item for each pattern, or None if the subject has none."""
        fits = self.name()
        self.set(fits, self.negated(self.primitive("is", parts, self.constant(None))).term)

        def look(position: int) -> None:
            part = self.library("_field", parts, Value(Const(position)))
            self.set(fits, self.fits_pattern(part, patterns[position], captures).term)

        for position in range(len(patterns)):
            self.branch(Value(Var(fits)), partial(look, position))
        return Value(Var(fits))

    def fits_class(
        self, subject: Value, pattern: ast.MatchClass, names: set[str], captures: _Captures
    ) -> Value:
        made, count = self.program.static(pattern.cls, self.module), len(pattern.patterns)
        fields = made.field_names()[:count] if isinstance(made, Class) else []
        is_itself = count == 1 and names <= _MATCH_THEMSELVES
        if len(fields) != count and not is_itself or names == {"object"}:
            return self.unsupported(None, "this pattern is not supported", "Name the attributes.")
        parts = self.name()

        def take() -> None:
            found = [self.attribute(subject, name) for name in [*fields, *pattern.kwd_attrs]]
            self.set(parts, self.tuple_of(self.raw([subject] * is_itself + found)).term)

        self.set(parts, self.constant(None).term)
        self.program.classes(self.function)
        is_one = self.is_among(self.library("_class_of", subject), self.program.subclasses(names))
        self.branch(is_one, lambda: self.attempt(take, {"AttributeError"}, tuple))
        patterns = [*pattern.patterns, *pattern.kwd_patterns]
        return self.parts_fit(Value(Var(parts)), patterns, captures)
