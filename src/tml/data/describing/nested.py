"""The type of JSON or Parquet data, from all the values that have one place in it."""

import re
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from decimal import Decimal
from functools import partial
from typing import Any

from tml.core.shapes import Shape
from tml.data.describing import scalars
from tml.data.describing.description import STRING, Field, Type
from tml.data.describing.labels import labels_for
from tml.data.reading.json_parser import Numeral
from tml.data.reading.mismatches import quoted
from tml.data.reading.python_scalars import Pairs, is_marker, native
from tml.text import integer_text

_DEEPEST = 30
_TEXT = Shape("string")
_SORTS: dict[type, str] = {
    **dict.fromkeys((int, float, Numeral, Decimal), "numbers"),
    **dict.fromkeys((dict, Pairs), "objects"),
    **dict.fromkeys((list, tuple), "lists"),
    str: "text",
    bool: "bools",
}
_JSON_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]*)(\.[0-9]+)?")


class NoType(Exception):
    """Says why no type can hold some values."""


class Nested:
    def __init__(self, options: Mapping[str, str], reserved: Container[str]) -> None:
        self.options = {**options, "missing": ""}
        self.reserved = reserved

    def type_of(self, values: list[Any], key: str = "", depth: int = 0) -> Type:
        """Raises `NoType`. None stands for a null, or for a key that an object lacks."""
        if depth > _DEEPEST:
            raise NoType(f"it is nested more than {_DEEPEST} deep")
        classes = set(map(type, values))
        if not classes <= _SORTS.keys() - {dict} | {type(None)}:
            values = [_plain(each) for each in values if not is_marker(each, "$hole")]
            classes = set(map(type, values))
        if type(None) in classes:
            present = [each for each in values if each is not None]
            found = self.type_of(present, key, depth)
            return found if found.kind == "option" else found.within("option")
        sorts = {_SORTS.get(each, "binary data") for each in classes}
        if not sorts:
            return STRING.noting("the file has no value to show the type")
        if sorts == {"objects"}:
            return self._objects(values, depth)
        if sorts == {"lists"}:
            return self._lists(values, key, depth)
        if sorts == {"bools"}:
            return Type("bool")
        if sorts == {"text"}:
            return self._texts(list(dict.fromkeys(values)), key)
        if sorts == {"numbers", "text"} and ("" in values or "NA" in values):
            gaps = ("", "NA")  # the readers take these for a missing number
            return self.type_of([each for each in values if each not in gaps] + [None], key, depth)
        if sorts <= {"numbers", "text"} and all(map(_JSON_NUMBER.fullmatch, _texts_in(values))):
            return _numbers(values, classes, key)
        raise NoType(f"it {'mixes' if len(sorts) > 1 else 'is'} {' and '.join(sorted(sorts))}")

    def record(
        self, keys: Sequence[str], column: Callable[[int], list[Any]], depth: int = 0
    ) -> Type:
        """Without the keys that cannot be read, for each of which it has a note."""
        labels = labels_for(keys, self.reserved, "key")
        fields, notes = [], []
        for position, key in enumerate(keys):
            try:
                if position not in labels:
                    raise NoType("no label matches it alone")
                found = self.type_of(column(position), key, depth + 1)
                fields.append(Field(labels[position], found, key))
            except NoType as reason:
                notes.append(f"{quoted(key)} is left out: {reason}")
        return Type("record", fields, list(dict.fromkeys(notes)))

    def _objects(self, objects: list[Any], depth: int) -> Type:
        columns: dict[str, list[Any]] = {}
        twice: dict[str, None] = {}
        for obj in objects:
            for key, part in obj if type(obj) is Pairs else obj.items():
                columns.setdefault(key, []).append(part)
            if type(obj) is Pairs:
                own = [key for key, _ in obj]
                twice |= dict.fromkeys([key for key in own if own.count(key) > 1])
        keys = [*columns, *twice]

        def column(position: int) -> list[Any]:
            parts = columns[keys[position]]
            return parts if len(parts) == len(objects) else [*parts, None]

        return self.record(keys, column, depth)

    def _lists(self, lists: list[Any], key: str, depth: int) -> Type:
        items = [item for each in lists for item in each if not is_marker(item, "$rest")]
        widths = set(map(len, lists))
        may_be_tuples = len(widths) == 1 and min(widths) > 1
        as_tuple = partial(self._tuples, lists, key, depth)
        if may_be_tuples and type(lists[0]) is tuple:  # the entries of a Parquet map
            return as_tuple()
        sorts = {_SORTS.get(type(item)) for item in items if item is not None}
        if may_be_tuples and len(sorts) > 1 and (len(lists) > 1 or len(items) <= _DEEPEST):
            return as_tuple()
        return self.type_of(items, key, depth + 1).within("list")

    def _tuples(self, lists: list[Any], key: str, depth: int) -> Type:
        columns = zip(*lists, strict=True)
        return Type("tuple", [Field("", self.type_of(list(c), key, depth + 1)) for c in columns])

    def _texts(self, texts: list[str], key: str) -> Type:
        # Programs write money as a string, so that no parser makes it a float.
        amounts = (re.fullmatch(r"-?(?:0|[1-9][0-9]*)\.[0-9]{2}", text) for text in texts)
        if all(amounts) and not scalars.is_identifier(key):
            return Type("decimal")
        if any(not text or text != text.strip() for text in texts):
            return STRING
        return scalars.date_or_string(texts, self.options)


def _plain(value: Any) -> Any:
    if type(value) is dict and list(value) == ["$real"]:
        return float("inf")
    return value if type(value) in _SORTS else native(value, _TEXT)


def _texts_in(values: list[Any]) -> Iterable[str]:
    return (each for each in values if type(each) is str)


def _numbers(values: list[Any], classes: set[type], key: str) -> Type:
    if classes <= {int, str} and not any("." in text for text in _texts_in(values)):
        return Type("int")
    if float in classes or Decimal in classes:  # stored as such
        return Type("real" if float in classes else "decimal")
    digits = [integer_text(each) if type(each) is int else each for each in set(values)]
    return Type(scalars.fraction_kind(digits, key))
