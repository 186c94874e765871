"""Follows a function to all that it uses, and makes an item of each."""

from __future__ import annotations

import ast
import re
import sys
from collections import Counter, OrderedDict, defaultdict
from collections.abc import Callable, Collection, Hashable
from datetime import time, timedelta
from functools import partial
from operator import itemgetter
from types import FunctionType, ModuleType
from typing import Any, NamedTuple, TypeVar

from tml.errors import Error, Span, Written
from tml.languages.python.functions.definitions import Definition
from tml.languages.python.functions.items import CODE, IMPORT, INPUT, Item
from tml.languages.python.functions.libraries import built_in_name, home_of, import_of, is_users
from tml.languages.python.functions.sources import Line, Sources
from tml.languages.python.functions.values import Survey, copy_of
from tml.languages.python.syntax import is_constant

_T = TypeVar("_T")
_ABSENT = object()
_OUTSIDE = "Do that part before the call, and pass what it gives as an argument."


class Memory:
    """What was first read of each live object, so that gathering again sees nothing newer."""

    def __init__(self) -> None:
        self.sources = Sources()
        self._read: dict[Hashable, tuple[object, Any]] = {}

    def of(self, holder: object, what: Hashable, read: Callable[[], _T]) -> _T:
        if (key := (id(holder), what)) not in self._read:
            self._read[key] = holder, read()
        found: _T = self._read[key][1]
        return found


class Constant(NamedTuple):
    """`survey` is of the user's object, and `data` a copy of it."""

    data: object
    survey: Survey


