"""A unit whose first stage runs on workers: its files, and the run of the rest on their results."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from itertools import accumulate, count
from typing import Any

from tml import limits
from tml.cluster import messages as m
from tml.cluster.connection import Connection
from tml.cluster.layout import Layout, elsewhere
from tml.cluster.packing import packed, unpacked
from tml.cluster.programs import Portable
from tml.core.inputs import Input
from tml.core.language import Unit
from tml.core.stages import UNDONE
from tml.data.many_files import File, origin_of_many, pattern_text
from tml.errors import Error
from tml.machine.bytecode import Mode
from tml.machine.loop import Machine
from tml.machine.moving import Contents, handle_of, node_with_steps
from tml.machine.stops import Raised
from tml.machine.values import CONS, NIL, Node, Value, constructor_tag, node
from tml.provenance.inputs import InputValue, NumberedInputs
from tml.provenance.recording import Recording, run_machine
from tml.version import __version__

_UNDONE = constructor_tag(UNDONE)


class Files:
    """The files that a pattern matched when it was first read, and their digests since then."""

    def __init__(self, pattern: File, names: list[str]) -> None:
        self.pattern = pattern_text(pattern)
        self.names = names
        self.folder = os.path.abspath("")
        self.digests: list[bytes | None] = [None] * len(names)


class Stopped(Exception):
    """The rest of the run raised an exception of the program's."""

    def __init__(self, raised: Raised, machine: Machine) -> None:
        self.raised = raised
        self.machine = machine


class Staged:
    """After `run`, the steps of the result of file `n` are `crossings[n]`."""

    inputs: NumberedInputs  # in which each file's table is an empty list
    outcomes: list[m.Outcome]
    crossings: list[range]
    row_counts: Counter[m.Route]

    def __init__(
        self,
        connection: Connection,
        program: Portable,
        target: m.Target,
        unit: Unit,
        parts: Input,
        files: Files,
        others: Mapping[str, InputValue],
    ) -> None:
        self.program = program
        self.unit = unit
        self.layout = Layout(unit, program.stages(target, unit, parts))
        self._rest = self.layout.stages.rest()
        self.name = parts.name
        self.files = files
        self._connection = connection
        self._others = dict(others)
        sent = {
            name: m.SentInput(packed([given.value]), given.labels, given.origin)
            for name, given in others.items()
        }
        self._job = m.Job(
            os.urandom(16).hex(),
            __version__,
            program.as_data(),
            target,
            parts.name,
            files.pattern,
            len(files.names),
            files.folder,
            sent,
        )

    def ask(
        self, requests: Mapping[int, object], activity: str, are_long: bool = False
    ) -> Iterator[tuple[int, Any]]:
        """Each file's reply, by position. The first that is a fault is raised."""
        files, changed = self.files, limits.changed()
        tasks = [
            m.Task(self._job, changed, at, files.names[at], files.digests[at], request)
            for at, request in requests.items()
        ]
        replies: Any = self._connection.replies(tasks, activity, are_long)
        with closing(replies):
            for task, reply in zip(tasks, replies, strict=True):
                if isinstance(reply, m.Fault):
                    raise self.program.error(reply)
                yield task.position, reply

    def run(self, mode: Mode) -> Recording:
        layout = self.layout
        code = layout.compiled(self._rest, mode)
        requests = dict.fromkeys(range(len(self.files.names)), m.Start(mode is not Mode.PLAIN))
        self.outcomes = outcomes = [reply for _, reply in self.ask(requests, "running")]
        self.files.digests = [each.digest for each in outcomes]
        self.row_counts = Counter()
        for each in outcomes:
            self.row_counts.update(each.row_counts)
        origin = origin_of_many(self.files.pattern, [each.origin for each in outcomes])
        empty = [node(NIL) for _ in outcomes]
        self.inputs = inputs = layout.numbered(self._others, empty, origin, code)
        bounds = list(
            accumulate([len(each.formula_sizes) for each in outcomes], initial=inputs.end)
        )
        self.crossings = list(map(range, bounds, bounds[1:]))

        def start(watched: int) -> Machine:
            versions = count(-1, -1)
            results = [
                unpacked(each.result, first - 1, versions)[0]
                if each.result
                else node(_UNDONE, [at])
                for at, (each, first) in enumerate(zip(outcomes, bounds, strict=False))
            ]
            array = Contents(next(versions), False, False, False, True, results, [0] * len(results))
            tables = self._stand_ins(results)
            return layout.machine(code, inputs, tables, handle_of(array), bounds[-1], watched)

        machine = start(0)
        try:
            return Recording(code, inputs, machine.tape, *run_machine(machine, start))
        except Raised as raised:
            ending = raised.exception
            if type(ending) is not Node or ending.tag is not _UNDONE:
                raise Stopped(raised, machine) from None
        list(self.ask({ending.first: m.Fail(outcomes[0].origin)}, "explaining a failure"))
        raise Error(f"{self.files.names[ending.first]} gave no result")

    def _stand_ins(self, results: Sequence[Value]) -> Value:
        made = node(NIL)
        for at in reversed(range(len(results))):
            step = self.table_step(at)
            made = node_with_steps(CONS, [elsewhere(results[at]), made], [step, step + 1])
        return made

    def table_step(self, position: int) -> int:
        return self.layout.table_step(self.inputs, position)

    def without_tables(self, marks: bytearray) -> bytearray:
        """The shared steps' marks. Only a worker looks at a table, and not at its stand-in."""
        shared = marks[: self.inputs.end]
        shared[self.table_step(0) :: 2] = bytes(len(self.crossings))
        return shared

    def seeds(self, marks: bytearray, ways: bytearray | None = None) -> list[m.Seeds]:
        return [
            m.Seeds(bytes(marks[start:stop]), bytes(ways[start:stop]) if ways else b"")
            for start, stop in [(each.start, each.stop) for each in self.crossings]
        ]
