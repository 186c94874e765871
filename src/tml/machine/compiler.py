"""Core terms to bytecode: which functions to compile, and the tags of their closures."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from tml.core.raising import Raising, has_handler
from tml.core.terms import Fun, Term, Variable, free_variables
from tml.machine.analysis import Worker, projected_only, worker_of
from tml.machine.bytecode import Bytecode, JumpTarget, Mode
from tml.machine.codegen import BodyCompiler, Functions
from tml.machine.values import CLOSURE, Code, Tag
from tml.recursion import deep_recursion


class _Functions(Functions):
    def __init__(self, bytecode: Bytecode) -> None:
        self.bytecode = bytecode
        self.known = {}
        self.waiting: list[tuple[Fun, Worker, JumpTarget]] = []
        self.entries: dict[Fun, JumpTarget] = {}
        self._captured: dict[Fun, tuple[Variable, ...]] = {}
        self._workers: dict[Fun, tuple[Worker, JumpTarget]] = {}

    def declare(self, group: tuple[Fun, ...]) -> tuple[Variable, ...]:
        if group[0] not in self._captured:
            captured = free_variables(*group)
            names = tuple([variable.name for variable in captured])
            for function in group:
                tag = Tag(CLOSURE, function.name.name, len(captured), names)
                tag.code = Code(function, group)
                self.bytecode.tags[function] = tag
                self.known[function.name] = function
                self._captured[function] = captured
                self.entries[function] = JumpTarget()
                unary = Worker((function.parameter,), function.body, {})
                self.waiting.append((function, unary, self.entries[function]))
        return self._captured[group[0]]

    def worker(self, function: Fun) -> tuple[Worker, JumpTarget]:
        if function not in self._workers:
            worker = worker_of(function)
            entry = self.entries[function]
            if len(worker.parameters) > 1 or function.parameter in worker.projections:
                entry = JumpTarget()
                self.waiting.append((function, worker, entry))
            self._workers[function] = worker, entry
        return self._workers[function]


def compile_term(
    term: Term, inputs: Sequence[Variable], mode: Mode, given: Iterable[Code] = ()
) -> Bytecode:
    """`given` is the code of any closures among the inputs."""
    given = list(given)
    handles = has_handler(term, *[function for code in given for function in code.group])
    bytecode = Bytecode(mode, Raising() if handles else None)
    functions = _Functions(bytecode)
    with deep_recursion():
        BodyCompiler(bytecode, functions, projected_only(term)).program(term, inputs)
        _compile_waiting(functions)
        for code in given:
            functions.declare(code.group)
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
        BodyCompiler(bytecode, functions, projected_only(worker.body)).function(function, worker)
