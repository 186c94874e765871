"""The labels of a slice's revealed parts, by path."""

from __future__ import annotations

from tml.core.language import Notation
from tml.data.reading.cells import quoted
from tml.errors import Error
from tml.machine.parts import child_name
from tml.machine.values import CONS, HOLE, Node, Value
from tml.provenance.inputs import InputValue
from tml.provenance.paths import At, From, Into, list_step, parse_path
from tml.provenance.selection import is_list


def labels_to_write(input_values: dict[str, InputValue]) -> dict[str, str]:
    """An input whose labels are all hidden looks like one that never had any."""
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
    """Those that stand on a part which `value`, of the input `name`, does not hide."""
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
    return {name: InputValue(value, by_input.get(name)) for name, value in values.items()}


class _Finder:
    """Walks each list once, however many paths lead into it."""

    def __init__(self, values: dict[str, Value], notation: Notation) -> None:
        self._notation = notation
        self._values = values
        self._tails: dict[int, list[Value]] = {}

    def input_with(self, text: str) -> str | None:
        """The input that has a part which is not a hole and whose path is spelt just so."""
        try:
            path = parse_path(text, self._notation)
        except Error:
            return None
        value = self._values.get(path.root, HOLE)
        spelt = [path.root]
        for step in path.steps:
            if isinstance(step, Into) and type(value) is Node and not is_list(value):
                names = [child_name(value.tag, at) for at in range(value.tag.size)]
                value = dict(zip(names, value.children(), strict=True)).get(step.name, HOLE)
                spelt.append(f".{step.name}")
            elif isinstance(step, At | From) and is_list(value) and not spelt[-1].endswith(":]"):
                tails = self._tails_of(value)
                if step.position >= len(tails) - isinstance(step, At):
                    return None
                value = tails[step.position].first if isinstance(step, At) else tails[step.position]
                spelt.append(list_step("", step.position, tail=isinstance(step, From)))
            else:
                return None
        return path.root if value is not HOLE and "".join(spelt) == text else None

    def _tails_of(self, value: Node) -> list[Value]:
        tails = self._tails.setdefault(id(value), [value])
        while tails[-1] is not HOLE and tails[-1].tag is CONS:
            tails.append(tails[-1].second)
        return tails
