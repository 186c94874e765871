"""Assignment, unpacking, updates such as `+=`, and `del`."""

from __future__ import annotations

import ast

from tml.core.constructors import CONS, NIL
from tml.core.terms import Const, Var
from tml.languages.python.lowering.statements import Name
from tml.languages.python.syntax import is_constant, is_literal
from tml.languages.python.translation.builder import (
    UNBOUND,
    Arm,
    Value,
)
from tml.languages.python.translation.expressions import Expressions
from tml.languages.python.translation.loops import Item
from tml.languages.python.translation.meanings import Class
from tml.languages.python.translation.members import attribute_key
from tml.languages.python.translation.names import is_main_test, member_name


class Assignments(Expressions):
    def assign(self, target: ast.expr, item: Item) -> None:
        if isinstance(target, ast.Tuple | ast.List):
            self.unpack(target.elts, item)
            return
        value = self.whole(item)
        match target:
            case ast.Name() | ast.Attribute() if name := self.variable(target):
                self.assign_variable(name, value, target)
            case ast.Subscript(holder, ast.Slice() as bounds):
                whole = self.value(holder)
                parts = self.bounds(bounds)
                self.library("_set_slice", self.fresh(whole), *parts, self.fresh(value))
            case ast.Subscript(holder, index):
                whole, key = self.operands([holder, index])
                self.set_item(whole, key, value, target)
            case ast.Attribute(holder, attribute):
                self.set_member(self.value(holder), attribute, value, target)

    def variable(self, target: ast.Name | ast.Attribute) -> Name | None:
        """The variable that a target is: a name, or a class's attribute."""
        meaning = self.program.static(target, self.module)
        holder = (
            self.program.static(target.value, self.module)
            if isinstance(target, ast.Attribute)
            else None
        )
        is_inherited = (
            isinstance(holder, Class) and getattr(target, "attr", "") not in holder.members
        )
        if isinstance(meaning, Name) and not is_inherited:
            return meaning
        if meaning is not None or not isinstance(holder, Name | None):
            self.unsupported(target, "assigning to this is not supported")
        return None

    def assign_variable(self, name: Name, value: Value, site: ast.expr) -> None:
        self.rebind(name, value, site)
        if isinstance(site, ast.Name) and (scope := self.module.scope_of[site].holder(site.id)):
            is_only = len(scope.sites[site.id]) == 1 and not isinstance(scope.node, ast.ClassDef)
            self.program.note_kind(name, value.kind if is_only else None)

    def set_item(self, holder: Value, key: Value, value: Value, site: ast.AST) -> None:
        value = self.fresh(value)
        arguments = [holder, key, value._replace(place=None)]
        self.run(self.runtime("_setitem"), arguments)
        self.stored(self.inside(arguments[0], key), value, site)

    def set_member(self, holder: Value, attribute: str, value: Value, site: ast.AST) -> None:
        name, value = member_name(attribute, self.module), self.fresh(value)
        after = self.set_attribute(holder, name, value._replace(place=None))
        self.stored(self.inside(after, attribute_key(name)), value, site)

    def unpack(self, targets: list[ast.expr], item: Item) -> None:
        stars = [n for n, target in enumerate(targets) if isinstance(target, ast.Starred)]
        parts = item if isinstance(item, list) and len(item) == len(targets) and not stars else None
        if parts is None:
            value = self.whole(item)
            source = value._replace(place=None)
            if not stars:
                raw = self.library("_first_items", source, Value(Const(len(targets) + 1)))
            else:
                raw = self.library("_items", source)
                counts = stars[0], len(targets) - stars[0] - 1
                raw = self.library("_with_rest", raw, *[Value(Const(n)) for n in counts])
            names = [self.name() for _ in targets]
            self.take_apart(raw, names, 0)
            places = [self.inside(value, Value(Const(n)), False) for n in range(len(names))]
            parts = [Value(Var(n), None, place) for n, place in zip(names, places, strict=True)]
        for target, part in zip(targets, parts, strict=True):
            self.assign(target.value if isinstance(target, ast.Starred) else target, part)

    def take_apart(self, raw: Value, names: list[Name], taken: int) -> None:
        def take(first: Value, rest: Value) -> None:
            self.set(names[taken], first.term)
            self.take_apart(rest, names, taken + 1)

        is_done = taken == len(names)
        message = f"not enough values to unpack (expected {len(names)}, got {taken})"
        message = f"too many values to unpack (expected {len(names)})" if is_done else message
        arm: Arm = (NIL, tuple) if is_done else (CONS, take)
        self.match(raw, [arm], lambda: self.raise_new("ValueError", Value(Const(message))))

    def item(self, node: ast.expr, targets: list[ast.expr]) -> Item:
        """A value that assigning to the targets cannot disturb."""
        is_taken_apart = all(isinstance(each, ast.Tuple | ast.List) for each in targets)
        match node:
            case ast.Call(ast.Name("_unpair"), [pair]) if self.module.is_library:
                return list(self.unpaired(self.value(pair)))
            case ast.Tuple(parts) if is_taken_apart and not any(
                isinstance(each, ast.Starred) for each in parts
            ):
                return [self.copied(value) for value in self.operands(parts)]
        value = self.value(node)
        return self.copied(value) if len(targets) > 1 or is_taken_apart else value

    def copied(self, value: Value) -> Value:
        """Its place may be assigned before it is, so it is looked for there only with a check."""
        place = value.place and value.place._replace(holders=None)
        return value._replace(term=self.kept(value.term).term, place=place)

    def assignment(self, targets: list[ast.expr], node: ast.expr) -> None:
        if len(targets) == 1 and (name := self.literal_input(targets[0], node)):
            data = self.read(self.program.input(name))
            self.rebind(name, self.library("_thaw", data), targets[0])
            return
        item = self.item(node, targets)
        if len(targets) > 1 and isinstance(item, Value) and not item.is_scalar:
            # Through one variable, all the targets are linked with each other.
            held = self.stable((node, "shared"))
            self.rebind(held, item, node)
            item = self.read(held)._replace(kind=item.kind)
        for target in targets:
            self.assign(target, item)
            self.note_items(target, node)

    def literal_input(self, target: ast.expr, node: ast.expr) -> Name | None:
        """The variable, if this gives a top-level name data that never changes."""
        program, script = self.program, self.program.script
        if self.function is not program.main or not isinstance(target, ast.Name):
            return None
        holder = script.parents[script.parents[target]]
        is_top = holder is script.parsed.tree or is_main_test(holder)
        if not is_top or len(script.scope.sites.get(target.id, ())) != 1:
            return None
        name = program.static(target, script)
        assert isinstance(name, Name)
        if program.options.declares_inputs:
            if not (isinstance(node, ast.Constant) and node.value is Ellipsis):
                return None
            program.literals[name] = node
            return name
        is_empty = not (getattr(node, "elts", True) and getattr(node, "keys", True))
        is_taken = target.id in ("it", "argv") or target.id.startswith("__")
        is_taken |= any(file.name == target.id for file in program.files.read.values())
        is_data = is_literal(node) and not is_empty and node not in program.files.values.sources
        is_data &= not program.has_heap or self.is_left_alone(target, node)
        if is_data and not is_taken and name not in program.changed:
            program.literals[name] = node
            return name
        program.literals.pop(name, None)
        return None

    def is_left_alone(self, target: ast.Name, data: ast.expr) -> bool:
        """With a heap, any use of an object might change it, unless it is plainly a reading."""
        is_flat = all(
            is_constant(each) for each in ast.iter_child_nodes(data) if isinstance(each, ast.expr)
        )
        for use in self.module.uses(self.module.scope, target.id):
            match self.module.parents[use]:
                case ast.For() | ast.comprehension() | ast.Subscript(ctx=ast.Load()) if is_flat:
                    pass
                case ast.Call(callee) if is_flat and self.is_built_in(
                    callee, "len", "sum", "sorted"
                ):
                    pass
                case ast.Attribute(_, "get" | "items" | "keys" | "values") if is_flat:
                    pass
                case parent if not (isinstance(parent, ast.Compare) or is_constant(data)):
                    return False
        return True

    def update(self, target: ast.expr, operator: ast.operator, node: ast.expr) -> None:
        """An assignment such as `+=`."""
        guesses = self.program.guesses_in(self.module)

        def updated(old: Value) -> Value:
            right = self.value(node)
            old = self.fresh(old)
            # Writing back costs precision, so a number is not. An alias is then refused instead.
            is_object = guesses.may_be_collection(node) or guesses.may_be_collection(target)
            is_written_back = is_object and isinstance(target, ast.Name)
            return self.in_place(
                operator, old if is_written_back else old._replace(place=None), right
            )

        match target:
            case ast.Name() if node in self.program.long_texts.made and (
                name := self.variable(target)
            ):
                old = self.kept(self.read(name).term)
                self.write(name, self.built(CONS, old, self.value(node)).term)
            case ast.Name() | ast.Attribute() if name := self.variable(target):
                self.write(name, updated(self.read(name)).term)
            case ast.Subscript(written, ast.Slice() as bounds):
                holder, parts = self.value(written), self.bounds(bounds)
                new = updated(self.library("_slice", self.fresh(holder), *parts))
                self.library("_set_slice", self.fresh(holder), *parts, new)
            case ast.Subscript(written, index):
                holder, key = self.operands([written, index])
                old, holder = self.subscript(written, holder, key)
                new = updated(old)
                self.set_item(self.fresh(holder), key, new, target)
            case ast.Attribute(written, attribute):
                holder = self.value(written)
                new = updated(self.attribute(holder, member_name(attribute, self.module)))
                self.set_member(self.fresh(holder), attribute, new, target)

    def delete(self, target: ast.expr) -> None:
        match target:
            case ast.Name() if name := self.variable(target):
                self.kept(self.read(name).term)
                self.rebind(name, UNBOUND, target)
            case ast.Subscript(holder, ast.Slice() as bounds):
                whole = self.value(holder)
                parts = self.bounds(bounds)
                self.library("_delete_slice", self.fresh(whole), *parts)
            case ast.Subscript(holder, index):
                self.library("_delitem", *self.operands([holder, index]))
            case ast.Attribute(holder, name) if not self.program.static(target, self.module):
                self.library("_delete_attribute", self.value(holder), Value(Const(name)))
            case ast.Tuple(targets) | ast.List(targets):
                for each in targets:
                    self.delete(each)
            case _:
                self.unsupported(target, "deleting this is not supported")
