"""What `leaks` found, in plain words."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from tml.audit.inference.findings import Leak, Leaks
from tml.core.language import Notation
from tml.provenance.selection import Part, parts_of
from tml.provenance.views import WHERE
from tml.reports.cells import column_text
from tml.reports.places import ranges_text
from tml.text import counted, printable

_MOST_LEAKS = 10
_MOST_FIGURES = 6
_LISTED_SINGLY = 3
_CAUTION = (
    "A cell that is not listed could have another value, but the result may still narrow it down.\n"
    "To share a result with a guarantee, use tml obfuscate."
)


def leaks_text(found: Leaks) -> str:
    paragraphs = [
        [_headline(found), *_leak_lines(found)],
        list(_undecided_lines(found)),
        scope_lines(found),
    ]
    texts = ["\n".join(map(printable, lines)) for lines in paragraphs if lines]
    return "\n\n".join([*texts, _CAUTION])


def scope_lines(found: Leaks) -> list[str]:
    """What the answer does and does not cover, where that is not the usual."""
    lines = []
    if found._trace.kind != "trace":
        lines.append("This is a slice: only the parts of the result that it shows were judged.")
        if absent := ", ".join(found._hidden.absent):
            lines.append(f"It has holes at {absent}; nothing that it shows is computed from them.")
        if found._hidden.cells:
            cells = counted(len(found._hidden.cells), "hidden cell")
            lines.append(f"The slice itself holds {cells} in plain, for anyone who is given it.")
    return list(map(printable, lines))


def _headline(found: Leaks) -> str:
    source = f"the result with its {'where' if found._view is WHERE else 'expression'} annotations"
    cells = counted(len(found._hidden.cells), "hidden cell")
    if not found._hidden.cells:
        return "There is no hidden cell to judge."
    if found.determined:
        return f"Of {cells}, {source} gives away {len(found.determined):,}:"
    if found.undecided:
        return f"Of {cells}, none was shown to follow from {source}."
    return f"Of {cells}, {source} gives away none."


def _leak_lines(found: Leaks) -> list[str]:
    """The first leaks of each column, so that one column does not crowd out the others."""
    recording = found._trace.recording
    seen: Counter[object] = Counter()
    ranked = []
    for cell, leak in found._leaks.items():
        seen[cell.column] += 1
        ranked.append((seen[cell.column], cell.step, leak))
    leaks = [leak for _, _, leak in sorted(sorted(ranked)[:_MOST_LEAKS], key=lambda one: one[1])]
    wanted = {path for leak in leaks for path in leak.figures[:_MOST_FIGURES]}
    values = {}
    for path, value, _ in parts_of(Part("it", recording.result, recording.step)) if wanted else ():
        if path in wanted:
            values[path] = recording.inputs.notation.text(value, budget=60)
        if len(values) == len(wanted):
            break
    lines = [line for leak in leaks for line in _one_leak(leak, values, recording.inputs.notation)]
    if more := len(ranked) - len(leaks):
        lines.append(f"  and {more:,} more: --json lists them all")
    return lines


def _one_leak(leak: Leak, values: dict[str, str], notation: Notation) -> Iterator[str]:
    yield f"  {leak.path} = {notation.text(leak._value, budget=60)}"
    for at, path in enumerate(leak.figures[:_MOST_FIGURES]):
        yield f"    {' and' if at else 'from'} {path} = {values[path]}"
    if len(leak.figures) > _MOST_FIGURES:
        yield f"     and {counted(len(leak.figures) - _MOST_FIGURES, 'more figure')}"


def _undecided_lines(found: Leaks) -> Iterator[str]:
    parts = found._trace.recording.inputs.parts
    kinds: dict[tuple[object, str], list[int]] = {}
    for cell, reason in found._reasons.items():
        kinds.setdefault((cell.column, reason), []).append(cell.top)
    if kinds:
        yield f"Undecided, so not known to be safe: {counted(len(found.undecided), 'cell')}"
    for (_, reason), steps in list(kinds.items())[:_MOST_LEAKS]:
        if len(steps) <= _LISTED_SINGLY:
            yield from (f"  {parts.path(step)}: {reason}" for step in steps)
        else:
            rows = ranges_text(parts.table_rows(steps))
            yield f"  {column_text(parts.columns[steps[0]])}, at positions {rows}: {reason}"
    if len(kinds) > _MOST_LEAKS:
        yield "  and more: --json lists them all"
