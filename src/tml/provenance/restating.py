"""Runs the program that a slice file will hold, where that lacks something of the original."""

from __future__ import annotations

from tml.core.language import Unit
from tml.errors import Error, LimitExceeded, Refused
from tml.provenance.inputs import InputValue, sums_of
from tml.provenance.patterns import restrict, witness
from tml.provenance.recording import evaluate
from tml.provenance.slices import disclose
from tml.provenance.trace import Trace


def restated(
    trace: Trace, unit: Unit, input_values: dict[str, InputValue], is_strict: bool = True
) -> Trace:
    """The slice that `unit` gives in place of `trace`, with no more input than it should reveal.

    What is made from the name of a file becomes a hole. If it `is_strict`, a disclosure's may not.
    """
    is_claim = trace.kind == "disclosure"
    has_extras = is_claim or any(one.is_incidental for one in unit.inputs)
    if trace.unit.is_as_read and trace.cut_from is None:
        return Trace(unit, input_values, trace.kind, trace.shown, trace.result)
    own = Trace(unit, input_values, trace.kind, trace.shown)
    try:
        result = own.result if has_extras else restrict(evaluate(unit, input_values), trace.shown)
    except LimitExceeded:
        raise
    except Error as error:
        message = f"without its data and file names this script fails: {error.message}"
        raise Error(message, error.span, "So it cannot be saved as a slice.") from None
    shared = restrict(trace.result, result)
    if witness(shared, result) is not None:
        raise Error("without its data and file names this script gives another result")
    if is_claim and is_strict and _lacks(shared, trace):
        raise Refused(
            "this disclosure needs the name of a file or a folder, which a slice leaves out",
            hint="Disclose a part that is not made from it, or print that part without it.",
        )
    result = restrict(result, trace.result) if is_claim else result
    if has_extras and (is_claim or sums_of(input_values) is None):
        needed = disclose(own, result).input_values
        extras = [one.name for one in unit.inputs if is_claim or one.is_incidental]
        input_values = own.input_values | {name: needed[name] for name in extras}
    return Trace(unit, input_values, trace.kind, trace.shown, result)


def _lacks(shared: object, trace: Trace) -> bool:
    try:
        return witness(trace.result, shared) is not None
    except Error:  # it met a hole
        return True
