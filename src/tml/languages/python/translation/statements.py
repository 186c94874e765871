"""Statements: the last layer of the translator."""

from __future__ import annotations

import ast

from tml.languages.python.lowering.statements import Exit, Label, Name
from tml.languages.python.translation.builder import (
    NOTHING,
    LoopLabels,
)
from tml.languages.python.translation.definitions import Definitions
from tml.languages.python.translation.names import is_main_test


class Statements(Definitions):
    def statements(self, body: list[ast.stmt]) -> None:
        outer = self.span
        for statement in body:
            self.span = None if self.module.is_library else self.module.parsed.span(statement)
            self.statement(statement)
        self.span = outer

    def statement(self, node: ast.stmt) -> None:
        match node:
            case ast.Expr(inner):
                self.effect(inner)
            case ast.Assign([ast.Name() as target]) if not isinstance(
                self.program.static(target, self.module), Name
            ):
                pass  # it defines a named tuple
            case ast.Assign(targets, inner):
                self.assignment(targets, inner)
            case ast.AnnAssign(target, annotation, ast.expr() as inner):
                if self.module.is_library:
                    self.declare(self.program.static(target, self.module), annotation)
                self.assignment([target], inner)
            case ast.AugAssign(target, operator, inner):
                self.update(target, operator, inner)
            case ast.Return(inner):
                value = self.value(inner) if inner else NOTHING
                self.give(value)
            case ast.If(_, body) if is_main_test(node):
                self.statements(body)
            case ast.If(test, body, otherwise):
                self.tested(test, self.writer(body), self.writer(otherwise))
            case ast.For(body=body, orelse=otherwise):
                self.iterate(node, self.writer(body), self.writer(otherwise))
            case ast.While():
                self.while_loop(node)
            case ast.Break() | ast.Continue():
                self.leave_round(isinstance(node, ast.Break))
            case ast.Try():
                self.try_statement(node)
            case ast.Raise():
                self.raise_statement(node)
            case ast.Assert(test, message):
                self.tested(test, tuple, lambda: self.raise_built_in("AssertionError", [message]))
            case ast.With(items, body):
                self.with_statement(items, body)
            case ast.Delete(targets):
                for each in targets:
                    self.delete(each)
            case ast.FunctionDef():
                self.definition(node)
            case ast.ClassDef():
                self.class_definition(node)
            case ast.Match() if self.module.is_library:
                self.library_match(node)
            case ast.Match(subject, cases):
                self.user_match(self.copied(self.value(subject)), cases)
            case ast.Import(names) | ast.ImportFrom(_, names):
                self.imports(names)
            case ast.Pass() | ast.Global() | ast.Nonlocal() | ast.AnnAssign():
                pass
            case _:
                what = "async" if type(node).__name__.startswith("Async") else "this statement"
                self.unsupported(node, f"{what} is not supported")

    def effect(self, node: ast.expr) -> None:
        match node:
            case ast.Constant():
                pass
            case ast.YieldFrom(source):
                self.each_item(node, source, lambda item: self.yielded(self.whole(item)))
            case ast.Call(ast.Attribute(file, "write"), [text], []) if not (
                self.module.is_library
                or self.is_users_method("write")
                or isinstance(text, ast.Starred)
            ):
                self.written_out(self.sink(file), text)
            case _:
                self.kept(self.value(node).term)

    def imports(self, names: list[ast.alias]) -> None:
        for alias in names:
            name = alias.asname or alias.name.partition(".")[0]
            is_starred = alias.name == "*"
            meaning = (
                None if is_starred else self.program.meaning(self.module.scope_of[alias], name)
            )
            if isinstance(meaning, Name):
                found = self.program.imported(alias, self.module)
                self.rebind(meaning, self.meant(found, alias), alias)

    # Loops

    def while_loop(self, node: ast.While) -> None:
        exhausted = Label()
        labels = LoopLabels(Label() if node.orelse else exhausted, Label())

        def one_round() -> None:
            if not (isinstance(node.test, ast.Constant) and node.test.value):
                self.tested(node.test, tuple, lambda: self.emit(Exit(exhausted)))
            with self.guarded(labels):
                self.statements(node.body)

        def whole() -> None:
            self.repeat(node, labels, exhausted, one_round)
            self.statements(node.orelse)

        if node.orelse:
            self.block(labels.stop, whole)
        else:
            whole()

    def leave_round(self, is_break: bool) -> None:
        depth = max(n for n, guard in enumerate(self.guards) if isinstance(guard, LoopLabels))
        labels = self.guards[depth]
        assert isinstance(labels, LoopLabels)
        self.jump(labels.stop if is_break else labels.skip, depth - (is_break and labels.has_else))
