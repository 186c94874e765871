"""Values and formulas as flat, plain data, to be sent to another process."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from tml.core.constructors import Constructor
from tml.core.language import Notation
from tml.errors import Error
from tml.machine.moving import Contents, contents_of, handle_of, node_with_steps
from tml.machine.tables import Handle
from tml.machine.values import (
    CLOSURE,
    CONSTRUCTOR,
    RECORD,
    ROLLED,
    Node,
    Tag,
    Value,
    constructor_tag,
    ordered_tag,
    record_tag,
)
from tml.provenance.extraction import RecordOperator
from tml.provenance.formulas import Formula, post_order

_HANDLE = "handle"


class Unsendable(Error):
    """`message` says what a value holds that means nothing outside its own run."""


class _Kind(NamedTuple):
    kind: str
    name: str = ""
    size: int = 0
    labels: tuple[str, ...] = ()
    rank: int = 0
    flags: tuple[bool, ...] = ()


@dataclass
class Packed:
    """`words` has each node after its children: its kind, its size, their places and their steps.

    A place is a node's number, or the complement of a scalar's. The last node is the whole value.
    """

    kinds: list[_Kind]
    scalars: list[Any]
    words: array[int]


def packed(
    values: Sequence[Value],
    renumber: Callable[[int], int] | None = None,
    may_go: Callable[[int], bool] = bool,
) -> Packed:
    """Shared parts stay shared. Steps are dropped, unless they are to be renumbered.

    `may_go` is asked about the version of each table or array.
    """
    kinds: dict[_Kind, int] = {}
    of_tag: dict[Tag, int] = {}
    scalars: list[Any] = []
    places: dict[int, int] = {}
    words, count = array("i"), 0
    top = list(values)
    waiting: list[tuple[Any, Any]] = [(top, None)]
    while waiting:
        value, opened = waiting.pop()
        if opened is None:
            if id(value) in places:
                continue
            if value is top:
                opened = kinds.setdefault(_Kind("all"), len(kinds)), top, [0] * len(top)
            elif type(value) is Node:
                if value.tag not in of_tag:
                    of_tag[value.tag] = kinds.setdefault(_kind_of(value.tag), len(kinds))
                opened = of_tag[value.tag], value.children(), value.steps()
            elif type(value) is Handle:
                found = contents_of(value)
                if found.is_current and not may_go(found.version):
                    raise Unsendable("a list, dict or set that was made before it")
                flags = found.is_table, found.is_strict, found.is_record, found.is_current
                kind = kinds.setdefault(_Kind(_HANDLE, flags=flags), len(kinds))
                opened = kind, found.parts, found.steps
            else:
                places[id(value)] = ~len(scalars)
                scalars.append(value)
                continue
            waiting.append((value, opened))
            waiting += [(each, None) for each in reversed(opened[1]) if id(each) not in places]
        else:
            kind, children, steps = opened
            words.extend([kind, len(children), *[places[id(each)] for each in children]])
            words.extend([step and renumber(step) if renumber else 0 for step in steps])
            places[id(value)] = count
            count += 1
    return Packed(list(kinds), scalars, words)


def unpacked(data: Packed, base: int = 0, versions: Iterator[int] | None = None) -> list[Value]:
    """`base` is added to each step but 0. Its tables and arrays, if any, take `versions`."""
    tags = list(map(_tag_of, data.kinds))
    words, scalars = data.words, data.scalars
    made: list[Any] = []
    at = 0
    while True:
        kind, size = words[at : at + 2]
        middle = at + 2 + size
        children = [made[p] if p >= 0 else scalars[~p] for p in words[at + 2 : middle]]
        at = middle + size
        if at == len(words):
            return children
        steps = [step and base + step for step in words[middle:at]]
        if tag := tags[kind]:
            made.append(node_with_steps(tag, children, steps))
        else:
            is_table, is_strict, is_record, is_current = data.kinds[kind].flags
            assert versions is not None
            flags = is_table, is_strict, is_record, is_current
            made.append(handle_of(Contents(next(versions), *flags, children, steps)))


def _kind_of(tag: Tag) -> _Kind:
    if tag.kind == CLOSURE:
        raise Unsendable("a function")
    if tag.stamp is not None:
        raise Unsendable("a local exception")
    return _Kind(tag.kind, tag.name, tag.size, tag.labels, tag.rank, (tag.is_ordered,))


def _tag_of(kind: _Kind) -> Tag | None:
    if kind.kind == RECORD:
        return ordered_tag(kind.labels, kind.name) if kind.flags[0] else record_tag(kind.labels)
    if kind.kind == CONSTRUCTOR:
        return constructor_tag(Constructor(kind.name, kind.rank, kind.size))
    return ROLLED if kind.kind == ROLLED.kind else None


class _Term(NamedTuple):
    operator: str | None
    labels: tuple[str, ...] | None  # of the record that the operator builds
    arguments: list[int]
    label: str | None
    name: str | None
    value: Any


@dataclass
class PackedFormulas:
    terms: list[_Term]  # arguments first
    roots: dict[int, int]  # by any key; -1 is no formula


def packed_formulas(
    roots: dict[int, Formula | None], name: Callable[[Formula], str | None]
) -> PackedFormulas:
    places: dict[Formula | None, int] = {None: -1}
    terms: list[_Term] = []
    for each in post_order(roots.values()):
        operator = each.operator and str(each.operator)
        labels = each.operator.labels if isinstance(each.operator, RecordOperator) else None
        arguments = [places[argument] for argument in each.arguments]
        places[each] = len(terms)
        terms.append(_Term(operator, labels, arguments, each.label, name(each), each.value))
    return PackedFormulas(terms, {key: places[root] for key, root in roots.items()})


def unpacked_formulas(
    data: PackedFormulas, notation: Notation, names: dict[Formula, str | None]
) -> dict[int, Formula | None]:
    """Adds to `names` what each input part in them is called."""
    made: dict[int, Formula | None] = {-1: None}
    for place, (operator, labels, arguments, label, name, value) in enumerate(data.terms):
        if labels is not None:
            operator = RecordOperator(operator)
            operator.labels = labels
        used = tuple([made[argument] for argument in arguments])
        made[place] = formula = Formula(notation, operator, used, label, value)
        names[formula] = name
    return {key: made[place] for key, place in data.roots.items()}
