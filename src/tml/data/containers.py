"""The library's maps, sets and vectors, which are shown by their items and not as trees."""

from tml.core.constructors import Constructor
from tml.machine.values import CONSTRUCTOR, Node, Value, constructor_tag, make_list, node, tuple_tag

_MAP, _SET, _VECTOR = (
    constructor_tag(Constructor(name, 0, 1)) for name in ("Map'", "Set'", "Vector'")
)

# The function that makes each from the list of its items.
MAKERS = {_MAP: "Map.fromList", _SET: "Set.fromList", _VECTOR: "vector"}


def items_of(container: Node) -> Value | None:
    """The list of its items, or None if a hole, or a program's own constructor, is in the way."""
    tag = container.tag
    inner = _argument(container.first, "Map'", 2) if tag is _SET else _parts(container.first, 2)
    if inner is None:
        return None
    fork, width, leaf = ("Fork'", 3, "Leaf'") if tag is _VECTOR else ("Bin'", 5, "Tip'")
    items: list[Value] = []
    above: list[list[Value]] = []
    tree = inner[1]
    while True:
        while (parts := _argument(tree, fork, width)) is not None:
            above.append(parts)
            tree = parts[0]
        if type(tree) is not Node or tree.tag.name != leaf:
            return None
        if not above:
            return make_list(items)
        parts = above.pop()
        items.append(node(tuple_tag(2), parts[1:3]) if tag is _MAP else parts[1])
        tree = parts[2 if tag is _VECTOR else 3]


def _parts(value: Value, count: int) -> list[Value] | None:
    fits = type(value) is Node and value.tag.is_tuple and value.tag.size == count
    return value.children() if fits else None


def _argument(value: Value, constructor: str, count: int) -> list[Value] | None:
    fits = type(value) is Node and value.tag.kind == CONSTRUCTOR and value.tag.name == constructor
    return _parts(value.first, count) if fits else None
