"""Puts what is still open to the Z3 solver, one group at a time."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

from tml import progress
from tml.audit.extras import extra
from tml.audit.inference.clock import Clock
from tml.audit.inference.encoding import Encoding
from tml.audit.inference.facts import following
from tml.audit.inference.graph import Term
from tml.audit.inference.groups import Group
from tml.audit.inference.knowledge import Estimate
from tml.audit.inference.reals import DETERMINED, SAFE, decimal
from tml.limits import limit

_ATTEMPTS = 50
_SHARES = 4  # no group takes more than one such share of the time, while others wait
_LARGEST_SETTING = 2**31


def solve(questions: list[tuple[Group, set[Term]]], clock: Clock) -> None:
    """Learns each cell that is determined, and removes it and each safe one from its set."""
    z3 = extra("z3")
    context = z3.Context()
    z3.Z3_enable_concurrent_dec_ref(context.ref())
    questions = sorted(questions, key=lambda question: len(question[0].terms))
    # Z3 works in another thread, so that this one can show progress and take Ctrl-C.
    with ThreadPoolExecutor(1) as thread:
        for done, (group, asked) in enumerate(questions):
            if not clock.left:
                return
            share = Clock(clock.left / min(len(questions) - done, _SHARES))
            search = _Search(z3, context, thread, group, asked, share, (done, len(questions)))
            try:
                search.run()
            except z3.Z3Exception:  # such as for want of memory: the cells stay undecided
                continue


class _Search:
    def __init__(
        self,
        z3: Any,
        context: Any,
        thread: ThreadPoolExecutor,
        group: Group,
        asked: set[Term],
        clock: Clock,
        done: tuple[int, int],
    ) -> None:
        self.z3 = z3
        self.thread = thread
        self.group = group
        self.asked = asked
        self.clock = clock
        self.done = done
        self.solver = z3.SimpleSolver(ctx=context)
        self.solver.set(ctrl_c=False, max_memory=min(limit("memory"), _LARGEST_SETTING))
        self.encoding = Encoding(z3, self.solver, group)

    def run(self) -> None:
        for term in self.group.terms:
            if not self.clock.left:
                return
            self.encoding.add(term)
        cells = [c for c in self.group.inputs if c in self.asked and c in self.group.constrained]
        movable = [cell for cell in cells if cell not in self.group.unmodelled]
        if len(movable) > 1:
            self._find_other_input(movable)
        for cell in cells:
            if cell in self.asked and self.clock.left:
                self._judge(cell)

    def _judge(self, cell: Term) -> None:
        for attempt in range(_ATTEMPTS):
            answer = self._check(self._differs(cell, DETERMINED / 2))
            if answer == self.z3.unsat:
                self._learn(cell)
            if answer == self.z3.unsat or cell in self.group.unmodelled:
                return
            is_ruled_out = answer == self.z3.sat and self._examine()
            if cell in self.asked and not attempt:
                self._find_other_input([cell])
            if cell not in self.asked or not is_ruled_out:
                return

    def _find_other_input(self, cells: list[Term]) -> None:
        moved = [self._differs(cell, 1.5 * SAFE) for cell in cells]
        if self._check(self.encoding.strict, *moved) == self.z3.sat:
            self._examine()

    def _examine(self) -> bool:
        """Runs the model. Says whether it gave other figures, and has been ruled out."""
        group, encoding, model = self.group, self.encoding, self.solver.model()
        inputs = [cell for cell in group.inputs if cell in encoding.unknowns]
        changes = {cell: encoding.value_in(model, cell) for cell in inputs}
        at_fault = group.at_fault(changes)
        if not at_fault:
            far = {cell for cell, value in changes.items() if group.is_far(cell, value)}
            self.asked -= far - group.unmodelled.keys()
            return False
        broken = next(iter(at_fault))
        cells = [term for term in group.beneath([broken], None) if not term.arguments]
        if any(type(cell.value) is float or cell in group.unmodelled for cell in cells):
            return False
        other = [encoding.unknowns[cell] != encoding.constant(changes[cell]) for cell in cells]
        self.solver.add(self.z3.Implies(encoding.givens.get(broken, True), self.z3.Or(other)))
        return True

    def _learn(self, cell: Term) -> None:
        """No other value fits. Contradictory constraints would say that too, so one must."""
        knowledge, givens = self.group.knowledge, self.encoding.givens
        core = {assumption.get_id() for assumption in self.solver.unsat_core()}
        used = [term for term, given in givens.items() if given.get_id() in core]
        operands = [one for term in self.group.beneath(used, None) for one in term.arguments]
        fact = following(knowledge.of(term).fact for term in used + operands)
        if self._check() == self.z3.sat:
            value = self.encoding.value_in(self.solver.model(), cell)
            knowledge.solved[cell] = Estimate(
                float(value) if type(cell.value) is float else value, 0.0, fact
            )
            self.asked.remove(cell)

    def _differs(self, cell: Term, fraction: float) -> Any:
        unknown = self.encoding.unknowns[cell]
        if type(cell.value) is not float:
            return unknown != self.encoding.constant(cell.value)
        radius = decimal(fraction * self.group.knowledge.size(cell))
        return self.z3.Not(self.encoding.within(unknown, decimal(cell.value), radius))

    def _check(self, *assumptions: Any) -> Any:
        milliseconds = min(int(self.clock.left * 1000 / 3) + 1, _LARGEST_SETTING)
        self.solver.set(timeout=milliseconds)
        answer = self.thread.submit(self.solver.check, *self.encoding.givens.values(), *assumptions)
        try:
            while wait([answer], timeout=0.1).not_done:
                progress.tick("solving", *self.done)
        finally:
            while not answer.done():
                self.solver.interrupt()
                wait([answer], timeout=0.05)
        progress.tick("solving", *self.done)
        return answer.result()
