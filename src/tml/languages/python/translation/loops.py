"""`for` loops and comprehensions.

A loop takes its source's items at the start, and checks at the end that the source has not changed.
One whose body may change the source looks at it again for each item, as Python does.
"""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence
from functools import partial

from tml.core import tables
from tml.core.constructors import CONS
from tml.core.terms import Const, Field, Mark, Term, Var
from tml.languages.python import objects
from tml.languages.python.lowering.statements import During, Exit, Label, Loop, Name, Routine, Yield
from tml.languages.python.scopes import Comprehension
from tml.languages.python.translation.builder import UNBOUND, Arm, LoopLabels, Place, Value, Writer
from tml.languages.python.translation.texts import Texts

_VIEWS = ("items", "values", "keys")

Item = Value | list["Item"]  # a list is a tuple that has not been built


class _Source:
    """What a loop takes its items from."""

    def __init__(self, node: ast.AST) -> None:
        self.node = node
        self.labels = LoopLabels(Label(), Label(), has_else=True)
        self.exhausted = Label()
        self.elements: list[Term] = []  # what this round is for
        self.checked: list[Value] = []
        self.places: list[Place] = []
        self.count = 0  # of its iterables


class Loops(Texts):
    def assign(self, target: ast.expr, item: Item) -> None:
        raise NotImplementedError

    def provided(self, test: ast.expr, then: Writer) -> None:
        raise NotImplementedError

    def is_built_in(self, node: ast.expr, *names: str) -> bool:
        if not (isinstance(node, ast.Name) and node.id in names):
            return False
        return self.program.static(node, self.module) is self.program.built_in(node.id)

    def repeat(self, node: ast.AST, labels: LoopLabels, label: Label, write: Writer) -> None:
        outer, self.loops = self.loops, (*self.loops, label)
        body = self.repeating(node, lambda: self.block(labels.skip, write))
        self.loops = outer
        self.emit(Loop(label, body, None))

    def iterate(
        self, node: ast.For | ast.comprehension, body: Writer, otherwise: Writer = tuple
    ) -> None:
        def take(item: Item) -> None:
            self.assign(node.target, item)
            body()

        self.each_item(node, node.iter, take, otherwise)

    def each_item(
        self,
        node: ast.AST,
        iterable: ast.expr,
        take: Callable[[Item], object],
        otherwise: Writer = tuple,
    ) -> None:
        source = _Source(node)
        advance = self.cursor(iterable, source)
        start, span = self.time, self.span

        def check() -> None:
            for value in source.checked:
                self.library("_check_unchanged", value)

        def one_round() -> None:
            if self.function.is_generator:  # anything may have happened since the last round
                check()
            item = advance()
            self.span = span

            def run() -> None:
                with self.guarded(source.labels):
                    take(item)

            if source.elements and not self.module.is_library:
                self.emit(During(source.elements, self.gathered(run)))
            else:
                run()

        def whole() -> None:
            with self.guarded(check):
                self.repeat(node, source.labels, source.exhausted, one_round)
            self.span = span
            check()
            otherwise()

        if otherwise is tuple:
            source.labels = source.labels._replace(stop=source.exhausted, has_else=False)
            whole()
        else:
            self.block(source.labels.stop, whole)
            self.span = span
        if any(self.is_written(place.root, start) for place in source.places):
            self.keep_track(node)

    def is_written(self, name: Name, since: int) -> bool:
        return name.is_cell or self.written.get(name, 0) > since

    def cursor(self, node: ast.expr, source: _Source) -> Callable[[], Item]:
        """Starts on an iterable. What it gives writes the taking of the next item."""
        generator, held = self.program.sources.get(node, (None, None))
        if generator is self.function and held is not None:
            return self.value_cursor(self.read(held)._replace(place=None), "", source)
        is_plain = isinstance(node, ast.Call) and not any(
            isinstance(each, ast.Starred) for each in node.args
        )
        match node if is_plain else None:
            case ast.Call(ast.Name("_raw"), [raw]) if self.module.is_library:
                return self.stream_cursor(self.value(raw), source, is_raw=True)
            case ast.Call(callee, [_] | [_, _] as bounds, []) if self.is_built_in(callee, "range"):
                return self.range_cursor(bounds, 1, source)
            case ast.Call(callee, [first, last, step], []) if self.is_built_in(
                callee, "range"
            ) and _integer(step):
                return self.range_cursor([first, last], _integer(step), source)
            case ast.Call(callee, [inner, *rest], named) if (
                self.is_built_in(callee, "enumerate")
                and len(rest) + len(named) <= 1
                and all(each.arg == "start" for each in named)
            ):
                advance = self.cursor(inner, source)
                starts = [*rest, *[each.value for each in named]]
                count = self.counter(self.index(starts[0]) if starts else self.constant(0), 1)
                return lambda: list(reversed([advance(), count()]))
            case ast.Call(callee, [_, _, *_] as inner, []) if self.is_built_in(callee, "zip"):
                cursors = [self.cursor(each, source) for each in inner]
                return lambda: [advance() for advance in cursors]
        return self.container_cursor(node, source)

    def index(self, node: ast.expr) -> Value:
        value = self.value(node)
        return (
            self.kept(value.term, "int") if value.kind == "int" else self.primitive("index", value)
        )

    def counter(
        self, first: Value, step: int, test: Callable[[Value], object] = id
    ) -> Callable[[], Value]:
        count = self.name()
        self.set(count, first.term)

        def advance() -> Value:
            current = self.kept(Var(count), "int")
            test(current)
            self.set(count, self.plain("+", current, self.constant(step)).term)
            return current

        return advance

    def range_cursor(
        self, bounds: Sequence[ast.expr], step: int, source: _Source
    ) -> Callable[[], Item]:
        *first, last = [self.index(each) for each in bounds]
        source.count += 1

        def test(current: Value) -> None:
            goes_on = self.plain("<" if step > 0 else ">", current, last)._replace(kind="test")
            self.branch(goes_on, tuple, lambda: self.emit(Exit(source.exhausted)))

        count = self.counter(first[0] if first else self.constant(0), step, test)
        indexed = self.indexed_by(source.node)

        def advance() -> Value:
            position = count()
            for name in indexed:
                source.elements.append(
                    self.library("_row_at", self.read(name, False), position).term
                )
            return position

        return advance

    def indexed_by(self, loop: ast.AST) -> list[Name]:
        """The lists whose rows a loop such as `for i in range(len(rows))` goes over."""
        has_rows = self.program.files.read or self.program.options.declares_inputs
        target, bounds = getattr(loop, "target", None), getattr(loop, "iter", None)
        if self.module.is_library or not has_rows or not isinstance(target, ast.Name) or not bounds:
            return []
        body = loop if isinstance(loop, ast.For) else self.module.parents[loop]
        measured = {node.id for node in ast.walk(bounds) if isinstance(node, ast.Name)}
        found = []
        for node in ast.walk(body):
            match node:
                case ast.Subscript(ast.Name(name) as rows, ast.Name(target.id), ast.Load()):
                    found += [self.program.static(rows, self.module)] * (name in measured)
        return [name for name in dict.fromkeys(found) if isinstance(name, Name)]

    def stream_cursor(self, stream: Value, source: _Source, is_raw: bool) -> Callable[[], Value]:
        rest, is_first = self.name(), not source.count
        self.set(rest, stream.term)
        source.count += 1

        def advance() -> Value:
            item = self.name()

            def take(head: Value, others: Value) -> None:
                self.set(item, head.term)
                self.set(rest, others.term)

            def resume(closure: Value) -> None:
                self.set(rest, self.run(self.program.streams, [], closure).term)
                self.emit(Exit(source.labels.skip))

            if not is_first and not is_raw:  # another source has already moved on in this round
                self.set(rest, self.library("_forced", Value(Var(rest))).term)
            arms: list[Arm] = [(CONS, take), *[(objects.LATER, resume)] * (is_first and not is_raw)]
            self.match(Value(Var(rest)), arms, lambda: self.emit(Exit(source.exhausted)))
            source.elements.append(Var(item))
            return Value(Var(item))

        return advance

    def container_cursor(self, node: ast.expr, source: _Source) -> Callable[[], Item]:
        view = ""
        match node:
            case ast.Call(ast.Attribute(holder, name), [], []) if (
                name in _VIEWS and not self.program.has_heap
            ):
                is_value = isinstance(self.program.static(holder, self.module), Name | None)
                if is_value and not self.is_defined(name) and not self.is_attribute(name):
                    node, view = holder, name
        found = self.value(node)
        advance = self.value_cursor(found, view, source)
        elsewhere = None if found.place or view else self.item_place(node)
        if elsewhere is None:
            return advance
        return lambda: self.whole(advance())._replace(place=elsewhere)

    def whole(self, item: Item) -> Value:
        if isinstance(item, list):
            return self.tuple_of(self.raw([self.whole(each) for each in item]))
        return item

    def value_cursor(self, found: Value, view: str, source: _Source) -> Callable[[], Item]:
        whole = found._replace(term=self.kept(found.term).term, place=None)
        place = None if found.is_scalar else found.place
        if place and source.node in self.function.changing_loops:
            return self.live_cursor(whole, place, view, source)
        source.places += [place] if place else []
        is_checked = whole.kind not in ("str", "tuple", "iterator") and not self.program.has_heap
        source.checked += [whole] * is_checked
        stream = self.library(f"_{view}_of" if view else "_stream", whole)
        advance = self.stream_cursor(stream, source, is_raw=bool(view))
        inside = place and Place(place.root, (*place.keys, UNBOUND.term), None, 0, source.node)

        def take() -> Item:
            item = advance()
            if view != "items":
                return item._replace(place=inside)
            key, value = self.unpaired(item)
            source.elements[-1:] = [key.term, value.term]
            return [key, value._replace(place=inside)]

        return take

    def unpaired(self, pair: Value) -> list[Value]:
        return [self.kept(Field(label, pair.term, self.span)) for label in "12"]

    def live_cursor(
        self, whole: Value, place: Place, view: str, source: _Source
    ) -> Callable[[], Item]:
        held, position = self.name(), self.name()
        keys = tuple([self.kept(key).term for key in place.keys])
        wants_values = Value(Const(view in ("items", "values")))
        self.set(held, whole.term)
        self.set(position, self.library("_first_position", whole, Value(Const(view))).term)
        source.count += 1

        def advance() -> Item:
            entry = self.name()

            def take(found: Value, following: Value) -> None:
                self.set(entry, found.term)
                self.set(position, following.term)

            self.set(held, self.latest(Value(Var(held)), place.root, keys).term)
            step = self.library(
                "_at_position", Value(Var(held)), Value(Var(position)), wants_values
            )
            self.match(step, [(CONS, take)], lambda: self.emit(Exit(source.exhausted)))
            key, item = self.unpaired(Value(Var(entry)))
            source.elements += [key.term] * (view == "items") + [item.term]
            item = item._replace(place=Place(place.root, (*keys, key.term), None, self.time))
            return [key, item] if view == "items" else item

        return advance

    # Comprehensions

    def made_now(self, value: Value) -> Value:
        """The same value, which from now on also stands for the rows of the loops around."""
        return self.kept(Mark("for", (), value.term), value.kind)

    def each_of(self, node: Comprehension, body: Writer) -> None:
        """Runs a comprehension's loops in this function."""
        scope = self.module.inner(node)
        self.program.frames[scope] = self.function
        for text in scope.sites:
            if isinstance(name := self.program.own(scope, text), Name) and name.is_cell:
                self.make_cell(name)
        write = partial(self.nested_loops, node.generators, body)
        if isinstance(node, ast.GeneratorExp):
            self.as_generator(write)
        else:
            write()

    def as_generator(self, body: Writer) -> None:
        """No handler outside a generator gets a StopIteration that is raised inside it."""
        message = "a StopIteration leaves this generator; give `next` a default"
        if "StopIteration" in self.catchable():
            self.attempt(body, {"StopIteration"}, lambda: self.refuse(message))
        else:
            body()

    def attempt(self, body: Writer, classes: set[str], handler: Writer) -> None:
        raise NotImplementedError

    def nested_loops(self, loops: list[ast.comprehension], body: Writer) -> None:
        if not loops:
            body()
            return
        if loops[0].is_async:
            self.unsupported(loops[0].iter, "async is not supported")
        inner: Writer = partial(self.nested_loops, loops[1:], body)
        for test in reversed(loops[0].ifs):
            inner = partial(self.provided, test, inner)
        self.iterate(loops[0], inner)

    def collected(self, node: Comprehension) -> Value:
        """A list, a set or a dict. A generator expression gives the list of all its items."""
        if isinstance(node, ast.ListComp | ast.GeneratorExp):
            return self.list_from(node, partial(self.value, node.elt))
        whole = self.name()
        so_far = Value(Var(whole))
        self.set(whole, self.access(tables.STRICT_TABLE).term)

        def add() -> None:
            if isinstance(node, ast.DictComp):
                key, value = self.operands([node.key, node.value])
                more = self.access(tables.STORE, so_far, key, self.made_now(value))
            else:
                more = self.library("_with_member", so_far, self.value(node.elt))
            self.set(whole, more.term)

        self.each_of(node, add)
        if isinstance(node, ast.SetComp):
            return self.built(objects.SET, so_far, Value(Const(False)), kind="set")
        return self.built(objects.DICT, so_far, self.constant(None), kind="dict")

    def list_from(self, node: Comprehension, element: Callable[[], Value]) -> Value:
        whole = self.name()
        so_far = Value(Var(whole))
        self.set(whole, self.access(tables.ARRAY).term)

        def add() -> None:
            self.set(whole, self.access(tables.PUSH, so_far, self.made_now(element())).term)

        self.each_of(node, add)
        return self.built(objects.LIST, so_far, kind="list")

    def searched(
        self, node: ast.GeneratorExp, found: Callable[[Writer], object], last: Writer
    ) -> None:
        """Runs a generator expression until `found` calls what it is given; or else runs `last`."""
        label, depth = Label(), len(self.guards)

        def whole() -> None:
            self.each_of(node, lambda: found(lambda: self.jump(label, depth)))
            last()

        self.block(label, whole)

    def yielded(self, value: Value) -> None:
        item = value if self.module.is_library else self.made_now(value)
        self.emit(Yield(item.term, Routine(self.function.name)))


def _integer(node: ast.expr) -> int:
    """The value of an integer constant, or 0."""
    match node:
        case ast.Constant(int(number)):
            return number
        case ast.UnaryOp(ast.USub(), ast.Constant(int(number))):
            return -number
    return 0
