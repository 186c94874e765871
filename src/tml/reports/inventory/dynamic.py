"""The inventory of a dynamic input, whose columns are found in its data."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import chain, compress

from tml.core.shapes import Shape
from tml.data.dynamic.forms import class_name
from tml.machine.names import child_name, key_name, step_text
from tml.machine.values import HOLE, MAPPING, NONE, Node, Tag, Value, list_items
from tml.machine.walks import children_at, nodes_among
from tml.provenance.selection import is_list
from tml.reports.cells import kind_text
from tml.reports.inventory.typed import Inventory
from tml.text import counted

_DEEPEST = 8  # levels of dynamic data that are taken apart
_MOST_SINGLY, _MOST_COLUMNS = 20, 256  # keys of one dict, and of all the dicts in a list


class DynamicInventory(Inventory):
    """Follows the values themselves. A hole is taken to be like most of its fellows."""

    _depth = 0
    _listed = "list"  # the kind of what `_lists` was last given the items of

    def column(
        self,
        path: str,
        shape: Shape,
        values: list[Value],
        rows: Sequence[int] | None,
        more: bool = False,
    ) -> None:
        tags = {value.tag for value in nodes_among(values)} - {NONE}
        if not tags or self._depth == _DEEPEST:
            super().column(path, shape, values, rows, more)
            return
        kinds = [_kind(value, rows is not None) for value in values]
        counts = Counter(filter(None, kinds))
        commonest = counts.most_common(1)[0][0]
        self._depth += 1
        for kind in counts:
            own, places = _among(values, rows, [(each or commonest) == kind for each in kinds])
            may_be_more = more and kind == commonest
            if kind == "cell":
                super().column(path, shape, own, places, may_be_more)
            elif kind == "record":
                self._records(path, shape, own, places, may_be_more)
            else:
                self._listed = kind
                lists = own if kind == "list" else children_at(own, 0)
                self._lists(path, shape, lists, places, may_be_more)
        self._depth -= 1

    def _noun(self, shape: Shape) -> str:
        if self._listed == MAPPING.name:
            return "key"
        return "row" if shape.may_be_absent and self._depth == 1 else "element"

    def _items(
        self, path: str, shape: Shape, items: list[Value], rows: Sequence[int], more: bool
    ) -> None:
        if self._listed == MAPPING.name:
            for position, step in enumerate(("keys()", "values()")):
                own = children_at(items, position)
                self.column(f"{path}.{step}[*]", shape.item, own, rows, more)
        elif shape.is_grid and self._depth == 1:
            self._grid(f"{path}[*]", shape.item, items, rows, more)
        else:
            super()._items(path, shape, items, rows, more)

    def _grid(
        self, path: str, shape: Shape, items: list[Value], rows: Sequence[int], more: bool
    ) -> None:
        """Rows that are lists have a column for each position."""
        split = [list_items(item) for item in items if item is HOLE or is_list(item)]
        width = max([len(cells) for cells, _ in split], default=0)
        if len(split) < len(items) or not 0 < width <= _MOST_COLUMNS:
            self.column(path, shape, items, rows, more)
            return
        for lines, wanted in (self._reveals, True), (self._hides, False):
            if chosen := list(compress(rows, [whole is wanted for _, whole in split])):
                lines.append(
                    f"{path}: the length of {counted(len(chosen), 'row')}, {self._at(chosen)}"
                )
        for at in range(width):
            column = [cells[at] if at < len(cells) else HOLE for cells, _ in split]
            exist = [at < len(cells) or not whole for cells, whole in split]
            self.column(f"{path}[{at}]", shape, *_among(column, rows, exist), more)

    def _records(
        self, path: str, shape: Shape, values: list[Value], rows: Sequence[int] | None, more: bool
    ) -> None:
        tags = list(dict.fromkeys([value.tag for value in values if value is not HOLE]))
        names = {
            tag: [child_name(tag, at, rows is not None) for at in range(tag.size)] for tag in tags
        }
        found: dict[str, tuple[list[Value], list[int]]] = {}  # each column's cells, and their rows
        if len(tags) == 1 and tags[0] is not MAPPING:  # as in most tables
            columns = names[tags[0]]
        else:
            for value, row in zip(values, rows or (), strict=False):
                if value is not HOLE:
                    own = zip(names[value.tag], value.children(), strict=True)
                    for name, cell in (_entries(value) or ()) if value.tag is MAPPING else own:
                        cells, places = found.setdefault(name, ([], []))
                        cells.append(cell)
                        places.append(row)
            columns = list(found)
        self._keys(path, tags, columns, values, rows)
        if len(columns) > (_MOST_SINGLY if rows is None else _MOST_COLUMNS):
            parts = [[HOLE] if value is HOLE else _fields(value) for value in values]
            flat = list(chain.from_iterable(parts))
            places = [row for row, own in zip(rows or (), parts, strict=False) for _ in own]
            self.column(f"{path}[*]", shape.item, flat, places or range(len(flat)), more)
            return
        hidden = list(compress(rows or (), [value is HOLE for value in values])) if found else []
        for position, name in enumerate(columns):
            if found:
                cells, places = found[name][0] + [HOLE] * len(hidden), found[name][1] + hidden
                order = sorted(range(len(places)), key=places.__getitem__)
                column = [cells[at] for at in order], sorted(places)
                self.column(path + step_text(name), shape.item, *column, more)
            else:
                cells = children_at(values, position)
                self.column(path + step_text(name), shape.item, cells, rows, more)

    def _keys(
        self,
        path: str,
        tags: list[Tag],
        columns: list[str],
        values: list[Value],
        rows: Sequence[int] | None,
    ) -> None:
        """A dict's keys can be data, such as people's names, and show even if no value does."""
        if not columns:
            self._reveals.append(f"that {path} {kind_text(tags[0])}")
        elif any(class_name(tag) == "dict" for tag in tags):
            keys = [
                name[1:-1] if name[0] == "[" else f'"{name}"' for name in columns[:_MOST_SINGLY]
            ]
            rest = len(columns) - len(keys)
            shown = list(compress(rows or (), [value is not HOLE for value in values]))
            where = f", {self._at(shown)}" if shown else ""
            listing = ", ".join(keys) + f" and {rest:,} more" * bool(rest)
            self._reveals.append(f"the keys of {path}{where}: {listing}")


def _kind(value: Value, is_row: bool) -> str | None:
    if type(value) is not Node or value.tag is NONE:
        return None if value is HOLE else "cell"
    if value.tag.is_ordered or (is_row and value.tag is MAPPING and _entries(value)):
        return "record"
    return "list" if is_list(value) else value.tag.name


def _entries(mapping: Node) -> list[tuple[str, Value]] | None:
    """Each value with the step to it, if there are few and no key is hidden."""
    pairs, is_whole = list_items(mapping.first)
    if not is_whole or len(pairs) > _MOST_COLUMNS or any(pair is HOLE for pair in pairs):
        return None
    entries = [(key_name(pair.first, True) or "", pair.second) for pair in pairs]
    return entries if all(name for name, _ in entries) else None


def _fields(value: Node) -> list[Value]:
    return children_at(list_items(value.first)[0], 1) if value.tag is MAPPING else value.children()


def _among(
    values: list[Value], rows: Sequence[int] | None, chosen: list[bool]
) -> tuple[list[Value], Sequence[int] | None]:
    if all(chosen):
        return values, rows
    return list(compress(values, chosen)), None if rows is None else list(compress(rows, chosen))
