"""Literal data as values: a program's inline inputs, and the patterns that users write."""

from __future__ import annotations

from tml.core import terms
from tml.core.terms import Term
from tml.core.unit import Input
from tml.errors import Error, Source
from tml.limits import deep_recursion
from tml.machine import values
from tml.machine.values import HOLE, Value, constructor_tag, make_list, node, record_tag
from tml.provenance.paths import list_step
from tml.provenance.patterns import KEEP, Pattern
from tml.syntax import tree
from tml.typecheck import types
from tml.typecheck.patterns import scalar_type
from tml.typecheck.types import Type


def literal_input(declared: Input) -> tuple[Value, dict[str, str] | None]:
    """The value of an inline input; and its labels by path, if it has any."""
    assert declared.literal is not None
    wanted = {label.part: label.name for label in declared.labels}
    labels: dict[str, str] = {}

    def value(term: Term, path: str) -> Value:
        if term in wanted:
            labels[path] = wanted[term]
        match term:
            case terms.Const(scalar):
                return scalar
            case terms.Con(types.CONS, (item, rest)):
                head = value(item, list_step(path, 0) if wanted else "")
                tail = value(rest, list_step(path, 1, tail=True) if wanted else "")
                return node(values.CONS, [head, tail])
            case terms.Con(constructor, fields):
                inner = [value(field, f"{path}.{constructor.name}") for field in fields]
                return node(constructor_tag(constructor), inner)
            case terms.Record(names, fields):
                tag, named = record_tag(names), dict(zip(names, fields, strict=True))
                return node(tag, [value(named[name], f"{path}.{name}") for name in tag.labels])
            case terms.Roll(rolled):
                return node(values.ROLLED, [value(rolled, f"{path}.roll")])
        return HOLE

    with deep_recursion():
        return value(declared.literal, declared.name), labels if wanted else None


def parse_pattern(text: str, type_: Type) -> Pattern:
    from tml.syntax.parser import parse_expression

    if not isinstance(text, str):
        raise Error(f"a pattern is a string such as '[?, _]', not {type(text).__name__}")
    return pattern_of(parse_expression(Source("pattern", text), holes=True, keeps=True), type_)


def pattern_of(expression: tree.Expression, type_: Type) -> Pattern:
    """The pattern that `expression` spells, for values of `type_`. Fields left out are holes."""
    with deep_recursion():
        return _pattern(expression, type_)


def _pattern(written: tree.Expression, type_: Type) -> Pattern:
    match written, types.resolve(type_):
        case tree.Hole(), _:
            return HOLE
        case tree.Keep(), _:
            return KEEP
        case tree.Constant(value=scalar), types.Applied(named) if (
            scalar_type(scalar).constructor is named
        ):
            return scalar
        case tree.List(items=items), types.Applied(types.LIST, (item_type,)):
            return make_list([_pattern(item, item_type) for item in items])
        case tree.Record(fields=fields), types.RecordType(declared) if _fits(fields, declared):
            given = {label: _pattern(field, declared[label]) for label, field in fields}
            tag = record_tag(list(declared))
            return node(tag, [given.get(label, HOLE) for label in tag.labels])
        case tree.Apply(function=tree.Name(name="roll"), argument=inner), types.Mu() as recursive:
            return node(values.ROLLED, [_pattern(inner, types.unrolled(recursive))])
        case tree.Name(name=name), types.Applied() as datatype if constructor := _constructor_of(
            datatype, name, takes_argument=False
        ):
            return node(constructor_tag(constructor))
        case tree.Apply(
            function=tree.Name(name=name), argument=inner
        ), types.Applied() as datatype if constructor := _constructor_of(
            datatype, name, takes_argument=True
        ):
            argument = _pattern(inner, types.argument_type(datatype, constructor) or datatype)
            if constructor.arity == 1:
                return node(constructor_tag(constructor), [argument])
            pair = argument.children() if type(argument) is values.Node else [argument] * 2
            return node(values.CONS, pair)
    from tml.typecheck.show import type_text

    raise Error(
        f"expected a pattern for a value of type {type_text(type_)}",
        written.span,
        "A pattern is literal data, with _ for a part to leave out and ? for a part to keep.",
    )


def _fits(fields: list[tuple[str, tree.Expression]], declared: dict[str, Type]) -> bool:
    labels = {label for label, _ in fields}
    is_tuple = record_tag(list(declared)).is_tuple
    return labels == set(declared) if is_tuple else labels <= set(declared)


def _constructor_of(
    datatype: types.Applied, name: str, takes_argument: bool
) -> types.Constructor | None:
    for constructor in datatype.constructor.constructors:
        if (
            constructor.name == name.rpartition(".")[2]
            and bool(constructor.arity) == takes_argument
        ):
            return constructor
    return None
