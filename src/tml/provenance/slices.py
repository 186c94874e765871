"""Disclosure and obfuscation slices. Each is a new trace on inputs with holes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

from tml.core.opaque import Summable
from tml.errors import Error, Refused
from tml.machine.values import HOLE, Value
from tml.machine.walks import without
from tml.provenance.inputs import InputValue, NumberedInputs, sums_of
from tml.provenance.paths import Having, Into, Path
from tml.provenance.patterns import KEEP, Pattern, join, restrict, witness
from tml.provenance.refusals import Asked, HiddenCellsNeeded
from tml.provenance.roots import rooted, with_inputs_named
from tml.provenance.same_file import counterparts, read_again, sharing_pairs
from tml.provenance.selection import Part, Selection, select
from tml.provenance.trace import InputParts, Trace, needed_for


def pattern_at(trace: Trace, paths: Sequence[str]) -> Pattern:
    """The pattern that keeps the parts of the result at `paths`."""
    pattern = HOLE
    for path in paths:
        pattern = join(pattern, trace.visible_at(path).pattern)
    return pattern


def disclose_at(trace: Trace, paths: Sequence[str], hide: Sequence[str] = ()) -> Trace:
    """The slice that shows the parts at `paths`, which start at the result or at one definition."""
    trace = rooted(trace, *paths)
    return disclose(trace, pattern_at(trace, paths), hide, paths)


def disclose(
    trace: Trace,
    pattern: Pattern,
    hide: Sequence[str] = (),
    at: Sequence[str] = (),
    summable: Summable | None = None,
) -> Trace:
    """The slice that shows whether the result matches `pattern`. Refused if it needs `hide`.

    `at` are the paths that the pattern was made from, for the refusal to suggest others.
    Hidden cells in the `summable` columns may be needed, if only through sums.
    """
    unit, trace = trace.unit, with_inputs_named(trace, hide)
    recording = trace.recording
    difference = witness(pattern, recording.result)
    pattern = pattern if difference is None else difference
    result = restrict(recording.result, pattern)
    marks = needed_for(recording, result)
    hidden, definitions, _ = _to_hide(trace, hide)
    has_sums, cells = sums_of(trace.input_values) is not None, {}
    if summable or has_sums:
        from tml.provenance.sums import disclosing
    if clashes := [(value, step) for value, step in hidden if marks[step]]:
        both = bytearray(map(min, recording.inputs.marks_of(clashes), marks))
        if summable or has_sums:
            cells = disclosing.summed_cells(recording.inputs, both, summable or {})
        if any(both):
            refusal = HiddenCellsNeeded("this disclosure needs hidden cells")
            refusal.asked = Asked(trace, at, hide, result, both)
            raise refusal.about(recording.inputs.needed(both))
    if cells and not has_sums:
        input_values, result = disclosing.opening_sums(unit, recording.inputs, marks, cells, result)
    else:
        masked = _masked(recording.inputs, marks, dropped=False)
        input_values = {one.name: masked[one.name] for one in unit.inputs}
    if cells:
        input_values = disclosing.without_labels(input_values, recording.inputs, hidden)
    shown = pattern if trace.shown is KEEP else result
    disclosed = Trace(unit, input_values, "disclosure", shown, result, trace.cut_from or trace)
    disclosed = _without_definitions(disclosed, definitions) if definitions else disclosed
    return disclosing.with_needed_sums(disclosed) if has_sums else disclosed


def obfuscate(trace: Trace, paths: Sequence[str]) -> Trace:
    """The same program on an input that lacks `paths`: the secrets never enter its run."""
    inputs = trace.recording.inputs
    hidden, definitions, tested = _to_hide(trace, paths)
    marks = inputs.marks_of(hidden)
    for having, step in tested:
        if marks[step]:
            raise Error(
                f"{having.field} is to be hidden, so it cannot choose what else to hide",
                having.span,
                "Which rows have holes would give it away. Choose the rows by another field or by"
                " position, or hide the same fields in all rows with [*].",
            )
    hiding = _hiding(trace, _masked(inputs, marks, dropped=True), definitions)
    if sums_of(hiding.input_values) is None:
        return hiding
    from tml.provenance.sums.disclosing import with_needed_sums

    return with_needed_sums(hiding)


def _hiding(trace: Trace, input_values: dict[str, InputValue], definitions: list[str]) -> Trace:
    unit = trace.unit.hiding(definitions) if definitions else trace.unit
    input_values = {one.name: input_values[one.name] for one in unit.inputs}
    # What is left of a disclosure still claims no more than a part of the result.
    kind = trace.kind if trace.kind == "disclosure" else "obfuscation"
    return Trace(unit, input_values, kind, trace.shown, cut_from=trace.cut_from or trace)


def _to_hide(
    trace: Trace, texts: Sequence[str]
) -> tuple[list[tuple[Value, int]], list[str], list[tuple[Having, int]]]:
    """The input parts and the definitions that paths name, and the fields that chose parts."""
    parts = []
    definitions = []
    tested = []
    for path in map(trace.path, texts):
        selection = secrets_at(trace, path)
        definition = _definition(trace, path)
        if selection is None and definition is None:
            raise trace.no_such_input(path, trace.unit.definitions)
        if definition is not None:
            definitions.append(definition)
        if selection is not None:
            parts += selection.parts
            tested += selection.tested
    return parts, definitions, tested


def secrets_at(trace: Trace, path: Path) -> InputParts | None:
    """The input parts to hide for `path`, with any other input's copies from the same file."""
    found = _named(trace, path)
    whole = trace.cut_from or trace
    if found is None or not sharing_pairs(whole.input_values):
        return found
    # A slice may lack the part that is named, and yet hold it in another input.
    named = found if whole is trace else _named(whole, path)
    assert named is not None
    again = read_again(whole.recording.inputs, named.parts)
    if again and len(named.tested) > len(found.tested):
        having = named.tested[-1][0]
        message = f"this slice hides some of {path.root}, so {having.field} cannot choose elements"
        raise Error(message, having.span, "Use a position instead, such as [0].")
    if whole is not trace:
        before, roots = whole.recording.inputs, trace.recording.inputs.roots
        marks = before.marks_of(again)
        again = [
            part for name in roots for part in counterparts(before.roots[name], roots[name], marks)
        ]
    return InputParts(found.parts + again, found.tested)


