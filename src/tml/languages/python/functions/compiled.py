"""The program that a function is: a script that declares its parameters, and calls it."""

from __future__ import annotations

import ast
import functools
import inspect
import os
import re
import sys
import typing
from collections.abc import Iterator, Mapping, Sequence
from types import FunctionType
from typing import Any

from tml.core.inputs import Input
from tml.core.shapes import DYNAMIC, Shape
from tml.core.terms import Const, Variable
from tml.data.dynamic.objects import field_names
from tml.data.reading.frames import frame_of
from tml.errors import Error, Span
from tml.languages.python.annotations import field_annotations, resolved
from tml.languages.python.functions.classes import ClassGathering, is_generated
from tml.languages.python.functions.definitions import Definition
from tml.languages.python.functions.gathering import Memory, made_up
from tml.languages.python.functions.items import CODE, INPUT, Item, give_names, in_order
from tml.languages.python.functions.libraries import is_users
from tml.languages.python.functions.sharing import place_that_tells
from tml.languages.python.functions.sources import Line, source_of
from tml.languages.python.functions.values import ObjectShape, Survey
from tml.languages.python.language import PythonProgram
from tml.languages.python.options import Options
from tml.languages.python.scopes import Module, arguments_of
from tml.languages.python.script import Script
from tml.languages.python.typed_reading import TypedShape, typed_shape
from tml.provenance.load_inputs import check_names

_INSTEAD = "Compile a function that calls it, such as `lambda staff: {}`."


def compile_function(function: object) -> FunctionProgram:
    try:
        return FunctionProgram(_plain(function), Memory(), ())
    except RecursionError:
        raise Error("this function, or what it uses, is nested too deeply") from None


def _plain(function: Any) -> FunctionType:
    hint = None
    if isinstance(function, FunctionType) and is_users(function):
        return function
    if isinstance(function, str | os.PathLike):
        what, hint = "text or a path", "tml.load takes the path of a script."
    elif inspect.ismethod(function):
        what = "a bound method"
        hint = f"Compile {function.__qualname__}, and give the object as its first input."
    elif isinstance(function, functools.partial):
        what, hint = "a partial", "Compile its function, and give the arguments as inputs."
    elif hasattr(type(function), "cache_info"):
        what, hint = "a cache", f"Compile {function.__name__}.__wrapped__."
    elif isinstance(function, type) or inspect.isroutine(function):
        what = f"the {'class' if isinstance(function, type) else 'library function'}"
        what, hint = f"{what} {function.__name__}", _INSTEAD.format(f"{function.__name__}(staff)")
    else:
        what = f"an object of class {type(function).__name__}"
    raise Error(f"expected a function made by def or lambda, not {what}", hint=hint)


