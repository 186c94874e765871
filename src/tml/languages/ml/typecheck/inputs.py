"""Checks a top-level `val`, and finds the inputs in it: declared ones, and literal data."""

from __future__ import annotations

from tml.errors import Error
from tml.languages.ml.syntax import tree
from tml.languages.ml.syntax.walk import unannotated
from tml.languages.ml.typecheck import bindings, expressions
from tml.languages.ml.typecheck.builtins import INPUT
from tml.languages.ml.typecheck.context import Context
from tml.languages.ml.typecheck.environment import (
    ANONYMOUS,
    VALUE,
    CheckedInput,
    CheckedPattern,
    Definition,
    Environment,
    Symbol,
)
from tml.languages.ml.typecheck.types import (
    EXN,
    GENERIC,
    Applied,
    Arrow,
    Type,
    TypeConstructor,
    Variable,
)
from tml.languages.ml.typecheck.unify import datatypes, parts, variables

_EXAMPLE = 'For example: `val staff : {name: string, salary: int} list = input "staff.csv"`.'


def check_top_level_val(
    context: Context, definition: Definition, syntax: tree.Val
) -> list[CheckedInput]:
    """Sets the definition's `symbols`. Gives an input for each, or none if the `val` is code."""
    [(pattern, expression)] = syntax.bindings
    env = definition.environment
    if _declares_input(context, env, pattern, expression):
        return [_declared_input(context, definition, syntax)]
    val = bindings.check_val(context, env, syntax, definition.expected)
    definition.symbols = val.symbols
    checked = context.facts.patterns[pattern]
    if not val.symbols:  # it may be the program's result all the same
        definition.symbols = [Symbol(ANONYMOUS, val.type)]
        checked.symbols += definition.symbols
        return []
    is_code = syntax.bare or context.library or bool(definition.path)
    if is_code or val.kind != expressions.DATA or isinstance(unannotated(expression), tree.Hole):
        return []
    pieces: list[CheckedInput] = []
    if _split(checked, expression, pieces):
        return pieces
    context.literals[:] = [(expression, val.type)]
    del definition.uses[val.pattern_uses :]
    return []


def literal_inputs(context: Context) -> dict[tree.Expression, CheckedInput]:
    """The inputs that stand inside the code that has just been checked."""
    for literal, type_ in context.literals:
        for datatype in datatypes(type_):
            if datatype.level > 0 and datatype.item is None:
                message = (
                    f"labelled data is an input, and cannot have the local type {datatype.name}"
                )
                raise Error(message, literal.span, "Declare the datatype at the top level.")
    return {e: CheckedInput(Symbol("arg", type_), e.span, e) for e, type_ in context.literals}


def _split(pattern: CheckedPattern, literal: tree.Expression, pieces: list[CheckedInput]) -> bool:
    """Gives each variable its own part of `literal`, unless the pattern does more than that."""
    if pattern.test is not None or len(pattern.symbols) + bool(pattern.fields) > 1:
        return False
    pieces += [CheckedInput(symbol, literal.span, literal) for symbol in pattern.symbols]
    if not pattern.fields:
        return True
    record = unannotated(literal)
    if not isinstance(record, tree.Record):
        return False
    fields = dict(record.fields)
    return False not in [_split(part, fields[k], pieces) for k, part in pattern.fields.items()]


def _declares_input(
    context: Context, env: Environment, pattern: tree.Pattern, expression: tree.Expression
) -> bool:
    if context.slice_file and looks_like_input(pattern, expression):
        return True  # even after an input that is itself called `input`
    head = unannotated(expression)
    head = head.function if isinstance(head, tree.Apply) else head
    return _is_input(head) and env.find((VALUE, "input")) is INPUT


def looks_like_input(pattern: tree.Pattern, expression: tree.Expression) -> bool:
    return isinstance(pattern, tree.TypedPattern) and _is_input(expression)


def _is_input(expression: tree.Expression) -> bool:
    return isinstance(expression, tree.Name) and expression.name == "input"


def _declared_input(context: Context, definition: Definition, syntax: tree.Val) -> CheckedInput:
    [(pattern, expression)] = syntax.bindings
    call = unannotated(expression)
    if definition.path and not context.slice_file:
        raise Error("`input` cannot be used inside a structure", call.span, "Declare it before.")
    file = _file(context, call.argument) if isinstance(call, tree.Apply) else None
    context.assumed[call] = Variable(GENERIC)
    val = bindings.check_val(context, definition.environment, syntax)
    definition.symbols, type_ = val.symbols, val.type
    del context.assumed[call]
    checked = context.facts.patterns[pattern]
    if syntax.bare or len(checked.symbols) != 1 or checked.fields or checked.test is not None:
        raise Error("an `input` needs a `val` with one name", pattern.span, _EXAMPLE)
    [symbol] = definition.symbols
    unknowns = [v for v in variables(type_) if not (context.slice_file and v.fields is not None)]
    if any(each.rigid is None or file is not None for each in unknowns):
        raise Error(f"the input `{symbol.name}` needs its whole type", pattern.span, _EXAMPLE)
    if not context.slice_file and (unreadable := _unreadable(type_)):
        message = f"the type of the input `{symbol.name}` has {unreadable} in it"
        raise Error(message, pattern.span, "An input is data, such as a file can hold.")
    written = []
    while isinstance(pattern, tree.TypedPattern):
        written.append(pattern.type)
        pattern = pattern.pattern
    while isinstance(expression, tree.Typed):
        written.append(expression.type)
        expression = expression.expression
    return CheckedInput(symbol, syntax.span, None, written[0] if len(written) == 1 else None, file)


def _file(context: Context, argument: tree.Expression) -> tree.Constant:
    if context.slice_file:
        raise Error("a slice's program cannot name a file to read", argument.span)
    name = argument.value if isinstance(argument, tree.Constant) else None
    if not isinstance(argument, tree.Constant) or type(name) is not str or not name or "\0" in name:
        raise Error("`input` takes a file's name, in double quotes", argument.span, _EXAMPLE)
    return argument


def _unreadable(type_: Type) -> str | None:
    waiting = [type_]
    seen: set[TypeConstructor] = set()
    while waiting:
        for part in parts(waiting.pop()):
            if isinstance(part, Arrow):
                return "a function"
            if isinstance(part, Applied) and part.constructor not in seen:
                if part.constructor is EXN:
                    return "an exception"
                seen.add(part.constructor)
                waiting += [each for each in part.constructor.constructors.values() if each]
    return None
