"""Reads the dynamic values in a slice file: an input as it comes, and the result beside its own."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import repeat
from typing import Any

from tml.core.dynamic import WIDEST
from tml.core.language import Notation
from tml.core.scalars import only_member, scalar_type
from tml.data.dynamic import forms
from tml.data.dynamic.forms import LONGEST_TUPLE, NOTHING
from tml.errors import Error
from tml.machine.names import child_name, step_text
from tml.machine.values import (
    CONS,
    HOLE,
    MAPPING,
    NIL,
    NONE,
    OTHER,
    SET,
    Hole,
    Node,
    Tag,
    Value,
    list_items,
    node,
    ordered_tag,
)
from tml.provenance.patterns import KEEP, Pattern
from tml.slicefile import versions
from tml.slicefile.dynamic_forms import (
    brackets,
    key_identity,
    keys_of,
    marked_text,
    member_name,
    scalar_from,
)
from tml.slicefile.seals.summable import summed_cell
from tml.slicefile.strict_json import described
from tml.slicefile.value_reader import ByValue, Reader, UnexpectedJson
from tml.slicefile.value_text import DEEPEST

_OWN_VALUES = frozenset((str, bool, Hole))


def dynamic_input(obj: Any, version: int, may_sum: bool = False) -> Value:
    _check_version(version)
    reader = _AsItComes(version, may_sum)
    value = reader.whole(obj, None)
    for keyed in reader.keyed:
        _check_keys(keyed)
    return value


def dynamic_claim(
    claim: Any, result: Value, exact: bool, notation: Notation, version: int
) -> Pattern:
    """As `value_reader.claimed_part`."""
    _check_version(version)
    return _BesideResult(exact, notation, version).whole(claim, result)


def _check_version(version: int) -> None:
    if version < versions.DYNAMIC:
        raise Error(f"it has Python's values, which version {version} of the format lacks")


def _record(reader: Reader[Any], tag: Tag, cells: Sequence[Any], guides: Any, depth: int) -> Node:
    """`depth` is that of a dict's values."""
    depth += brackets(tag, "")[2] - 1
    parts: list[Value] = []
    try:
        for cell, guide in zip(cells, guides, strict=False):
            parts.append(reader.part(cell, guide, depth))
    except UnexpectedJson as error:
        raise error.under(step_text(child_name(tag, len(parts), True))) from None
    return node(tag, parts)


class _AsItComes(Reader[None]):
    def __init__(self, version: int, may_sum: bool) -> None:
        super().__init__(version)
        self._may_sum = may_sum
        self.keyed: list[Node] = []  # sets and mappings, whose keys may be in later parts
        self._tags: dict[tuple[str, ...], Tag] = {}  # of dicts, by their members' names
        self._shared: dict[Any, Value] = {}

    def read(self, obj: Any, guide: None, depth: int) -> Value:
        if type(obj) is list:
            return self.items(obj, repeat(None), depth, [])
        if type(obj) is not dict:
            return NOTHING if obj is None else scalar_from(obj)
        if tag := self._tags.get(tuple(obj)) or self._dict_tag(obj):
            cells = list(obj.values())
            if depth < DEEPEST and _OWN_VALUES.issuperset(map(type, cells)):
                return node(tag, list(map(self._shared.setdefault, cells, cells)))
            return _record(self, tag, cells, repeat(None), depth)
        if len(obj) > 1:
            return None
        [(mark, inner)] = obj.items()
        if mark == "$tuple" and type(inner) is list and len(inner) <= LONGEST_TUPLE:
            return _record(self, forms.tuple_tag(len(inner)), inner, repeat(None), depth)
        if mark == "$summed" and self._may_sum:
            return summed_cell(inner)
        if mark == "$class":
            return self._instance(inner, depth)
        if mark in ("$set", "$mapping") and (inner is HOLE or type(inner) is list):
            if type(inner) is list:
                inner = (_Pairs(self) if mark == "$mapping" else self).items(
                    inner, repeat(None), depth + 1, []
                )
            self.keyed.append(node(SET if mark == "$set" else MAPPING, [inner]))
            return self.keyed[-1]
        return scalar_from(obj)

    def _dict_tag(self, obj: dict[str, Any]) -> Tag | None:
        if (keys := keys_of(tuple(obj))) is None:
            return None
        if len(keys) > WIDEST:
            raise UnexpectedJson(f"expected a $mapping for a dict of over {WIDEST} keys")
        tag = self._tags[tuple(obj)] = ordered_tag(keys, "dict")
        return tag

    def _instance(self, inner: Any, depth: int) -> Value:
        match inner:
            case [str(name), dict(fields)] if name not in ("dict", "tuple"):
                if len(fields) <= LONGEST_TUPLE and all(map(str.isidentifier, [name, *fields])):
                    tag = ordered_tag(tuple(fields), name)
                    return _record(self, tag, list(fields.values()), repeat(None), depth)
        return None

    def refusal(self, obj: Any, guide: None) -> str:
        return f"expected a value as tml writes it, but found {described(obj)}"


