"""`disclose` on a cluster: fetches what the slice needs, and then makes it as one process does."""

from __future__ import annotations

from collections.abc import Sequence

from tml.cluster import messages as m
from tml.cluster.choosing import check_found, chosen_by
from tml.cluster.gathering import raise_marks
from tml.cluster.holders import with_holders
from tml.cluster.packing import unpacked
from tml.cluster.trace import StagedTrace
from tml.data.many_files import origin_of_many
from tml.errors import Error
from tml.machine.instructions import STEERED
from tml.machine.sweeps import mark_backward
from tml.machine.values import HOLE, make_list
from tml.machine.walks import mark_parts
from tml.provenance.inputs import InputValue, Reading
from tml.provenance.patterns import Pattern, restrict, witness
from tml.provenance.same_file import sharing_pairs


def fetched(
    trace: StagedTrace, pattern: Pattern, at: Sequence[str], hide: Sequence[str], reading: Reading
) -> dict[str, InputValue]:
    """The inputs, with holes in the files for what neither the slice nor the paths look at."""
    staged, recording = trace.staged, trace.recording
    input_values = dict(trace.input_values)
    input_values[staged.name] = input_values[staged.name]._replace(reading=reading)
    for one, other in sharing_pairs(input_values):
        if one == staged.name:
            raise Error(
                f"{other} reads one of the files of {one}, so a cluster cannot make this slice",
                hint="What is hidden in one must be hidden in both. Make it without the cluster.",
            )
    difference = witness(pattern, recording.result)
    shown = restrict(recording.result, pattern if difference is None else difference)
    marks = recording.marks()
    mark_parts([(shown, recording.step)], marks, STEERED)
    if tested := [step for path in at for _, step in trace.at(path).tested]:
        for step in with_holders(recording.result, recording.step, tested):
            marks[step] = STEERED
    mark_backward(recording.tape, marks)
    paths = [(text, path) for text in hide if (path := trace.path(text)).root == staged.name]
    chosen = [chosen_by(staged, text, path).inside for text, path in paths]
    requests = {
        n: m.Mask(seeds, [inside[n] for inside in chosen if n in inside])
        for n, seeds in enumerate(staged.seeds(marks))
    }
    shared = staged.without_tables(marks)
    tables, origins, found = [], [], {}
    for n, reply in staged.ask(requests, "slicing", are_long=True):
        raise_marks(shared, reply.shared_marks)
        tables += unpacked(reply.table)
        origins.append(reply.origin)
        found[n] = iter(reply.found)
    for (_, path), inside in zip(paths, chosen, strict=True):
        check_found(staged, path, [next(found[n]) for n in inside])
    tables = [each if shared[staged.table_step(n)] else HOLE for n, each in enumerate(tables)]
    origin = origin_of_many(staged.files.pattern, origins)
    # The tables share their equal rows, so each run must number a copy.
    input_values[staged.name] = InputValue(make_list(tables), None, origin, False, reading)
    return input_values
