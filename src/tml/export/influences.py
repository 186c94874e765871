"""Links parts of the result to the inputs that only steered them, without a link for each pair.

Inputs that steer the same set of parts form a group. That set is split in two, and the group is a
member of both halves' groups, and so on down to single parts. Groups that save no links dissolve;
the others are the graph's collections. No input reaches a part by more than one route.
"""

from __future__ import annotations

from collections import deque

from tml.export.graph import ProvenanceGraph, Room
from tml.export.part_sets import Block, PartSet, PartSets

_SUBSETS_TRIED = 4
_FEWEST_MEMBERS = 3


class _Groups:
    """`members` and `owners` are by block. A group comes after those that it is a member of."""

    def __init__(self, sets: PartSets, room: Room) -> None:
        self.sets = sets
        self.room = room
        self.members: dict[Block, list[str]] = {}
        self.owners: dict[Block, tuple[Block, Block]] = {}

    def add(self, block: Block, owners: tuple[Block, Block] | None = None) -> None:
        if block in self.members:
            return
        if block.width > 1:
            self.room.take(statements=1)
            self.owners[block] = owners = owners or self.sets.halves(block)
            self.add(owners[0])
            self.add(owners[1])
        self.members[block] = []


def add_influences(
    graph: ProvenanceGraph, steered: dict[PartSet, list[str]], sets: PartSets, room: Room
) -> None:
    """`steered` has, for each set of the graph's results, the inputs that steer just those."""
    groups = _Groups(sets, room)
    smaller: deque[PartSet] = deque(maxlen=_SUBSETS_TRIED)
    for parts in sorted(steered, key=sets.size):
        # A row of a filtered list steers all the later ones, so sets often nest.
        owners = None
        if subset := next((one for one in smaller if not sets.without(one, parts)), 0):
            owners = sets.block(subset), sets.block(sets.without(parts, subset))
        block = sets.block(parts)
        groups.add(block, owners)
        groups.members[block] += steered[parts]
        smaller.appendleft(parts)
    direct = {}
    for block, members in reversed(groups.members.items()):
        if block.width == 1:
            direct[block.start] = members
            continue
        if len(members) >= _FEWEST_MEMBERS:
            name = f"collection{len(graph.collections) + 1}"
            graph.collections[name], members = members, [name]
        for owner in groups.owners[block]:
            groups.members[owner] += members
    for number, members in sorted(direct.items()):
        graph.influences += [(graph.results[number].name, member) for member in members]