class FunctionProgram(PythonProgram):
    """`classes` are those of its arguments' objects, beyond the ones that its code names."""

    def __init__(self, function: FunctionType, memory: Memory, classes: Sequence[type]) -> None:
        self._function = function
        self._gathering = gathering = ClassGathering(memory)
        self._annotations: dict[str, Any] = {}
        self._required: dict[str, Span] = {}
        self._fitted: dict[tuple[type, ...], FunctionProgram] = {}
        result = self._call(classes)
        items = [*gathering.items.values(), result]
        give_names(items)
        module = Module("__main__", source_of(_lines(items), result.span.file))
        inputs = {each.name: self._input(each, module) for each in items if each.section == INPUT}
        options = Options(
            folder=os.getcwd(),
            result=result.name,
            result_shape=ObjectShape(gathering.classes),
            declares_inputs=True,
        )
        script = Script(module, options, inputs)
        for file in script.files.read.values():
            if file.name in inputs:
                message = f"{file.path} and the variable {file.name} would be the same input"
                raise Error(message, file.span, "Rename one of them.")
        if "argv" in script.compilation.inputs:
            message = "sys.argv is not supported in a compiled function"
            raise Error(message, result.span, "Pass what it needs as an argument.")
        super().__init__(script, sorted({each.file for each in module.parsed.source.written}))
        self._surveys = {item.name: each.survey for item, each in gathering.constants.items()}
        self._check_objects(self._surveys)

    def _call(self, classes: Sequence[type]) -> Item:
        """Gathers the function and its parameters. Gives the script's last line."""
        gathering, function = self._gathering, self._function
        gathering.entries = _wrapped(function)
        signed = gathering.entries[-1]  # whose parameters are the inputs
        own = gathering.definition(signed, None)
        span = own.span(own.node)
        callee = gathering.function_item(function, "function", span)
        if function.__code__.co_flags & inspect.CO_GENERATOR:
            hint = _INSTEAD.format(f"list({function.__name__}(staff))")
            raise Error(f"{function.__name__} is a generator, so it has no result", span, hint)
        if many := own.node.args.vararg or own.node.args.kwarg:
            message = f"each parameter is an input, so {many.arg} cannot stand for several"
            raise Error(message, own.span(many), "Give each a name, or take a list or a dict.")
        arguments = self._arguments(signed, own)
        for kind in classes:
            gathering.class_item(kind, span)
        if signed is not function:
            gathering.item(function, "function", span)
        gathering.finish()
        # If only the last line calls it, every argument is passed.
        gathering.definitions[callee].has_defaults = callee in gathering.called
        result = Item("result", CODE, span)
        named = {each.arg for each in own.node.args.kwonlyargs}

        def write() -> list[Line]:
            given = [f"{n}=" * (n in named) + each.name for n, each in arguments.items()]
            return [made_up(f"{result.name} = {callee.name}({', '.join(given)})", span)]

        result.write = write
        return result

    def _arguments(self, function: FunctionType, definition: Definition) -> dict[str, Item]:
        gathering, found = self._gathering, {}
        defaults = gathering.defaults_of(function)
        annotations = gathering.memory.of(function, "annotations", lambda: _annotations(function))
        for parameter in arguments_of(definition.node.args):
            name, span = parameter.arg, definition.span(parameter)
            constant = gathering.constant(defaults[name], name, span) if name in defaults else None
            if name in defaults and constant is None:  # such as a function, which no input can be
                found[name] = gathering.item(defaults[name], name, span)
                continue
            found[name] = gathering.input(("parameter", name), name, span, constant, "a parameter")
            if constant is None:
                self._required[name] = span
            self._annotations[name] = annotations.get(name)
            if getattr(annotations.get(name), "__name__", "") in ("DataFrame", "Table"):
                _refuse_frame(annotations[name], name, span)
            for kind in _classes_in(annotations.get(name)):
                gathering.class_item(kind, span)
        return found

    def _input(self, item: Item, module: Module) -> Input:
        span = module.parsed.span(module.parents[module.scope.sites[item.name][0]].value)  # type: ignore[attr-defined]
        assert span is not None
        shape: Shape = typed_shape(self._annotations.get(item.name)) if item.fixed else DYNAMIC
        constant = self._gathering.constants.get(item)
        literal = constant and Const(constant.data, span)  # type: ignore[arg-type]
        return Input(item.name, Variable(item.name), shape, span, literal)

    # Arguments

    def fitted_to(self, inputs: Mapping[str, object]) -> FunctionProgram:
        """This program, knowing how the objects in `inputs` compare, print and so on."""
        check_names(inputs, self.script.inputs)
        surveys = {name: Survey(given) for name, given in inputs.items()}
        fitted = self._with(self._unknown(surveys))
        fitted._check(inputs, surveys)
        for name, parameter in self._required.items():
            if name not in inputs:
                hint = f"Give it as the argument {name}=..."
                raise Error(f"the input {name} has no data", parameter, hint)
        return fitted

    def with_classes_of(self, other: Script) -> FunctionProgram:
        """They are the reader's own: those met in earlier runs, or else the function's globals."""
        met = {kind.__name__: kind for classes in self._fitted for kind in classes}
        own = {**self._gathering.entries[-1].__globals__, **met}
        found = [
            own.get(node.name)
            for node in other.module.parsed.tree.body
            if isinstance(node, ast.ClassDef) and node.name not in self.script.module.scope.sites
        ]
        return self._with([kind for kind in found if isinstance(kind, type) and field_names(kind)])

    def _with(self, classes: list[type]) -> FunctionProgram:
        new = tuple(sorted(set(classes), key=lambda kind: kind.__name__))
        if new and new not in self._fitted:
            self._fitted[new] = FunctionProgram(self._function, self._gathering.memory, new)
        return self._fitted[new] if new else self

    def admit(self, inputs: Mapping[str, object]) -> None:
        """Refuses `inputs` unless this very program treats them as CPython would."""
        surveys = {name: Survey(given) for name, given in inputs.items()}
        for kind in self._unknown(surveys):
            message = f"the run had no object of this class {kind.__name__}"
            raise Error(message, hint="Trace the program on the new data.")
        self._check(inputs, surveys)

    def _unknown(self, surveys: Mapping[str, Survey]) -> list[type]:
        found = [kind for survey in surveys.values() for kind in survey.classes]
        return [kind for kind in found if kind not in self._gathering.classes]

    def _check(self, inputs: Mapping[str, object], given: Mapping[str, Survey]) -> None:
        surveys = {**self._surveys, **given}
        self._check_objects(surveys)
        for one in self.script.inputs:
            data = inputs.get(one.name)
            is_table = isinstance(data, str | os.PathLike) or frame_of(data)
            if is_table and isinstance(one.shape, TypedShape):
                _check_readable(one.name, self._annotations[one.name])
        kinds = {kind.__name__ for survey in surveys.values() for kind in survey.others}
        if kinds or re.search("[Dd]ecimal", self.script.module.parsed.source.text):
            _check_decimal_context()

    def _check_objects(self, surveys: Mapping[str, Survey]) -> None:
        words = self._gathering.words
        sees_all = not words.isdisjoint(["vars", "__dict__", "getattr", "hasattr"])
        for name, survey in surveys.items():
            for kind, extra in survey.classes.items():
                for attribute in sorted(extra if sees_all else extra & words):
                    message = f"input {name}: {attribute} is not a field of {kind.__name__}"
                    raise Error(message, hint="An input has only its objects' fields. Declare it.")
        module = self.script.module
        if (shared := _shared(surveys)) and (place := place_that_tells(module)):
            message = f"{shared}, and this may change it or tell it from a copy"
            raise Error(message, module.parsed.span(place), "Give each place a copy of its own.")


