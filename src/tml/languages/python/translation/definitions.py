"""`def` and `class` statements, and the bodies of functions and of the script."""

from __future__ import annotations

import ast

from tml.core.terms import Const, Var
from tml.languages.python.lowering.statements import Name
from tml.languages.python.objects import FROZEN
from tml.languages.python.scopes import arguments_of
from tml.languages.python.translation.builder import (
    NOTHING,
    Value,
)
from tml.languages.python.translation.calls import Arguments
from tml.languages.python.translation.matching import Matching
from tml.languages.python.translation.meanings import Class, Function

_MOST_FRAMES = 980  # of CPython's 1000, as those of functions that do not recurse are not counted


class Definitions(Matching):
    def definition(self, node: ast.FunctionDef) -> None:
        meaning = self.program.meaning(self.module.scope_of[node], node.name)
        if isinstance(meaning, Function):
            self.store_defaults([*node.args.defaults, *node.args.kw_defaults])
            self.time += 1
            self.function.definitions.setdefault(meaning, self.time)  # `finally` is written twice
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
                case ast.Assign([ast.Name(name) as target]) if made.choices is not None:
                    given = made.choices.get(name, 0)
                    own = self.constant(given) if isinstance(given, int) else self.value(given)
                    fields = self.raw([self.constant(name), own])
                    self.assign(target, self.built(FROZEN, fields, Value(Const(made.name))))
                case ast.AnnAssign(ast.Name(name), _, value) if name in made.field_names():
                    inner = [each.value for each in getattr(value, "keywords", ())]
                    self.store_defaults([value, *inner])
                case ast.Assign([ast.Name()]) | ast.AnnAssign(ast.Name()):
                    self.statements([statement])

    # Bodies

    def enter(self, node: ast.FunctionDef | ast.Lambda, parameters: list[Name]) -> None:
        """Gives a function's variables their cells and its arguments their names."""
        scope, program = self.module.inner(node), self.program
        if self.function in program.recursive:
            self.go_deeper(node)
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

    def go_deeper(self, node: ast.FunctionDef | ast.Lambda) -> None:
        """Counts CPython's frames. Callees are given the count, and callers never get it back."""
        depth, outer = self.program.depth, self.span
        self.span = self.function.span
        nested = [self.frames_around(n, node) for n in ast.walk(node) if isinstance(n, ast.Call)]
        self.set(
            depth, self.plain("+", self.read(depth), Value(Const(max(nested, default=1)))).term
        )
        if "setrecursionlimit" in self.program.guesses_in(self.module).identifiers:
            most = self.library("_most_frames")
        else:
            most = Value(Const(_MOST_FRAMES))
        message = (
            "this recursion is about as deep as Python's limit;"
            " use a loop, or call sys.setrecursionlimit first"
        )
        is_deep = self.plain(">", self.read(depth), most)._replace(kind="test")
        self.branch(is_deep, lambda: self.refuse(message))
        self.span = outer

    def frames_around(self, call: ast.Call, function: ast.AST) -> int:
        """A comprehension may take a frame, and so may the built-in that consumes it."""
        count, scope = 1, self.module.scope_of.get(call)
        while scope and scope.parent and scope.node is not function:
            count += 1 + isinstance(scope.node, ast.GeneratorExp | ast.Lambda)
            scope = scope.parent
        return count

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
            self.as_generator(self.writer(node.body))
        else:
            self.unsupported(node, "yield is not supported here")

    def script_body(self) -> None:
        self.set(self.program.exit, NOTHING.term)
        self.set(self.program.depth, Const(0))
        if "argv" in self.program.guesses_in(self.module).identifiers:
            given = self.read(self.program.input("argv"))
            self.write(self.program.argv, self.library("_list", given).term)
        self.start_as_built_ins()
        body = self.writer(self.module.parsed.tree.body)
        ending = lambda caught: self.set(self.program.exit, Var(caught.exception))  # noqa: E731
        self.catching(body, [(self.program.subclasses({self.program.last_caught}), ending)], tuple)

    def start_as_built_ins(self) -> None:
        """In `sum = sum(prices)`, the name means the built-in until it is assigned."""
        module, program = self.module, self.program
        for text in module.scope.sites:
            hidden = None if text.startswith("_") else program.built_in(text, False)
            if isinstance(hidden, Function) and isinstance(
                n := program.own(module.scope, text), Name
            ):
                calls = [(module.parents[use], use) for use in module.uses(module.scope, text)]
                if any(getattr(call, "func", None) is use for call, use in calls):
                    value = self.function_value(self.adapter(hidden), hidden.class_name)
                    self.write(n, value.term)
                    program.note_kind(n, None)

    def start_body(self) -> None:
        if self.program.has_heap:
            self.start_heap()
        for name, first in list(self.program.library_variables.items()):
            if not name.is_log:
                self.write(name, self.evaluated(first).term)
        self.give(NOTHING)
