"""Looks for other inputs that publish the same, by trying likely changes to many cells at once."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from functools import cache, cached_property
from math import lcm
from random import Random
from typing import Any

from tml.audit.inference.cells import Cell, Hidden, Move
from tml.audit.inference.clock import Clock
from tml.audit.inference.graph import Graph
from tml.audit.inference.groups import Group, groups
from tml.audit.inference.knowledge import Knowledge
from tml.audit.inference.reruns import Reruns
from tml.audit.inference.tolerances import SAFE
from tml.audit.linear.decimals import decimal
from tml.machine.values import Node

_STRIDE = decimal(1.1 * SAFE)
_SIFTINGS = 6
_EFFORT = 3_000_000  # entries of tape, in the reruns that one guess in the dark may take
_FEW_CELLS = 12
_MANY_CELLS = 60

_Way = Callable[[int], Iterable[Move]]  # from a count of rounds to moves that could go together


class Trials:
    """`asked` loses each cell that is safe. `loose` gains those that the formulas do not fix."""

    def __init__(
        self,
        reruns: Reruns,
        hidden: Hidden,
        graph: Graph,
        formulas: Group,
        used: bytearray,
        clock: Clock,
    ) -> None:
        self.reruns, self.hidden, self.graph, self.formulas = reruns, hidden, graph, formulas
        self.used, self.clock = used, clock
        self.random = Random(0)
        self.cells: list[Cell] = []
        self.asked: set[Cell] = set()
        self.loose: set[Cell] = set()
        # How often to go on after a failure: more where a rerun is quick.
        self.patience = min(_EFFORT // 8 // graph.recording.tape.end, 8)

    def search(self, cells: list[Cell]) -> None:
        """Moves `cells`, and no others."""
        self.cells = cells
        self.asked = set(cells) - self.reruns.safe
        ways: list[tuple[_Way, int]] = [(self._nudges, 2), (self._transfers, 0), (self._swaps, 0)]
        ways += [(self._together, 4), (self._along_equations, 0), (self._guesses, 0)]
        for way, rounds in [*ways, (self._row_swaps, 0)]:
            turn = idle = 0
            while self.asked and self.clock.left:
                patience = (
                    self.patience if len(self.asked) <= _MANY_CELLS else min(self.patience, 1)
                )
                if turn == rounds if rounds else idle > patience:
                    break
                before = len(self.asked)
                self.attempt(_apart(way(turn)))
                turn, idle = turn + 1, 0 if len(self.asked) < before else idle + 1

    def search_blindly(self, cells: list[Cell]) -> None:
        """Another branch may publish the same by other formulas, so these are not consulted."""
        self.asked = set(cells) - self.reruns.safe
        tries = min(_EFFORT // self.graph.recording.tape.end, 300) * (len(cells) <= _FEW_CELLS)
        for turn in range(tries):
            if self.asked and self.clock.left:
                moved = self.random.sample(cells, min(turn % 4, len(cells) - 1))
                moved.append(self.random.choice([cell for cell in cells if cell in self.asked]))
                self._vouch([{cell: self._guess(cell) for cell in moved}], sifted=False)

    def attempt(self, moves: list[Move]) -> None:
        """Makes all the moves, or failing that, as many as can be found to work."""
        moves = moves and self._sifted(moves, self.formulas)
        self.loose.update([c for move in moves for c, value in move.items() if c.is_far(value)])
        if not moves or self._vouch(moves) or len(moves) == 1:
            return
        steady = self._sifted(moves, self._tests) if self.patience else moves
        if len(steady) < len(moves) and self._vouch(steady) and len(steady) > len(moves) / 2:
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

    def _sifted(self, moves: list[Move], group: Group) -> list[Move]:
        """Without the moves that are seen to break a condition, which spares reruns."""
        for _ in range(_SIFTINGS):
            changes = self.graph.changes({c: value for move in moves for c, value in move.items()})
            at_fault = {term.cell for term in group.run(changes).at_fault}
            moves = [move for move in moves if at_fault.isdisjoint(move)]
            if not at_fault or not moves:
                return moves
        return []

    @cached_property
    def _tests(self) -> Group:
        """The conditions under which a run takes the same branches."""
        graph = Graph(self.graph.recording, self.graph.origins, self.hidden.cells, blanks=False)
        graph.cells = self.graph.cells
        knowledge = Knowledge()
        for test in graph.tests():
            knowledge.publish(test, "")
        return Group(list(dict.fromkeys([*graph.cells.values(), *graph.terms])), knowledge)

    def _each(self, change: Callable[[Cell], Any]) -> list[Move]:
        cells = [cell for kind in self._kinds[0] for cell in kind if cell in self.asked]
        return [{cell: change(cell)} for cell in cells]

    def _nudges(self, turn: int) -> list[Move]:
        return self._each(lambda cell: self._nudged(cell, -1 if turn else 1))

    def _nudged(self, cell: Cell, direction: int) -> Any:
        value = cell.value
        if cell.size:
            return cell.number + direction * _stride(cell)
        if type(value) is str and direction > 0:
            return value + "x"
        if isinstance(value, str):
            return type(value)(value[:-1] + ("y" if value.endswith("x") else "x"))
        others = list(filter(cell.is_far, self.hidden.examples(cell))) or [value]
        return others[0 if direction > 0 else -1]

    def _guesses(self, turn: int) -> list[Move]:
        """First the changes that `abs`, `mod` and a change of case do not see."""
        mods = [t for t in self.formulas.terms if t.operator == "mod" and t.ordinary]
        period = lcm(*sorted({abs(term.arguments[1].value) for term in mods})[:4])

        def guess(cell: Cell) -> Any:
            if turn < 2 and cell.size:
                return cell.number + period * _stride(cell) if turn else -cell.number
            is_text = not turn and type(cell.value) is str
            return cell.value.swapcase() if is_text else self._guess(cell)

        return self._each(guess)

    def _guess(self, cell: Cell) -> Any:
        random = self.random
        guesses = [self._nudged(cell, random.choice([1, -1])), *self.hidden.examples(cell)]
        guesses.append(random.choice(self.hidden.columns[cell.column]).value)
        if cell.size:
            guesses += [cell.number + random.randint(-4, 4) * _stride(cell), 2 * cell.number]
        constants = self.graph.recording.bytecode.constants
        alike = [one for one in constants if type(one) is type(cell.value) is not Node]
        guesses += random.choices(alike or guesses)
        return random.choice(list(filter(cell.is_far, guesses)) or guesses)

    def _together(self, turn: int) -> Iterator[Move]:
        """Scaling keeps ratios and shifting keeps differences. Both keep order, and ties."""
        numbers = [cell for cell in self.cells if cell.size]
        shift = int(max([cell.size for cell in numbers], default=0) * _STRIDE) + 1
        if turn < 3:
            factor, offset = [(2, 0), (1, shift), (1, -shift)][turn]
            yield {cell: factor * cell.number + offset for cell in numbers}
        else:  # a new name for each key, in all its rows
            keys: dict[str, Move] = {}
            for cell in self.cells:
                if type(cell.value) is str:
                    keys.setdefault(cell.value, {})[cell] = cell.value + " "
            yield from keys.values()

    def _along_equations(self, _: int) -> Iterator[Move]:
        """For each group of formulas, a move that its linear equations do not see."""
        knowledge = self.formulas.knowledge
        slopes = knowledge.system.unseen_change(self.random) if knowledge.system else {}
        cells = set(self.cells)
        for group in groups(self.formulas.terms, knowledge) if slopes else ():
            moved = {t.cell: slopes[t] for t in group.inputs if t.cell in cells and slopes.get(t)}
            own = {cell: slope for cell, slope in moved.items() if cell and cell.size}
            needs = [_stride(c) / abs(decimal(s)) for c, s in own.items() if c in self.asked]
            whole = {
                cell: _fraction(slope) for cell, slope in own.items() if type(cell.value) is int
            }
            if needs:
                unit = lcm(*[slope.denominator for slope in whole.values()])
                times = int(max(needs) / unit) + 1 if whole else max(needs)
                amounts = {cell: times * unit * decimal(slope) for cell, slope in own.items()}
                amounts |= {cell: times * int(unit * slope) for cell, slope in whole.items()}
                yield {cell: cell.number + amount for cell, amount in amounts.items()}

    def _transfers(self, turn: int) -> Iterator[Move]:
        for one, other in self._pairs(turn, lambda cell: cell.size):
            amount = max(_stride(one), _stride(other)) * self.random.choice([1, -1])
            yield {one: one.number + amount, other: other.number - amount}

    def _swaps(self, turn: int) -> Iterator[Move]:
        for one, other in self._pairs(turn, lambda _: True):
            yield {one: other.value, other: one.value}

    def _row_swaps(self, turn: int) -> Iterator[Move]:
        """These keep what relates two columns, such as their correlation."""
        parts = self.hidden.inputs.parts
        rows: dict[object, dict[object, Cell]] = {}
        row_of = {c: rows.setdefault(tuple(parts.positions(c.top)), {}) for c in self.cells}
        for cell, row in row_of.items():
            row[cell.column] = cell
        for one, other in self._pairs(turn, lambda cell: len(row_of[cell]) > 1):
            pairs = [(c, row_of[other][k]) for k, c in row_of[one].items() if k in row_of[other]]
            yield {a: b.value for pair in pairs for a, b in (pair, pair[::-1])}

    def _pairs(self, turn: int, fits: Callable[[Cell], object]) -> Iterator[tuple[Cell, Cell]]:
        """Asked cells, each with a partner. Near values, tried first, cross fewer thresholds."""
        for kind in self._kinds[turn % 2]:
            kind = list(filter(fits, kind))
            places = [_place(cell) for cell in kind]
            reach = len(kind) // (16, 1, 1, 16, 4)[turn % 5] + 2
            taken: set[Cell] = set()
            for at, cell in enumerate(kind):
                if cell not in self.asked or cell in taken:
                    continue
                low, high = bisect_left(places, places[at]), bisect_right(places, places[at])
                if cell.size and high - low > 1 and turn % 4 == 2:  # equals can share out a sum
                    low, high = at, at + 1
                span = reach if cell.size else len(kind)
                below, above = min(low, span), min(len(kind) - high, span)
                for _ in range(4 * bool(below + above)):
                    offset = self.random.randrange(-below, above)
                    if (other := kind[offset + (low if offset < 0 else high)]) not in taken:
                        taken.update([cell, other])
                        yield cell, other
                        break

    @cached_property
    def _kinds(self) -> list[list[list[Cell]]]:
        """Two ways to sort the cells into kinds, within which one can make up for another.

        A kind has one type and enters the same aggregates. In the first way it also has one
        column, and its rows agree in the public columns that the run may have grouped by.
        """
        marks = {term.cell: mark for term, mark in self.formulas.aggregates().items()}
        categories = self._categories()
        ways: list[dict[object, list[Cell]]] = [{}, {}]
        for cell in sorted(self.cells, key=_place):
            shape = cell.column if cell.is_option or type(cell.value) is Node else type(cell.value)
            for kinds, key in zip(ways, [(cell.column, categories(cell)), shape], strict=True):
                kinds.setdefault((marks.get(cell, 0), key), []).append(cell)
        return [list(kinds.values()) for kinds in ways]

    def _categories(self) -> Callable[[Cell], object]:
        parts, used = self.hidden.inputs.parts, self.used
        columns: dict[object, dict[object, object]] = {}
        for step, value in enumerate(parts.values if self.patience else ()):
            if used[step] and step not in self.hidden.cells and not getattr(value, "first_step", 0):
                row = tuple(parts.positions(step))
                columns.setdefault(parts.columns[step], {})[row] = getattr(value, "tag", value)
        keys = [rows for rows in columns.values() if 2 * len(set(rows.values())) <= len(rows)]
        return lambda cell: tuple([rows.get(tuple(parts.positions(cell.top))) for rows in keys])


def _stride(cell: Cell) -> Any:
    """A little more than the least change that counts."""
    stride: Decimal = _STRIDE * cell.size
    return int(stride) + 1 if type(cell.value) is int else stride


def _fraction(slope: Any) -> Fraction:
    return Fraction(slope).limit_denominator() if type(slope) is Decimal else Fraction(slope)


def _place(cell: Cell) -> tuple[int, Any]:
    """Orders cells of any types by value."""
    if cell.size or type(cell.value) is bool:
        return 0, cell.value
    return (1, cell.value.tag.name) if type(cell.value) is Node else (2, str(cell.value))


def _apart(moves: Iterable[Move]) -> list[Move]:
    """The moves that touch no cell of an earlier one."""
    taken: set[Cell] = set()
    kept = []
    for move in moves:
        if move and taken.isdisjoint(move):
            taken.update(move)
            kept.append(move)
    return kept
