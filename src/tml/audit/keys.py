"""Numbers that stand for views: two views get one number if a reader cannot tell them apart.

A part's number comes from those of its children, so shared parts are visited once and nothing
deep is ever hashed or compared.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from decimal import Decimal
from typing import Any

from tml.errors import Error
from tml.machine.values import CLOSURE, HOLE, Node, Value
from tml.provenance.formulas import Formula
from tml.provenance.trace import Trace, Traced, trace_of
from tml.provenance.trees import TraceNode
from tml.reports.views import Annotated, annotations_of

# What a thing is apart from its children, and those children.
_Opened = tuple[Hashable, Sequence[Any]]


class _AnnotatedPart:
    __slots__ = ("annotated", "made", "step", "value")

    def __init__(
        self, value: Value, step: int, annotated: Annotated, made: dict[object, _AnnotatedPart]
    ) -> None:
        self.value = value
        self.step = step
        self.annotated = annotated
        self.made = made

    def opened(self) -> _Opened:
        what, children = _opened(self.value)
        if self.value is HOLE:
            return what, ()
        parts: list[Any] = [annotations_of(self.annotated)[1](self.step)]
        for child, step in zip(children, self.value.steps() if children else (), strict=True):
            part = _AnnotatedPart(child, step, self.annotated, self.made)
            parts.append(self.made.setdefault((id(child), step), part))
        return what, parts


class Keys:
    def __init__(self) -> None:
        self._numbers: dict[Hashable, int] = {}

    def __call__(self, view: object) -> int:
        # Each entry keeps its thing alive, so that no other can take its id.
        done: dict[int, tuple[int, object]] = {}
        entered: set[int] = set()
        waiting: list[tuple[object, _Opened | None]] = [(view, None)]
        while waiting:
            thing, opened = waiting.pop()
            if opened is not None:
                numbers = [done[id(child)][0] for child in opened[1]]
                if isinstance(thing, dict | set | frozenset):
                    numbers.sort()
                done[id(thing)] = self._number((opened[0], *numbers), thing), thing
            elif id(thing) not in entered:
                entered.add(id(thing))
                opened = _opened(thing)
                waiting.append((thing, opened))
                waiting += [(child, None) for child in opened[1]]
            elif id(thing) not in done:
                raise Error("a view cannot contain itself")
        return done[id(view)][0]

    def _number(self, key: Hashable, thing: object) -> int:
        try:
            return self._numbers.setdefault(key, len(self._numbers))
        except TypeError:
            raise Error(
                f"views that hold a {type(thing).__name__} cannot be compared",
                hint="Use lists, tuples, dicts, sets and hashable values.",
            ) from None


def _opened(thing: Any) -> _Opened:
    if isinstance(thing, Traced):
        return _slice(trace_of(thing))
    opener = _OPENERS.get(type(thing))
    if opener is not None:
        return opener(thing)
    if isinstance(thing, float):
        return (float, thing.hex()), ()  # NaN is itself, and the two zeros differ
    if isinstance(thing, Decimal):
        return (Decimal, thing.as_tuple()), ()  # 10.5 and 10.50 are equal, but a reader sees which
    if isinstance(thing, dict):
        return dict, list(thing.items())
    if isinstance(thing, set | frozenset):
        return set, list(thing)
    if isinstance(thing, list | tuple):
        return type(thing), thing
    key: Any = type(thing), thing
    return key, ()


def _node(value: Node) -> _Opened:
    if value.tag.kind == CLOSURE:
        return CLOSURE, ()  # every function is printed `fn`
    return (value.tag.kind, value.tag.name), value.children()


def _formula(formula: Formula) -> _Opened:
    if formula.label is not None:
        return (Formula, "label", formula.label), ()  # its value is not shown
    return (Formula, formula.operator), [formula.value, *formula.arguments]


def _annotated(annotated: Annotated) -> _Opened:
    made: dict[object, _AnnotatedPart] = {}
    parts, _ = annotations_of(annotated)
    return Annotated, [(path, _AnnotatedPart(v, step, annotated, made)) for path, v, step in parts]


def _slice(trace: Trace) -> _Opened:
    inputs = {name: (given.value, given.labels) for name, given in trace.input_values.items()}
    return (Trace, trace.kind), [inputs, trace.result]


_OPENERS: dict[type, Callable[[Any], _Opened]] = {
    Node: _node,
    Formula: _formula,
    Annotated: _annotated,
    _AnnotatedPart: _AnnotatedPart.opened,
    TraceNode: lambda step: ((step.term, step.branch, step.callee), step.children),
    Trace: _slice,
}
