"""Breaks a document into lines, in time linear in its size (Oppen's method).

A document is text, a `Break`, a `Group`, or a list of documents one after another.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

WIDTH = 100
# Deeper code is not indented further: that would make the text quadratic in its depth.
_DEEPEST_INDENT = 60


class Break(NamedTuple):
    """A space, or a new line `offset` columns in from where the enclosing group starts.

    When a group does not fit on its line, all its breaks are taken, but for those that `fill`:
    they are taken only if what follows does not fit, or what came before took several lines.
    One that is `forced` never fits.
    """

    offset: int = 0
    fill: bool = False
    forced: bool = False


class Group(NamedTuple):
    contents: Document


Document: TypeAlias = "str | Break | Group | list[Document]"
_Item = str | Break | Group | None  # None ends a group


def group(*parts: Document) -> Group:
    return Group(list(parts))


def joined(separator: Document, parts: Iterable[Document]) -> list[Document]:
    return [each for part in parts for each in (separator, part)][1:]


def render(document: Document) -> str:
    items = _flatten(document)
    sizes = _sizes(items)
    pieces = []
    length = line_start = 0
    # For each open group: its column, whether it fits, and the line where its latest part began.
    groups = [(0, False, line_start)]
    for index, item in enumerate(items):
        column = length - line_start
        if isinstance(item, str):
            pieces.append(item)
            length += len(item)
        elif isinstance(item, Break):
            start, fits, part_line = groups.pop()
            indent = min(max(start + item.offset, 0), _DEEPEST_INDENT)
            if fits or (item.fill and part_line == line_start and column + sizes[index] <= WIDTH):
                pieces.append(" ")
                length += 1
            else:
                pieces.append("\n" + " " * indent)
                line_start = length + 1
                length += 1 + indent
            groups.append((start, fits, line_start))
        elif isinstance(item, Group):
            groups.append((column, column + sizes[index] <= WIDTH, line_start))
        else:
            groups.pop()
    return "".join(pieces)


def flat(document: Document) -> str:
    """On one line, however long."""
    items = [each for each in _flatten(document) if isinstance(each, str | Break)]
    return "".join([each if isinstance(each, str) else " " for each in items])


def _flatten(document: Document) -> list[_Item]:
    items: list[_Item] = []
    pending: list[Document | None] = [document]
    while pending:
        item = pending.pop()
        if isinstance(item, list):
            pending += reversed(item)
            continue
        items.append(item)
        if isinstance(item, Group):
            pending += (None, item.contents)
    return items


def _sizes(items: list[_Item]) -> dict[int, int]:
    """For each group and break, the width from there to the next break that is not inside it."""
    sizes = {}
    width = 0
    open_items: list[list[int]] = [[]]  # for each open group: itself, then its latest break
    ended: list[int] = []
    for index, item in enumerate([*items, Break()]):
        if isinstance(item, str):
            width += len(item)
        elif isinstance(item, Group):
            sizes[index] = -width
            open_items.append([index])
        elif isinstance(item, Break):
            own = open_items[-1]
            if own and isinstance(items[own[-1]], Break):
                ended.append(own.pop())
            while ended:
                sizes[ended.pop()] += width
            sizes[index] = -width
            own.append(index)
            width += WIDTH + 1 if item.forced else 1
        else:
            ended += open_items.pop()
    return sizes
