"""`on_cluster`, and the program and the run that it leads to."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, NoReturn

from tml.argument_errors import NoSuchMethod, called_as, refuse_pickling
from tml.cluster.connection import Connection, check_client
from tml.cluster.disclosing import fetched
from tml.cluster.explaining import StagedExplanation
from tml.cluster.impact import affected_parts
from tml.cluster.languages import portable
from tml.cluster.listings import TABLES
from tml.cluster.messages import Target
from tml.cluster.staged import Files, Staged
from tml.cluster.trace import StagedTrace, evaluated
from tml.core.inputs import Input
from tml.core.language import Check, Unit
from tml.data.many_files import File
from tml.data.python_values import to_python
from tml.errors import Error
from tml.machine.values import Value
from tml.program import Program, files_of, fitted_program, input_reader, pinned_files
from tml.provenance.impact import Affected
from tml.provenance.inputs import InputValue
from tml.provenance.load_inputs import check_names
from tml.provenance.recording import evaluate
from tml.provenance.roots import root_unit
from tml.provenance.row_tables import RowTable, row_tables
from tml.provenance.rows import RowGroup
from tml.provenance.same_file import reading_of_files
from tml.provenance.slices import disclose
from tml.provenance.trace import Trace, Whole
from tml.reports.errors import wording_errors
from tml.reports.why import Explanation
from tml.run import Run, disclosure_arguments, wanted_pattern
from tml.slicefile.contents import Original

if TYPE_CHECKING:
    from distributed import Client


@called_as('tml.on_cluster(program, client).trace(parts="flights/*.parquet")')
def on_cluster(program: Program, client: Client) -> ClusterProgram:
    """`program`, with its `map` over an input of many files run by the workers of a Dask client."""
    if not isinstance(program, Program):
        raise Error(f"expected a Program, such as tml.load gives, not {type(program).__name__}")
    check_client(client)
    return ClusterProgram(program, Connection(client))


class ClusterProgram:
    """Its methods take inputs as those of a `Program` do."""

    def __init__(self, program: Program, connection: Connection) -> None:
        self._program = program
        self._connection = connection

    @called_as('program.evaluate(parts="flights/*.parquet")')
    def evaluate(self, /, **inputs: object) -> Any:
        """The result, as Python data. Every declaration runs, and nothing is recorded."""
        session = Session(self._program, self._connection, inputs)
        return to_python(session.result(), session.checked.whole.shape)

    @called_as('program.trace(parts="flights/*.parquet")')
    def trace(self, /, **inputs: object) -> ClusterRun:
        """Runs the definitions that the result uses, to be asked about afterwards."""
        session = Session(self._program, self._connection, inputs)
        return ClusterRun(session, session.trace([]))

    def __repr__(self) -> str:
        return "<tml.Program on a cluster>"

    def __reduce__(self) -> NoReturn:
        refuse_pickling("Program", "Pass its path or its text, and load it again.")


class Session:
    """A program with its data. Each input is read once, and each file must then stay the same."""

    def __init__(
        self, program: Program, connection: Connection, inputs: Mapping[str, object]
    ) -> None:
        self.checked = checked = fitted_program(program, inputs)
        check_names(inputs, checked.whole.inputs)
        self.files_read = files_of(checked, inputs)
        self._program = portable(checked)
        self._connection = connection
        self._pinned = pinned_files(checked, inputs)
        read = input_reader(checked, {**inputs, **self._pinned}, {})
        self._whole = Whole(lambda: checked.whole, read)
        self._traces: dict[str | None, Trace] = {}
        parts, pattern = self._staged_input(inputs)
        self._parts = parts.variable
        self._files = Files(pattern, self._program.files_named(parts, pattern))
        self._reading = reading_of_files(self._files.names)

    def _staged_input(self, inputs: Mapping[str, object]) -> tuple[Input, File]:
        whole, refusals = self.checked.whole, []
        for one in whole.inputs:
            source = inputs.get(one.name, one.file)
            if not (
                isinstance(source, str | os.PathLike) and self._program.has_tables(one, source)
            ):
                continue
            try:
                self._program.stages(Target(is_whole=True), whole, one)
            except Error as refusal:
                refusals.append(refusal)
            else:
                return one, source
        raise refusals[0] if refusals else self._program.needs_many_files()

    def _staged(self, target: Target, unit: Unit) -> Staged | None:
        """None for a unit that has no use for the many files."""
        parts = next((one for one in unit.inputs if one.variable is self._parts), None)
        if parts is None:
            return None
        others = self._read([one for one in unit.inputs if one is not parts])
        return Staged(self._connection, self._program, target, unit, parts, self._files, others)

    def _read(self, inputs: Iterable[Input]) -> dict[str, InputValue]:
        return {one.name: self._whole.read(one) for one in inputs}

    def _prepared(self, target: Target) -> Callable[[], Value]:
        unit = self._program.unit(target)
        if staged := self._staged(target, unit):
            return partial(evaluated, staged)
        return partial(evaluate, unit, self._read(unit.inputs))

    def result(self, performance: tuple[bool, bool] | None = None) -> Value:
        with wording_errors():
            return self._prepared(Target(is_whole=True, performance=performance))()

    def tables(self, found: Explanation, groups: list[RowGroup]) -> Iterator[RowTable]:
        """Some of the rows in a figure, with their cells. The many files give a table each."""
        inputs = found._trace.recording.inputs
        for group in groups:
            if isinstance(found, StagedExplanation) and found.gathered.is_in_files(group):
                yield from found.gathered.listed_in_files(TABLES, group)
            else:
                yield from row_tables(inputs, [group], self._pinned)

    def trace(self, at: Sequence[str]) -> Trace:
        """The run of what the paths start at."""
        unit = root_unit(self.checked.unit, self._whole, at)
        if unit.definition not in self._traces:
            staged = self._staged(Target(unit.definition), unit)
            trace = StagedTrace(staged) if staged else Trace(unit, self._read(unit.inputs))
            with wording_errors():
                _ = trace.result
            self._traces[unit.definition] = trace
        return self._traces[unit.definition]

    def why(self, at: str) -> Explanation:
        trace = self.trace([at])
        with wording_errors():
            return (StagedExplanation if isinstance(trace, StagedTrace) else Explanation)(trace, at)

    def affected(self, of: str) -> list[Affected]:
        from tml.provenance import impact

        trace = self.trace([])
        if isinstance(trace, StagedTrace):
            return affected_parts(trace, of)
        return impact.affected_parts(trace, of)

    def disclose(self, at: Sequence[str], pattern: str | None, hide: Iterable[str]) -> Run:
        hidden = disclosure_arguments(at, pattern, hide)
        trace = self.trace(at)
        wanted, unit = wanted_pattern(trace, at, pattern), trace.unit
        values = trace.input_values
        if isinstance(trace, StagedTrace):
            values = fetched(trace, wanted, at, hidden, self._reading)
        part = Trace(unit, values, whole=self._whole)

        def check(checks: list[Check]) -> Callable[[], object]:
            spans = [each.span for each in unit.checks_left_out()]
            chosen = tuple([spans.index(each.span) for each in checks])
            return self._prepared(Target(unit.definition, checks=chosen))

        admit = getattr(self.checked, "admit", None)
        original = Original(part, self.files_read, None, self._whole.read, tuple(hidden))
        with wording_errors():
            return Run(
                disclose(part, wanted, hidden, at), original._replace(on_cluster=check, admit=admit)
            )


class ClusterRun:
    """A run whose files stay with the workers. Its methods answer as those of a `Run` do."""

    def __init__(self, session: Session, trace: Trace) -> None:
        self._session = session
        self._trace = trace

    @property
    def result(self) -> Any:
        """The result as Python data."""
        return self._trace.python_result()

    @called_as('run.why("it[0].total")')
    def why(self, at: str = "it") -> Explanation:
        """The input cells behind a part of the result. Its text needs no list of them."""
        return self._session.why(at)

    @called_as('run.impact("parts[3][0].delay")')
    def impact(self, of: str) -> list[str]:
        """The paths of the result's parts that a part of the input can change."""
        return [part.path for part in self._session.affected(of)]

    @called_as('run.disclose("it[0].total", hide=["parts[*][*].name"])')
    def disclose(self, *at: str, pattern: str | None = None, hide: Iterable[str] = ()) -> Run:
        """A slice, as `Run.disclose` makes it. It is an ordinary run, so it must fit in memory."""
        return self._session.disclose(at, pattern, hide)

    def __repr__(self) -> str:
        text = self._trace.unit.notation.text(self._trace.result, budget=200)
        return f"<tml.Run on a cluster: {text}>"

    def __reduce__(self) -> NoReturn:
        refuse_pickling("Run", "Pass its result, or save a slice of it.")

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> NoReturn:
            if name.startswith("_") or not hasattr(Run, name):
                raise NoSuchMethod(f"a run on a cluster has no attribute {name!r}")
            hint = "Use it on a slice from disclose, or on a run without the cluster."
            raise NoSuchMethod(f"{name} needs the whole run in one process", hint=hint)
