"""Looks for other inputs that publish the same, by trying likely changes to many cells at once."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import cache, cached_property
from math import lcm
from random import Random
from typing import Any

from tml.audit.inference.cells import HiddenCell, HiddenCells, Move
from tml.audit.inference.clock import Clock
from tml.audit.inference.graph import FormulaGraph
from tml.audit.inference.groups import FormulaGroup, groups
from tml.audit.inference.numerals import with_other_digit
from tml.audit.inference.reruns import Reruns
from tml.audit.inference.tolerances import SAFE
from tml.linear.decimals import decimal
from tml.machine.values import Node
from tml.provenance.trace import needed_for

_STRIDE = decimal(1.1 * SAFE)
_SIFTINGS = 6
_EFFORT = 3_000_000  # entries of tape, in the reruns that one guess in the dark may take
_FEW_CELLS = 12
_MANY_CELLS = 60


class Trials:
    """`asked` has the cells not yet shown safe; `loose` those that the formulas do not fix."""

    def __init__(
        self,
        reruns: Reruns,
        hidden: HiddenCells,
        graph: FormulaGraph,
        formulas: FormulaGroup,
        clock: Clock,
    ) -> None:
        self.reruns, self.hidden, self.graph, self.formulas = reruns, hidden, graph, formulas
        self.clock = clock
        self.random = Random(0)
        self.cells: list[HiddenCell] = []
        self.asked: set[HiddenCell] = set()
        self.loose: set[HiddenCell] = set()
        # How often to go on after a failure: more where a rerun is quick.
        self.patience = min(_EFFORT // 8 // graph.recording.tape.end, 8)

    def search(self, cells: list[HiddenCell]) -> None:
        """Moves `cells`, and no others, in each way until that way stops helping."""
        self.cells = sorted(cells, key=_by_value)
        self.asked = set(cells) - self.reruns.safe
        for direction in 1, -1:
            self.attempt([{c: self._nudged(c, direction)} for c in self.cells if c in self.asked])
        for way in self._along_equations, self._transfers, self._swaps, self._guesses:
            turn = idle = 0
            while self.asked and self.clock.left:
                if idle > (
                    min(self.patience, 1) if len(self.asked) > _MANY_CELLS else self.patience
                ):
                    break
                before = len(self.asked)
                self.attempt(_apart(way(turn)))
                turn, idle = turn + 1, 0 if len(self.asked) < before else idle + 1

    def search_blindly(self, cells: list[HiddenCell]) -> None:
        """Guesses without regard to the formulas: another branch may publish the same."""
        self.asked = set(cells) - self.reruns.safe
        tries = min(_EFFORT // self.graph.recording.tape.end, 300) * (len(cells) <= _FEW_CELLS)
        for turn in range(tries):
            if self.asked and self.clock.left:
                moved = self.random.sample(cells, min(turn % 4, len(cells) - 1))
                moved.append(self.random.choice([cell for cell in cells if cell in self.asked]))
                self._vouch([{cell: self._guess(cell) for cell in moved}], sifted=False)

    def attempt(self, moves: list[Move]) -> None:
        """Makes all the moves, or failing that, as many as can be found to work."""
        moves = self._sifted(moves) if moves and self.clock.left else []
        self.loose.update([c for move in moves for c, value in move.items() if c.is_far(value)])
        if not moves or self._vouch(moves) or len(moves) == 1:
            return
        # Moves come in order of value, so those that cross a threshold end up in one half.
        waiting, credit = deque([moves]), self.patience
        while waiting and credit > 0 and self.clock.left:
            moves = [move for move in waiting.popleft() if not self.asked.isdisjoint(move)]
            for half in filter(None, [moves[: len(moves) // 2], moves[len(moves) // 2 :]]):
                if self._vouch(half):
                    credit += 1
                else:
                    credit -= 1
                    waiting += [half] * (len(half) > 1)

    def _vouch(self, moves: list[Move], sifted: bool = True) -> bool:
        move = {cell: value for move in moves for cell, value in move.items()}
        rounded = cache(lambda: self.formulas.run(self.graph.changes(move)).rounded)
        is_same = bool(move) and self.reruns.vouch(move, rounded if sifted else set)
        self.asked -= self.reruns.safe
        return is_same

    def _sifted(self, moves: list[Move]) -> list[Move]:
        """Without the moves that are seen to break a condition, which spares reruns."""
        for _ in range(_SIFTINGS):
            changes = self.graph.changes({c: value for move in moves for c, value in move.items()})
            at_fault = {term.cell for term in self.formulas.run(changes).at_fault}
            moves = [move for move in moves if at_fault.isdisjoint(move)]
            if not at_fault or not moves:
                return moves
        return []

    def _nudged(self, cell: HiddenCell, direction: int) -> Any:
        value = cell.value
        if cell.size:
            return cell.number + direction * _stride(cell)
        if isinstance(value, date):
            return _days_on(value, direction)
        if cell.is_dynamic and type(value) is str and re.search("[0-9]", value):
            return with_other_digit(value, first=direction > 0)
        if type(value) is str and direction > 0:
            return value + "x"
        if isinstance(value, str):
            return type(value)(value[:-1] + ("y" if value.endswith("x") else "x"))
        others = list(filter(cell.is_far, self.hidden.examples(cell))) or [value]
        return others[0 if direction > 0 else -1]

    def _guesses(self, turn: int) -> Iterator[Move]:
        """First the changes that `abs`, `mod` and a change of case do not see."""
        mods = [t for t in self.formulas.terms if t.operator == "mod" and t.ordinary]
        period = lcm(*sorted({abs(term.arguments[1].value) for term in mods})[:4])
        for cell in filter(self.asked.__contains__, self.cells):
            if turn < 2 and cell.size:
                yield {cell: cell.number + period * _stride(cell) if turn else -cell.number}
            elif not turn and type(cell.value) is str:
                yield {cell: cell.value.swapcase()}
            else:
                yield {cell: self._guess(cell)}

    def _guess(self, cell: HiddenCell) -> Any:
        random = self.random
        guesses = [self._nudged(cell, random.choice([1, -1])), *self.hidden.examples(cell)]
        guesses.append(random.choice(self.hidden.columns[cell.column]).value)
        if cell.size:
            guesses += [cell.number + random.randint(-4, 4) * _stride(cell), 2 * cell.number]
        elif isinstance(cell.value, date):  # far enough to keep a weekday, or a day of the month
            strides = random.choices([7, 28, 30, 31, 365, 366], k=3)
            guesses += [_days_on(cell.value, days * random.choice([1, -1])) for days in strides]
        constants = self.graph.recording.bytecode.constants
        alike = [one for one in constants if type(one) is type(cell.value) is not Node]
        guesses += random.choices(alike or guesses)
        return random.choice(list(filter(cell.is_far, guesses)) or guesses)

    def _along_equations(self, _: int) -> Iterator[Move]:
        """For each group of formulas, a move that its linear equations do not see."""
        system = self.formulas.knowledge.system
        slopes = system.unseen_change(self.random) if system else {}
        cells = set(self.cells)
        for group in self._groups if slopes else ():
            moved = {t.cell: slopes[t] for t in group.inputs if t.cell in cells and slopes.get(t)}
            own = {cell: slope for cell, slope in moved.items() if cell and cell.size}
            needs = [_stride(c) / abs(decimal(s)) for c, s in own.items() if c in self.asked]
            finest = min([cell.unit for cell in own if cell.unit], default=1)
            whole = {  # how many of its own units each moves by, for one of the finest
                cell: _fraction(slope) * Fraction(finest) / Fraction(cell.unit)
                for cell, slope in own.items()
                if cell.unit
            }
            if needs:
                least = lcm(*[slope.denominator for slope in whole.values()])
                unit = least * finest
                times = int(max(needs) / unit) + 1 if whole else max(needs)
                amounts = {cell: times * unit * decimal(slope) for cell, slope in own.items()}
                amounts |= {c: times * int(least * slope) * c.unit for c, slope in whole.items()}
                yield {cell: cell.number + amount for cell, amount in amounts.items()}

    def _transfers(self, turn: int) -> Iterator[Move]:
        for one, other in self._pairs(turn) if any(cell.size for cell in self.asked) else ():
            if one.size and other.size:
                amount = max(_stride(one), _stride(other)) * self.random.choice([1, -1])
                yield {one: one.number + amount, other: other.number - amount}

    def _swaps(self, turn: int) -> Iterator[Move]:
        """Of two cells; or of all in their rows, which keeps what relates two columns."""
        for one, other in self._pairs(turn):
            pairs = [(one, other)]
            if turn % 4 >= 2 and one.column is other.column:
                ours, theirs = self._rows[one], self._rows[other]
                pairs = [(ours[column], theirs[column]) for column in ours if column in theirs]
            yield {a: b.value for a, b in pairs} | {b: a.value for a, b in pairs}

    def _pairs(self, turn: int) -> Iterator[tuple[HiddenCell, HiddenCell]]:
        """Each asked cell with one of another value. Near numbers cross fewer thresholds."""
        for kind in self._kinds[turn % 2]:
            values = list(map(_by_value, kind))
            near = len(kind) // (16, 1, 1, 16, 4)[turn % 5] + 2
            for cell, value in zip(kind, values, strict=True):
                low, high = bisect_left(values, value), bisect_right(values, value)
                reach = near if cell.size else len(kind)
                below, above = min(low, reach), min(len(kind) - high, reach)
                if cell in self.asked and below + above:
                    offset = self.random.randrange(-below, above)
                    yield cell, kind[offset + (low if offset < 0 else high)]

    @cached_property
    def _groups(self) -> list[FormulaGroup]:
        return groups(self.formulas.terms, self.formulas.knowledge)

    @cached_property
    def _rows(self) -> dict[HiddenCell, dict[object, HiddenCell]]:
        """For each cell, those of its row, by column."""
        rows: dict[object, dict[object, HiddenCell]] = {}
        row_of = {cell: rows.setdefault(self._position(cell.top), {}) for cell in self.cells}
        for cell, row in row_of.items():
            row[cell.column] = cell
        return row_of

    @cached_property
    def _kinds(self) -> list[list[list[HiddenCell]]]:
        """Two ways to sort the cells into kinds that may be swapped.

        The first is by column, by group of formulas, and by the public values that the run may
        have grouped the rows by. The second is by type alone.
        """
        recording, parts = self.graph.recording, self.hidden.inputs.parts
        used = needed_for(recording, recording.result)
        public: dict[object, dict[object, object]] = {}
        for step, value in enumerate(parts.values):
            if used[step] and step not in self.hidden.cells and not getattr(value, "first_step", 0):
                rows = public.setdefault(parts.columns[step], {})
                rows[self._position(step)] = getattr(value, "tag", value)
        keys = [rows for rows in public.values() if 2 * len(set(rows.values())) <= len(rows)]
        group_of = {term.cell: group for group in self._groups for term in group.inputs}
        by_group: dict[object, list[HiddenCell]] = {}
        by_type: dict[object, list[HiddenCell]] = {}
        for cell in self.cells:
            row_keys = [rows.get(self._position(cell.top)) for rows in keys]
            by_group.setdefault((cell.column, group_of.get(cell), *row_keys), []).append(cell)
            is_scalar = not cell.is_option and type(cell.value) is not Node
            by_type.setdefault(type(cell.value) if is_scalar else cell.column, []).append(cell)
        return [list(by_group.values()), list(by_type.values())]

    def _position(self, step: int) -> tuple[int, ...]:
        return tuple(self.hidden.inputs.parts.positions(step))


def _stride(cell: HiddenCell) -> Any:
    """A little more than the least change that counts."""
    stride: Decimal = _STRIDE * cell.size
    return (int(stride / cell.unit) + 1) * cell.unit if cell.unit else stride


def _days_on(moment: date, days: int) -> date:
    """The other way, at an end of the calendar."""
    try:
        return moment + timedelta(days)
    except OverflowError:
        return moment - timedelta(days)


def _fraction(slope: Any) -> Fraction:
    return Fraction(slope).limit_denominator() if type(slope) is Decimal else Fraction(slope)


def _by_value(cell: HiddenCell) -> tuple[int, Any]:
    """Orders cells of any types by value."""
    if cell.size or type(cell.value) is bool:
        return 0, cell.value
    return (1, cell.value.tag.name) if type(cell.value) is Node else (2, str(cell.value))


def _apart(moves: Iterable[Move]) -> list[Move]:
    """The moves that touch no cell of an earlier one."""
    taken: set[HiddenCell] = set()
    kept = []
    for move in moves:
        if taken.isdisjoint(move):
            taken.update(move)
            kept.append(move)
    return kept
