"""Puts what is still open to the Z3 solver, one group at a time."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from itertools import zip_longest

from tml import progress
from tml.audit.inference.cells import Move
from tml.audit.inference.clock import Clock
from tml.audit.inference.encoding import STRICT, Encoding
from tml.audit.inference.graph import Term
from tml.audit.inference.groups import Changes, Group
from tml.audit.inference.smtlib import literal, read_values, within
from tml.audit.inference.tolerances import DETERMINED, SAFE
from tml.audit.inference.z3_process import Z3Process, z3_process
from tml.audit.linear.decimals import decimal
from tml.audit.linear.facts import Estimate, following
from tml.limits import limit

_ATTEMPTS = 50
_SHARES = 4  # no group takes more than one such share of the time, while others wait
_GRACE_SECONDS = 0.5
_LARGEST_SETTING = 2**31


class _Stopped(Exception):
    """Z3 failed or ran out of time. The cells that the group has left stay undecided."""


def solve(questions: list[tuple[Group, set[Term]]], clock: Clock) -> list[list[Move]]:
    """Learns each cell that is determined. Gives batches of moves that keep the figures."""
    found: list[list[Move]] = []
    questions = sorted(questions, key=lambda question: len(question[0].terms))
    for done, (group, asked) in enumerate(questions):
        if not clock.left:
            break
        tick = partial(progress.tick, "solving", done, len(questions))
        with z3_process() as z3:
            share = Clock(clock.left / min(len(questions) - done, _SHARES))
            search = _Search(z3, group, asked, share, tick)
            try:
                search.run()
            except _Stopped:
                z3.stop()
            found.append(search.moves)
    return [list(filter(None, batch)) for batch in zip_longest(*found)]


class _Search:
    def __init__(
        self, z3: Z3Process, group: Group, asked: set[Term], clock: Clock, tick: Callable[[], None]
    ) -> None:
        self.z3 = z3
        self.group = group
        self.asked = asked
        self.clock = clock
        self.tick = tick
        self.encoding = Encoding(group)
        self.moves: list[Move] = []
        self.sent = 0  # how many of the encoding's commands Z3 has

    def run(self) -> None:
        self._ask(f"(set-option :memory_max_size {min(limit('memory'), _LARGEST_SETTING)}) (push)")
        for term in self.group.terms:
            if not self.clock.left:
                raise _Stopped
            self.tick()
            self.encoding.add(term)
        cells = [c for c in self.group.inputs if c in self.asked and c in self.group.constrained]
        movable = [cell for cell in cells if cell not in self.group.unmodelled]
        if len(movable) > 1:
            self._find_other_input(movable)
        for cell in cells:
            if cell in self.asked and self.clock.left:
                self._judge(cell)
        self._ask("(pop)")

    def _judge(self, cell: Term) -> None:
        for attempt in range(_ATTEMPTS):
            answer = self._check(self._differs(cell, DETERMINED / 2))
            if answer == "unsat":
                self._learn(cell)
            if answer == "unsat" or cell in self.group.unmodelled:
                return
            is_ruled_out = answer == "sat" and self._examine()
            if cell in self.asked and not attempt:
                self._find_other_input([cell])
            if cell not in self.asked or not is_ruled_out:
                return

    def _find_other_input(self, cells: list[Term]) -> None:
        if self._check(STRICT, *[self._differs(cell, 1.05 * SAFE) for cell in cells]) == "sat":
            self._examine()

    def _examine(self) -> bool:
        """Runs the model. Says whether it gave other figures, and has been ruled out."""
        group, names = self.group, self.encoding.unknowns
        changes = self._model([cell for cell in group.inputs if cell in names])
        at_fault = group.run(changes).at_fault
        if not at_fault:
            far = {t for t, value in changes.items() if t.cell and t.cell.is_far(value)}
            self.asked -= far - group.unmodelled.keys()
            self.moves.append({term.cell: value for term, value in changes.items() if term.cell})
            return False
        broken = next(iter(at_fault))
        cells = [term for term in group.beneath([broken], None) if not term.arguments]
        if any(type(cell.value) is float or cell in group.unmodelled for cell in cells):
            return False
        other = " ".join(f"(distinct {names[cell]} {literal(changes[cell])})" for cell in cells)
        self.encoding.assume(f"(or {other})", self.encoding.givens.get(broken, "true"))
        return True

    def _learn(self, cell: Term) -> None:
        """No other value fits. Contradictory constraints would say that too, so one must."""
        knowledge = self.group.knowledge
        core = set(re.findall(r"t\d+", self._ask("(get-unsat-core)")))
        used = [term for term, name in self.encoding.givens.items() if name in core]
        operands = [one for term in self.group.beneath(used, None) for one in term.arguments]
        fact = following(knowledge.of(term).fact for term in used + operands)
        if self._check() == "sat":
            value = self._model([cell])[cell]
            value = float(value) if type(cell.value) is float else value
            knowledge.solved[cell] = Estimate(value, 0.0, fact)
            self.asked.remove(cell)

    def _differs(self, cell: Term, fraction: float) -> str:
        name = self.encoding.unknowns[cell]
        radius = decimal(fraction) * cell.cell.size if cell.cell else decimal(0)
        if type(cell.value) is int:
            low, high = cell.value - int(radius), cell.value + int(radius)
            return f"(not (<= {literal(low)} {name} {literal(high)}))"
        if not radius:
            return f"(distinct {name} {literal(cell.value)})"
        return f"(not {within(name, decimal(cell.value), radius)})"

    def _model(self, cells: list[Term]) -> Changes:
        answer = self._ask(f"(get-value ({' '.join(self.encoding.unknowns[c] for c in cells)}))")
        try:
            return dict(
                zip(cells, read_values(answer, [type(c.value) for c in cells]), strict=True)
            )
        except ValueError:  # Z3 gave a term where a constant was due
            raise _Stopped from None

    def _check(self, *assumptions: str) -> str:
        commands = "\n".join(self.encoding.commands[self.sent :])
        self.sent = len(self.encoding.commands)
        milliseconds = min(int(self.clock.left * 1000 / 3) + 1, _LARGEST_SETTING)
        assumed = " ".join([*self.encoding.givens.values(), *assumptions])
        check = f"(set-option :timeout {milliseconds}) (check-sat-assuming ({assumed}))"
        return self._ask(f"{commands} {check} (set-option :timeout {_LARGEST_SETTING})").strip()

    def _ask(self, commands: str) -> str:
        answer = self.z3.ask(commands, Clock(self.clock.left + _GRACE_SECONDS), self.tick)
        if answer is None or answer.startswith("(error"):
            raise _Stopped
        return answer
