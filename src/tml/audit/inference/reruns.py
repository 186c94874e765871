"""Runs the program with other values in hidden cells, and compares what would be published."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterator, Sequence
from functools import cached_property

from tml import progress
from tml.audit.inference.cells import HiddenCell, HiddenCells, Move
from tml.audit.inference.clock import Clock
from tml.audit.inference.graph import constant_key
from tml.core import terms
from tml.errors import Error, LimitExceeded
from tml.limits import limit, limited
from tml.machine.instructions import COMPUTED, GROUPED, HOLED, REBUILT
from tml.machine.stops import Raised
from tml.machine.sweeps import Dependencies, origins
from tml.machine.values import CLOSURE, HOLE, Node, Value, node
from tml.provenance.extraction import View
from tml.provenance.patterns import restrict, same_scalar
from tml.provenance.recording import Recording, number_inputs, start
from tml.provenance.selection import Part, parts_of
from tml.provenance.trace import Trace, needed_for
from tml.provenance.views import WHERE

_MOST_CONSTRUCTORS = 12
_FEW_CELLS = 4


class Reruns:
    """`safe` has the cells for which another value was seen to publish the same."""

    def __init__(self, trace: Trace, hidden: HiddenCells, view: View) -> None:
        self.safe: set[HiddenCell] = set()
        self._trace = trace
        self._hidden = hidden
        self._old = trace.recording
        self._view = view
        self._origins = origins(self._old.tape)
        self._tried: set[frozenset[tuple[HiddenCell, object]]] = set()

    def vouch(self, move: Move, rounded: Callable[[], Container[tuple[float, float]]]) -> bool:
        """Whether the move publishes the same. If so, the cells that it takes far are safe.

        `rounded` gives pairs of reals, old and new, that are equal in exact arithmetic.
        """
        if len(move) <= _FEW_CELLS:  # guesses at these repeat themselves
            key = frozenset([(cell, getattr(value, "tag", value)) for cell, value in move.items()])
            if key in self._tried:
                return False
            self._tried.add(key)
        new = self._run(move)
        if new is None:
            return False
        pairs = []
        for was, step, now, new_step in _side_by_side(self._old, new):
            if not _look_alike(was, now) and (
                type(was) is not float or (was, now) not in rounded()
            ):
                return False
            if was is not HOLE:
                pairs.append((step, new_step))
        if not self._same_annotations(new, pairs):
            return False
        self.safe.update([t for c, value in move.items() if c.is_far(value) for t in c.twins])
        return True

    def _same_annotations(self, new: Recording, waiting: list[tuple[int, int]]) -> bool:
        """Compares the labels or formulas of pairs of steps, old and new."""
        old, has_formulas = self._old, self._view is not WHERE
        old_origins, new_origins = self._origins, origins(new.tape)
        seen = set()
        while waiting:
            one, other = waiting.pop()
            if (pair := (old_origins[one], new_origins[other])) not in seen:
                seen.add(pair)
                was, operands = _annotation(old, pair[0], has_formulas)
                now, new_operands = _annotation(new, pair[1], has_formulas)
                if was != now:
                    return False
                waiting += zip(operands, new_operands, strict=True)
        return True

    def flags_shown(self, cells: list[HiddenCell], clock: Clock) -> dict[HiddenCell, list[str]]:
        """The booleans and enumerations that are given away by a branch, with the paths that tell.

        With each other value, some part of the result differs and uses no other hidden cell.
        """
        used = needed_for(self._old, self._old.result)
        others: dict[HiddenCell, list[Value]] = {}
        for cell in cells:
            if any(used[twin.step] for twin in cell.twins) and all(map(self._is_flag, cell.twins)):
                others[cell] = list(filter(cell.is_far, self._hidden.examples(cell)))
        told: dict[HiddenCell, list[int]] = {cell: [] for cell in others if others[cell]}
        for turn in range(_MOST_CONSTRUCTORS):
            move = {cell: others[cell][turn] for cell in told if turn < len(others[cell])}
            new = self._run(move) if move else None
            found = dict(self._sole_causes(new, clock)) if new else {}
            for cell in move:
                if cell in found:
                    told[cell].append(found[cell])
                else:
                    del told[cell]
        root = Part(self._trace.root, self._old.result, self._old.step)
        paths = {step: path for path, _, step in parts_of(root)} if told else {}
        return {cell: [paths[s] for s in dict.fromkeys(steps)] for cell, steps in told.items()}

    def _is_flag(self, cell: HiddenCell) -> bool:
        if type(cell.value) not in (bool, Node) or cell.is_option:
            return False
        shape = self._hidden.inputs.shape_of(cell.column)
        if shape.is_dynamic:
            return type(cell.value) is bool
        return (
            shape.is_cell
            and shape.kind != "option"
            and len(shape.constructors()) <= _MOST_CONSTRUCTORS
        )

    def _sole_causes(self, new: Recording, clock: Clock) -> Iterator[tuple[HiddenCell, int]]:
        """Each cell that alone makes a part differ, with the old step of what it chose."""
        cells = {s: c.twins[0] for c in self._hidden.cells.values() for s in (c.step, c.top)}
        flags = bytearray([step in cells for step in range(new.tape.first)])
        dependencies = Dependencies(new.tape, flags)
        causes: dict[HiddenCell, int] = {}  # those of a part, and of the parts around it
        waiting = [(self._old.result, self._old.step, new.result, new.step, causes)]
        while waiting and clock.left:
            was, step, now, new_step, causes = waiting.pop()
            causes = {cells[one]: step for one in dependencies.of(new_step)} | causes
            if len(causes) > 1 or was is HOLE or now is HOLE:
                continue
            if _look_alike(was, now):
                waiting += [(*four, causes) for four in _children(was, now)]
            else:
                yield from causes.items()

    def _run(self, move: Move) -> Recording | None:
        """None if the run fails, or takes far longer than the true one."""
        progress.tick("trying other inputs", len(self.safe), len(self._hidden.cells))
        whole = self._hidden.with_twins(move)
        if whole is None:
            return None
        try:
            old, values = self._old, self._changed(whole)
        except LimitExceeded:  # a decimal has too many digits
            return None
        input_values = {
            name: old.inputs.input_values[name]._replace(value=values[step], fresh=False)
            for name, (_, step) in old.inputs.roots.items()
        }
        try:
            with limited(steps=min(limit("steps"), 100_000 + 500 * old.tape.end)):
                inputs = number_inputs(self._trace.unit, input_values, old.bytecode)
                machine = start(old.bytecode, inputs)
                result, step = machine.run()
        except (Raised, Error):
            return None
        shown = restrict(result, self._trace.shown)
        return Recording(old.bytecode, inputs, machine.tape, shown, step)

    def _changed(self, move: Move) -> list[Value]:
        """Each part of the input after the move, by step. What it does not touch is shared."""
        values, parents = self._values.copy(), self._parents
        above: set[int] = set()
        for cell, value in move.items():
            values[step := cell.top] = cell.holding(value)
            while (step := parents[step]) and step not in above:
                above.add(step)
        for step in sorted(above, reverse=True):
            values[step] = node(values[step].tag, [values[one] for one in values[step].steps()])
        return values

    @cached_property
    def _values(self) -> list[Value]:
        return list(self._old.inputs.parts.values)

    @cached_property
    def _parents(self) -> list[int]:
        values = self._values
        parents = [0] * len(values)
        for step, value in enumerate(values):
            for inner in value.steps() if type(value) is Node else ():
                parents[inner] = step
        return parents


def _annotation(run: Recording, origin: int, has_formulas: bool) -> tuple[object, Sequence[int]]:
    """A label, constant or operator, or None for a blank; and the steps of its operands."""
    if origin < run.tape.first:
        return run.inputs.label(origin), ()
    if has_formulas and origin in run.tape.literals:
        value = run.tape.literals[origin]
        return constant_key(value), ()
    kind, place, first, second = run.tape.entry(origin)
    if has_formulas and kind in (GROUPED, REBUILT):
        return (kind, place), (first, second)
    match run.bytecode.places[place].term if has_formulas and kind != HOLED else None:
        case terms.Prim(primitive) if kind == COMPUTED:
            return (kind, primitive.name), (first, second)
        case terms.Const(value):
            return constant_key(value), ()
    return None, ()


def _look_alike(one: Value, other: Value) -> bool:
    """Apart from their children. Every function is printed `fn`."""
    if type(one) is Node and type(other) is Node:
        return one.tag is other.tag or one.tag.kind == other.tag.kind == CLOSURE
    return same_scalar(one, other)


def _children(one: Value, other: Value) -> list[tuple[Value, int, Value, int]]:
    if type(one) is not Node or one.tag.kind == CLOSURE:
        return []
    return list(zip(one.children(), one.steps(), other.children(), other.steps(), strict=True))


def _side_by_side(old: Recording, new: Recording) -> Iterator[tuple[Value, int, Value, int]]:
    """The parts of two results with their steps. The caller stops where two differ in shape."""
    waiting = [(old.result, old.step, new.result, new.step)]
    while waiting:
        yield (parts := waiting.pop())
        waiting += _children(parts[0], parts[2])
