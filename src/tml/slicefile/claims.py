"""Holds the result that a file claims against the one that its program gives."""

from __future__ import annotations

from typing import Any

from tml.core.language import Notation
from tml.machine.values import (
    CLOSURE,
    CONS,
    HOLE,
    NIL,
    NONE,
    RECORD,
    ROLLED,
    SOME,
    Node,
    Value,
    make_list,
    node,
)
from tml.provenance.patterns import KEEP, Pattern, same_scalar
from tml.slicefile.forms import (
    Misfit,
    PartReader,
    described,
    integer_of,
    is_form,
    real_of,
    split_list,
    unwrapped,
)
from tml.slicefile.value_text import DEEPEST
from tml.text import counted


def claimed_part(claim: Any, result: Value, exact: bool, notation: Notation) -> Pattern:
    """The part of `result` that `claim` states. If `exact`, that must be all. Raises `Misfit`.

    The work follows the size of the claim, however large the result is.
    """
    return _Checker(exact, notation).whole(claim, result)


class _Checker(PartReader[Value]):
    def __init__(self, exact: bool, notation: Notation) -> None:
        super().__init__()
        self._exact = exact
        self._notation = notation

    def part(self, obj: Any, guide: Value, depth: int) -> Pattern:
        if obj is HOLE and (guide is HOLE or not self._exact):
            return HOLE
        if obj is HOLE or guide is HOLE:
            raise self._differs(obj, guide)
        if depth == DEEPEST:
            return self.reference(obj, guide)
        if type(guide) is Node:
            return self._structure(obj, guide, depth + 1)
        kind = type(guide)
        found: Value
        if kind is int or kind is float:
            found = integer_of(obj) if kind is int else real_of(obj)
        else:
            found = obj if type(obj) is (bool if kind is bool else str) else None
        if not same_scalar(found, guide):
            raise self._differs(obj, guide)
        return KEEP

    def _structure(self, obj: Any, value: Node, depth: int) -> Pattern:
        tag = value.tag
        if tag is CONS or tag is NIL:
            if type(obj) is list:
                return self._list(obj, value, depth)
        elif tag is ROLLED or (tag is SOME and obj is not None):
            inner = unwrapped(obj, "$some" if tag is SOME else "$roll")
            return node(tag, [self.part(inner, value.first, depth)])
        elif tag is NONE or tag is SOME:
            if obj is None and tag is NONE:
                return KEEP
        elif tag.kind == CLOSURE:
            if is_form(obj, "$fn") and obj["$fn"] is True:
                return KEEP
        elif tag.is_tuple:
            if type(obj) is list and len(obj) == tag.size:
                return self._fields(dict(zip(tag.labels, obj, strict=True)), value, depth)
        elif tag.kind == RECORD:
            if type(obj) is dict and obj.keys() == set(tag.labels):
                return self._fields(obj, value, depth)
        elif not tag.size:
            if type(obj) is str and obj == tag.name:
                return KEEP
        elif is_form(obj, tag.name):
            return self._fields(obj, value, depth)
        raise self._differs(obj, value)

    def _fields(self, obj: dict[str, Any], value: Node, depth: int) -> Pattern:
        labels = value.tag.labels or (value.tag.name,) * value.tag.size
        parts = []
        for label, child in zip(labels, value.children(), strict=True):
            try:
                parts.append(self.part(obj[label], child, depth))
            except Misfit as misfit:
                raise misfit.under(f".{label}") from None
        return node(value.tag, parts)

    def _list(self, obj: list[Any], rest: Value, depth: int) -> Pattern:
        rows, whole = split_list(obj)
        items: list[Pattern] = []
        for row in rows:
            if rest is HOLE or rest.tag is NIL:
                break
            try:
                items.append(self.part(row, rest.first, depth))
            except Misfit as misfit:
                raise misfit.under(f"[{len(items)}]") from None
            rest = rest.second
        ends = rest is not HOLE and rest.tag is NIL
        if len(items) < len(rows) or (not ends if whole else self._exact and rest is not HOLE):
            claimed = f"{'exactly' if whole else 'at least'} {counted(len(rows), 'element')}"
            given = f"exactly {len(items):,}" if ends else "more"
            given = f"{len(items):,} and then a hidden tail" if rest is HOLE else given
            raise Misfit(f"the file claims {claimed}, but its program gives {given}")
        return make_list(items, None if whole else HOLE)

    def _differs(self, obj: Any, value: Value) -> Misfit:
        given = "nothing, as it needs something hidden"
        if value is not HOLE:
            given = self._notation.text(value, budget=80)
        return Misfit(f"the file claims {described(obj)}, but its program gives {given}")
