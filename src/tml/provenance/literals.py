"""A program's inline inputs, as values."""

from __future__ import annotations

from tml.core import constructors, terms
from tml.core.inputs import Input
from tml.core.terms import Term
from tml.machine import values
from tml.machine.values import HOLE, Value, constructor_tag, node, record_tag
from tml.provenance.paths import tail_path
from tml.recursion import deep_recursion


def literal_input(declared: Input) -> tuple[Value, dict[str, str] | None]:
    """The value of an inline input; and its labels by path, if it has any."""
    assert declared.literal is not None
    if declared.shape.is_dynamic:  # a constant that holds the data as a Python object
        from tml.data.dynamic.objects import from_python

        assert isinstance(declared.literal, terms.Const)
        return from_python(declared.literal.value, declared.name, False), None
    wanted = {label.part: label.name for label in declared.labels}
    labels: dict[str, str] = {}

    def value(term: Term, path: str, start: int = 0) -> Value:
        if term in wanted:
            labels[tail_path(path, start)] = wanted[term]
        match term:
            case terms.Const(scalar):
                return scalar
            case terms.Con(constructors.CONS, (item, rest)):
                head = value(item, f"{path}[{start}]" if wanted else "")
                return node(values.CONS, [head, value(rest, path, start + 1)])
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