class Gathering:
    def __init__(self, memory: Memory) -> None:
        self.memory = memory
        self.items: dict[Hashable, Item] = {}
        self.constants: dict[Item, Constant] = {}
        self.words: set[str] = set()  # all in the code that could name an attribute
        self.waiting: list[Callable[[], None]] = []
        self.definitions: dict[Item, Definition] = {}
        self.entries: list[FunctionType] = []  # the compiled function, and those that it wraps
        self.called: set[Item] = set()  # the functions that some code names

    def class_item(self, kind: type, span: Span) -> Item:
        raise NotImplementedError

    def item(self, value: object, name: str, span: Span) -> Item:
        """The item for the value that is called `name` at `span`."""
        if isinstance(value, FunctionType) and is_users(value):
            item = self.function_item(value, name, span)
            if item not in self.called:
                self.called.add(item)
                self.waiting.append(partial(self.set_defaults, value, self.definitions[item], item))
            return item
        if isinstance(value, type) and is_users(value):
            return self.class_item(value, span)
        if (constant := self.constant(value, name, span)) is not None:
            # Equal numbers and strings are often one object by chance.
            key = id(value) if constant.survey.changeable else (id(value), name)
            return self.items.get(key) or self.input(key, name, span, constant)
        if id(value) not in self.items:
            self.items[id(value)] = item = Item(name, CODE, span)
            if not self._imported(item, value):
                self._built(item, value, name)
        return self.items[id(value)]

    def constant(self, value: object, name: str, span: Span) -> Constant | None:
        def read() -> Constant | None:
            if not (survey := Survey(value)).is_data:
                return None
            try:
                return Constant(copy_of(value, name, survey.classes), survey)
            except Error as error:
                raise Error(error.message, span, error.hint) from None

        return self.memory.of(value, "constant", read)

    def input(
        self, key: Hashable, name: str, span: Span, constant: Constant | None, fixed: str = ""
    ) -> Item:
        self.items[key] = item = Item(name, INPUT, span, fixed)
        item.write = lambda: [made_up(f"{item.name} = ...", span)]
        if constant is not None:
            self.constants[item] = constant
            for kind in constant.survey.classes:
                self.class_item(kind, span)
        return item

    def _imported(self, item: Item, value: object) -> bool:
        if name := built_in_name(value):
            item.name, item.fixed = name, "a built-in"
            return True
        if (found := import_of(value)) is None:
            return False
        home, member = found
        item.name, item.section = member or home.rpartition(".")[2], IMPORT
        statement = f"from {home} import {member}" if member else f"import {home}"
        item.write = lambda: [
            made_up(statement + f" as {item.name}" * (item.name != (member or home)), item.span)
        ]
        return True

    def _built(self, item: Item, value: Any, name: str) -> None:
        """A constant that is not just data is made by a line of code, from parts that are."""
        recipe = self.memory.of(value, "recipe", lambda: _recipe(value))
        if recipe is None:
            raise _unsupported(value, name, item.span)
        template, parts = recipe
        item.needs = [self.item(part, f"{name}_{label}", item.span) for label, part in parts]

        def write() -> list[Line]:
            text = template.format(*[each.name for each in item.needs])
            return [made_up(f"{item.name} = {text}", item.span)]

        item.write = write

    # Functions

    def function_item(self, function: FunctionType, name: str, span: Span) -> Item:
        if id(function) not in self.items:
            definition = self.definition(function, span)
            own = function.__code__.co_name
            self.items[id(function)] = item = Item(own if own.isidentifier() else name, CODE, span)
            if "__class__" in function.__code__.co_freevars:
                message = f"{own} uses super(), so it is supported only as a method of its class"
                raise Error(message, span)
            self.definitions[item] = definition
            item.write = lambda: definition.lines(item.name)
            self.waiting.append(partial(self.follow, function, definition))
        return self.items[id(function)]

    def definition(self, function: FunctionType, span: Span | None) -> Definition:
        try:
            found = self.memory.of(function, "text", lambda: self.memory.sources.find(function))
        except Error as error:
            raise Error(error.message, span, error.hint) from None
        code = function.__code__
        text = "\n".join([line.text for line in found.lines])
        for node in ast.walk(ast.parse(text)):
            if problem := _problem(node, code.co_freevars):
                place = found.lines[node.lineno - 1].written  # type: ignore[attr-defined]
                raise Error(f"line {place.line} of {place.file} {problem[0]}", span, problem[1])
        definition = Definition(found)
        attributes = self.memory.of(function, "attributes", lambda: set(vars(function)))
        for node in definition.module.parents:
            if isinstance(node, ast.Attribute):
                self.words.add(definition.mangled(node.attr))
            elif isinstance(node, ast.Name):
                self.words.add(node.id)
            elif isinstance(node, ast.Constant) and isinstance(node.value, str):
                self.words.update(re.findall(r"\w+", node.value))
        if own := sorted(name for name in attributes if not name.startswith("__")):
            message = f"{code.co_name} has an attribute {own[0]}, which is not supported"
            raise Error(message, span or definition.span(definition.node))
        return definition

    def follow(self, function: FunctionType, definition: Definition) -> None:
        """Replaces each name in its body for something outside."""
        module = definition.module
        for name in definition.outside_names():
            node: ast.expr = name
            spelling, span = definition.mangled(name.id), definition.span(name)
            value = self._outside(function, spelling)
            while isinstance(value, ModuleType) and is_users(value):
                outer = module.parents[node]
                if not (isinstance(outer, ast.Attribute) and type(outer.ctx) is ast.Load):
                    message = f"the module {value.__name__} can be used only to name a part of it"
                    raise Error(message, span)
                node, spelling, span = outer, outer.attr, definition.span(outer)
                value = self.memory.of(value, spelling, partial(vars(value).get, spelling, _ABSENT))
            if value is _ABSENT:
                hint = "Define it before tml.compile is called."
                raise Error(f"{span.text} is not defined", span, hint)
            used = self.item(value, spelling, span)
            definition.replaced[node] = used.used(span.text, definition.variables)

    def _outside(self, function: FunctionType, name: str) -> object:
        def read() -> object:
            cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
            if (cell := dict(cells).get(name)) is None:
                built_in = function.__builtins__.get(name, _ABSENT)
                return function.__globals__.get(name, built_in)
            try:
                return cell.cell_contents
            except ValueError:
                return _ABSENT

        return self.memory.of(function, ("name", name), read)

    def defaults_of(self, function: FunctionType) -> dict[str, object]:
        def read() -> dict[str, object]:
            code, given = function.__code__, function.__defaults__ or ()
            names = code.co_varnames[: code.co_argcount]
            pairs = zip(names[::-1], given[::-1], strict=False)
            return {**dict(pairs), **(function.__kwdefaults__ or {})}

        return self.memory.of(function, "defaults", read)

    def set_defaults(
        self,
        function: FunctionType,
        definition: Definition,
        item: Item,
        among: Collection[str] = (),
    ) -> None:
        """They were worked out when it was defined, so their text may now mean something else."""
        values, written = self.defaults_of(function), definition.defaults()
        if values.keys() != {definition.mangled(each.arg) for each in written}:
            message = f"the defaults of {function.__name__} have been replaced"
            raise Error(message, definition.span(definition.node))
        for parameter, node in written.items():
            value = values[definition.mangled(parameter.arg)]
            is_code = function not in self.entries and is_constant(node)
            if is_code and _is_written(value, ast.literal_eval(node)):
                continue
            name = node.id if isinstance(node, ast.Name) else f"{parameter.arg}_default"
            definition.replaced[node] = self.item(value, name, definition.span(node)).used(
                "", among
            )
            item.needs.append(definition.replaced[node])


