"""What a worker does for each kind of request."""

from __future__ import annotations

import threading
import zlib
from array import array
from collections.abc import Sequence
from functools import partial

from tml.cluster import listings
from tml.cluster import messages as m
from tml.cluster.file_run import WAYS, FileRun, Stage
from tml.cluster.holders import with_holders
from tml.cluster.packing import Unsendable, packed, packed_formulas
from tml.cluster.summaries import DESCRIBED, column_at
from tml.data.reading.source import PinnedFile, path_and_options, stored_bytes
from tml.errors import Error, LimitExceeded
from tml.limits import limited
from tml.machine.bytecode import Mode
from tml.machine.instructions import CALCULATED, STEERED
from tml.machine.parts import Column
from tml.machine.sweeps import formula_sizes, mark_forward
from tml.machine.values import Node
from tml.machine.walks import mark_parts, without
from tml.provenance.inputs import Needed, RunFailed, cell_value
from tml.provenance.paths import parse_path
from tml.provenance.patterns import bare
from tml.provenance.row_tables import table_in
from tml.provenance.rows import RowGroup, elements_holding, lineage_of, rows_holding
from tml.provenance.selection import Part, Selection, select
from tml.provenance.steering import Looks
from tml.provenance.views import Formulas
from tml.provenance.walking import Absent
from tml.provenance.why import LARGEST_TREE, has_unlisted_rows, visited_rows
from tml.reports.errors import worded
from tml.reports.places import ranges_text
from tml.version import __version__

# Threads would only take turns, each with a tape in memory.
_one_at_a_time = threading.Lock()
_latest: list[Stage] = []


def perform(task: m.Task) -> object:
    """The reply to the task's request, or else a `Fault`."""
    if task.job.version != __version__:
        message = f"a worker has tml {__version__}, and this is tml {task.job.version}"
        return m.Fault("Error", message, None, "Install the same version on every machine.")
    with _one_at_a_time, limited(**task.limits):
        if not _latest or _latest[0].job.token != task.job.token:
            _latest[:] = [Stage(task.job, _latest[0] if _latest else None)]
        try:
            return _reply(_latest[0], task)
        except Error as error:
            if isinstance(error, RunFailed):
                error.about(_in_declared_order(_latest[0], error.needed))
            return _latest[0].program.fault(worded(error))


def _in_declared_order(stage: Stage, needed: Needed) -> Needed:
    """Here the many files are numbered last, wherever the program declares them."""
    names, columns = [one.name for one in stage.unit.inputs], needed.inputs.parts.columns

    def rank(step: int) -> int:
        return names.index(columns[step].route()[0])

    groups = sorted(needed.groups, key=lambda group: rank(group.steps[0]))
    return Needed(needed.inputs, groups, sorted(needed.shape, key=rank))


def _reply(stage: Stage, task: m.Task) -> object:
    file = PinnedFile(task.file, task.job.folder, task.digest)
    run = partial(FileRun, stage, task.position, file)
    match request := task.request:
        case m.Start(is_traced):
            return _outcome(run(Mode.TRACED if is_traced else Mode.PLAIN), is_traced)
        case m.Fail(first):
            _ = run(Mode.TRACED, first).recording
            raise Error(f"the work on {task.file} failed once, and not when it was run again")
        case m.Summarise():
            return _summary(run(), request)
        case m.Enumerate():
            return _listing(run(), request)
        case m.Reach():
            return _reached(run(), request)
        case m.Mask():
            return _masked(run(), request)
    with stored_bytes(file, path_and_options(task.file)[0]):
        return None


def _outcome(run: FileRun, is_traced: bool) -> m.Outcome:
    assert run.file.digest is not None
    outcome = m.Outcome(run.file.digest, run.origin._replace(lines=()), None)
    if is_traced:
        every = elements_holding(run.inputs, run.in_file(bytearray(b"\1") * run.inputs.end))
        outcome.row_counts = {tuple(column.route()): len(rows) for column, rows in every.items()}
    try:
        outcome.result = run.result
    except (LimitExceeded, Unsendable):
        raise
    except Error:  # which matters only if the rest of the run gets as far as this file
        return outcome
    if is_traced:
        sizes = formula_sizes(run.recording.tape, [], LARGEST_TREE + 1)
        outcome.formula_sizes = [sizes[step] for step in run.steps]
        reaches = lineage_of(run.recording).reaches_input
        outcome.barren = bytes(
            [sum([1 << way for way in WAYS if not reaches(step, way)]) for step in run.steps]
        )
    return outcome