def _named(trace: Trace, path: Path) -> InputParts | None:
    found = trace.input_at(path, hidden_is_empty=True)
    if found is None:
        return None
    parts, tested = found
    for other in _namesakes(trace, path):
        parts += [(value, step) for _, value, step in other.parts]
        tested += other.tested
    return InputParts(parts, tested)


def _namesakes(trace: Trace, path: Path) -> Iterator[Selection]:
    """Follows `path` in shadowed inputs and labelled parts that have the name it starts with."""
    inputs = trace.recording.inputs
    if path.root not in inputs.roots:
        return
    shadowed = [one.name for one in trace.unit.inputs if one.variable.name == path.root != one.name]
    roots = [inputs.roots[name] for name in shadowed]
    roots += [(inputs.parts.values[s], s) for s, name in inputs.labels.items() if name == path.root]
    for root in roots:
        with suppress(Error):  # it has no such part
            yield select(Part(path.root, *root), path, True, with_pattern=False)


def _definition(trace: Trace, path: Path) -> str | None:
    names = trace.unit.definitions
    if trace.unit.definition and trace.whole:  # what the program hides is the same at any root
        names = trace.whole.unit().definitions
    named = all(isinstance(step, Into) for step in path.steps)
    if named and any(name == path.text or name.startswith(f"{path.text}.") for name in names):
        return path.text
    for name in path.names():
        if name in names and path.root not in trace.input_values:
            message = f"{name} is computed by the program, so it can be hidden only whole"
            inside = path.steps[name.count(".")].span
            raise Error(message, inside, f"Hide {name}, or the input behind it.")
    return None


def _masked(inputs: NumberedInputs, marks: bytearray, dropped: bool) -> dict[str, InputValue]:
    """The inputs without their marked parts, or without the unmarked if not `dropped`."""
    kept = {inputs.parts.path(step) for step in inputs.labels if bool(marks[step]) != dropped}
    input_values = {}
    for name, (value, step) in inputs.roots.items():
        labels = inputs.input_values[name].labels
        steps = inputs.ranges[name]
        if marks.count(0, steps.start, steps.stop) != len(steps) * dropped:
            value = without(value, step, marks, dropped)
        if labels is not None:
            labels = {path: label for path, label in labels.items() if path in kept}
        input_values[name] = inputs.input_values[name]._replace(value=value, labels=labels)
    return input_values


def _without_definitions(disclosed: Trace, definitions: list[str]) -> Trace:
    hiding = _hiding(disclosed, disclosed.input_values, definitions)
    try:
        witness(disclosed.result, hiding.result)
    except Error:
        names = " or ".join(definitions)
        raise Refused(f"this disclosure needs {names}, which you asked to hide") from None
    return hiding
