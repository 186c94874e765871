"""Finds what a slice must keep for a path to choose the same elements in it."""

from collections.abc import Iterable

from tml.machine.values import CLOSURE, Node, Value


def with_holders(root: Value, step: int, wanted: Iterable[int]) -> set[int]:
    """The steps `wanted`, and those of all the parts of `root` that hold one of them."""
    wanted = set(wanted)
    found = {step, *wanted}
    holds: dict[int, bool] = {}
    waiting = [root] if type(root) is Node else []
    while waiting:
        top = waiting[-1]
        children = top.children() if top.tag.kind != CLOSURE else []
        if inner := [each for each in children if type(each) is Node and id(each) not in holds]:
            waiting += inner
            continue
        pairs = zip(children, top.steps(), strict=False)
        steps = [at for each, at in pairs if at in wanted or holds.get(id(each))]
        holds[id(waiting.pop())] = bool(steps)
        found.update(steps)
    return found - {0}
