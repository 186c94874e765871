"""Writes a live class as a `class` statement. A notebook keeps no text for one."""

from __future__ import annotations

import ast
import dataclasses
import inspect
import typing
from collections.abc import Callable
from functools import partial
from types import FunctionType, GetSetDescriptorType, MemberDescriptorType
from typing import Any

from tml.data.dynamic.objects import field_names
from tml.errors import Error, Span
from tml.languages.python.annotations import field_annotations
from tml.languages.python.functions.gathering import Gathering, Memory, made_up
from tml.languages.python.functions.items import CODE, Item
from tml.languages.python.functions.libraries import is_users
from tml.languages.python.functions.sources import Line, lines_in_strings, source_of

_OPTIONS = {"repr": True, "eq": True, "order": False, "frozen": False}
_IGNORED = {"__module__", "__doc__", "__annotations__", "__slots__", "__match_args__"}
_IGNORED |= {"__dataclass_fields__", "__dataclass_params__", "__orig_bases__", "__slotnames__"}
_IGNORED |= {"__firstlineno__", "__static_attributes__", "__parameters__", "__type_params__"}
_OF_TUPLES = {"_fields", "_field_defaults", "_make", "_replace", "_asdict", "__new__"}
_CALLED_BY_PYTHON = {"keys", "items", "get", "read", "write"}


class ClassGathering(Gathering):
    """A member is gathered only once some code names it, so a slice shows no other."""

    def __init__(self, memory: Memory) -> None:
        super().__init__(memory)
        self.classes: dict[type, Item] = {}
        self._members: list[tuple[str, Callable[[], None]]] = []

    def finish(self) -> None:
        while True:
            while self.waiting:
                self.waiting.pop(0)()
            is_open = not self.words.isdisjoint(
                ["getattr", "hasattr", "attrgetter", "methodcaller"]
            )
            named = self.words | _CALLED_BY_PYTHON
            now = [m for m in self._members if is_open or m[0] in named or m[0].endswith("__")]
            if not now:
                return
            self._members = [each for each in self._members if each not in now]
            self.waiting += [gather for _, gather in now]

    def class_item(self, kind: type, span: Span) -> Item:
        if kind in self.classes:
            return self.classes[kind]
        if any(other.__name__ == kind.__name__ for other in self.classes):
            hint = "If it was defined again, as by running a cell twice, make its objects again."
            raise Error(f"there are two classes called {kind.__name__}", span, hint)
        if type(kind) is not type or len(kind.__bases__) > 1 or not kind.__name__.isidentifier():
            hint = "Use a dataclass, a named tuple or a plain class, with at most one base."
            raise Error(f"the class {kind.__name__} is not supported", span, hint)
        item = self.classes[kind] = self.items[id(kind)] = Item(
            kind.__name__, CODE, span, "a class"
        )
        written = _Class(self, kind, item)
        item.write = written.lines
        self._members += [(name, partial(written.add, name)) for name in written.members]
        return item


