"""`why` for all the parts of a result at once: for each step, the set of parts that need it."""

from __future__ import annotations

from functools import reduce
from itertools import compress

from tml import progress
from tml.export.graph import Room
from tml.export.part_sets import PartSet, PartSets
from tml.machine.instructions import INSPECTED
from tml.machine.values import CLOSURE, HOLE, Node, Value
from tml.provenance.inputs import cell_value
from tml.provenance.recording import Recording
from tml.provenance.selection import Part, parts_of
from tml.provenance.trace import needed_for

_TICK_EVERY = 0xFFFF


class Needs:
    """Which parts of `shown`, a result with holes for what is not asked about, need each step.

    `parts` are its cells and other leaves, and `held` lists the steps inside each of them.
    `needed` maps an input step to the parts that depend on it in any way, and `used` to those
    that copy it or compute with it.
    """

    def __init__(self, recording: Recording, shown: Value, room: Room, root: str = "it") -> None:
        self.parts: list[Part] = []
        self.held: list[list[int]] = []
        outline: list[tuple[int, int]] = []  # in pre-order: each step, and its number of children
        for part in parts_of(Part(root, shown, recording.step), lambda p: _inner_count(p) > 0):
            outline.append((part.step, inner := _inner_count(part)))
            if not inner:
                self.parts.append(part)
                self.held.append(_steps_in(part))
            room.take(0 if inner else len(self.held[-1]), len(part.path))
        self.sets = PartSets(len(self.parts))
        self.marks = needed_for(recording, shown)
        self.needed: dict[int, PartSet] = {}
        self.used: dict[int, PartSet] = {}
        self._start(outline)
        self._sweep(recording)

    def _add(self, table: dict[int, PartSet], step: int, parts: PartSet) -> None:
        if step and (known := table.setdefault(step, parts)) != parts:
            table[step] = self.sets.union(known, parts)

    def _start(self, outline: list[tuple[int, int]]) -> None:
        """A part needs its own steps, and those of the structure around it."""
        number = len(self.parts)
        finished: list[PartSet] = []
        for step, inner in reversed(outline):
            if inner:
                parts = reduce(self.sets.union, [finished.pop() for _ in range(inner)])
                self._add(self.needed, step, parts)
            else:
                number -= 1
                parts = self.sets.single(number)
                for held in self.held[number]:
                    self._add(self.needed, held, parts)
                    self._add(self.used, held, parts)
            finished.append(parts)

    def _sweep(self, recording: Recording) -> None:
        tape, needed, used, add = recording.tape, self.needed, self.used, self._add
        backward = range(tape.end - 1, tape.first - 1, -1)
        for done, step in enumerate(compress(backward, reversed(self.marks))):
            if done & _TICK_EVERY == _TICK_EVERY:
                progress.tick("following the result back", tape.end - step, len(backward))
            kind, _, first, second = tape.entry(step)
            parts = needed.pop(step)
            add(needed, first, parts)
            add(needed, second, parts)
            if step in used:
                parts = used.pop(step)
                add(used, second, parts)
                if kind > INSPECTED:
                    add(used, first, parts)


def _inner_count(part: Part) -> int:
    value = cell_value(part.value)
    if type(value) is not Node or value.tag.kind == CLOSURE:
        return 0
    return sum(child is not HOLE for child in value.children())


def _steps_in(part: Part) -> list[int]:
    steps = [part.step]
    waiting = [part.value] if type(part.value) is Node else []
    seen = set()
    while waiting:
        top = waiting.pop()
        for child, step in zip(top.children(), top.steps(), strict=True):
            if child is not HOLE:
                steps.append(step)
            if type(child) is Node and id(child) not in seen:
                seen.add(id(child))
                waiting.append(child)
    return steps
