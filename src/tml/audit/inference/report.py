"""`leaks`, and its answer for Python and in plain words."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from itertools import chain, islice, zip_longest
from typing import Any

from tml.audit.inference.cells import HiddenCell, HiddenCells
from tml.audit.inference.findings import Findings
from tml.audit.inference.opened_sums import sum_name
from tml.core.opaque import OpaqueNumber
from tml.data.python_values import to_python
from tml.errors import Error
from tml.linear.facts import Fact, figures_behind
from tml.machine.parts import Column
from tml.machine.values import Value
from tml.provenance.extraction import View
from tml.provenance.inputs import sums_of
from tml.provenance.selection import Part, parts_of
from tml.provenance.trace import Traced, trace_of
from tml.provenance.views import EXPRESSION, WHERE
from tml.reports.cells import column_text
from tml.reports.places import ranges_text
from tml.text import counted, printable, visible

_MOST_LEAKS = 10
_MOST_FIGURES = 6
_LISTED_SINGLY = 3
_CAUTION = (
    "A cell that is not listed could have another value, but the result may still narrow it down.\n"
    "To share a result with a guarantee, use tml obfuscate."
)


class Leak:
    """A hidden cell's `path`, the `value` that a reader gets, and the `figures` that give it."""

    def __init__(self, path: str, value: Value, fact: Fact, redundant: Sequence[Fact]) -> None:
        self.path = path
        self.value: Any = to_python(value)
        self._fact = fact
        self._redundant = redundant

    @cached_property
    def figures(self) -> list[str]:
        """Paths in the result; or `sums[0]` and so on, for the sums that a slice opens."""
        return figures_behind(self._fact, self._redundant)

    def __repr__(self) -> str:
        return visible(f"<leak {self.path} = {self.value!r}>")


class Leaks:
    """`determined` has the leaks, and `undecided` the paths of cells that may be leaks too."""

    def __init__(self, found: Findings) -> None:
        path = found.hidden.inputs.parts.path
        self._found = found
        self._leaks = {
            cell: Leak(
                path(cell.top), _value(found, cell), found.determined[cell][1], found.redundant
            )
            for cell in found.hidden.cells.values()
            if cell in found.determined
        }
        self.determined = list(self._leaks.values())
        self.undecided = [path(cell.top) for cell in found.undecided]

    def __repr__(self) -> str:
        paragraphs = [
            [_headline(self._found), *_leak_lines(self._found, self._leaks)],
            list(_undecided_lines(self._found)),
            scope_lines(self),
        ]
        texts = ["\n".join(map(printable, lines)) for lines in paragraphs if lines]
        return "\n\n".join([*texts, _CAUTION])


def leaks(run: Traced, *hide: str, view: View = EXPRESSION) -> Leaks:
    """The cells at the paths `hide` that follow from the annotated result and the other inputs.

    `view` is `tml.EXPRESSION` or `tml.WHERE`. A cell that is neither determined nor undecided was
    seen to publish the same with another value.
    """
    if not isinstance(run, Traced):
        raise Error(f"expected a run, not {type(run).__name__}", hint="Make one with trace().")
    if not hide:
        raise Error('say what is hidden: give paths, such as "staff[*].salary"')
    if view is not WHERE and view is not EXPRESSION:
        raise Error(f"leaks can judge tml.EXPRESSION or tml.WHERE, not {view!r}")
    return Leaks(Findings(trace_of(run), HiddenCells(trace_of(run), hide), view))


def scope_lines(leaks: Leaks) -> list[str]:
    """What the answer does and does not cover, where that is not the usual."""
    found, lines = leaks._found, []
    if found.trace.kind != "trace":
        lines.append("This is a slice: only the parts of the result that it shows were judged.")
        if absent := ", ".join(found.hidden.absent):
            lines.append(f"It has holes at {absent}; nothing that it shows is computed from them.")
        summed = [type(cell.value) for cell in found.hidden.cells.values()].count(OpaqueNumber)
        if summed:
            lines.append(
                f"It sums {counted(summed, 'hidden cell')} unseen. Those were judged by the sums"
                " that it opens, and by no other slice's."
            )
        if plain := len(found.hidden.cells) - summed:
            cells = counted(plain, "hidden cell")
            lines.append(f"The slice itself holds {cells} in plain, for anyone who is given it.")
    return list(map(printable, lines))


def _value(found: Findings, cell: HiddenCell) -> Value:
    value = found.determined[cell][0]
    return cell.numeral.text(value) if cell.numeral else value


def _headline(found: Findings) -> str:
    source = f"the result with its {'where' if found.view is WHERE else 'expression'} annotations"
    if sums_of(found.trace.input_values):
        source += " and its opened sums"
    cells = counted(len(found.hidden.cells), "hidden cell")
    if not found.hidden.cells:
        return "There is no hidden cell to judge."
    if found.determined:
        return f"Of {cells}, {source} gives away {len(found.determined):,}:"
    if found.undecided:
        return f"Of {cells}, none was shown to follow from {source}."
    return f"Of {cells}, {source} gives away none."


def _leak_lines(found: Findings, leaks: dict[HiddenCell, Leak]) -> Iterator[str]:
    """The first leaks of each column, so that one column does not crowd out the others."""
    recording = found.trace.recording
    text = partial(recording.inputs.notation.text, budget=60)
    columns = [filter(leaks.__contains__, cells) for cells in found.hidden.columns.values()]
    in_turn = filter(None, chain.from_iterable(zip_longest(*columns)))
    shown = sorted(islice(in_turn, _MOST_LEAKS), key=lambda cell: cell.step)
    wanted = {path for cell in shown for path in leaks[cell].figures[:_MOST_FIGURES]}
    parts = parts_of(Part(found.trace.root, recording.result, recording.step))
    values = dict(islice(((path, v) for path, v, _ in parts if path in wanted), len(wanted)))
    if sums := sums_of(found.trace.input_values):
        values |= {sum_name(at): one.value for at, one in enumerate(sums.opened)}
    for cell in shown:
        yield f"  {leaks[cell].path} = {text(_value(found, cell))}"
        figures = leaks[cell].figures
        for at, path in enumerate(figures[:_MOST_FIGURES]):
            yield f"    {' and' if at else 'from'} {path} = {text(values[path])}"
        if len(figures) > _MOST_FIGURES:
            yield f"     and {counted(len(figures) - _MOST_FIGURES, 'more figure')}"
    if more := len(leaks) - len(shown):
        yield f"  and {more:,} more: --json lists them all"


def _undecided_lines(found: Findings) -> Iterator[str]:
    parts = found.trace.recording.inputs.parts
    kinds: dict[tuple[Column, str], list[int]] = {}
    for cell, reason in found.undecided.items():
        kinds.setdefault((cell.column, reason), []).append(cell.top)
    if kinds:
        yield f"Undecided, so not known to be safe: {counted(len(found.undecided), 'cell')}"
    for (column, reason), steps in list(kinds.items())[:_MOST_LEAKS]:
        if len(steps) <= _LISTED_SINGLY:
            yield from (f"  {parts.path(step)}: {reason}" for step in steps)
        else:
            rows = ranges_text(parts.table_rows(steps))
            yield f"  {column_text(column)}, at positions {rows}: {reason}"
    if len(kinds) > _MOST_LEAKS:
        yield "  and more: --json lists them all"
