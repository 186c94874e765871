"""Writes inferred types as annotations that mean the same wherever they are put.

A datatype's own name may be shadowed there, or private to a `local`. It then gets a new name,
by a `type` declaration right after it, which is passed on by another wherever it must leave a
block.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import partial

from tml.errors import Span
from tml.languages.ml.lowering.used_code import UsedCode
from tml.languages.ml.syntax import tree
from tml.languages.ml.typecheck.environment import STRUCTURE, TYPE
from tml.languages.ml.typecheck.items import Block, TopLevelItem
from tml.languages.ml.typecheck.show import TypeWriter
from tml.languages.ml.typecheck.types import Type, TypeConstructor, Variable


class TypeNames:
    def __init__(self, used: UsedCode) -> None:
        declared = used.declared()
        self._redefined = set(declared)
        self._counts = Counter(declared + [key for item in used.whole for key in item.opened])
        self._aliases: dict[tuple[TypeConstructor, int], str] = {}
        self._depths: dict[TypeConstructor, int] = {}  # the blocks that an alias need not leave

    def annotation(
        self,
        type_: Type,
        place: TopLevelItem,
        name: Callable[[Variable], str | None] = lambda _: None,
    ) -> tree.Type:
        """`type_`, with sorted fields, as written in `place`. `name` may name some variables."""
        path = partial(self._name, blocks=place.blocks)
        has_unit = (TYPE, "unit") not in self._redefined
        return TypeWriter().syntax(type_, place.syntax.span, path, name, has_unit)

    def _name(self, datatype: TypeConstructor, blocks: tuple[Block, ...]) -> str:
        item = datatype.item
        if item is None or item.library:
            head, dot, _ = datatype.name.partition(".")
            is_plain = (STRUCTURE if dot else TYPE, head) not in self._redefined
            is_local = item is None and datatype.level > 0
            return datatype.name if is_plain or is_local else self._alias(datatype, 0)
        depth = 0
        while depth < min(len(blocks), len(item.blocks)):
            if blocks[depth].serial != item.blocks[depth].serial:
                break
            depth += 1
        path = [block.name for block in item.blocks[depth:] if block.name is not None]
        keys = [(STRUCTURE, name) for name in path] + [(TYPE, _own_name(datatype))]
        is_private = any(block.private for block in item.blocks[depth:])
        if is_private or any(self._counts[key] > 1 for key in keys):
            return self._alias(datatype, depth)
        return ".".join([name for _, name in keys])

    def _alias(self, datatype: TypeConstructor, depth: int) -> str:
        """The new name of `datatype` for the code that shares `depth` of the blocks around it."""
        self._depths[datatype] = min(depth, self._depths.get(datatype, depth))
        blocks = datatype.item.blocks[:depth] if datatype.item else ()
        # It differs in each structure, so that no `open` can stand in for a declaration of it.
        key = datatype, sum(block.name is not None for block in blocks)
        if key not in self._aliases:
            name = "t'" if tree.is_symbolic(datatype.name) else _own_name(datatype) + "'"
            while self._counts[TYPE, name]:
                name += "'"
            self._counts[TYPE, name] += 1
            self._aliases[key] = name
        return self._aliases[key]

    def at_start(self, span: Span) -> list[tree.Declaration]:
        """The new names of built-in and library types."""
        given = [each for each in self._depths if each.item is None or each.item.library]
        return [self._declaration(each, 0, each.name, span) for each in given]

    def after(self, item: TopLevelItem) -> list[tree.Declaration]:
        """The new names of the datatypes that `item` declares."""
        own = [each for each in self._depths if each.item is item]
        depth, span = len(item.blocks), item.syntax.span
        return [self._declaration(each, depth, _own_name(each), span) for each in own]

    def leaving(self, block: Block, depth: int) -> list[tree.Declaration]:
        """The new names that must outlive `block`, which is inside `depth` others."""
        prefix, span = "" if block.name is None else block.name + ".", block.syntax.span
        return [
            self._declaration(datatype, depth, prefix + self._alias(datatype, depth + 1), span)
            for datatype, needed in self._depths.items()
            if datatype.item and block in datatype.item.blocks and needed <= depth
        ]

    def _declaration(
        self, datatype: TypeConstructor, depth: int, original: str, span: Span
    ) -> tree.TypeAlias:
        writer = TypeWriter()
        parameters = [writer.name(parameter) for parameter in datatype.parameters]
        body = tree.NamedType(span, original, [tree.TypeVariable(span, p) for p in parameters])
        binding = tree.TypeBinding(span, parameters, self._alias(datatype, depth), body)
        return tree.TypeAlias(span, [binding])


def _own_name(datatype: TypeConstructor) -> str:
    return datatype.name.rpartition(".")[2]