class _Class:
    def __init__(self, gathering: ClassGathering, kind: type, item: Item) -> None:
        self.gathering, self.kind, self.item = gathering, kind, item
        self.own = own = gathering.memory.of(kind, "members", lambda: dict(vars(kind)))
        self.is_dataclass = "__dataclass_fields__" in own
        self.is_tuple = kind.__bases__ == (tuple,) and "_fields" in own
        fields = (field_names(kind) or ()) if self.is_dataclass or self.is_tuple else ()
        self.members = [n for n in own if n not in fields and not self._is_automatic(n, own[n])]
        self._body: dict[str, list[Callable[[], list[Line]]]] = {name: [] for name in self.members}
        [base] = kind.__bases__
        self._base = (
            None if base is object else self._use(typing.NamedTuple if self.is_tuple else base)
        )
        self._decorator = self._use(dataclasses.dataclass) if self.is_dataclass else None
        self._fields = [self._field(name) for name in fields if name in self._declared(fields)]

    def _declared(self, fields: tuple[str, ...]) -> Any:
        return fields if self.is_tuple else self.own.get("__annotations__", ())

    def _is_automatic(self, name: str, member: object) -> bool:
        if name in _IGNORED or isinstance(member, MemberDescriptorType | GetSetDescriptorType):
            return True
        if self.is_tuple and name in _OF_TUPLES:
            return True
        if name == "__hash__" and member is None:
            return "__eq__" in self.own
        return (self.is_dataclass or self.is_tuple) and is_generated(member)

    def _use(self, value: object, name: str = "") -> Item:
        """`name` is that of the member that it is for."""
        found = self.gathering.item(value, f"{self.item.name}_{name}", self.item.span)
        self.item.needs.append(found)
        return found.used("", {*self.own, *self.own.get("__annotations__", ())} if name else ())

    def _refuse(self, what: str) -> Error:
        return Error(f"{self.item.name} has {what}, which is not supported", self.item.span)

    def _field(self, name: str) -> Callable[[], str]:
        annotation = field_annotations(self.kind).get(name)
        is_plain = isinstance(annotation, type) and annotation.__module__ in ("builtins", "decimal")
        text = f"{name}: {annotation.__name__ if is_plain else 'object'}"  # type: ignore[union-attr]
        settings: dict[str, Item] = {}
        is_set = True
        if self.is_dataclass:
            field = self.own["__dataclass_fields__"][name]
            if not (field.repr and field.compare and field.hash is None):
                raise self._refuse(f"a field {name} with repr, compare or hash")
            is_set = field.init
            for setting in ("default", "default_factory"):
                if getattr(field, setting) is not dataclasses.MISSING:
                    settings[setting] = self._use(getattr(field, setting), name)
        elif name in self.own["_field_defaults"]:
            settings["default"] = self._use(self.own["_field_defaults"][name], name)
        if is_set and "default_factory" not in settings:
            return lambda: " = ".join([text, *[each.name for each in settings.values()]])
        call = self._use(dataclasses.field, name)

        def write() -> str:
            given = [f"{setting}={each.name}" for setting, each in settings.items()]
            return f"{text} = {call.name}({', '.join(given + ['init=False'] * (not is_set))})"

        return write

    def _options(self) -> str:
        settings, fields = self.own["__dataclass_params__"], self.own["__dataclass_fields__"]
        if not settings.init or settings.unsafe_hash:
            raise self._refuse("init=False or unsafe_hash=True")
        if any(each._field_type.name == "_FIELD_INITVAR" for each in fields.values()):
            raise self._refuse("an InitVar")
        declared = self._declared(())
        by_name = {each.kw_only for each in dataclasses.fields(self.kind) if each.name in declared}
        if len(by_name) > 1:
            raise self._refuse("only some fields that are keyword-only")
        given = [
            f"{n}={not usual}" for n, usual in _OPTIONS.items() if getattr(settings, n) != usual
        ]
        given += ["kw_only=True"] * (True in by_name)
        return f"({', '.join(given)})" if given else ""

    def add(self, name: str) -> None:
        member, span = self.own[name], self.item.span
        if not name.isidentifier():
            return
        if type(member) is property:
            self._method(name, member.fget, property)
            if member.fset:
                self._method(name, member.fset, f"{name}.setter")
            if member.fdel:
                raise self._refuse(f"a deleter for {name}")
        elif type(member) in (staticmethod, classmethod):
            self._method(name, member.__func__, type(member))
        elif isinstance(member, FunctionType):
            self._method(name, member, None)
        elif hasattr(type(member), "__get__"):
            raise self._refuse(f"a {type(member).__name__} called {name}")
        else:
            value = self._use(member, name)
            self._body[name].append(lambda: [made_up(f"    {name} = {value.name}", span)])

    def _method(self, name: str, function: object, decorator: type | str | None) -> None:
        if not (isinstance(function, FunctionType) and is_users(function)):
            raise self._refuse(f"a method {name} that is not a plain function")
        gathering = self.gathering
        cells = dict(zip(function.__code__.co_freevars, function.__closure__ or (), strict=True))
        if "__class__" in cells and cells["__class__"].cell_contents is not self.kind:
            raise self._refuse(f"a method {name} whose super() is that of another class")
        definition = gathering.definition(function, self.item.span)
        mark = self._use(decorator).name if isinstance(decorator, type) else decorator
        gathering.follow(function, definition)
        gathering.set_defaults(function, definition, self.item, set(self.own))

        def write() -> list[Line]:
            span = definition.span(definition.node)
            marks = [made_up(f"@{mark}", span)] if mark else []
            return [made_up("", span), *_indented(marks + definition.lines(name))]

        self._body[name].append(write)

    def _repr(self) -> list[str]:
        """A dataclass shows its qualified name, which has the function that it was defined in."""
        kind = self.kind
        maker = next(each for each in kind.__mro__ if "__repr__" in vars(each))
        is_ours = dataclasses.is_dataclass(maker) and is_generated(vars(maker)["__repr__"])
        if not is_ours or all(each.__qualname__ == each.__name__ for each in kind.__mro__):
            return []
        shown = ", ".join([f"{name}={{self.{name}!r}}" for name in field_names(maker) or ()])
        return ["def __repr__(self):", f"    return {kind.__qualname__!r} + f'({shown})'"]

    def lines(self) -> list[Line]:
        head = [f"@{self._decorator.name}{self._options()}"] if self._decorator else []
        head.append(f"class {self.item.name}{f'({self._base.name})' if self._base else ''}:")
        texts = [write() for write in self._fields] + self._repr()
        body = [made_up(f"    {text}", self.item.span) for text in texts]
        body += [line for writers in self._body.values() for write in writers for line in write()]
        body = body or [made_up("    pass", self.item.span)]
        return [*[made_up(text, self.item.span) for text in head], *body]


def is_generated(member: object) -> bool:
    """Whether `dataclass` or `namedtuple` put it there."""
    if not isinstance(member, FunctionType):
        return False
    name = getattr(getattr(inspect.unwrap(member), "__code__", None), "co_qualname", "")
    return name.startswith("__create_fn__.") or not is_users(member)


def _indented(lines: list[Line]) -> list[Line]:
    inside = lines_in_strings(ast.parse(source_of(lines).text))
    return [
        line
        if number in inside
        else Line(f"    {line.text}", line.written._replace(shift=line.written.shift - 4))
        for number, line in enumerate(lines, 1)
    ]
