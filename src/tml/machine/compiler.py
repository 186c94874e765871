"""Core terms to bytecode: which functions to compile, and the tags of their closures.

A function is compiled for closures' callers only if it is used as a value, and as a worker only if
it is called directly.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from tml.core.raising import Raising
from tml.core.terms import Fun, Term, Variable
from tml.machine.analysis import Survey, Worker
from tml.machine.bytecode import Bytecode, JumpTarget, Mode
from tml.machine.codegen import BodyCompiler
from tml.machine.frames import Functions
from tml.machine.values import CLOSURE, Code, Tag
from tml.recursion import deep_recursion


class _Functions(Functions):
    def __init__(self, bytecode: Bytecode, survey: Survey, has_given: bool) -> None:
        self.bytecode = bytecode
        self.survey = survey
        self.known = {}
        self.constants = {}
        self.shares_constants = not has_given and bytecode.mode is not Mode.DETAILED
        self.waiting: list[tuple[Fun, Worker, JumpTarget]] = []
        self.entries: dict[Fun, JumpTarget] = {}
        self._captured: dict[Fun, tuple[Variable, ...]] = {}
        self._workers: dict[Fun, tuple[Worker, JumpTarget | None]] = {}

    def declare(self, group: tuple[Fun, ...]) -> tuple[Variable, ...]:
        if group[0] not in self._captured:
            captured = self._captured[group[0]] = self.survey.captured(group)
            names = tuple([variable.name for variable in captured])
            for function in group:
                tag = Tag(CLOSURE, function.name.name, len(captured), names)
                tag.code = Code(function, group)
                self.bytecode.tags[function] = tag
                self.known[function.name] = function
        return self._captured[group[0]]

    def entry(self, function: Fun) -> JumpTarget:
        if function not in self.entries:
            self.entries[function] = JumpTarget()
            self.waiting.append((function, self.survey.unary(function), self.entries[function]))
        return self.entries[function]

    def worker(self, function: Fun) -> Worker:
        if function not in self._workers:
            self._workers[function] = self.survey.worker(function), None
        return self._workers[function][0]

    def worker_entry(self, function: Fun) -> JumpTarget:
        worker, entry = self._workers[function]
        if len(worker.parameters) == 1 and function.parameter not in worker.projections:
            return self.entry(function)
        if entry is None:
            entry = JumpTarget()
            self._workers[function] = worker, entry
            self.waiting.append((function, worker, entry))
        return entry


def compile_term(
    term: Term, inputs: Sequence[Variable], mode: Mode, given: Iterable[Code] = ()
) -> Bytecode:
    """`given` is the code of any closures among the inputs."""
    groups = list(dict.fromkeys([code.group for code in given]))
    with deep_recursion():
        survey = Survey(term, [function for group in groups for function in group])
        bytecode = Bytecode(mode, Raising() if survey.has_handler else None)
        functions = _Functions(bytecode, survey, bool(groups))
        BodyCompiler(bytecode, functions, survey.projections).program(term, inputs)
        _compile_waiting(functions)
        for group in groups:
            functions.declare(group)
            for function in group:
                functions.entry(function)
            _compile_waiting(functions)
    bytecode.finish()
    for function, entry in functions.entries.items():
        bytecode.tags[function].entry = entry.address
    return bytecode


def _compile_waiting(functions: _Functions) -> None:
    bytecode = functions.bytecode
    while functions.waiting:
        function, worker, entry = functions.waiting.pop()
        bytecode.mark(entry)
        BodyCompiler(bytecode, functions, worker.projections).function(function, worker)
