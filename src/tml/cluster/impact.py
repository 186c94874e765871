"""`impact` on a cluster: the workers sweep forward first."""

from __future__ import annotations

import zlib

from tml.cluster import messages as m
from tml.cluster.choosing import check_found, chosen_by
from tml.cluster.trace import StagedTrace
from tml.machine.instructions import STEERED
from tml.machine.walks import mark_parts
from tml.provenance.impact import Affected, affected_by, starts_of_impact


def affected_parts(trace: StagedTrace, text: str) -> list[Affected]:
    staged, path = trace.staged, trace.path(text)
    inside: dict[int, m.Choose] = {}
    if path.root == staged.name:
        parts, inside = chosen_by(staged, text, path)
        starts = [(part.value, part.step) for part in parts]
    else:
        starts = starts_of_impact(trace, text)
    marks = trace.recording.marks()
    mark_parts(starts, marks, STEERED)
    shared = zlib.compress(marks[: staged.inputs.end], 1)
    requests = {
        at: m.Reach(shared, inside.get(at)) if (starts or at in inside) and each.result else None
        for at, each in enumerate(staged.outcomes)
    }
    replies = {at: reply for at, reply in staged.ask(requests, "following") if reply}
    check_found(staged, path, replies.values())
    marks[: staged.inputs.end] = staged.without_tables(marks)
    for at, reply in replies.items():
        if reply.marks:
            marks[staged.crossings[at].start : staged.crossings[at].stop] = reply.marks
    return affected_by(trace, marks)
