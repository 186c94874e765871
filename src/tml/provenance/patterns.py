"""Patterns: values with HOLE for what does not matter and KEEP for the paper's diamond."""

from __future__ import annotations

from tml.core.scalars import scalar_type
from tml.errors import Error
from tml.machine.values import CLOSURE, HOLE, Node, Tag, Value, node
from tml.machine.walks import DESCEND, merge

Pattern = Value

KEEP = object()


def same_shape(one: Value, other: Value) -> bool:
    """Whether both are nodes of one kind. Closures may come from different compilations."""
    if type(one) is not Node or type(other) is not Node:
        return False
    closures = one.tag.kind == other.tag.kind == CLOSURE
    return one.tag is other.tag or (closures and one.tag.code == other.tag.code)


def same_scalar(one: Value, other: Value) -> bool:
    """Whether the scalar `one` is `other`: unlike `=`, NaN is itself and the two zeros differ."""
    if type(one) is Node or one is other:
        return type(one) is not Node
    return scalar_type(one).is_same(one, other) if type(one) is type(other) else bool(one == other)


def bare(tag: Tag, position: int | None = None, inner: Pattern = HOLE) -> Pattern:
    """A node that has holes for children, but for `inner` at `position`."""
    return node(tag, [inner if at == position else HOLE for at in range(tag.size)])


def join(one: Pattern, other: Pattern) -> Pattern:
    """All that two patterns of the same value ask for."""

    def rule(left: Pattern, right: Pattern) -> Pattern:
        if left is HOLE or right is KEEP:
            return right
        return DESCEND if same_shape(left, right) else left

    return merge(one, other, rule)


def restrict(value: Value, pattern: Pattern) -> Value:
    """`value`, steps and all, with holes where `pattern` has them."""

    def rule(part: Value, wanted: Pattern) -> Value:
        if wanted is HOLE:
            return HOLE
        return DESCEND if same_shape(part, wanted) else part

    return merge(value, pattern, rule)


def witness(pattern: Pattern, value: Value) -> Pattern | None:
    """Enough of `value` to show that it does not match `pattern`, or None if it does.

    As in the paper, that is the leftmost difference, or in a closure that of every variable.
    A hole in `value` where the pattern asks for something is an error, unless a difference shows.
    """
    hidden = False
    found: Pattern
    # Each open node: its value, its pattern, and the witnesses of its children so far.
    opened: list[tuple[Node, Node, list[Pattern]]] = []
    while True:
        if same_shape(value, pattern) and value.tag.size:
            opened.append((value, pattern, []))
            value, pattern = value.first, pattern.first
            continue
        if pattern is HOLE or pattern is KEEP or same_shape(value, pattern):
            found = HOLE
        elif value is HOLE:
            found, hidden = HOLE, True
        elif type(value) is Node:
            found = bare(value.tag)
        else:
            found = HOLE if same_scalar(value, pattern) else value
        while opened:
            parent, wanted, children = opened[-1]
            children.append(found)
            size = parent.tag.size
            if len(children) < size and (found is HOLE or parent.tag.kind == CLOSURE):
                value = parent.children()[len(children)]
                pattern = wanted.children()[len(children)]
                break
            opened.pop()
            if any(inner is not HOLE for inner in children):
                found = node(parent.tag, children + [HOLE] * (size - len(children)))
        else:
            if found is HOLE and hidden:
                raise Error("the pattern asks about a part of the result that this slice hides")
            return None if found is HOLE else found
