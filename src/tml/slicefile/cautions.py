"""What the sender of a slice should know before sending it, and how Python is told such things."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from tml.core.inputs import Input
from tml.core.language import Check, Unit
from tml.errors import Error, LimitExceeded
from tml.provenance.inputs import InputValue, sums_of
from tml.provenance.recording import evaluate
from tml.provenance.trace import Trace
from tml.slicefile.contents import Original


def senders_cautions(slice_: Trace, original: Original) -> list[Error]:
    """Warnings, in the form of errors. `--json` prints their messages, so only hints quote data."""
    if sums_of(slice_.input_values) is None:
        return _about_the_rest(slice_, original)
    from tml.slicefile.sum_cautions import sum_cautions

    return [*_about_the_rest(slice_, original), *sum_cautions(slice_)]


def _about_the_rest(slice_: Trace, original: Original) -> list[Error]:
    if original.read is not None:
        prepared = original.on_cluster or partial(_prepared, original.trace, original.read)
        return list(_failed_checks(original.trace.unit, prepared))
    if not original.hidden:
        return []
    from tml.slicefile.repeats import repeats, summed_repeats

    cut = original.trace, original.hidden, slice_
    unknown = "A slice file does not say where its inputs came from."
    found = [Error(each, hint=f"{unknown} If that is so, hide it too.") for each in repeats(*cut)]
    if sums_of(slice_.input_values):
        hint = f"{unknown} If that is so, the sums may give a cell away: start from the program."
        found += [Error(each, hint=hint) for each in summed_repeats(*cut)]
    return found


def warn(messages: Iterable[str]) -> None:
    """Issues Python warnings that point at the line of the user's that called the API."""
    for message in messages:
        warnings.warn(message, stacklevel=4)


def _prepared(
    trace: Trace, read: Callable[[Input], InputValue], checks: list[Check]
) -> Callable[[], object]:
    known = {one.variable: trace.input_values[one.name] for one in trace.unit.inputs}
    unit = trace.unit.running(checks)
    given = {one.name: known.get(one.variable) or read(one) for one in unit.inputs}
    return partial(evaluate, unit, given)


def _failed_checks(
    unit: Unit, prepared: Callable[[list[Check]], Callable[[], object]]
) -> Iterator[Error]:
    checks = unit.checks_left_out()
    if len(checks) > 1:
        try:  # together, so that what they share is worked out once
            prepared(checks)()
        except Error:
            pass
        else:
            return
    for check in checks:
        what = f"the check on {check.span.line_and_file}"
        ready = None
        try:
            ready = prepared([check])
            ready()
        except Error as error:
            if ready and not isinstance(error, LimitExceeded):
                message = f"{what} fails on this data, and the slice leaves it out"
                yield Error(message, hint=f"The program stops there: {error.message}")
            elif ready or check.binds_nothing:
                yield Error(f"{what} could not be run", hint=f"The reason: {error.message}")
