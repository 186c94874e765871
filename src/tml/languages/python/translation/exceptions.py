"""`try`, `raise` and `with`. An exception that may be caught is a jump to its handler."""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence
from functools import partial

from tml.core.terms import Var
from tml.languages.python.lowering.statements import Exit, Label, Name
from tml.languages.python.primitives import EXCEPTIONS
from tml.languages.python.translation.assignments import Assignments
from tml.languages.python.translation.builder import (
    UNBOUND,
    Catch,
    Value,
    Writer,
)
from tml.languages.python.translation.meanings import Class

Handler = tuple[frozenset[str], Callable[[Catch], object]]
_JUMPS = ast.Return | ast.Break | ast.Continue


class Exceptions(Assignments):
    handling: tuple[Catch, ...] = ()  # for a bare `raise`

    def statements(self, body: list[ast.stmt]) -> None:
        raise NotImplementedError

    def writer(self, body: list[ast.stmt]) -> Writer:
        return partial(self.statements, body) if body else tuple

    def try_statement(self, node: ast.Try) -> None:
        handlers = [(self.caught_by(each), partial(self.handler, each)) for each in node.handlers]
        body, otherwise = self.writer(node.body), self.writer(node.orelse)
        self.check_resumed(node)
        if not node.finalbody:
            self.catching(body, handlers, otherwise)
            return
        with self.guarded(self.writer(node.finalbody)):
            if not self.can_divert(node.finalbody):
                self.catching(body, handlers, otherwise)
            else:
                again = self.program.subclasses({"BaseException"}), self.raise_again
                self.catching(partial(self.catching, body, handlers, otherwise), [again], tuple)
        self.statements(node.finalbody)

    def can_divert(self, ending: list[ast.stmt]) -> bool:
        """Whether a `finally` may save the run from an exception that nothing catches."""
        match ending:
            case [ast.Expr(ast.Call(ast.Attribute(_, "close")))]:
                return False
        nodes = [node for statement in ending for node in ast.walk(statement)]
        has_jump = any(isinstance(node, _JUMPS) for node in nodes)
        return has_jump or self.program.guesses_in(self.module).can_recover

    def raise_again(self, caught: Catch) -> None:
        guards = self.guards
        cleanup, self.guards = guards[-1], guards[:-1]
        assert callable(cleanup)
        cleanup()
        self.throw(caught.classes, Value(Var(caught.exception)))
        self.guards = guards

    def check_resumed(self, node: ast.Try) -> None:
        """CPython ends a generator that is left unfinished when it frees it, by an exception."""
        has_ending = node.finalbody or any(
            "GeneratorExit" in self.caught_by(h) for h in node.handlers
        )
        scope = self.module.scope_of[node]
        for inner in ast.walk(node) if has_ending and scope.is_generator else ():
            if (
                isinstance(inner, ast.Yield | ast.YieldFrom)
                and self.module.scope_of[inner] is scope
            ):
                what = "yield is not supported in a try that has `finally` or catches everything"
                self.unsupported(inner, what, "Use `except Exception`, or build a list.")

    def caught_by(self, handler: ast.ExceptHandler) -> frozenset[str]:
        names = self.class_names(handler.type) if handler.type else {"BaseException"}
        if names is None and not self.program.problems:
            self.unsupported(handler.type, "an except clause must name its classes")
        return self.program.subclasses(names or set())

    def attempt(self, body: Writer, classes: set[str], handler: Writer) -> None:
        self.catching(body, [(self.program.subclasses(classes), lambda _: handler())], tuple)

    def catching(self, body: Writer, handlers: Sequence[Handler], otherwise: Writer) -> None:
        catch = Catch(frozenset().union(*[classes for classes, _ in handlers]), self.name())
        exception, done, span = Value(Var(catch.exception)), Label(), self.span

        def attempt() -> None:
            with self.guarded(catch):
                body()
            otherwise()
            self.emit(Exit(done))

        def dispatch(left: frozenset[str], rest: Sequence[Handler]) -> None:
            self.span = span
            if not rest:
                self.throw(left, exception)
                return
            classes, handler = rest[0]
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
        if not isinstance(node.cause, ast.Name | ast.Constant | None):
            self.unsupported(node.cause, "this cause is not supported", "Give it a name first.")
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
