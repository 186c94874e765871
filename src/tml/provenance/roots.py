"""Paths that start at a top-level definition: each is followed in a trace that ends there."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy

from tml.core.language import Unit
from tml.errors import Error
from tml.machine.values import CLOSURE, HOLE, Node, Value, node
from tml.provenance.paths import Path, parse_path
from tml.provenance.patterns import KEEP, Pattern, restrict
from tml.provenance.recording import record
from tml.provenance.trace import Trace, Whole, needed_for, within_result
from tml.text import printable


def rooted(trace: Trace, *paths: str) -> Trace:
    """The trace whose result is what `paths` start at: `trace` itself, if that is its result.

    Give the same paths to its `at`. It reads only the inputs that it needs, and none twice.
    """
    whole = trace.whole if trace.kind == "trace" and trace.whole else _itself(trace)
    unit = root_unit(trace.unit, whole, paths)
    if unit is trace.unit:
        return trace
    name = str(unit.definition)
    if name not in trace.at_definitions:
        input_values = {one.name: whole.read(one) for one in unit.inputs}
        is_claim = trace.kind == "disclosure" and unit.definitions  # an input is just revealed
        # A script's variable is copied out when it ends, so no claim rests on its parts.
        shown = _claimed(trace, name) if is_claim and not unit.notation.is_dynamic else KEEP
        trace.at_definitions[name] = Trace(
            unit, input_values, trace.kind, shown, cut_from=trace.cut_from, whole=whole
        )
    return trace.at_definitions[name]


def _itself(trace: Trace) -> Whole:
    names = {one.variable: one.name for one in trace.unit.inputs}
    return Whole(lambda: trace.unit, lambda one: trace.input_values[names[one.variable]], False)


def root_unit(unit: Unit, whole: Whole, paths: Sequence[str]) -> Unit:
    """`unit`, or else the unit of the definition in `whole` that `paths` start at."""
    found = unit
    for number, text in enumerate(paths):
        path = parse_path(text, unit.notation)
        own = unit if within_result(unit, path) else _ending_at(whole, path)
        if number and own.definition != found.definition:
            one, other = (each.definition or "the result" for each in (found, own))
            message = f"a slice shows one definition, but these paths start at {one} and {other}"
            hint = "Make a slice for each, or define a record of both and start the paths there."
            raise Error(printable(message), path.span, hint)
        found = own
    return found


def _ending_at(whole: Whole, path: Path) -> Unit:
    around = whole.unit()
    for name in path.names():
        if around.can_name(name):
            return around.ending_at(name)
    names = dict.fromkeys(around.variables().values())
    inputs = [one.name for one in around.inputs]
    if any(name in names for name in path.names()) or path.root in inputs:
        hint = "Start at a definition that the end of the program can name."
        raise Error(f"{path.root} is local, or a later declaration hides it", path.span, hint)
    known = ["it", *[name for name in names if name != "it" and around.can_name(name)]]
    near = [name for name in known if name.startswith(f"{path.root}.")] or known
    listed = ", ".join(near[:20]) + ", ..." * (len(near) > 20)
    where = "the program" if whole.is_program else "this trace"
    hint = f"A path starts at the result, it, or at a top-level definition: {printable(listed)}."
    raise Error(f"{where} has no definition called {path.root}", path.span, hint)


def _claimed(disclosure: Trace, name: str) -> Pattern:
    """The parts of a definition that a disclosure's claim rests on.

    Its inputs may give more, as they may of its result, but its sender has not stated that.
    """
    recording = record(disclosure.unit.paired_with(name), disclosure.input_values)
    pair = recording.result
    of_result = recording._replace(step=pair.first_step)
    marks = needed_for(of_result, restrict(pair.first, disclosure.shown))
    marks[0] = 1  # the step of the program's constants
    return _marked(pair.second, marks) if marks[pair.second_step] else HOLE


def _marked(root: Value, marks: bytearray) -> Pattern:
    """The pattern of the marked parts of a value. A part that it shares is visited once."""
    done: dict[int, Pattern] = {}

    def is_open(value: Value) -> bool:
        return type(value) is Node and value.tag.kind != CLOSURE and id(value) not in done

    waiting = [root] if is_open(root) else []
    while waiting:
        top = waiting[-1]
        steps = zip(top.children(), top.steps(), strict=True)
        children = [child if marks[step] else HOLE for child, step in steps]
        if unvisited := list(filter(is_open, children)):
            waiting += unvisited
        else:
            patterns = [HOLE if each is HOLE else done.get(id(each), KEEP) for each in children]
            done[id(waiting.pop())] = node(top.tag, patterns) if patterns else top
    return done.get(id(root), KEEP)


def with_inputs_named(trace: Trace, paths: Sequence[str]) -> Trace:
    """A definition's trace, with the program's other inputs that `paths` start at.

    The definition does not use those, but it may read their cells through another input.
    """
    if trace.unit.definition is None or trace.whole is None or not paths:
        return trace
    roots = {trace.path(text).root for text in paths}
    others = [
        one
        for one in trace.whole.unit().inputs
        if one.name not in trace.input_values
        and not roots.isdisjoint([one.name, one.variable.name, *[v.name for v in one.labels]])
    ]
    if not others:
        return trace
    unit = copy(trace.unit)
    unit.inputs += tuple(others)
    input_values = trace.input_values | {one.name: trace.whole.read(one) for one in others}
    return Trace(
        unit, input_values, trace.kind, trace.shown, cut_from=trace.cut_from, whole=trace.whole
    )
