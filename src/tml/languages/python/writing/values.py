"""Values as Python's repr writes them, with `_` for a hole and the annotations of a view."""

from collections.abc import Callable, Iterable, Iterator

from tml.core.opaque import OpaqueNumber
from tml.data.dynamic.forms import is_dict
from tml.data.printed_size import check_printable
from tml.limits import exceeded, limit
from tml.machine.values import (
    CLOSURE,
    CONS,
    HOLE,
    MAPPING,
    NIL,
    NONE,
    OTHER,
    RECORD,
    SET,
    SOME,
    Node,
    Value,
)
from tml.text import integer_text, printable, visible

_SHORTEST_CUT = 24  # a scalar keeps this many characters however little budget is left

# A node is written as a stream of texts, and of parts: each a value with its step.
_Pieces = Iterator[str | tuple[Value, int]]


def scalar_text(value: Value) -> str:
    if value is HOLE or type(value) is OpaqueNumber:
        return "_"
    return integer_text(value) if type(value) is int else visible(repr(value))


class Writer:
    """`cut` says whether `...` replaced anything, as it does after about `budget` characters."""

    def __init__(self, annotate: Callable[[int], str] | None, budget: int | None) -> None:
        self.annotate = annotate
        self.budget = budget
        self.used = 0
        self.cut = False

    def write(self, root: Value, step: int) -> str:
        if self.budget is None:
            check_printable(root)
        most = limit("print")
        out = []
        stack: list[tuple[_Pieces, str]] = [(iter([(root, step)]), "")]
        while stack:
            piece = next(stack[-1][0], None)
            if piece is None:
                text = stack.pop()[1]
            elif isinstance(piece, str):
                text = piece
            elif type(piece[0]) is Node:
                stack.append((self.pieces(piece[0]), self.suffix(*piece)))
                continue
            else:
                text = self.scalar(piece[0]) + self.suffix(*piece)
            out.append(text)
            self.used += len(text)
            if self.used > most and self.budget is None:
                raise exceeded("print")
        return visible("".join(out))

    def suffix(self, value: Value, step: int) -> str:
        return self.annotate(step) if self.annotate and step and value is not HOLE else ""

    def is_spent(self) -> bool:
        spent = self.budget is not None and self.used >= self.budget
        self.cut |= spent
        return spent

    def scalar(self, value: Value) -> str:
        if self.budget is None:
            return scalar_text(value)
        room = max(self.budget - self.used, _SHORTEST_CUT)
        if type(value) is str and len(value) > room:
            self.cut = True
            return scalar_text(value[:room] + "...")
        text = scalar_text(value)
        if type(value) is int and len(text) > room:
            self.cut = True
            return text[:room] + "..."
        return text

    def pieces(self, value: Node) -> _Pieces:
        tag = value.tag
        parts = list(zip(value.children(), value.steps(), strict=True))
        if tag is CONS or tag is NIL:
            return self.list_pieces(value)
        if tag is MAPPING:
            return self.joined("{", _items(value.first, "**_", _entry), "}")
        if tag is SET and (value.first is HOLE or value.first.tag is CONS):
            return self.joined("{", _items(value.first, "*_", lambda *item: [item]), "}")
        if tag.kind == RECORD and tag.is_tuple:
            return self.joined("(", [[part] for part in parts], ",)" if tag.size == 1 else ")")
        if tag.kind == RECORD:
            fields = zip(tag.labels, parts, strict=True)
            if is_dict(tag) or not tag.is_ordered:
                return self.joined("{", [[f"{scalar_text(k)}: ", part] for k, part in fields], "}")
            opener = f"{printable(tag.name)}("
            return self.joined(opener, [[f"{printable(k)}=", part] for k, part in fields], ")")
        if tag is OTHER:
            text = "_" if value.first is HOLE else printable(value.first)
            return iter([text + self.suffix(*parts[0])])
        if tag is SOME:
            return iter(parts)
        if tag is NONE or tag is SET or tag.kind == CLOSURE:
            return iter(["None" if tag is NONE else "set()" if tag is SET else "<function>"])
        return self.joined(f"{tag.name}(", [[part] for part in parts], ")")

    def list_pieces(self, link: Value) -> _Pieces:
        """A tail that has an annotation is a list of its own, as in `[1, *[2]@L]`."""
        yield "["
        while link.tag is CONS:
            if self.is_spent():
                yield "..."
                break
            yield link.first, link.first_step
            link, step = link.second, link.second_step
            if link is HOLE or self.suffix(link, step):
                yield from (", *", (link, step))
                break
            if link.tag is CONS:
                yield ", "
        yield "]"

    def joined(
        self, opener: str, items: Iterable[list[str | tuple[Value, int]]], closer: str
    ) -> _Pieces:
        yield opener
        for position, item in enumerate(items):
            if position:
                yield ", "
            if self.is_spent():
                yield "..."
                break
            yield from item
        yield closer


def _items(
    rest: Value, if_hidden: str, pieces: Callable[[Value, int], list[str | tuple[Value, int]]]
) -> Iterator[list[str | tuple[Value, int]]]:
    while rest is not HOLE and rest.tag is CONS:
        yield pieces(rest.first, rest.first_step)
        rest = rest.second
    if rest is HOLE:
        yield [if_hidden]


def _entry(pair: Value, _: int) -> list[str | tuple[Value, int]]:
    if pair is HOLE:
        return ["_: _"]
    return [(pair.first, pair.first_step), ": ", (pair.second, pair.second_step)]
