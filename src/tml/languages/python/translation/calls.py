"""Matches arguments with parameters, and makes and calls functions that are values."""

from __future__ import annotations

import ast
from collections.abc import Sequence
from typing import NamedTuple

from tml.core import tables
from tml.core.constructors import CONS, NIL
from tml.core.terms import Const, Record, Var
from tml.languages.python import objects
from tml.languages.python.lowering.statements import Close, Name
from tml.languages.python.translation.builder import EMPTY, NOTHING, Value
from tml.languages.python.translation.meanings import Capture, Expression, Function, Parameter
from tml.languages.python.translation.sharing import Sharing


class Arguments(NamedTuple):
    """`spread` is there if a call has stars: raw lists of the arguments and of the named pairs."""

    given: list[Value]
    named: dict[str, Value]
    spread: tuple[Value, Value] | None = None


class Calls(Sharing):
    _factories: tuple[ast.expr, ...] = ()  # the defaults that are being evaluated

    def operands(self, nodes: Sequence[ast.expr]) -> list[Value]:
        return [self.fresh(value) for value in [self.value(node) for node in nodes]]

    def evaluated(self, expression: Expression) -> Value:
        """A constant or a default, which may be another module's."""
        node = expression.node
        if expression.is_called and node in self._factories:
            return self.unsupported(None, "this default is made by way of itself")
        outer, self.module = self.module, expression.module
        factories, self._factories = self._factories, (*self._factories, node)
        value = self.called(node, Arguments([], {})) if expression.is_called else self.value(node)
        self.module, self._factories = outer, factories
        return value

    def called(self, callee: ast.expr, arguments: Arguments) -> Value:
        raise NotImplementedError

    def pair(self, first: Value, second: Value) -> Value:
        return self.kept(Record(("1", "2"), (first.term, second.term), self.span))

    def spliced(self, nodes: Sequence[ast.expr]) -> Value:
        """The raw list of some expressions, of which the starred ones give all their items."""
        values = [
            self.library("_items", self.value(node.value))
            if isinstance(node, ast.Starred)
            else self.value(node)
            for node in nodes
        ]
        rest = EMPTY
        for node, value in zip(nodes[::-1], values[::-1], strict=True):
            if not isinstance(node, ast.Starred):
                rest = self.built(CONS, self.fresh(value), rest)
            else:
                rest = value if rest is EMPTY else self.library("_chained", value, rest)
        return rest

    def arguments(self, call: ast.Call) -> Arguments:
        names = [keyword.arg for keyword in call.keywords]
        if all(names) and not any(isinstance(each, ast.Starred) for each in call.args):
            values = self.operands([*call.args, *[keyword.value for keyword in call.keywords]])
            count = len(call.args)
            return Arguments(
                values[:count], dict(zip(map(str, names), values[count:], strict=True))
            )
        given, named = self.spliced(call.args), EMPTY
        values = self.operands([keyword.value for keyword in call.keywords])
        for name, value in zip(names[::-1], values[::-1], strict=True):
            if name:
                pairs = self.raw([self.pair(Value(Const(name)), value)])
            else:
                pairs = self.library("_named_of", value)
            named = pairs if named is EMPTY else self.library("_more_named", pairs, named)
        return Arguments([], {}, (given, named))

    def raw_arguments(self, arguments: Arguments) -> list[Value]:
        given, named = arguments.spread or (EMPTY, EMPTY)
        pairs = [self.pair(Value(Const(name)), each) for name, each in arguments.named.items()]
        return [self.raw(arguments.given, given), self.raw(pairs, named)]

    def call(self, callee: Function, arguments: Arguments) -> Value:
        if arguments.spread:
            return self.run(self.adapter(callee), self.raw_arguments(arguments))
        if mismatch := _mismatch(callee, arguments):
            if callee.module.is_library:
                self.refuse(f"{mismatch}, or tml does not support this use of it")
            else:
                self.raise_new("TypeError", self.constant(mismatch))
            return NOTHING
        return self.run(callee, self.bound(callee, arguments))

    def fits(self, callee: Function, arguments: Arguments) -> bool:
        return _mismatch(callee, arguments) is None

    def bound(self, callee: Function, arguments: Arguments) -> list[Value]:
        given, named = list(arguments.given), dict(arguments.named)
        values = []
        for parameter in callee.signature:
            if parameter.kind == "*":
                values.append(self.tuple_of(self.raw(given)))
            elif parameter.kind == "**":
                pairs = self.raw_arguments(Arguments([], named))[1]
                values.append(self.library("_dict_of", pairs))
            elif given and parameter.kind != "keyword":
                values.append(given.pop(0))
            elif parameter.name in named and parameter.kind != "positional":
                values.append(named.pop(parameter.name))
            else:
                values.append(self.default(parameter))
        return values

    def default(self, parameter: Parameter) -> Value:
        assert parameter.default is not None
        if isinstance(parameter.default, Name):
            return self.read(parameter.default)
        return self.evaluated(parameter.default)

    # Functions as values

    def adapter(self, callee: Function) -> Function:
        """Takes the arguments of `callee` as two raw lists."""
        return self.program.synthetic(("adapter", callee), "args named", lambda b: b.adapt(callee))

    def adapt(self, callee: Function) -> None:
        given, named = [Value(Var(name)) for name in self.function.parameters]
        rest, pairs = self.name(), self.name()
        self.set(rest, given.term)
        self.set(pairs, named.term)
        values = [self.taken(callee, parameter, rest, pairs) for parameter in callee.signature]
        message = f"{callee.name}() was given arguments that it does not take"
        for left in (rest, pairs):
            self.match(Value(Var(left)), [(NIL, tuple)], lambda: self.refuse(message))
        self.give(self.run(callee, values))

    def taken(self, callee: Function, parameter: Parameter, rest: Name, pairs: Name) -> Value:
        if parameter.kind in ("*", "**"):
            left = rest if parameter.kind == "*" else pairs
            whole = Value(Var(left))
            value = self.tuple_of(whole) if left is rest else self.library("_dict_of", whole)
            self.set(left, EMPTY.term)
            return value
        found, name = self.name(), Value(Const(parameter.name))

        def first(item: Value, others: Value) -> None:
            self.set(found, item.term)
            self.set(rest, others.term)

        def missing() -> None:
            if parameter.default is None:
                self.refuse(f"{callee.name}() was not given its argument {parameter.name}")
            else:
                self.set(found, self.default(parameter).term)

        def chosen(item: Value, others: Value) -> None:
            self.set(found, item.term)
            self.set(pairs, others.term)

        def by_name() -> None:
            self.match(self.library("_chosen", Value(Var(pairs)), name), [(CONS, chosen)], missing)

        otherwise = missing if parameter.kind == "positional" else by_name
        self.match(Value(Var(rest)), [(CONS, first)] * (parameter.kind != "keyword"), otherwise)
        # A default that is changed in place is the same object at the next call.
        is_stored = isinstance(parameter.default, Name)
        place = self.read(parameter.default).place if isinstance(parameter.default, Name) else None
        return Value(
            Var(found), None, place._replace(holders=None) if is_stored and place else None
        )

    def closure(self, code: Function, protocol: Function, is_brief: bool = False) -> Value:
        self.program.admit(code, protocol)
        self.function.captures.append(Capture(code, self.time, self.loops, is_brief))
        name = self.name()
        self.emit(Close(name, code, protocol))
        return Value(Var(name))

    def function_value(self, code: Function, name: str | None, is_brief: bool = False) -> Value:
        """`code` takes two raw lists. `name` is that of the class that it constructs, if any."""
        closure = self.closure(code, self.program.callables, is_brief)
        return self.built(objects.FUNCTION, closure, Value(Const(name)) if name else NOTHING)

    def iterator(self, generator: Function, is_brief: bool = False) -> Value:
        stream = self.built(objects.LATER, self.closure(generator, self.program.streams, is_brief))
        box = self.access(tables.PUSH, self.access(tables.ARRAY), stream)
        return self.built(objects.ITERATOR, box, Value(Const("generator")), kind="iterator")

    def call_value(self, callee: Value, arguments: Arguments) -> Value:
        lists, result = self.raw_arguments(arguments), self.name()

        def closure(code: Value, _: Value) -> None:
            self.set(result, self.run(self.program.callables, lists, code).term)

        def other() -> None:
            self.set(result, self.library("_call_object", callee, *lists).term)

        self.match(callee, [(objects.FUNCTION, closure)], other)
        return Value(Var(result))


def _mismatch(callee: Function, arguments: Arguments) -> str | None:
    """What is wrong with a call, if anything."""
    kinds = {parameter.kind for parameter in callee.signature}
    ordered = [each for each in callee.signature if each.kind in ("positional", "either")]
    filled = {each.name for each in ordered[: len(arguments.given)]}
    nameable = {each.name for each in callee.signature if each.kind in ("either", "keyword")}
    if len(arguments.given) > len(ordered) and "*" not in kinds:
        return f"{callee.name}() was given too many arguments"
    for name in arguments.named:
        if name in nameable and name in filled:
            return f"{callee.name}() was given its argument {name} twice"
        if name not in nameable and "**" not in kinds:
            return f"{callee.name}() has no argument called {name}"
    filled |= nameable.intersection(arguments.named)
    for each in callee.signature:
        if each.kind not in ("*", "**") and each.default is None and each.name not in filled:
            return f"{callee.name}() was not given its argument {each.name}"
    return None
