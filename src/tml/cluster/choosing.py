"""A path into the input of many files: the coordinator picks the files, and workers go on."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from tml.cluster import messages as m
from tml.cluster.staged import Staged
from tml.provenance.paths import From, Path
from tml.provenance.selection import Part, select


class Chosen(NamedTuple):
    """Either `parts` of the input's own list, or a way to go `inside` each of some files."""

    parts: list[Part]
    inside: dict[int, m.Choose]


def chosen_by(staged: Staged, text: str, path: Path) -> Chosen:
    steps = path.steps
    depth = next(
        (at + 1 for at, step in enumerate(steps) if not isinstance(step, From)), len(steps)
    )
    root = Part(staged.name, *staged.inputs.roots[staged.name])
    parts = select(root, path._replace(steps=steps[:depth]), with_pattern=False).parts
    if depth == len(steps):
        return Chosen(parts, {})
    positions = [staged.inputs.parts.positions(part.step)[0] for part in parts]
    return Chosen([], dict.fromkeys(positions, m.Choose(text, depth)))


def check_found(staged: Staged, path: Path, replies: Iterable[m.Reached]) -> None:
    """As in one process, a file may lack the part so long as another has it."""
    replies = list(replies)
    faults = [reply.absent for reply in replies if reply.absent]
    wrong = [fault for fault in faults if fault.kind != "absent"]
    for fault in wrong or ([] if any(reply.is_found for reply in replies) else faults):
        fault.kind = "Error"
        raise staged.program.error(fault, path.span.source)