class _Pairs(Reader[Any]):
    """Reads the entries of a mapping, whose keys and values `outer` reads."""

    def __init__(self, outer: Reader[Any]) -> None:
        self._outer = outer

    def part(self, obj: Any, guide: Any, depth: int) -> Value:
        outer = self._outer
        if obj is HOLE or guide is HOLE:
            return outer.part(obj, guide, depth)
        if type(obj) is not list or len(obj) != 2:
            raise UnexpectedJson(f"expected a key and a value, but found {described(obj)}")
        guides = [None, None] if guide is None else guide.children()
        parts = [outer.part(*each, depth + 1) for each in zip(obj, guides, strict=True)]
        return forms.make_pair(parts)


def _check_keys(keyed: Node) -> None:
    items, is_whole = list_items(keyed.first)
    keys = items if keyed.tag is SET else [pair if pair is HOLE else pair.first for pair in items]
    if keyed.tag is MAPPING and is_whole and forms.fit_a_record(keys):
        raise UnexpectedJson("expected an object, and not a $mapping, for a few keys of text")
    try:
        distinct = set(map(key_identity, keys))
    except TypeError:
        raise UnexpectedJson(f"a {keyed.tag.name} holds what cannot be a key") from None
    if len(distinct) < len(keys):
        raise UnexpectedJson(f"a {keyed.tag.name} holds a key twice")


class _BesideResult(ByValue):
    def read(self, obj: Any, guide: Value, depth: int) -> Pattern:
        if type(guide) is not Node:
            if marked := marked_text(guide):
                return KEEP if only_member(obj, marked[0]) == marked[1] else None
            found = scalar_from(obj)
            is_same = type(found) is type(guide) and scalar_type(guide).is_same(found, guide)
            return KEEP if is_same else None
        tag = guide.tag
        if tag.is_ordered:
            cells = _cells(obj, tag)
            return None if cells is None else _record(self, tag, cells, guide.children(), depth)
        if tag is CONS or tag is NIL or tag is NONE:
            return super().read(obj, guide, depth)
        inner = only_member(obj, tag.name)
        if inner is None:
            return None
        if tag is OTHER or inner is HOLE or guide.first is HOLE:
            return node(tag, [self.part(inner, guide.first, 0)])
        if type(inner) is not list:
            return None
        reader = _Pairs(self) if tag is MAPPING else self
        return node(tag, [self.same_list(inner, guide.first, depth + 1, reader)])


def _cells(obj: Any, tag: Tag) -> list[Any] | None:
    """The fields of `obj`, if it spells a record that has this tag."""
    if tag.is_tuple:
        items = only_member(obj, "$tuple")
        return items if type(items) is list and len(items) == tag.size else None
    if tag.name != "dict":
        inner = only_member(obj, "$class")
        obj = inner[1] if type(inner) is list and len(inner) == 2 and inner[0] == tag.name else None
    is_alike = type(obj) is dict and list(obj) == list(map(member_name, tag.labels))
    return list(obj.values()) if is_alike else None
