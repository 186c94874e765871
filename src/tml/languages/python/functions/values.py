"""The user's live objects: what they are made of, copies of them, and results as their classes."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from functools import partial
from types import MemberDescriptorType
from typing import Any

from tml.core.shapes import DynamicShape
from tml.data.dynamic.objects import field_names, from_python
from tml.data.python_values import to_python
from tml.machine.values import HOLE

_SIMPLE = frozenset((type(None), bool, int, float, str))
_IN_LIBRARY = (("decimal", "Decimal"), ("datetime", "date"), ("datetime", "datetime"))


class Survey:
    """What some data is made of."""

    def __init__(self, data: object, is_nested: bool = False) -> None:
        self.classes: dict[
            type, set[str]
        ] = {}  # each with its objects' attributes beyond its fields
        self.others: set[type] = set()  # of the parts that are neither containers nor `_SIMPLE`
        self.changeable: dict[int, object] = {}
        self.shared: object = None  # a changeable part that occurs twice
        fields: dict[type, tuple[str, ...] | None] = {}
        repeated: dict[int, object] = {}  # tuples and frozen objects, which may hold others
        waiting, fixed = [data], set()
        while waiting:
            part = waiting.pop()
            if (kind := type(part)) in _SIMPLE:
                continue
            if kind not in fields:
                fields[kind] = field_names(kind)
            if (names := fields[kind]) is None and kind not in (list, tuple, set, dict):
                self.others.add(kind)
                continue
            if id(part) in self.changeable:
                self.shared = part
                continue
            is_frozen = getattr(getattr(kind, "__dataclass_params__", None), "frozen", False)
            if not (is_frozen or isinstance(part, tuple)):
                self.changeable[id(part)] = part
            elif id(part) in fixed:
                repeated[id(part)] = part
                continue
            else:
                fixed.add(id(part))
            inside = _inside(part, names)
            if names is not None:
                extra = self.classes.setdefault(kind, set())
                if len(own := getattr(part, "__dict__", ())) > len(names):
                    extra.update(own.keys() - names)  # type: ignore[union-attr]
            if not _SIMPLE.issuperset(map(type, inside)):
                waiting += inside
        if repeated and self.shared is None and not is_nested:
            within = Survey(tuple(repeated.values()), is_nested=True).changeable
            self.shared = next(iter(within.values()), None)

    @property
    def is_data(self) -> bool:
        """Whether an input can be exactly this."""
        scalars = {getattr(sys.modules.get(home), name, None) for home, name in _IN_LIBRARY}
        return self.others <= scalars


def _inside(part: Any, names: tuple[str, ...] | None) -> Sequence[object]:
    if type(part) is dict:
        return [*part, *part.values()]
    return list(part) if names is None else [getattr(part, name, None) for name in names]


class ObjectShape(DynamicShape):
    """Its records are objects of these classes. None of their constructors is run."""

    def __init__(self, classes: Iterable[type]) -> None:
        super().__init__()
        self.item = self
        self.makers = {
            **{kind.__name__: partial(_built_in, kind) for kind in (range, complex, timedelta)},
            **{kind.__name__: partial(_instance, kind, _slots(kind)) for kind in classes},
        }


def _built_in(kind: type, labels: Sequence[str], parts: Sequence[object]) -> object:
    return dict(zip(labels, parts, strict=True)) if HOLE in parts else kind(*parts)


def _slots(kind: type) -> dict[str, MemberDescriptorType]:
    members = [pair for each in reversed(kind.__mro__) for pair in vars(each).items()]
    return {name: slot for name, slot in members if isinstance(slot, MemberDescriptorType)}


def _instance(
    kind: type,
    slots: Mapping[str, MemberDescriptorType],
    labels: Sequence[str],
    parts: Sequence[object],
) -> object:
    if issubclass(kind, tuple):
        return tuple.__new__(kind, parts)
    if issubclass(kind, BaseException):  # a result does not have its `args`
        return dict(zip(labels, parts, strict=True))
    made: object = object.__new__(kind)
    for label, part in zip(labels, parts, strict=True):
        if label in slots:
            slots[label].__set__(made, part)
        elif hasattr(made, "__dict__"):
            vars(made)[label] = part
        else:
            return dict(zip(labels, parts, strict=True))
    return made


def copy_of(data: object, name: str, classes: Iterable[type]) -> object:
    """`copy.deepcopy` would run the classes' own code."""
    return to_python(from_python(data, name), ObjectShape(classes))