def _shared(surveys: Mapping[str, Survey]) -> str | None:
    earlier: dict[str, Survey] = {}
    for name, survey in surveys.items():
        if survey.shared is not None:
            return f"one {type(survey.shared).__name__} occurs twice in the input {name}"
        for other, known in earlier.items():
            for key in known.changeable.keys() & survey.changeable.keys():
                kind = type(known.changeable[key]).__name__
                return f"one {kind} is in both the inputs {other} and {name}"
        earlier[name] = survey
    return None


def _wrapped(function: FunctionType) -> list[FunctionType]:
    """A wrapper that takes `*args` has the parameters of what it says that it wraps."""
    found = [function]
    while found[-1].__code__.co_flags & (inspect.CO_VARARGS | inspect.CO_VARKEYWORDS):
        inner = vars(found[-1]).get("__wrapped__")
        if not isinstance(inner, FunctionType) or inner in found:
            break
        found.append(inner)
    return found


def _refuse_frame(annotation: type, name: str, span: Span) -> None:
    if not is_users(annotation):
        hint = f"Write `for row in {name}`, and annotate it as a list. You can still pass a frame."
        raise Error("a data frame arrives as a list of its rows, with no methods", span, hint)


def _annotations(function: FunctionType) -> dict[str, Any]:
    return {n: resolved(each, function.__globals__) for n, each in function.__annotations__.items()}


def _classes_in(annotation: Any, within: tuple[type, ...] = ()) -> Iterator[type]:
    """Its dataclasses and named tuples, and those of their fields."""
    parts: Any = typing.get_args(annotation)
    if isinstance(annotation, type) and annotation not in within:
        names = field_names(annotation)
        if names is not None and is_users(annotation):
            yield annotation
        fields = field_annotations(annotation)
        is_dict = typing.is_typeddict(annotation)
        parts = [each for name, each in fields.items() if is_dict or name in (names or ())]
        within += (annotation,)
    for part in parts:
        yield from _classes_in(part, within)


def _check_readable(name: str, annotation: Any) -> None:
    for kind in _classes_in(annotation):
        is_own = not issubclass(kind, tuple) and not is_generated(kind.__init__)
        if is_own or hasattr(kind, "__post_init__"):
            raise Error(
                f"input {name}: reading a table would skip {kind.__name__}'s constructor",
                hint=f"Make the objects yourself, and pass a list of them as {name}.",
            )


def _check_decimal_context() -> None:
    if (decimal := sys.modules.get("decimal")) is None:
        return
    context = decimal.getcontext()
    traps = {signal.__name__ for signal, is_set in context.traps.items() if is_set}
    usual = 28, "ROUND_HALF_EVEN", {"DivisionByZero", "InvalidOperation", "Overflow"}
    if (context.prec, context.rounding, traps) != usual:
        hint = "Use the default context, and give quantize its rounding."
        raise Error("the decimal context has been changed, and tml would not follow it", hint=hint)


def _lines(items: list[Item]) -> list[Line]:
    lines: list[Line] = []
    section = None
    for item in in_order(items):
        if own := item.write():
            if lines and (item.section != section or len(own) > 1 or item is items[-1]):
                lines.append(own[0]._replace(text=""))
            lines += own
            section = item.section
    return lines
