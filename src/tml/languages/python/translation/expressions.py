"""Expressions. Each is written as statements, and gives a variable or a constant."""

from __future__ import annotations

import ast
from functools import partial

from tml.core import tables
from tml.core.terms import Const, Mark, Term, Var
from tml.languages.python import objects, primitives
from tml.languages.python.lowering.statements import Name
from tml.languages.python.options import FILE_NAME, HIDDEN
from tml.languages.python.scopes import Module
from tml.languages.python.syntax import is_constant
from tml.languages.python.translation.builder import NOTHING, Value, Writer
from tml.languages.python.translation.invocations import Invocations
from tml.languages.python.translation.meanings import (
    REFUSED,
    Class,
    Expression,
    Function,
    Meaning,
    Special,
)
from tml.languages.python.translation.names import member_name

_FEW_CHOICES = 12
_TAKE_ITEMS = "list", "tuple", "set", "len", "sorted", "enumerate", "zip", "reversed"


class Expressions(Invocations):
    def value(self, node: ast.expr) -> Value:
        outer = self.span
        if self.module is self.function.module and not self.module.is_library:
            self.span = self.module.parsed.span(node)
        value = self.log_of(node) if node in self.program.long_texts.made else self._value(node)
        self.span = outer
        return value._replace(kind="bool") if value.kind == "test" else value

    def _value(self, node: ast.expr) -> Value:
        match node:
            case ast.Name(name) if name in self.inlined:
                return self.inlined[name]
            case ast.Name():
                return self.named(node)
            case ast.Constant(bytes(data)):
                return self.library("_bytes_from", self.constant(data.decode("latin-1")))
            case ast.Constant(scalar) if scalar is not Ellipsis:
                return self.constant(scalar)
            case ast.JoinedStr() | ast.BinOp() | ast.Call() if (
                pieces := self.pieces(node)
            ) is not None:
                return self.joined(pieces)._replace(kind="str", place=None)
            case ast.Call(callee, [items, *_]) if self.is_built_in(callee, "min", "max", "next"):
                return self.invocation(node)._replace(place=self.item_place(items))
            case ast.Call():
                return self.invocation(node)
            case ast.Attribute():
                return self.dotted(node)
            case ast.Subscript(holder, ast.Slice() as bounds):
                whole = self.value(holder)
                parts = self.bounds(bounds)
                return self.library("_slice", self.fresh(whole), *parts)
            case ast.Subscript(holder, index):
                return self.subscript(holder, *self.operands([holder, index]))[0]
            case ast.BinOp(left, operator, right):
                return self.binary(operator, *self.operands([left, right]))
            case ast.UnaryOp(ast.USub(), ast.Constant(int() | float() as number)):
                return self.constant(-number)
            case ast.UnaryOp(ast.Not(), operand):
                return self.negated(self.test(operand))
            case ast.UnaryOp(operator, operand):
                return self.unary(operator, self.value(operand))
            case ast.Compare(left, operators, rights):
                return self.chain(self.value(left), operators, rights)
            case ast.BoolOp(operator, operands):
                return self.either(isinstance(operator, ast.And), operands, False)
            case ast.IfExp(test, then, otherwise):
                return self.chosen(self.test(test), then, otherwise)
            case ast.NamedExpr(target, inner):
                self.assign(target, self.value(inner))
                return self.named(target)
            case ast.List() | ast.Tuple() | ast.Set() | ast.Dict():
                return self.display(node)
            case ast.GeneratorExp() if node not in self.eager:
                return self.generator(node)
            case ast.ListComp() | ast.SetComp() | ast.DictComp() | ast.GeneratorExp():
                return self.collected(node)
            case ast.Lambda():
                return self.defined(node)
            case ast.Yield(item):
                self.yielded(self.value(item) if item else NOTHING)
                return NOTHING
        what = "await" if isinstance(node, ast.Await) else "this expression"
        return self.unsupported(node, f"{what} is not supported")

    def unsplit(self, node: ast.expr) -> Value:
        if node not in self.program.long_texts.used:
            return self._value(node)
        return self.invocation(node) if isinstance(node, ast.Call) else self._value(node)

    # Names

    def named(self, node: ast.Name) -> Value:
        if meaning := self.program.static(node, self.module):
            return self.meant(meaning, node)
        if self.program.options.is_slice and node.id in ("__file__", FILE_NAME, HIDDEN):
            return self.hole()
        if node.id in ("__name__", "__file__"):
            return self.constant("__main__" if node.id == "__name__" else self.program.options.path)
        import builtins

        if hasattr(builtins, node.id):
            return self.unsupported(node, f"the built-in {node.id} is not supported")
        return self.unsupported(node, f"the name {node.id} is not defined")

    def meant(self, meaning: Meaning, node: ast.AST) -> Value:
        match meaning:
            case Name():
                return self.read(meaning)
            case Function():
                return self.function_value(
                    self.adapter(meaning), meaning.class_name, node in self.brief
                )
            case Class() if meaning.choices is not None:
                return self.enumeration(meaning, node)
            case Class():
                return self.function_value(self.adapter(self.constructor(meaning)), meaning.name)
            case Expression():
                return self.evaluated(meaning)
            case Special("argv"):
                return self.read(self.program.argv)
        if meaning is REFUSED:
            return NOTHING
        what = f"the module {meaning.name}" if isinstance(meaning, Module) else meaning.name
        return self.unsupported(node, f"this use of {what} is not supported")

    def enumeration(self, made: Class, node: ast.AST) -> Value:
        """An Enum's class, where it stands for its members."""
        match self.module.parents[node]:
            case ast.Subscript(holder) if holder is node:
                return self.library("_by_name", self.choices_of(made))
            case ast.For() | ast.comprehension() | ast.Starred():
                return self.choices_of(made)
            case ast.Call(callee) if self.is_built_in(callee, *_TAKE_ITEMS):
                return self.choices_of(made)
        hint = "An Enum can be called, indexed by name, looped over, or given to isinstance."
        return self.unsupported(node, "this use of an Enum is not supported", hint)

    def dotted(self, node: ast.Attribute) -> Value:
        if not self.is_inlined(node.value) and (meaning := self.program.static(node, self.module)):
            return self.meant(meaning, node)
        name = member_name(node.attr, self.module)
        holder = (
            None if self.is_inlined(node.value) else self.program.static(node.value, self.module)
        )
        if isinstance(holder, Function | Class):
            return self.class_attribute(holder, name, node)
        subject = self.value(node.value)
        if name in ("__name__", "__class__", "__dict__"):
            if name == "__dict__":
                self.check_only_read(node)
            return self.library(f"_{name.strip('_')}_attribute", subject)
        self.program.note_attribute(name, self.module.parsed.span(node), self.function)
        return self.attribute(subject, name)

    def class_attribute(self, holder: Function | Class, name: str, node: ast.Attribute) -> Value:
        short = holder.name.rpartition(".")[2]
        if name == "__name__":
            return self.constant(short)
        if isinstance(holder, Class) and name == "_fields" and holder.form == "tuple":
            return self.tuple_of(self.raw([self.constant(each) for each in holder.field_names()]))
        if isinstance(holder, Class) and name == "_make" and holder.form == "tuple":
            return self.library("_maker", self.meant(holder, node))
        is_method = name in primitives.METHODS or self.container_methods(name) or name == "join"
        if isinstance(holder, Function) and holder.class_name and is_method:
            return self.method_value(name, None)
        return self.unsupported(node, f"{short}.{name} is not supported")

    def defined(self, node: ast.FunctionDef | ast.Lambda) -> Value:
        function = self.program.function(node, self.module)
        self.store_defaults([*node.args.defaults, *node.args.kw_defaults])
        return self.function_value(self.adapter(function), None, node in self.brief)

    def store_defaults(self, nodes: list[ast.expr | None]) -> None:
        for node in filter(None, nodes):
            if name := self.program.stored_default(node):
                value = self.value(node)
                if name.is_cell:
                    self.make_cell(name)
                self.rebind(name, value, node)

    def generator(self, node: ast.GeneratorExp) -> Value:
        """Its first iterable is evaluated now, and the rest when items are wanted."""
        generator = self.program.frame(self.module.inner(node))
        source, held = node.generators[0].iter, self.stable(node)
        self.program.snapshots.add(held)
        self.program.sources[source] = generator, held
        self.set(held, self.library("_iterable", self.value(source)).term)
        return self.iterator(generator, node in self.brief)

    # Containers

    def bounds(self, node: ast.Slice) -> list[Value]:
        parts = [node.lower, node.upper, node.step]
        return [self.value(part) if part else NOTHING for part in parts]

    def subscript(self, node: ast.expr, holder: Value, key: Value) -> tuple[Value, Value]:
        """The item, and the holder as it then is."""
        if holder.kind == "str" and (key.is_scalar or not self.is_defined("indices")):
            return self.primitive("getitem", holder, key), holder
        is_lambda = isinstance(self.function.node, ast.Lambda)
        may_add = not is_lambda and self.program.guesses_in(self.module).may_have_defaults(node)
        arguments = [holder, key]
        item = self.run(self.runtime("_getitem_adding" if may_add else "_getitem"), arguments)
        return item._replace(place=self.inside(arguments[0], key)), arguments[0]

    def display(self, node: ast.List | ast.Tuple | ast.Set | ast.Dict) -> Value:
        if isinstance(node, ast.Dict):
            return self.dict_display(node)
        if any(isinstance(each, ast.Starred) for each in node.elts):
            raw, values = self.spliced(node.elts), []
        else:
            raw = self.raw(values := self.operands(node.elts))
        if isinstance(node, ast.Set):
            return self.library("_set_of", raw, Value(Const(False)))
        if isinstance(node, ast.Tuple):
            whole = self.tuple_of(raw)
        else:
            whole = self.built(objects.LIST, self.access(tables.FROM_LIST, raw), kind="list")
        return whole._replace(parts=_held([Value(Const(n)) for n in range(len(values))], values))

    def dict_display(self, node: ast.Dict) -> Value:
        pairs = list(zip(node.keys, node.values, strict=True))
        evaluated = iter(self.operands([each for pair in pairs for each in pair if each]))
        table, keys, values = self.access(tables.STRICT_TABLE), [], []
        merged: list[Term] = []
        for key, _ in pairs:
            if key is None:
                merged.append(next(evaluated).term)
                table = self.library("_with_entries", table, Value(merged[-1]))
            else:
                keys.append(next(evaluated))
                values.append(next(evaluated))
                table = self.access(tables.STORE, table, keys[-1], values[-1])
        whole = self.built(objects.DICT, table, NOTHING, kind="dict")
        if merged:  # as a join's row does, it stands for the rows of both sides
            whole = self.kept(Mark("for", tuple(merged), whole.term), "dict")
        return whole._replace(parts=_held(keys, values))

    # Tests

    def test(self, node: ast.expr) -> Value:
        """The truth of an expression, for a branch that comes next."""
        if isinstance(node, ast.BoolOp):
            return self.either(isinstance(node.op, ast.And), node.values, True)
        outer = self.span
        self.span = self.span if self.module.is_library else self.module.parsed.span(node)
        value = self.value(node)
        is_own = isinstance(node, ast.Compare) and len(node.ops) == 1 and value.kind == "bool"
        test = value._replace(kind="test") if is_own else self.truth(value)
        self.span = outer
        return test

    def tested(self, node: ast.expr, then: Writer, otherwise: Writer = tuple) -> None:
        match node:
            case ast.UnaryOp(ast.Not(), inner):
                self.tested(inner, otherwise, then)
            case ast.BoolOp(ast.And(), [first, *rest]) if otherwise is tuple:
                self.tested(first, partial(self._tested_in_turn, rest, then))
            case _:
                test, outer = self.test(node), self.span
                self.span = self.span if self.module.is_library else self.module.parsed.span(node)
                self.branch(test, then, otherwise)
                self.span = outer

    def _tested_in_turn(self, nodes: list[ast.expr], then: Writer) -> None:
        self.tested(nodes[0], partial(self._tested_in_turn, nodes[1:], then) if nodes[1:] else then)

    def provided(self, test: ast.expr, then: Writer) -> None:
        self.tested(test, then)

    def either(self, is_and: bool, nodes: list[ast.expr], is_test: bool) -> Value:
        first = (self.test if is_test else self.value)(nodes[0])
        first = first._replace(kind="bool") if first.kind == "test" else first
        if len(nodes) == 1:
            return first._replace(place=None)
        if type(first.term) is Const and first.term.span is None and first.kind == "bool":
            return self.either(is_and, nodes[1:], is_test) if first.term.value == is_and else first
        result, kinds = self.name(), [first]

        def rest() -> None:
            kinds.append(self.either(is_and, nodes[1:], is_test))
            self.set(result, kinds[-1].term)

        bodies = [rest, lambda: self.set(result, first.term)]
        outer = self.span
        self.span = self.span if self.module.is_library else self.module.parsed.span(nodes[0])
        self.branch(self.truth(first), *(bodies if is_and else bodies[::-1]))
        self.span = outer
        return Value(Var(result), _common_kind(kinds))

    def chosen(self, test: Value, then: ast.expr, otherwise: ast.expr) -> Value:
        result, values = self.name(), []

        def give(node: ast.expr) -> None:
            values.append(self.value(node))
            self.set(result, values[-1].term)

        self.branch(test, lambda: give(then), lambda: give(otherwise))
        return Value(Var(result), _common_kind(values))

    def chain(self, left: Value, operators: list[ast.cmpop], rights: list[ast.expr]) -> Value:
        match operators, rights[0]:
            case [ast.In() | ast.NotIn() as operator], ast.Tuple(nodes) | ast.List(nodes) if (
                0 < len(nodes) <= _FEW_CHOICES and all(map(is_constant, nodes))
            ):
                found = self.is_one_of(left, nodes)
                return found if isinstance(operator, ast.In) else self.negated(found)
        right = self.value(rights[0])
        first = self.comparison(operators[0], self.fresh(left), right)
        if len(operators) == 1:
            return first
        result, values = self.name(), [first]

        def rest() -> None:
            values.append(self.chain(right, operators[1:], rights[1:]))
            self.set(result, values[-1].term)

        self.branch(self.truth(first), rest, lambda: self.set(result, first.term))
        return Value(Var(result), _common_kind(values))

    def is_one_of(self, subject: Value, nodes: list[ast.expr]) -> Value:
        first = self.truth(self.comparison(ast.Eq(), subject, self.value(nodes[0])))
        if len(nodes) == 1:
            return first._replace(kind="bool")
        result = self.name()
        self.branch(
            first._replace(kind="bool"),
            lambda: self.set(result, first.term),
            lambda: self.set(result, self.is_one_of(subject, nodes[1:]).term),
        )
        return Value(Var(result), "bool")


def _held(keys: list[Value], values: list[Value]) -> tuple[tuple[Term, Name], ...]:
    pairs = zip(keys, values, strict=True)
    return tuple([(k.term, v.place.root) for k, v in pairs if v.place and not v.place.keys])


def _common_kind(values: list[Value]) -> str | None:
    kinds = {value.kind for value in values}
    if len(kinds) == 1:
        return kinds.pop()
    return "scalar" if all(value.is_scalar for value in values) else None
