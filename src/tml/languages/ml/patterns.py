"""The patterns that users write for a part of a result, such as `[?, _]`."""

from __future__ import annotations

from tml.core.scalars import scalar_type
from tml.core.shapes import Shape
from tml.errors import Error
from tml.languages.ml.syntax import tree
from tml.languages.ml.syntax.literals import decimal_of
from tml.machine.values import (
    CONS,
    HOLE,
    NIL,
    NONE,
    ROLLED,
    SOME,
    Node,
    constructor_tag,
    make_list,
    node,
    record_tag,
)
from tml.provenance.patterns import KEEP, Pattern
from tml.recursion import deep_recursion

_BUILT_IN = {
    ("list", "nil"): NIL,
    ("list", "::"): CONS,
    ("option", "NONE"): NONE,
    ("option", "SOME"): SOME,
    ("roll", "roll"): ROLLED,
}


def pattern_of(expression: tree.Expression, shape: Shape) -> Pattern:
    """The pattern that `expression` spells, for values of `shape`. Fields left out are holes."""
    with deep_recursion():
        return _pattern(expression, shape)


def _pattern(written: tree.Expression, shape: Shape) -> Pattern:
    found: Pattern = None
    match written:
        case tree.Hole():
            found = HOLE
        case tree.Keep():
            found = KEEP
        case tree.Constant(value=scalar) if scalar_type(scalar) is shape.scalar:
            found = scalar
        case tree.Constant(span, int() | float() as number) if shape.kind == "decimal":
            found = None if type(number) is bool or "x" in span.text else decimal_of(span)
        case tree.Apply(_, tree.Name(_, name), tree.Constant(_, str(text))) if (
            shape.scalar and name == shape.kind and not shape.scalar.is_text
        ):
            found = shape.scalar.parse(text) if shape.scalar.is_quoted else None
        case tree.List(items=items) if shape.kind == "list":
            found = make_list([_pattern(item, shape.item) for item in items])
        case tree.Record(fields=fields) if _fits({label for label, _ in fields}, shape):
            given = {label: _pattern(field, shape.fields[label]) for label, field in fields}
            found = node(record_tag(shape.labels), [given.get(each, HOLE) for each in shape.labels])
        case tree.Name(name=name):
            found = _constructed(name.rpartition(".")[2], None, shape)
        case tree.Apply(function=tree.Name(name=name), argument=inner):
            found = _constructed(name.rpartition(".")[2], inner, shape)
    if found is None:
        raise Error(
            f"expected a pattern for a value of type {shape.name}",
            written.span,
            "A pattern is literal data, with _ for a part to leave out and ? for a part to keep.",
        )
    return found


def _fits(labels: set[str], shape: Shape) -> bool:
    declared = set(shape.fields)
    return shape.kind == "record" and (labels == declared if shape.is_tuple else labels <= declared)


def _constructed(name: str, argument: tree.Expression | None, shape: Shape) -> Pattern | None:
    tag = _BUILT_IN.get((shape.kind, name))
    inner: Shape | None = shape.item
    if arm := shape.arm(name):
        tag, inner = constructor_tag(arm[0]), arm[1]
    if tag is None or bool(tag.size) != (argument is not None):
        return None
    if argument is None or inner is None:
        return node(tag)
    if tag is not CONS:
        return node(tag, [_pattern(argument, inner)])
    pair = _pattern(argument, Shape("record", fields={"1": inner, "2": shape}))
    return node(CONS, pair.children() if type(pair) is Node else [pair] * 2)
