"""Writes inferred types as annotations that mean the same wherever they are put.

A datatype's own name may be shadowed there, or private to a `local`. It then gets a new name,
by a `type` declaration right after it, which is repeated at the end of each block that it must
leave.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable

from tml.core.contents import Contents
from tml.errors import Span
from tml.syntax import tree
from tml.typecheck.definitions import Block, Item
from tml.typecheck.environment import STRUCTURE, TYPE
from tml.typecheck.show import TypeWriter
from tml.typecheck.types import (
    SUM,
    Applied,
    Arrow,
    Mu,
    RecordType,
    Type,
    TypeConstructor,
    Variable,
    resolve,
    sorted_labels,
    substitute,
)


class TypeNames:
    def __init__(self, contents: Contents) -> None:
        declared = contents.declared()
        self._redefined = set(declared)
        self._counts = Counter(declared + [key for item in contents.whole for key in item.opened])
        self._aliases: dict[TypeConstructor, str] = {}
        self._depths: dict[TypeConstructor, int] = {}  # the blocks that an alias need not leave

    def annotation(
        self, type_: Type, place: Item, name: Callable[[Variable], str | None] = lambda _: None
    ) -> tree.Type:
        """`type_`, with sorted fields, as written in `place`. `name` may name some variables."""
        span = place.syntax.span
        writer = TypeWriter()

        def fields(types: dict[str, Type]) -> list[tuple[str, tree.Type]]:
            return [(label, written(types[label])) for label in sorted_labels(types)]

        def written(part: Type) -> tree.Type:
            match resolve(part):
                case Variable() as variable if variable.fields is not None:
                    return tree.RecordType(span, fields(variable.fields), flexible=True)
                case Variable() as variable:
                    return tree.TypeVariable(span, name(variable) or writer.name(variable))
                case Applied(datatype, (left, right)) if datatype is SUM:
                    return tree.SumType(span, written(left), written(right))
                case Applied(datatype, arguments):
                    path = self._name(datatype, place.blocks)
                    return tree.NamedType(span, path, [written(each) for each in arguments])
                case RecordType(types) if not types and (TYPE, "unit") not in self._redefined:
                    return tree.NamedType(span, "unit", [])
                case RecordType(types):
                    return tree.RecordType(span, fields(types))
                case Arrow(parameter, result):
                    return tree.ArrowType(span, written(parameter), written(result))
                case Mu(variable, body):
                    bound = Variable()  # so that its name does not tell where the type came from
                    bound.rigid = writer.name(bound)
                    inside = written(substitute(body, {variable: bound}))
                    return tree.MuType(span, bound.rigid, inside)

        return written(type_)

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
        if datatype not in self._aliases:
            name = "t'" if tree.is_symbolic(datatype.name) else _own_name(datatype) + "'"
            while self._counts[TYPE, name]:
                name += "'"
            self._counts[TYPE, name] += 1
            self._aliases[datatype] = name
        self._depths[datatype] = min(depth, self._depths.get(datatype, depth))
        return self._aliases[datatype]

    def at_start(self, span: Span) -> list[tree.Declaration]:
        """The new names of built-in and library types."""
        given = [each for each in self._aliases if each.item is None or each.item.library]
        return [self._declaration(each, each.name, span) for each in given]

    def after(self, item: Item) -> list[tree.Declaration]:
        """The new names of the datatypes that `item` declares."""
        own = [each for each in self._aliases if each.item is item]
        return [self._declaration(each, _own_name(each), item.syntax.span) for each in own]

    def leaving(self, block: Block, depth: int) -> list[tree.Declaration]:
        """The new names that must outlive `block`, which is inside `depth` others."""
        prefix = "" if block.name is None else block.name + "."
        return [
            self._declaration(datatype, prefix + alias, block.syntax.span)
            for datatype, alias in self._aliases.items()
            if datatype.item and block in datatype.item.blocks and self._depths[datatype] <= depth
        ]

    def _declaration(self, datatype: TypeConstructor, original: str, span: Span) -> tree.TypeAlias:
        writer = TypeWriter()
        parameters = [writer.name(parameter) for parameter in datatype.parameters]
        body = tree.NamedType(span, original, [tree.TypeVariable(span, p) for p in parameters])
        binding = tree.TypeBinding(span, parameters, self._aliases[datatype], body)
        return tree.TypeAlias(span, [binding])


def _own_name(datatype: TypeConstructor) -> str:
    return datatype.name.rpartition(".")[2]
