"""Finds a secret's cells in the other inputs that read its source, so that they are hidden too.

Where two readings cannot be lined up cell by cell, the whole row or the whole input counts.
"""

from __future__ import annotations

import os
import re
import sys
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import permutations

from tml.core.shapes import Shape
from tml.data.many_files import is_pattern, matching
from tml.data.origin import Origin
from tml.data.reading.cells import loosely
from tml.data.reading.headers import field_for
from tml.data.reading.source import path_and_options
from tml.errors import Error
from tml.machine.values import HOLE, RECORD, ROLLED, SOME, Node, Value
from tml.machine.walks import holds_marked
from tml.provenance.inputs import InputValue, NumberedInputs, Reading
from tml.provenance.selection import tails_of

_Part = tuple[Value, int]


def reading_of(source: object, origin: Origin | None, shape: Shape) -> Reading | None:
    """What identifies a `source` that has just been loaded. None for a Python scalar."""
    if origin is None:
        return None if shape.is_cell else Reading(frozenset([id(source)]))
    assert isinstance(source, str | os.PathLike)
    if origin.files:
        return reading_of_files([each.file for each in origin.files])
    reading = _file_reading(os.fsdecode(source), origin.file)
    return reading._replace(format=reading.format + shape.reading)


def reading_of_files(names: list[str]) -> Reading:
    return Reading(frozenset().union(*[_file_reading(name).identities for name in names]))


def name_one_source(one: str, other: str) -> bool:
    """Whether two files' names mean the same data, as far as that shows without reading it."""
    try:
        named = [path_and_options(name)[1].get("sheet", "") for name in (one, other)]
    except Error:
        return False
    sheets = {sheet.strip().casefold() for sheet in named if sheet}
    ours, theirs = (
        reading_of_files(matching(name) if is_pattern(name) else [name]).identities
        for name in (one, other)
    )
    return len(sheets) < 2 and bool(ours & theirs)


def _file_reading(spelled: str, shown: str = "") -> Reading:
    """`shown` is what the file's reader called it, which names the sheet that it chose."""
    path, options = path_and_options(spelled)
    identities: set[object] = {path if path == "-" else os.path.realpath(path)}
    with suppress(OSError, ValueError, AttributeError):
        found = os.stat(sys.stdin.fileno() if path == "-" else path)
        if found.st_ino:  # some file systems number no file
            identities.add((found.st_dev, found.st_ino))
    sheet = shown[len(path) + 1 :] if shown.startswith(f"{path}#") else ""
    format_ = options.get("format") or os.path.splitext(path)[1][1:].lower()
    return Reading(frozenset(identities), sheet, format_, options.get("encoding", ""))


def sharing_pairs(input_values: dict[str, InputValue]) -> list[tuple[str, str]]:
    """The inputs that read one file, sheet or Python object, in both orders."""
    readings = [(name, given.reading) for name, given in input_values.items() if given.reading]
    return [
        (name, other_name)
        for (name, one), (other_name, other) in permutations(readings, 2)
        if one.identities & other.identities
        and (one.sheet == other.sheet or not (one.sheet and other.sheet))
    ]


def read_again(inputs: NumberedInputs, parts: list[_Part]) -> list[_Part]:
    """The parts of other inputs that hold anything of `parts`."""
    marks = inputs.marks_of(parts)
    found: list[_Part] = []
    for one, other in sharing_pairs(inputs.input_values):
        if _has_secret(inputs.roots[one], marks):
            input_values = inputs.input_values[one], inputs.input_values[other]
            found += _same_cells(inputs.roots[one], inputs.roots[other], *input_values, marks)
    return found


def _same_cells(
    one: _Part, other: _Part, ours: InputValue, theirs: InputValue, marks: bytearray
) -> list[_Part]:
    """The parts of `other` that were read from the same data as the marked parts of `one`."""
    assert ours.reading and theirs.reading
    here, there = ours.origin, theirs.origin
    if here is None or there is None:
        return list(counterparts(one, other, marks))
    if here.files or there.files:
        return [other]
    if here.positions is not None and there.positions is not None:
        # In another encoding, even the ends of lines can fall elsewhere.
        same_lines = ours.reading.encoding == theirs.reading.encoding
        if same_lines or here.lines[-1:] == there.lines[-1:]:
            return list(_in_grid(one, other, here, there, marks))
    elif (
        here.positions is there.positions
        and ours.reading.format == theirs.reading.format
        and here.lines == there.lines
    ):
        return list(counterparts(one, other, marks))
    return [other]


