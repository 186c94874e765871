"""Words the errors that list cells: a run that fails, and a disclosure that is refused."""

from collections.abc import Iterator
from contextlib import contextmanager

from tml.errors import Error, Refused
from tml.machine.instructions import CALCULATED, COPIED, STEERED
from tml.provenance.inputs import CellsError, Needed, RunFailed, cell_count
from tml.provenance.refusals import GivenAway, HiddenCellsNeeded
from tml.reports.cells import cell_lines, shape_lines


def worded(error: Error, with_causes: bool = False) -> Error:
    """The error as users get it: with its cells in words, and no longer holding the inputs.

    To find what needs a refusal's cells, and a way round that, the program may be run again.
    """
    if isinstance(error, RunFailed):
        return Error(error.message, error.span, _what_led_to_it(error.needed))
    if isinstance(error, GivenAway):
        from tml.reports.sums import given_away_refusal

        return given_away_refusal(error)
    if not isinstance(error, HiddenCellsNeeded):
        return error
    needed = error.needed
    others = " and more" * (cell_count(needed.groups) + len(needed.shape) > 1)
    first = needed.inputs.parts.path(
        min([group.steps[0] for group in needed.groups] + needed.shape)
    )
    heading = f"this disclosure needs {first}{others}, which you asked to hide:"
    if with_causes and error.asked:
        from tml.reports.refusals import refusal_details

        cells, advice = refusal_details(error.asked)
    else:
        cells, advice = cell_lines(needed.inputs, needed.groups), None
    hint = "A reader can check a result only with every cell that it was worked out from."
    hint += _about_sums(needed)
    return Refused("\n  ".join([heading, *cells, *shape_lines(needed)]), error.span, advice or hint)


def _about_sums(needed: Needed) -> str:
    kinds = {needed.inputs.shape_of(group.column).required.kind for group in needed.groups}
    if needed.shape or cell_count(needed.groups) < 2 or not kinds <= {"int", "decimal", "real"}:
        return ""
    return "\nCells that are only added up can stay hidden, under a seal made with --summable."


@contextmanager
def wording_errors() -> Iterator[None]:
    try:
        yield
    except CellsError as error:
        raise worded(error, with_causes=True) from None


def _what_led_to_it(needed: Needed) -> str | None:
    sections = {
        "The input cells that led to it:": needed.at_levels(COPIED, CALCULATED),
        "The input cells that were tested on the way there:": needed.at_levels(STEERED),
    }
    lines = [
        "\n  ".join([heading, *cell_lines(needed.inputs, groups)])
        for heading, groups in sections.items()
        if groups
    ]
    if needed.shape and not lines:
        return "\n  ".join(["The input that led to it:", *shape_lines(needed)])
    return "\n".join(lines) or None
