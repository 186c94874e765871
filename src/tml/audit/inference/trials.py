"""Shows cells to be safe without the solver, by trying likely changes to many cells at once."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from math import lcm
from random import Random
from typing import Any

from tml import progress
from tml.audit.inference.clock import Clock
from tml.audit.inference.graph import Term
from tml.audit.inference.groups import Changes, Group
from tml.audit.inference.reals import SAFE, decimal
from tml.machine.parts import Parts

_FEW_CELLS = 4  # a condition on no more than these is not an aggregate
_ATTEMPTS = 3
_PAIRINGS = 12


def try_changes(group: Group, asked: set[Term], parts: Parts, clock: Clock) -> None:
    """Removes from `asked` each cell that some other input with the same figures moves."""
    for moves in _moves(group, asked, parts):
        for _ in range(_ATTEMPTS):
            if not moves or not clock.left:
                break
            progress.tick("trying other inputs")
            changes = {cell: value for move in moves for cell, value in move.items()}
            at_fault = group.at_fault(changes)
            if not at_fault:
                asked -= {cell for cell, value in changes.items() if group.is_far(cell, value)}
                break
            moves = [move for move in moves if at_fault.keys().isdisjoint(move)]
        if not asked or not clock.left:
            return


def _moves(group: Group, asked: set[Term], parts: Parts) -> Iterator[list[Changes]]:
    """Batches of moves that change no cell twice. Each batch is for what is still `asked`."""
    cells = [cell for cell in group.inputs if cell not in group.unmodelled]
    for direction in 1, -1:
        yield [{cell: _nudged(group, cell, direction)} for cell in cells if cell in asked]
    numbers = [cell for cell in cells if type(cell.value) in (int, float)]
    yield [{cell: -group.operand(cell)} for cell in numbers if cell in asked]
    if moduli := {
        abs(t.arguments[1].value) for t in group.terms if t.operator == "mod" and t.ordinary
    }:
        period = lcm(*sorted(moduli)[:_FEW_CELLS])
        yield [{cell: cell.value + period} for cell in cells if type(cell.value) is int]
    if len(cells) > 1:
        yield [{cell: 2 * group.operand(cell)} for cell in numbers]  # keeps ratios
        shift = int(max([abs(cell.value) for cell in numbers], default=0)) + 1
        yield [{cell: group.operand(cell) + shift} for cell in numbers]  # keeps differences
    alike = [kind for kind in _alike(group, cells) if len(kind) > 1]
    random = Random(0)
    ways: list[Callable[[Group, Term, Term], Changes]] = [_transfer, _swap]
    if len({parts.columns[cell.step] for cell in cells}) > 1:
        ways.append(_row_swapper(cells, parts))
    for _ in range(_PAIRINGS):
        for way in list(ways):
            before = len(asked)
            pairs = [pair for kind in alike for pair in _pairs(kind, asked, random)]
            yield _apart(way(group, *pair) for pair in pairs)
            if len(asked) == before and before > _FEW_CELLS * _PAIRINGS:
                ways.remove(way)


def _step(group: Group, cell: Term) -> Any:
    return 1 if type(cell.value) is int else decimal(2 * SAFE * group.knowledge.size(cell))


def _nudged(group: Group, cell: Term, direction: int) -> Any:
    value = cell.value
    if type(value) is bool:
        return not value
    if not isinstance(value, str):
        return group.operand(cell) + direction * _step(group, cell)
    if type(value) is str and direction > 0:
        return value + "x"
    return type(value)(value[:-1] + ("y" if value.endswith("x") else "x"))


def _transfer(group: Group, one: Term, other: Term) -> Changes:
    if type(one.value) not in (int, float):
        return _swap(group, one, other)
    step = max(_step(group, one), _step(group, other))
    return {one: group.operand(one) + step, other: group.operand(other) - step}


def _swap(group: Group, one: Term, other: Term) -> Changes:
    return {one: group.operand(other), other: group.operand(one)}


def _row_swapper(cells: list[Term], parts: Parts) -> Callable[[Group, Term, Term], Changes]:
    """Swapping whole rows keeps what relates two columns, such as their correlation."""
    rows: dict[tuple[int, ...], dict[object, Term]] = {}
    row_of = {cell: rows.setdefault(tuple(parts.positions(cell.step)), {}) for cell in cells}
    for cell, row in row_of.items():
        row[parts.columns[cell.step]] = cell

    def swap_rows(group: Group, one: Term, other: Term) -> Changes:
        first, second = row_of[one], row_of[other]
        swaps = [_swap(group, cell, second[key]) for key, cell in first.items() if key in second]
        return {cell: value for swap in swaps for cell, value in swap.items()}

    return swap_rows


def _apart(moves: Iterable[Changes]) -> list[Changes]:
    taken: set[Term] = set()
    kept = []
    for move in moves:
        if taken.isdisjoint(move):
            taken.update(move)
            kept.append(move)
    return kept


def _alike(group: Group, cells: list[Term]) -> list[list[Term]]:
    """The cells, in sets that enter the same aggregates equally often."""
    known = group.knowledge.known
    widths: dict[Term, int] = {}
    marks = dict.fromkeys(group.terms, 0)
    random = Random(0)
    for term in group.terms:
        width = sum([widths.get(argument, 0) for argument in term.arguments])
        if term not in known:
            widths[term] = min(width, _FEW_CELLS + 1) if term.arguments else 1
        elif width > _FEW_CELLS and type(term.value) is not bool:
            marks[term] = random.getrandbits(60)
    for term in reversed(group.terms):
        for argument in term.arguments:
            if argument in widths:
                marks[argument] = (marks[argument] + marks[term]) % (2**61 - 1)
    kinds: dict[object, list[Term]] = {}
    for cell in cells:
        kinds.setdefault((marks[cell], type(cell.value)), []).append(cell)
    return list(kinds.values())


def _pairs(cells: list[Term], asked: set[Term], random: Random) -> list[tuple[Term, Term]]:
    """Each asked cell with a partner; one that is not asked, while there are any."""
    random.shuffle(cells)
    queue = sorted(cells, key=lambda cell: cell not in asked)
    halves = zip(queue[: len(queue) // 2], reversed(queue), strict=False)
    return [pair if random.getrandbits(1) else pair[::-1] for pair in halves if pair[0] in asked]