def _in_grid(
    one: _Part, other: _Part, here: Origin, there: Origin, marks: bytearray
) -> Iterator[_Part]:
    """Rows go by their lines, as a header or a row of totals may be a row to one input alone."""
    if marks[one[1]]:
        yield other
        return
    tails, other_tails = tails_of(*one), tails_of(*other)
    rows, other_rows = (
        [(t.first, t.first_step) for t, _ in ts[:-1]] for ts in (tails, other_tails)
    )
    lines = [*here.lines, sys.maxsize]
    split_alike = here.delimiter == there.delimiter
    for row, line, next_line in zip(rows, lines, lines[1:], strict=False):
        if not _has_secret(row, marks):
            continue
        at = bisect_right(there.lines, line) - 1
        if not (split_alike and at >= 0 and there.lines[at] == line):
            if not (split_alike and at == len(there.lines) - 1):  # else it is after their last row
                yield from other_rows[max(at, 0) : bisect_left(there.lines, next_line)]
        elif at < len(other_rows) and marks[row[1]]:
            yield other_rows[at]
        elif at < len(other_rows):
            secret = {column for column, cell in _cells(row, here) if _has_secret(cell, marks)}
            yield from (cell for column, cell in _cells(other_rows[at], there) if column in secret)
    for at, (_, step) in enumerate(tails):
        if marks[step]:  # so is the number of rows from here on
            yield other_tails[min(bisect_right(there.lines, lines[at - 1]), len(other_rows))]
            break


def _cells(row: _Part, origin: Origin) -> list[tuple[int, _Part]]:
    """A row's cells with their columns in the file."""
    positions = origin.positions or {}
    if "" in positions:  # a list of scalars
        return [(positions[""], row)]
    return [] if row[0] is HOLE else [(positions[key], cell) for key, cell in _fields(row[0])]


def counterparts(one: _Part, other: _Part, marks: bytearray) -> Iterator[_Part]:
    """The parts of `other` that hold a marked part of `one`. They are one tree, at two types."""
    waiting = [(one, other)]
    while waiting:
        part, twin = waiting.pop()
        left, right = _unwrapped(part[0]), _unwrapped(twin[0])
        if left is HOLE or twin[0] is HOLE:
            continue
        pairs = _paired_children(left, right)
        # A whole document that is read as a record is no row: only its fields are hidden.
        is_record = type(left) is Node and left.tag.kind == RECORD and not left.tag.is_ordered
        is_document = part is one and is_record
        if pairs is not None and (is_document or not marks[part[1]]):
            waiting += pairs
        elif _has_secret(part, marks):
            yield twin


def _paired_children(left: Value, right: Value) -> list[tuple[_Part, _Part]] | None:
    """None if the two do not take the data apart in the same way."""
    if type(left) is not Node or type(right) is not Node or not (left.tag.size and right.tag.size):
        return None
    if left.tag.kind == right.tag.kind == RECORD and left.tag.is_tuple == right.tag.is_tuple:
        ours, theirs = _fields(left), _fields(right)
        return [(a, b) for key, a in ours for other, b in theirs if may_share_key(key, other)]
    if left.tag is right.tag:
        return list(zip(_children(left), _children(right), strict=True))
    return None


@cache
def may_share_key(one: str, other: str) -> bool:
    """Whether some header or key matches both fields, as `Margin %` does margin and margin_pct."""
    shorter, longer = sorted([loosely(field_for(one)), loosely(field_for(other))], key=len)
    signs = f"(?:{'|'.join(map(field_for, '%#€£$'))})*"
    letters = map(re.escape, re.sub("^x(?=[0-9])", "", shorter))
    return re.fullmatch(signs.join(["x?", *letters, ""]), longer) is not None


def _has_secret(part: _Part, marks: bytearray) -> bool:
    value, step = part
    return bool(marks[step]) or (type(value) is Node and holds_marked(value, marks))


def _unwrapped(value: Value) -> Value:
    while type(value) is Node and (value.tag is SOME or value.tag is ROLLED):
        value = value.first
    return value


def _children(value: Node) -> list[_Part]:
    return list(zip(value.children(), value.steps(), strict=True))


def _fields(record: Node) -> list[tuple[str, _Part]]:
    return list(zip(record.tag.labels, _children(record), strict=True))
