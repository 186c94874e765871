"""Statements, and the bodies of functions and of the script."""

from __future__ import annotations

import ast
from functools import partial

from tml.core.terms import Const, Var
from tml.languages.python.lowering.statements import Exit, Label, Name
from tml.languages.python.objects import CONSTRUCTORS
from tml.languages.python.primitives import EXCEPTIONS
from tml.languages.python.scopes import arguments_of
from tml.languages.python.translation.assignments import Assignments
from tml.languages.python.translation.builder import (
    NOTHING,
    UNBOUND,
    Arm,
    Catch,
    LoopLabels,
    Value,
    Writer,
)
from tml.languages.python.translation.calls import Arguments
from tml.languages.python.translation.meanings import Class, Function
from tml.languages.python.translation.names import is_main_test


class Statements(Assignments):
    handling: tuple[Catch, ...] = ()  # for a bare `raise`

    def statements(self, body: list[ast.stmt]) -> None:
        outer = self.span
        for statement in body:
            self.span = None if self.module.is_library else self.module.parsed.span(statement)
            self.statement(statement)
        self.span = outer

    def writer(self, body: list[ast.stmt]) -> Writer:
        return partial(self.statements, body) if body else tuple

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
                for target in targets:
                    self.delete(target)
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
                self.rebind(meaning, self.meant(found, alias), alias)  # type: ignore[arg-type]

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

    # Exceptions

    def try_statement(self, node: ast.Try) -> None:
        handlers = [(self.caught_by(each), partial(self.handler, each)) for each in node.handlers]
        body, otherwise = self.writer(node.body), self.writer(node.orelse)
        if not node.finalbody:
            self.catching(body, handlers, otherwise)
            return
        with self.guarded(self.writer(node.finalbody)):
            self.catching(body, handlers, otherwise)
        self.statements(node.finalbody)

    def caught_by(self, handler: ast.ExceptHandler) -> frozenset[str]:
        names = self.class_names(handler.type) if handler.type else {"BaseException"}
        if names is None and not self.program.problems:
            self.unsupported(handler.type, "an except clause must name its classes")
        return self.program.subclasses(names or set())

    def attempt(self, body: Writer, classes: set[str], handler: Writer) -> None:
        self.catching(body, [(self.program.subclasses(classes), lambda _: handler())], tuple)

    def catching(
        self, body: Writer, handlers: list[tuple[frozenset[str], object]], otherwise: Writer
    ) -> None:
        catch = Catch(frozenset().union(*[classes for classes, _ in handlers]), self.name())
        exception, done, span = Value(Var(catch.exception)), Label(), self.span

        def attempt() -> None:
            with self.guarded(catch):
                body()
            otherwise()
            self.emit(Exit(done))

        def dispatch(left: frozenset[str], rest: list[tuple[frozenset[str], object]]) -> None:
            self.span = span
            if not rest:
                self.throw(left, exception)
                return
            classes, handler = rest[0]
            assert callable(handler)
            caught = Catch(left & classes, catch.exception)
            others = partial(dispatch, left - classes, rest[1:])
            if not caught.classes:
                others()
            elif left <= classes:
                handler(caught)
            else:
                test = self.is_among(self.library("_class_of", exception), caught.classes)
                self.branch(test, lambda: handler(caught), others)

        def whole() -> None:
            self.block(catch.label, attempt)
            if catch.arrived:
                dispatch(catch.arrived, handlers)

        self.block(done, whole)

    def handler(self, node: ast.ExceptHandler, caught: Catch) -> None:
        outer, self.handling = self.handling, (*self.handling, caught)
        name = self.program.meaning(self.module.scope_of[node], node.name) if node.name else None
        if isinstance(name, Name):
            self.rebind(name, Value(Var(caught.exception)), node)
        self.statements(node.body)
        if isinstance(name, Name):
            self.rebind(name, UNBOUND, node)
        self.handling = outer

    def raise_statement(self, node: ast.Raise) -> None:
        if node.exc is None:
            if self.handling:
                self.throw(self.handling[-1].classes, Value(Var(self.handling[-1].exception)))
            else:
                self.unsupported(node, "a bare raise is supported only in an except clause")
            return
        call = node.exc if isinstance(node.exc, ast.Call) else ast.Call(node.exc, [], [])
        raised = self.program.static(call.func, self.module)
        is_plain = not call.keywords and not any(isinstance(a, ast.Starred) for a in call.args)
        if isinstance(raised, Class) and raised.name in EXCEPTIONS and is_plain:
            self.raise_built_in(raised.name, list(call.args))
        elif isinstance(raised, Class):
            exception = self.called(call.func, self.arguments(call))
            self.throw(frozenset([raised.name]), exception)
        else:
            exception = self.library("_raisable", self.value(node.exc))
            self.throw(self.program.subclasses({"Exception"}), exception)

    def raise_built_in(self, name: str, nodes: list[ast.expr | None]) -> None:
        arguments = self.operands([node for node in nodes if node])
        self.raise_new(name, *arguments, is_worded=not self.module.is_library)

    def with_statement(self, items: list[ast.withitem], body: list[ast.stmt]) -> None:
        if not items:
            self.statements(body)
            return
        file = self.value(items[0].context_expr)
        token = self.library("_token_of", file)
        close = partial(self.library, "_close", token)
        with self.guarded(close):
            if items[0].optional_vars:
                self.assign(items[0].optional_vars, file)
            self.with_statement(items[1:], body)
        close()

    # Match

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

    # Definitions

    def definition(self, node: ast.FunctionDef) -> None:
        meaning = self.program.meaning(self.module.scope_of[node], node.name)
        if isinstance(meaning, Function):
            self.store_defaults([*node.args.defaults, *node.args.kw_defaults])
            self.function.definitions[meaning] = self.time = self.time + 1
            return
        assert isinstance(meaning, Name)
        decorators = [self.kept(each.term) for each in self.operands(node.decorator_list)]
        value = self.defined(node)
        for decorator in reversed(decorators):
            value = self.call_value(decorator, Arguments([value], {}))
        self.rebind(meaning, value, node)

    def class_definition(self, node: ast.ClassDef) -> None:
        made = self.program.class_at(node, self.module)
        if not isinstance(made, Class):
            return
        if self.program.meaning(self.module.scope_of[node], node.name) is not made or self.loops:
            self.unsupported(
                node, f"defining the class {node.name} more than once is not supported"
            )
        for statement in node.body:
            match statement:
                case ast.FunctionDef(args=arguments):
                    self.store_defaults([*arguments.defaults, *arguments.kw_defaults])
                case ast.AnnAssign(ast.Name(name), _, value) if name in made.field_names():
                    inner = [each.value for each in getattr(value, "keywords", ())]
                    self.store_defaults([value, *inner])
                case ast.Assign([ast.Name()]) | ast.AnnAssign(ast.Name()):
                    self.statements([statement])

    # Bodies

    def enter(self, node: ast.FunctionDef | ast.Lambda, parameters: list[Name]) -> None:
        """Gives a function's variables their cells and its arguments their names."""
        scope, program = self.module.inner(node), self.program
        for parameter in parameters:
            is_only = len(scope.sites[parameter.name]) == 1 and parameter.owner is self.function
            if is_only and not program.is_known(scope, parameter.name):
                parameter.is_users = not self.module.is_library
                program.fix(scope, parameter.name, parameter)
        for argument in arguments_of(node.args) if self.module.is_library else ():
            self.declare(program.own(scope, argument.arg), argument.annotation)
        for text in scope.sites:
            if isinstance(name := program.own(scope, text), Name) and name.is_cell:
                self.make_cell(name)
        for parameter, declared in zip(parameters, self.function.signature, strict=False):
            if isinstance(declared.default, Name) and not self.module.is_library:
                self.link(parameter, declared.default, (), parameter)
        for parameter in parameters:
            if (name := program.own(scope, parameter.name)) is not parameter:
                assert isinstance(name, Name)
                value = self.read(parameter, False)
                is_own = parameter.owner is self.function
                self.rebind(name, value if is_own else value._replace(place=None), parameter)

    def declare(self, name: object, annotation: ast.expr | None) -> None:
        """The library's annotations are trusted, to spare it tests of type."""
        if isinstance(name, Name) and isinstance(annotation, ast.Name):
            self.program.declared[name] = annotation.id

    def function_body(self, node: ast.FunctionDef | ast.Lambda) -> None:
        scope = self.module.inner(node)
        if scope.is_generator:
            self.give(self.iterator(self.program.frame(scope)))
            return
        self.enter(node, self.function.parameters)
        if isinstance(node, ast.Lambda):
            self.give(self.value(node.body))
        else:
            self.statements(node.body)
            self.give(NOTHING)

    def generator_body(self, node: ast.AST) -> None:
        if isinstance(node, ast.GeneratorExp):
            self.span = None if self.module.is_library else self.function.span
            self.each_of(node, lambda: self.yielded(self.value(node.elt)))
        elif isinstance(node, ast.FunctionDef):
            self.enter(node, self.program.function(node, self.module).parameters)
            self.statements(node.body)
        else:
            self.unsupported(node, "yield is not supported here")

    def script_body(self) -> None:
        self.set(self.program.exit, NOTHING.term)
        if "argv" in self.program.guesses_in(self.module).identifiers:
            given = self.read(self.program.input("argv"))
            self.write(self.program.argv, self.library("_thaw", given).term)
        body = self.writer(self.module.parsed.tree.body)
        ending = lambda caught: self.set(self.program.exit, Var(caught.exception))  # noqa: E731
        self.catching(body, [(self.program.subclasses({self.program.last_caught}), ending)], tuple)

    def start_body(self) -> None:
        for name, first in list(self.program.library_variables.items()):
            if not name.is_log:
                self.write(name, self.evaluated(first).term)
        self.give(NOTHING)