def _summary(run: FileRun, request: m.Summarise) -> m.Summary:
    inputs, seeds, program = run.inputs, request.seeds, run.stage.program
    reached, marks = run.reached(seeds), run.marks(seeds)
    own = run.in_file(marks)
    needed, rows = inputs.needed(own), rows_holding(inputs, run.in_file(reached))
    tests: list[list[m.TestAt]] = [[] for _ in needed.groups]
    shared_tests, everywhere = [], []
    if request.with_tests and any(seeds.marks):
        given = {run.steps[n]: program.tests(found) for n, found in seeds.tests.items()}
        looks = Looks(run.recording, marks, given)
        for at, group in enumerate(needed.groups):
            if group.level == STEERED:
                tests[at] = program.tests_at(looks.at(inputs.parts.with_contents(group.steps)))
        shared_tests = [
            (program.tests_at(found), array("i", steps))
            for found, steps in looks.by_step(range(inputs.roots[run.stage.job.name][1]), marks)
        ]
        everywhere = program.tests_at(looks.everywhere)
    formulas = None
    if request.with_formulas and max(seeds.marks, default=0) >= CALCULATED:
        of_step = Formulas(run.recording)
        sizes = formula_sizes(run.recording.tape, [], LARGEST_TREE + 1)
        wanted = {
            at: of_step(step)
            for at, step in enumerate(run.steps)
            if seeds.marks[at] >= CALCULATED and sizes[step] <= LARGEST_TREE
        }
        formulas = packed_formulas(wanted, of_step.cell_name)
    visited = visited_rows(inputs, own)
    return m.Summary(
        zlib.compress(run.shared(marks), 1),
        zlib.compress(run.shared(reached), 1),
        shared_tests,
        everywhere,
        [
            (_sample(run, group.column, group.steps), group.level, group.tested_only, found)
            for group, found in zip(needed.groups, tests, strict=True)
        ],
        [_sample(run, *each) for each in inputs.by_column(needed.shape).items()],
        [_sample(run, *group) for group in rows],
        has_unlisted_rows(visited, rows),
        bool(visited),
        formulas,
    )


def _sample(run: FileRun, column: Column, steps: Sequence[int]) -> m.Sample:
    parts = run.inputs.parts
    [(_, _, lines)] = run.inputs.by_file(column, steps)
    chosen = sorted({*range(min(DESCRIBED, len(steps))), len(steps) - 1})
    described = [
        (steps[at], parts.path(steps[at]), parts.positions(steps[at]), lines[at] if lines else None)
        for at in chosen
    ]
    values = [parts.values[steps[at]] for at in chosen]
    tops = [bare(value.tag) if type(cell_value(value)) is Node else value for value in values]
    known = len(lines), ranges_text(lines)
    return m.Sample(tuple(column.route()), len(steps), known, described, packed(tops))


def _listing(run: FileRun, request: m.Enumerate) -> object:
    inputs, name = run.inputs, request.listing
    if request.route is None:
        return listings.OF_NEEDED[name](inputs.needed(run.in_file(run.marks(request.seeds))))
    rows = rows_holding(inputs, run.in_file(run.reached(request.seeds)))
    rows = [group for group in rows if tuple(group.column.route()) == request.route]
    if name != listings.TABLES:
        return listings.OF_ROWS[name](inputs, rows)
    vars(run).pop("recording", None)  # makes room for all the file's columns
    return table_in(inputs, rows[0] if rows else RowGroup(column_at(request.route), []), run.file)


def _selection(run: FileRun, chosen: m.Choose) -> tuple[Selection, m.Reached]:
    path = parse_path(chosen.path, run.stage.unit.notation)
    root = Part(f"{run.stage.job.name}[{run.position}]", run.table, run.own.start)
    root.in_list = True
    try:
        found = select(root, path._replace(steps=path.steps[chosen.depth :]), with_pattern=False)
    except Error as error:
        assert error.span is not None
        place = 0, error.span.start, error.span.end
        kind = "absent" if isinstance(error, Absent) else "Error"
        found = Selection([], None, error.tested if isinstance(error, Absent) else [], [], [])
        return found, m.Reached(b"", False, m.Fault(kind, error.message, place, error.hint))
    return found, m.Reached(b"", bool(found.parts), None)


def _reached(run: FileRun, request: m.Reach) -> m.Reached:
    found, reply = None, m.Reached(b"", False, None)
    if request.chosen:
        found, reply = _selection(run, request.chosen)
    shared, own = zlib.decompress(request.shared), run.own
    if not (reply.is_found or any(shared)):
        return reply
    marks = run.recording.marks()
    marks[: own.start + 1] = shared[: own.start + 1]
    marks[own.stop : run.inputs.end] = shared[own.start + 1 :]
    parts = [(part.value, part.step) for part in found.parts] if found else []
    mark_parts([(run.table, own.start)] if shared[own.start] else parts, marks, STEERED)
    mark_forward(run.recording.tape, marks)
    reply.marks = bytes([marks[step] for step in run.steps])
    return reply


def _masked(run: FileRun, request: m.Mask) -> m.Masked:
    marks = run.marks(request.seeds)
    selections = [_selection(run, chosen) for chosen in request.hidden]
    wanted = []
    for found, _ in selections:
        # With one of its parts at hand, a path is sure to lead somewhere.
        wanted += [part.step for part in found.parts[:1]] + [step for _, step in found.tested]
    if not all(map(marks.__getitem__, wanted)):
        for step in with_holders(run.table, run.own.start, wanted):
            marks[step] = STEERED
    table = without(run.table, run.own.start, marks, False)
    shared = zlib.compress(run.shared(marks), 1)
    return m.Masked(packed([table]), run.origin, shared, [reply for _, reply in selections])