def made_up(text: str, span: Span) -> Line:
    """A line that the user did not write, which stands for what is at `span`."""
    return Line(text, Written(span.file, span.line, span.column - 1))


def _is_written(value: object, literal: object) -> bool:
    return (
        not Survey(value).others and type(value) is type(literal) and repr(value) == repr(literal)
    )


def _problem(node: ast.AST, outer: Collection[str]) -> tuple[str, str | None] | None:
    match node:
        case ast.AsyncFunctionDef():
            return "is async, which is not supported", None
        case ast.Assert() if sys.flags.optimize:
            return "has an assert, which this Python was told to leave out", "Run it without -O."
        case ast.Global(names) | ast.Nonlocal(names):
            for name in names:
                if isinstance(node, ast.Global) or name in outer:
                    hint = "Pass it as an argument, and return its new value."
                    return f"may assign {name}, a variable from outside the function", hint
    return None


def _recipe(value: Any) -> tuple[str, list[tuple[object, object]]] | None:
    """An expression for it, with `{}` for each of some parts. Those have labels for their names."""
    kind = type(value)
    if kind in (list, tuple):
        template = "[{}]" if kind is list else "({})"
        return template.format("{}, " * len(value)), list(enumerate(value))
    if kind is dict:
        pairs = [((f"key_{n}", k), (n, v)) for n, (k, v) in enumerate(value.items())]
        return "{{" + "{}: {}, " * len(value) + "}}", [part for pair in pairs for part in pair]
    arguments: dict[str, object]
    if kind in (Counter, OrderedDict):
        arguments = {"items": dict(value)}
    elif kind is defaultdict:
        arguments = {"factory": value.default_factory, "items": dict(value)}
    elif kind is frozenset:
        arguments = {"members": set(value)}
    elif kind is range:
        arguments = {"start": value.start, "stop": value.stop, "step": value.step}
    elif kind is timedelta:
        arguments = {name: getattr(value, name) for name in ("days", "seconds", "microseconds")}
    elif kind is complex:
        arguments = {"real": value.real, "imag": value.imag}
    elif kind is time and value.tzinfo is None and not value.fold:
        arguments = {n: getattr(value, n) for n in ("hour", "minute", "second", "microsecond")}
    elif kind is itemgetter:
        arguments = {f"key_{n}": key for n, key in enumerate(value.__reduce__()[1])}
    elif kind is partial and all(name.isidentifier() for name in value.keywords):
        slots = ["{}"] * (1 + len(value.args)) + [f"{name}={{}}" for name in value.keywords]
        given = [("function", value.func), *enumerate(value.args), *value.keywords.items()]
        return f"{{}}({', '.join(slots)})", [("class", kind), *given]
    elif kind is re.Pattern:
        flags = value.flags & ~int(re.UNICODE)
        return f"{{}}({{}}, {flags})", [("compile", re.compile), ("pattern", value.pattern)]
    else:
        return None
    return f"{{}}({', '.join(['{}'] * len(arguments))})", [("class", kind), *arguments.items()]


def _unsupported(value: object, name: str, span: Span) -> Error:
    if isinstance(value, ModuleType | FunctionType | type) or type(value).__name__ == "ufunc":
        home = home_of(value)
        what = home if isinstance(value, ModuleType) else f"{home}.{value.__name__}"  # type: ignore[attr-defined]
        return Error(f"{what} is not supported", span, _OUTSIDE)
    if type(value).__name__ == "builtin_function_or_method":
        home = getattr(value, "__module__", None) or ""
        name = getattr(value, "__qualname__", name)
        return Error(f"{f'{home}.' if home else ''}{name} is not supported", span, _OUTSIDE)
    hint = (
        "A function can use plain functions and classes, and data: numbers, text, dates, lists,"
        " dicts, sets, dataclasses and named tuples. Pass a data frame as an argument."
    )
    if hasattr(type(value), "cache_info"):
        hint = "A cache can give what an earlier call returned. Take its decorator off."
    kind = type(value).__name__
    return Error(f"{name} is an object of class {kind}, which is not supported", span, hint)
