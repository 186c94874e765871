"""Notices that an input of a slice file seems to repeat what is being hidden in another.

The file does not say which inputs were read from one source, so this goes by the values.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date
from decimal import Decimal
from itertools import combinations
from typing import NamedTuple

from tml.core.opaque import OpaqueNumber
from tml.core.shapes import Shape
from tml.data.reading.cells import loosely
from tml.data.reading.mismatches import Mismatch
from tml.data.reading.python_scalars import scalar
from tml.errors import Error
from tml.machine.names import step_text
from tml.machine.parts import ELEMENT
from tml.machine.values import CONSTRUCTOR, HOLE, NIL, NONE, RECORD, Node, Value, list_items
from tml.provenance.inputs import NumberedInputs
from tml.provenance.paths import Into, Path
from tml.provenance.same_file import may_share_key
from tml.provenance.selection import is_list
from tml.provenance.slices import secrets_at
from tml.provenance.trace import Trace

_ENOUGH = 3  # equal cells, below which it may well be chance
_SHIFTS = (0, 1, -1, 2, -2)  # a header or a title may be a row to one input alone
_TRUTHS = {"true": 1.0, "yes": 1.0, "t": 1.0, "y": 1.0, "false": 0.0, "no": 0.0, "f": 0.0, "n": 0.0}
_SEPARATORS = re.compile(r'[\n\t,;|:"{}\[\]]')
_YEAR_LAST = re.compile(
    r"(?P<one>\d\d?)([-/.])(?P<other>\d\d?)\2(?P<year>\d\d|\d{4})([ T,].{1,20})?", re.ASCII
)
_READINGS = Shape("real"), Shape("date"), Shape("datetime")


class _Column(NamedTuple):
    input: str
    path: str
    field: str  # empty if the column has no name
    cells: dict[tuple[int, ...], object]  # by their list positions
    secret: set[tuple[int, ...]]


def repeats(whole: Trace, paths: Iterable[str], slice_: Trace) -> Iterator[str]:
    """`slice_` was cut from `whole`, the run in a slice file, so as to hide `paths`."""
    if len(whole.input_values) < 2:
        return
    named = [whole.path(text) for text in paths]
    parts = _secrets(whole, named)
    inputs, left = whole.recording.inputs, slice_.recording.inputs
    hidden = [each for each in _columns(inputs, inputs.marks_of(parts)) if each.secret]
    said = set()
    for shown in _columns(left, bytearray(left.end)):
        for one in hidden:
            if one.input != shown.input and _repeats(one, shown):
                said.add((one.input, shown.input))
                yield f"{shown.path} is revealed, and seems to repeat {one.path}, which you hide"
        for path in named if OpaqueNumber not in map(type, shown.cells.values()) else ():
            if _is_namesake(path, shown, hidden, inputs):
                yield f"{shown.path} is revealed, and may repeat {path.text}, which you hide"
    yield from _same_rows(inputs, left, parts, said)


def summed_repeats(whole: Trace, paths: Iterable[str], slice_: Trace) -> Iterator[str]:
    """Columns that `slice_` sums as other cells, so that what they give away together is missed."""
    if len(whole.input_values) < 2:
        return
    inputs, left = whole.recording.inputs, slice_.recording.inputs
    summed = {
        each.path
        for each in _columns(left, bytearray(left.end))
        if OpaqueNumber in map(type, each.cells.values())
    }
    marks = inputs.marks_of(_secrets(whole, map(whole.path, paths)))
    columns = [each for each in _columns(inputs, marks) if each.path in summed]
    for one, other in combinations(columns, 2):
        if one.input != other.input and _repeats(one, other):
            yield f"{other.path} seems to repeat {one.path}, but their sums were checked apart"


def _secrets(whole: Trace, paths: Iterable[Path]) -> list[tuple[Value, int]]:
    parts = []
    for path in paths:
        with suppress(Error):  # a later slice may have lacked what the path stumbles on here
            parts += found.parts if (found := secrets_at(whole, path)) else []
    return parts


def _columns(inputs: NumberedInputs, marks: bytearray) -> list[_Column]:
    parts = inputs.parts
    steps = defaultdict(list)
    for step in range(1, inputs.end):
        if _is_cell(parts.values[step]):
            steps[parts.columns[step]].append(step)
    found = []
    for column, own in steps.items():
        name, *keys = [key for key in column.route() if key != "SOME"]
        path = str(name) + "".join(["[*]" if k == ELEMENT else step_text(str(k)) for k in keys])
        field = keys[-1].strip('["]') if keys and isinstance(keys[-1], str) else ""
        field = "" if field.isdigit() else field
        places = {step: tuple(parts.positions(step)) for step in own}
        cells = {place: untyped(parts.values[step]) for step, place in places.items()}
        found.append(_Column(str(name), path, field, cells, {places[s] for s in own if marks[s]}))
    return found


def _is_cell(value: Value) -> bool:
    if type(value) is not Node:
        return value is not HOLE
    return value.tag.kind == CONSTRUCTOR and not value.tag.size and value.tag not in (NIL, NONE)


def untyped(value: Value) -> object:
    """A cell without its declared type, so that "42", 42 and 42.0 are equal."""
    text = value.tag.name if type(value) is Node else value
    if type(text) is Decimal:
        return float(text)
    if isinstance(text, date):
        return _either_order(text.year, text.month, text.day)
    if not isinstance(text, str):
        return text if text == text else "nan"
    if found := _YEAR_LAST.fullmatch(text):
        return _either_order(int(found["year"]), int(found["one"]), int(found["other"]))
    for shape in _READINGS if len(text) < 40 and re.search("[0-9]", text) else ():
        with suppress(Mismatch, Error):
            return untyped(scalar(text, shape))
    return _TRUTHS.get(text.lower(), text if _SEPARATORS.search(text) else loosely(text))


def _either_order(year: int, one: int, other: int) -> tuple[int, ...]:
    """A day, without what text such as 01/02/24 leaves open: the century, and the order."""
    return year % 100, *sorted([one, other])


def _repeats(hidden: _Column, shown: _Column) -> bool:
    same_name = bool(hidden.field and shown.field) and may_share_key(hidden.field, shown.field)
    secrets = {hidden.cells[place] for place in hidden.secret}
    values = set(shown.cells.values())
    texts = [each for each in values if isinstance(each, str) and _SEPARATORS.search(each)]
    inside = {untyped(piece.strip()) for text in texts for piece in _SEPARATORS.split(text)}
    if secrets & inside:  # lines, or a whole file, read as text
        return True
    if secrets.isdisjoint(values):
        return False
    is_telling = same_name or any(map(_is_telling, secrets & values))
    for shift in _SHIFTS:
        pairs = {
            place: shown.cells[moved] == cell
            for place, cell in hidden.cells.items()
            if (moved := (place[0] + shift, *place[1:]) if place else place) in shown.cells
        }
        # One column at two types can differ here and there, as where it marks a missing cell.
        agrees = sum(pairs.values()) >= 0.8 * len(pairs) and any(map(pairs.get, hidden.secret))
        if agrees and (is_telling or len(pairs) >= _ENOUGH):
            return True
    # In another order, or among other rows, only values that seldom come twice are evidence.
    distinct = set(hidden.cells.values())
    common = len(distinct & values)
    is_most = common >= max(0.8 * min(len(distinct), len(values)), 1 if same_name else _ENOUGH)
    return is_most and 2 * len(distinct) > len(hidden.cells) and len(distinct) >= _ENOUGH


def _is_telling(cell: object) -> bool:
    """Whether two equal cells are unlikely to be chance."""
    return isinstance(cell, str) or cell not in range(-100, 101)


def _is_namesake(path: Path, shown: _Column, hidden: list[_Column], inputs: NumberedInputs) -> bool:
    """Where the file already hides the column that is named, only the names can be compared."""
    last = path.steps[-1] if path.steps else None
    if not isinstance(last, Into) or path.root == shown.input or path.root not in inputs.roots:
        return False
    if not (shown.field and may_share_key(last.name, shown.field)):
        return False
    own = [each for each in hidden if (each.input, each.field) == (path.root, last.name)]
    return not any(each.cells.keys() & shown.cells.keys() for each in own)


def _same_rows(
    inputs: NumberedInputs,
    left: NumberedInputs,
    parts: list[tuple[Value, int]],
    said: set[tuple[str, str]],
) -> Iterator[str]:
    """Two tables of one length may be different columns of one file."""
    rows = defaultdict(list)
    for value, step in parts:
        name, *keys = inputs.parts.columns[step].route()
        if keys == [ELEMENT] and _is_record(value):
            rows[str(name)].append(inputs.parts.positions(step)[0])
    for name, positions in rows.items():
        length = len(list_items(inputs.roots[name][0])[0])
        for other, (table, _) in left.roots.items():
            items = list_items(table)[0] if is_list(table) else []
            is_alike = other != name and (name, other) not in said and len(items) == length
            if is_alike and any(_is_record(items[at]) for at in positions):
                yield f"{other} has as many rows as {name}, and may repeat those that you hide"


def _is_record(value: Value) -> bool:
    return type(value) is Node and bool(value.tag.kind == RECORD)
