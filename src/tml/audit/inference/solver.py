"""Puts what is still open to the Z3 solver, one group at a time."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from itertools import zip_longest

from tml import progress
from tml.audit.inference.cells import Move
from tml.audit.inference.clock import Clock
from tml.audit.inference.encoding import STRICT, Encoding
from tml.audit.inference.graph import FormulaTerm
from tml.audit.inference.groups import Changes, FormulaGroup
from tml.audit.inference.smtlib import literal, read_values, within
from tml.audit.inference.tolerances import DETERMINED, SAFE
from tml.audit.inference.z3_process import Z3Process, z3_process
from tml.limits import limit
from tml.linear.decimals import decimal
from tml.linear.facts import Estimate, following

_ATTEMPTS = 50
_SHARES = 4  # no group takes more than one such share of the time, while others wait
_MOST_MEMORY = 2**31  # that Z3 can be set to


class _Stopped(Exception):
    """Z3 failed or ran out of time, so the cell that it was asked about stays undecided."""


def solve(questions: list[tuple[FormulaGroup, set[FormulaTerm]]], clock: Clock) -> list[list[Move]]:
    """Learns which of the cells asked about in each group are determined.

    For the others it gives moves that should keep the figures, in batches of one for each group.
    """
    found: list[list[Move]] = []
    questions = sorted(questions, key=lambda question: len(question[0].terms))
    for done, (group, asked) in enumerate(questions):
        share = Clock(clock.left / min(len(questions) - done, _SHARES))
        tick = partial(progress.tick, "solving", done, len(questions))
        cells = [cell for cell in reversed(group.inputs) if cell in asked]
        found.append([])
        while cells and share.left:
            with z3_process() as z3:
                try:
                    _Dialogue(z3, group, cells, found[-1], share, tick).run()
                except _Stopped:
                    z3.stop()
    return [list(filter(None, batch)) for batch in zip_longest(*found)]


@dataclass
class _Dialogue:
    """Takes each of `cells` off that list as it asks Z3 about it, and adds to `moves`."""

    z3: Z3Process
    group: FormulaGroup
    cells: list[FormulaTerm]
    moves: list[Move]
    clock: Clock
    tick: Callable[[], None]

    def run(self) -> None:
        self.encoding = Encoding(self.group)
        self.sent = 0  # how many of the encoding's commands Z3 has
        self._ask(f"(set-option :memory_max_size {min(limit('memory'), _MOST_MEMORY)}) (push)")
        for term in self.group.terms:
            if not self.clock.left:
                raise _Stopped
            self.tick()
            self.encoding.add(term)
        movable = [cell for cell in self.cells if cell not in self.group.unmodelled]
        if len(movable) > 1 and not self.moves:
            self.moves.append({})  # so that this is tried once, even if it stops Z3
            self._propose(movable)
        while self.cells:
            self._judge(self.cells.pop())
        self._ask("(pop)")

    def _judge(self, cell: FormulaTerm) -> None:
        for _ in range(_ATTEMPTS):
            answer = self._check(self._differs(cell, DETERMINED / 2))
            if answer == "unsat":
                self._learn(cell)
            if answer == "unsat" or cell in self.group.unmodelled:
                return
            if answer != "sat" or not self._examine():
                break
        self._propose([cell])

    def _propose(self, cells: list[FormulaTerm]) -> None:
        if self._check(STRICT, *[self._differs(cell, 1.05 * SAFE) for cell in cells]) == "sat":
            self._examine()

    def _examine(self) -> bool:
        """Runs the formulas on Z3's model. True if they give other figures, and it is ruled out."""
        group, names = self.group, self.encoding.unknowns
        changes = self._model([cell for cell in group.inputs if cell in names])
        at_fault = group.run(changes).at_fault
        if not at_fault:
            far = {t for t, value in changes.items() if t.cell and t.cell.is_far(value)}
            self.cells[:] = [c for c in self.cells if c not in far or c in group.unmodelled]
            self.moves.append({term.cell: value for term, value in changes.items() if term.cell})
            return False
        broken = next(iter(at_fault))
        cells = [term for term in group.beneath([broken], None) if not term.arguments]
        if any(type(cell.value) in (float, Decimal) or cell in group.unmodelled for cell in cells):
            return False
        other = " ".join(f"(distinct {names[cell]} {literal(changes[cell])})" for cell in cells)
        self.encoding.assume(f"(or {other})", self.encoding.switches.get(broken, "true"))
        return True

    def _learn(self, cell: FormulaTerm) -> None:
        """Records the value of a cell that no other fits, unless no value fits at all."""
        knowledge = self.group.knowledge
        core = set(re.findall(r"t\d+", self._ask("(get-unsat-core)")))
        used = [term for term, name in self.encoding.switches.items() if name in core]
        operands = [one for term in self.group.beneath(used, None) for one in term.arguments]
        fact = following(knowledge.of(term).fact for term in used + operands)
        if self._check() == "sat":
            value = self._model([cell])[cell]
            value = float(value) if type(cell.value) is float else value
            knowledge.solved[cell] = Estimate(value, 0.0, fact)

    def _differs(self, cell: FormulaTerm, fraction: float) -> str:
        name = self.encoding.unknowns[cell]
        radius = decimal(fraction) * cell.cell.size if cell.cell else decimal(0)
        if type(cell.value) is int:
            low, high = cell.value - int(radius), cell.value + int(radius)
            return f"(not (<= {literal(low)} {name} {literal(high)}))"
        if not radius:
            return f"(distinct {name} {literal(cell.value)})"
        return f"(not {within(name, decimal(cell.value), radius)})"

    def _model(self, cells: list[FormulaTerm]) -> Changes:
        answer = self._ask(f"(get-value ({' '.join(self.encoding.unknowns[c] for c in cells)}))")
        values = read_values(answer, [type(cell.value) for cell in cells])
        if values is None:
            raise _Stopped
        return dict(zip(cells, values, strict=True))

    def _check(self, *assumptions: str) -> str:
        commands = "\n".join(self.encoding.commands[self.sent :])
        self.sent = len(self.encoding.commands)
        assumed = " ".join([*self.encoding.switches.values(), *assumptions])
        return self._ask(f"{commands} (check-sat-assuming ({assumed}))").strip()

    def _ask(self, commands: str) -> str:
        """A hard question leaves time for the cells that wait."""
        share = Clock(self.clock.left / (3 if self.cells else 1))
        answer = self.z3.ask(commands, share, self.tick)
        if answer is None or answer.startswith("(error"):
            raise _Stopped
        return answer
