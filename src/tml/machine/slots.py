"""What the loop does with the nodes in its slots. `slots.pxd` has the same as inline C."""

from array import array

from tml.machine.native import put
from tml.machine.values import Node, Value, child, child_step, new_node


def serial_at(slots: list[Value], at: int) -> int:
    """That of the node's tag, or -1 for anything else."""
    return slots[at].tag.serial if type(slots[at]) is Node else -1


def entry_at(slots: list[Value], at: int) -> int:
    """Where a closure's code starts, or 0 for anything else."""
    return slots[at].tag.entry if type(slots[at]) is Node else 0


def take(slots: list[Value], steps: "array[int]", target: int, at: int, position: int) -> None:
    put(slots, steps, target, child(slots[at], position), child_step(slots[at], position))


def unpack(slots: list[Value], steps: "array[int]", target: int, at: int, used: int) -> None:
    """Puts a constructor's fields in the slots from `target` on: those whose bits `used` has."""
    for position in range(slots[at].tag.size):
        if used >> position & 1:
            take(slots, steps, target + position, at, position)


def node_from(
    slots: list[Value], steps: "array[int]", tag: int, one: int, two: int, three: int
) -> Node:
    return new_node(
        slots[tag], slots[one], steps[one], slots[two], steps[two], slots[three], steps[three]
    )
