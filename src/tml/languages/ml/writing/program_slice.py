"""The program slice: a trace's program, with `_` for each part that its result does not need."""

from __future__ import annotations

from itertools import compress

from tml import progress
from tml.core import terms
from tml.errors import Span
from tml.languages.ml.syntax import tree
from tml.languages.ml.syntax.printer import print_program
from tml.languages.ml.syntax.walk import children, descendants, rewrite
from tml.languages.ml.unit import ml_unit
from tml.languages.ml.writing.values import ml_text_cut
from tml.machine.instructions import COMPUTED, MADE, PASSED
from tml.machine.values import Value
from tml.machine.walks import closure_codes, without
from tml.provenance.inputs import NumberedInputs
from tml.provenance.patterns import restrict
from tml.provenance.recording import Recording
from tml.provenance.trace import Trace, needed_for

_STEPS_BETWEEN_TICKS = 1 << 16


def program_text(trace: Trace) -> str:
    """Data comes from the trace's inputs and never from the source, which has what they hide."""
    recording = trace.detailed
    marks = needed_for(recording, recording.result)
    used, calls, constants = _spans(recording, marks)
    inputs = recording.inputs
    literals = {one.name: one.span for one in trace.unit.inputs if one.literal is not None}
    declared = {one.name for one in trace.unit.inputs}
    kept: set[tree.Syntax] = set()
    # A function in the result is needed whole, though it has not run.
    unrun = {
        f.span for code in closure_codes(recording.result) for f in (code.function, *code.group)
    }

    def with_data(syntax: tree.Syntax) -> tree.Syntax | None:
        match syntax:
            case tree.Val(bindings=[_, *_]) if any(
                _input_name(*b) in declared for b in syntax.bindings
            ):
                pairs = [binding(*pair) for pair in syntax.bindings]
                return tree.Val(syntax.span, syntax.type_variables, pairs)
        return None

    def binding(
        pattern: tree.Pattern, body: tree.Expression
    ) -> tuple[tree.Pattern, tree.Expression]:
        name = _input_name(pattern, body)
        if name in literals:
            whole, step = inputs.roots[name]
            value = restrict(whole, without(whole, step, marks, False))  # with its steps
            body = tree.Name(body.span, labelled_text(inputs, name, value)[0])
            pattern = tree.NamePattern(pattern.span, name)
        if name in declared:
            kept.add(body)
        return pattern, body

    program = [rewrite(each, with_data) for each in ml_unit(trace.unit).declarations()]
    for declaration in program:
        for syntax in reversed(list(descendants(declaration))):
            is_unrun = syntax.span in unrun and isinstance(syntax, tree.Function | tree.Fn)
            if is_unrun or (syntax.span in constants and isinstance(syntax, tree.Apply)):
                kept.update(descendants(syntax))
            elif syntax.span in used or not kept.isdisjoint(children(syntax)):
                kept.add(syntax)
                if isinstance(syntax, tree.Apply) and syntax.span not in calls:
                    kept.update(descendants(syntax.function))  # such as `SOME`: no step of its own
    return print_program(program, lambda expression: expression not in kept).rstrip("\n")


def _input_name(pattern: tree.Pattern, body: tree.Expression) -> str | None:
    """The name in `val name : type = input`."""
    match pattern, body:
        case tree.TypedPattern(pattern=tree.NamePattern(name=name)), tree.Name(name="input"):
            return name
    return None


def labelled_text(
    inputs: NumberedInputs, name: str, value: Value, budget: int | None = None
) -> tuple[str, bool]:
    """`value`, a restriction of the input `name`, with its labels; and whether it is cut short."""
    labels = inputs.labels
    return ml_text_cut(
        value,
        step=inputs.roots[name][1],
        annotate=lambda step: f"@{labels[step]}" if step in labels else "",
        budget=budget,
    )


def _spans(recording: Recording, marks: bytearray) -> tuple[set[Span | None], ...]:
    """The places that own a marked step, those of them that are calls, and the constants.

    `date "2024-01-31"` is written as a call, but is one constant.
    """
    tape = recording.tape
    addresses = set()
    steps = compress(range(tape.first, tape.end), marks[tape.first :])
    for count, step in enumerate(steps):
        kind, address, _, _ = tape.entry(step)
        if kind in (PASSED, COMPUTED, MADE):
            addresses.add(address)
        if not count % _STEPS_BETWEEN_TICKS:
            progress.tick("slicing the program", step, tape.end)
    ran = [recording.bytecode.places[address].term for address in addresses]
    # A top-level expression has the span of the `let` that binds it, needed or not.
    used = {term.span for term in ran if not isinstance(term, terms.Let)}
    calls = {term.span for term in ran if isinstance(term, terms.App)}
    return used, calls, {term.span for term in ran if isinstance(term, terms.Const)}
