"""The labels of a slice's revealed parts, by path."""

from __future__ import annotations

from tml.core.language import Notation
from tml.data.reading.mismatches import quoted
from tml.errors import Error
from tml.machine.values import HOLE, Value, child
from tml.provenance.inputs import InputValue
from tml.provenance.paths import At, From, Into, parse_path
from tml.provenance.selection import child_position, is_list, tails_of


def labels_to_write(input_values: dict[str, InputValue]) -> dict[str, str]:
    """All the labels by path. An input whose labels are all hidden looks like one with none."""
    labels = {
        path: label for one in input_values.values() for path, label in (one.labels or {}).items()
    }
    return dict(sorted(labels.items()))


def renamed(given: InputValue, old: str, new: str) -> InputValue:
    labels = {new + path.removeprefix(old): label for path, label in (given.labels or {}).items()}
    return given._replace(labels=labels or None)


def revealed_labels(
    labels: dict[str, str], name: str, value: Value, notation: Notation
) -> dict[str, str]:
    """The labels of the input `name` whose parts are not hidden in `value`."""
    finder = _Finder({name: value}, notation)
    return {path: label for path, label in labels.items() if finder.input_with(path)}


def with_labels(
    values: dict[str, Value], labels: dict[str, str], notation: Notation
) -> dict[str, InputValue]:
    finder = _Finder(values, notation)
    by_input: dict[str, dict[str, str]] = {}
    for path, label in labels.items():
        name = finder.input_with(path)
        if name is None:
            raise Error(f"it has a label at {quoted(path)}, which is no part that it reveals")
        if not notation.is_label(label):
            raise Error(f"it has the label {quoted(label)}, which is not a capitalised name")
        by_input.setdefault(name, {})[path] = label
    return {
        name: InputValue(value, by_input.get(name), fresh=True) for name, value in values.items()
    }


class _Finder:
    """Walks each list once, however many paths lead into it."""

    def __init__(self, values: dict[str, Value], notation: Notation) -> None:
        self._notation = notation
        self._values = values
        self._tails: dict[int, list[tuple[Value, int]]] = {}

    def input_with(self, text: str) -> str | None:
        """The input that has a part which is not a hole and whose path is spelt just so."""
        try:
            path = parse_path(text, self._notation)
        except Error:
            return None
        value = self._values.get(path.root, HOLE)
        spelt = [path.root]
        for step in path.steps:
            if isinstance(step, Into) and (at := child_position(value, step.name)) is not None:
                value = child(value, at)
                spelt.append(f".{step.name}")
            elif isinstance(step, At) and self._tail(value, step.position + 1):
                value = self._tail(value, step.position).first
                spelt.append(f"[{step.position}]")
            elif isinstance(step, From) and step.position and step is path.steps[-1]:
                value = self._tail(value, step.position) or HOLE
                spelt.append(f"[{step.position}:]")
            else:
                return None
        return path.root if value is not HOLE and "".join(spelt) == text else None

    def _tail(self, value: Value, start: int) -> Value:
        """None if `value` is not a list, or does not show that many elements."""
        if is_list(value) and id(value) not in self._tails:
            self._tails[id(value)] = tails_of(value, 0)
        tails = self._tails.get(id(value), [])
        return tails[start][0] if start < len(tails) else None
