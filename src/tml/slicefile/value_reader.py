"""Reads the values in a slice file, which `value_text` writes. Each value has one spelling.

An input is read by its declared type. The result is read beside the one that the program gives,
which also checks it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import repeat
from operator import itemgetter
from types import NoneType
from typing import Any, Generic, TypeVar

from tml import progress
from tml.core.language import Notation
from tml.core.opaque import NUMBERS
from tml.core.scalars import ScalarType, only_member, scalar_type
from tml.core.shapes import Shape
from tml.data.reading.cells import NOTHING
from tml.data.rest import REST
from tml.errors import Error
from tml.machine import values
from tml.machine.values import CONS, HOLE, NIL, NONE, ROLLED, SOME, Hole, Node, Tag, Value, node
from tml.machine.walks import skip
from tml.provenance.patterns import KEEP, Pattern
from tml.slicefile import versions
from tml.slicefile.seals.summable import summed_cell
from tml.slicefile.strict_json import described
from tml.slicefile.value_text import DEEPEST, ROWS_AT_ONCE
from tml.text import counted

_WORTH_SPLITTING = 16  # rows
_Guide = TypeVar("_Guide")  # says what to expect: a shape, or the value itself


class UnexpectedJson(Exception):
    """JSON that spells no fitting value. Each level that it passes adds its step of the path."""

    def __init__(self, problem: str) -> None:
        self.problem = problem
        self._steps: list[str] = []

    def under(self, step: str) -> UnexpectedJson:
        self._steps.append(step)
        return self

    def path(self, root: str) -> str:
        return root + "".join(reversed(self._steps))


def typed_value(obj: Any, shape: Shape, version: int, may_sum: bool = False) -> Value:
    """With `may_sum`, its numbers may be opaque."""
    return _ByShape(version, may_sum).whole(obj, shape)


def claimed_part(
    claim: Any, result: Value, exact: bool, notation: Notation, version: int
) -> Pattern:
    """The part of `result` that `claim` states. If `exact`, that must be all.

    The work follows the size of the claim, however large the result is.
    """
    return ByValue(exact, notation, version).whole(claim, result)


class Reader(Generic[_Guide]):
    """Recurses, but only to DEEPEST: there the value goes on in a `$part` of its own."""

    exact = False  # whether a hole may stand only where the guide has one
    follow: Callable[[int, _Guide], Value]

    def __init__(self, version: int) -> None:
        self._too_new = {name for name, since in versions.SINCE.items() if since > version}
        self._version = version

    def scalar(self, obj: Any, scalar: ScalarType) -> Value:
        value = scalar.from_json(obj)
        if scalar.name in self._too_new and value is not None:
            raise Error(
                f"it has a {scalar.name}, which version {self._version} of the format lacks"
            )
        return value

    def read(self, obj: Any, guide: _Guide, depth: int) -> Value:
        """None if `obj` does not fit. `depth` is that of its children."""
        raise NotImplementedError

    def refusal(self, obj: Any, guide: _Guide) -> str:
        raise NotImplementedError

    def part(self, obj: Any, guide: _Guide, depth: int) -> Value:
        if obj is HOLE or guide is HOLE:
            value = HOLE if obj is guide or (obj is HOLE and not self.exact) else None
        elif depth < DEEPEST:
            value = self.read(obj, guide, depth + 1)
        elif type(number := only_member(obj, "$part")) is int:
            value = self.follow(number, guide)
        else:
            found = described(obj)
            raise UnexpectedJson(f"expected a $part at {DEEPEST} levels deep, but found {found}")
        if value is None:
            raise UnexpectedJson(self.refusal(obj, guide))
        return value

    def wrapped(self, obj: Any, tag: Tag, guide: _Guide, depth: int) -> Value:
        """A SOME or a roll. Its `$some` or `$roll` is written only where it is needed."""
        key = "$some" if tag is SOME else "$roll"
        if _has_only(obj, key):
            obj = obj[key]
            if not (obj is HOLE or _has_only(obj, key) or (obj is None and tag is SOME)):
                raise UnexpectedJson(f"expected {described(obj)} without {key} around it")
        return node(tag, (self.part(obj, guide, depth),))

    def fields(self, obj: Any, tag: Tag, guides: dict[str, _Guide], depth: int) -> Value:
        """A record, a tuple, or a constructor, whose one field goes by its own name."""
        if tag.is_tuple:
            if type(obj) is not list or len(obj) != tag.size:
                return None
            obj = dict(zip(tag.labels, obj, strict=True))
        elif type(obj) is not dict or obj.keys() != guides.keys():
            return None
        parts = {}
        exact = self.exact
        try:
            for label, guide in guides.items():
                cell = obj[label]
                parts[label] = cell if cell is HOLE and not exact else self.part(cell, guide, depth)
        except UnexpectedJson as error:
            raise error.under(f".{label}") from None
        return node(tag, [parts[label] for label in tag.labels or guides])

    def items(
        self, obj: list[Any], guides: Iterable[_Guide], depth: int, items: list[Value]
    ) -> Value:
        """A list, cut short if `guides` run out. Its first `items` have been read already."""
        whole = not obj or obj[-1] is not REST
        if not whole and len(obj) == 1:
            raise UnexpectedJson("expected a hole for a list of which nothing is shown")
        rows = obj if whole else obj[:-1]
        try:
            for row, guide in zip(rows[len(items) :], guides, strict=False):
                items.append(self.part(row, guide, depth))
                if not len(items) % ROWS_AT_ONCE:
                    progress.tick("reading", len(items), len(rows))
        except UnexpectedJson as error:
            raise error.under(f"[{len(items)}]") from None
        return values.make_list(items, None if whole else HOLE)

    def whole(self, obj: Any, guide: _Guide) -> Value:
        split = only_member(obj, "$parts")
        parts = split if type(split) is list and split[1:] else [obj]
        guides = {0: guide}
        built: list[Value] = []

        def discover(number: int, inner: _Guide) -> Value:
            if number in guides or not len(built) < number < len(parts):
                raise UnexpectedJson("expected the parts of a deep value to be used once each")
            guides[number] = inner
            return HOLE

        # Guides are found from the top down, and then values are built from the bottom up.
        self.follow = discover
        for number, part in enumerate(parts):
            if number not in guides:
                raise UnexpectedJson(
                    "expected every part of a deep value to be used by an earlier one"
                )
            try:
                built.append(self.part(part, guides[number], 0))
            except UnexpectedJson as error:
                raise error.under(f", in its part {number} at _" if number else "") from None
        self.follow = lambda number, _: built[number]
        for number in reversed(range(len(parts) - 1)):
            built[number] = self.part(parts[number], guides[number], 0)
        return built[0]


def _has_only(obj: Any, key: str) -> bool:
    return type(obj) is dict and len(obj) == 1 and key in obj


class _ByShape(Reader[Shape]):
    def __init__(self, version: int, may_sum: bool) -> None:
        super().__init__(version)
        self._may_sum = may_sum

    def read(self, obj: Any, guide: Shape, depth: int) -> Value:
        if self._may_sum and guide.kind in NUMBERS and _has_only(obj, "$summed"):
            zero = obj["$summed"]
            return summed_cell(zero) if (type(zero) is int) == (guide.kind == "int") else None
        if guide.scalar:
            return self.scalar(obj, guide.scalar)
        kind = guide.kind
        if kind == "record":
            return self.fields(obj, values.record_tag(guide.labels), guide.fields, depth)
        if kind == "option":
            return NOTHING if obj is None else self.wrapped(obj, SOME, guide.item, depth)
        if kind == "roll":
            return self.wrapped(obj, ROLLED, guide.item, depth)
        if kind == "list":
            if type(obj) is not list:
                return None
            return self.items(obj, repeat(guide.item), depth, self._table(obj, guide.item, depth))
        name = next(iter(obj), None) if type(obj) is dict else obj
        if type(name) is not str or (arm := guide.arm(name)) is None:
            return None
        tag, argument = values.constructor_tag(arm[0]), arm[1]
        if argument is None:
            return node(tag) if obj is name else None
        return self.fields(obj, tag, {name: argument}, depth)

    def _table(self, rows: list[Any], shape: Shape, depth: int) -> list[Value]:
        """The first rows, read a column at a time. It leaves a fault for `items` to place."""
        items: list[Value] = []
        if len(rows) < _WORTH_SPLITTING or depth + 2 >= DEEPEST:
            return items
        if not shape.has_headers or not all(field.is_cell for field in shape.fields.values()):
            return items
        tag = values.record_tag(shape.labels)
        with suppress(UnexpectedJson, Error, KeyError):
            for start in range(0, len(rows), ROWS_AT_ONCE):
                batch = rows[start : start + ROWS_AT_ONCE]
                shown = [row for row in batch if row is not HOLE]
                if not set(map(type, shown)) <= {dict} or not set(map(len, shown)) <= {tag.size}:
                    break
                columns = [
                    self._column(list(map(itemgetter(name), shown)), shape.fields[name], depth + 1)
                    for name in tag.labels
                ]
                records = values.list_items(values.make_table(tag, columns, len(shown)))[0]
                if len(shown) < len(batch):
                    records.reverse()
                    records = [HOLE if row is HOLE else records.pop() for row in batch]
                items += records
                progress.tick("reading", len(items), len(rows))
        return items

    def _column(self, cells: list[Any], shape: Shape, depth: int) -> list[Value]:
        """Reads each distinct cell once, if equal ones mean the same: 1, 1.0 and true do not."""
        kinds = set(map(type, cells)) - {Hole, NoneType}
        if len(kinds) > 1 or not kinds <= {str, int, float, bool}:
            return [self.part(cell, shape, depth) for cell in cells]
        meanings = {cell: self.part(cell, shape, depth) for cell in set(cells)}
        return list(map(meanings.__getitem__, cells))

    def refusal(self, obj: Any, guide: Shape) -> str:
        return f"expected {guide.name[:200]}, but found {described(obj)}"


class ByValue(Reader[Value]):
    def __init__(self, exact: bool, notation: Notation, version: int) -> None:
        super().__init__(version)
        self.exact = exact
        self._notation = notation

    def read(self, obj: Any, guide: Value, depth: int) -> Pattern:
        if type(guide) is not Node:
            scalar = scalar_type(guide)
            found = self.scalar(obj, scalar)
            return KEEP if found is not None and scalar.is_same(found, guide) else None
        tag = guide.tag
        if tag is CONS or tag is NIL:
            return self.same_list(obj, guide, depth, self) if type(obj) is list else None
        if tag is NONE or (tag is SOME and obj is None):
            return KEEP if tag is NONE and obj is None else None
        if tag is SOME or tag is ROLLED:
            return self.wrapped(obj, tag, guide.first, depth)
        if tag.kind == values.CLOSURE:
            return KEEP if only_member(obj, "$fn") is True else None
        if tag.kind == values.RECORD:
            guides = dict(zip(tag.labels, guide.children(), strict=True))
            return self.fields(obj, tag, guides, depth)
        if tag.size:
            return self.fields(obj, tag, {tag.name: guide.first}, depth)
        return KEEP if type(obj) is str and obj == tag.name else None

    def same_list(self, obj: list[Any], value: Value, depth: int, reader: Reader[Any]) -> Pattern:
        pattern = reader.items(obj, _elements(value), depth, [])
        whole = not obj or obj[-1] is not REST
        rows = len(obj) - (not whole)
        rest, _, count = skip(value, 0, rows)
        ends = rest is not HOLE and rest.tag is NIL
        if count < rows or (not ends if whole else self.exact and rest is not HOLE):
            claimed = f"{'exactly' if whole else 'at least'} {counted(rows, 'element')}"
            given = f"exactly {count:,}" if ends else "more"
            given = f"{count:,} and then a hidden tail" if rest is HOLE else given
            raise UnexpectedJson(f"the file claims {claimed}, but its program gives {given}")
        return pattern

    def refusal(self, obj: Any, guide: Value) -> str:
        given = "nothing, as it needs something hidden"
        if guide is not HOLE:
            given = self._notation.text(guide, budget=80)
        return f"the file claims {described(obj)}, but its program gives {given}"


def _elements(rest: Value) -> Iterator[Value]:
    while rest is not HOLE and rest.tag is CONS:
        yield rest.first
        rest = rest.second
