"""`replay t with x = e`, where `x` is an input, a label or a top-level definition."""

from __future__ import annotations

from collections.abc import Callable
from copy import copy
from unicodedata import normalize

from tml.core import terms
from tml.core.inputs import Input
from tml.errors import Error, Span
from tml.languages.ml.notation import NOTATION
from tml.languages.ml.shapes import shape_of
from tml.languages.ml.unit import Unit, ml_unit
from tml.machine.values import HOLE, Value
from tml.machine.walks import DESCEND, merge
from tml.provenance.inputs import InputValue
from tml.provenance.paths import Path, parse_path
from tml.provenance.patterns import KEEP, Pattern
from tml.provenance.recording import evaluate
from tml.provenance.replay import Divergence, replay
from tml.provenance.selection import Part, select
from tml.provenance.trace import Trace

# Where a name is written, and what gives its new value once its type is known.
Change = tuple[Span, Callable[[Input], InputValue]]


def replay_with(trace: Trace, changes: list[Change]) -> Value | Divergence:
    unit = ml_unit(trace.unit)
    inputs = {one.name: one for one in unit.inputs}
    new: dict[str, InputValue] = {}
    labelled: dict[str, Change] = {}
    for span, given in changes:
        name = normalize("NFC", span.text)
        if name in new or name in labelled:
            raise Error(f"{name} is given twice", span)
        if name in inputs:
            new[name] = given(inputs[name])
        elif name in trace.recording.inputs.labels.values():
            labelled[name] = span, given
        elif name in unit.definitions:
            variable, type_ = unit.variable(name)
            new[name] = given(Input(name, variable, shape_of(type_), span))
        else:
            raise trace.no_such_input(Path(span, name, (), NOTATION), unit.definitions)
    replaced = set(new)
    for label, change in labelled.items():
        for one in unit.inputs:
            _replace_labelled(
                trace.input_values[one.name], one, label, change, new, one.name in replaced
            )
    if definitions := [name for name in new if name not in inputs]:
        trace = _abstracting(trace, unit, definitions)
    return replay(trace, {name: given for name, given in new.items() if name in trace.input_values})


def _replace_labelled(
    old: InputValue,
    one: Input,
    label: str,
    change: Change,
    new: dict[str, InputValue],
    is_replaced: bool,
) -> None:
    span, given = change
    labels = old.labels or {}
    paths = [path for path, name in labels.items() if name == label]
    if not paths:
        return
    if is_replaced:
        raise Error(f"{label} is a part of {one.name}, which is given too", span)
    # One label may be on parts of several types, and the new value must suit them all.
    shapes = [each.shape for each in one.labels if each.name == label]
    *_, part = [given(Input(label, one.variable, shape, span)).value for shape in shapes]

    def rule(kept: Value, wanted: Pattern) -> Value:
        return part if wanted is KEEP else kept if wanted is HOLE else DESCEND

    value = new.get(one.name, old).value
    for path in paths:
        try:
            chosen = select(Part(one.name, value, 0), parse_path(path, NOTATION))
        except Error:
            raise Error(f"{label} is on {path}, which an earlier change removes", span) from None
        value = merge(value, chosen.pattern, rule)
    new[one.name] = InputValue(value, labels)


def _abstracting(trace: Trace, whole: Unit, names: list[str]) -> Trace:
    """The same trace, where these definitions are inputs with the values that they had in it."""
    chain = _definitions(whole.term)
    variables = {whole.variable(name)[0] for name in names}
    for group in map(_bound, chain):
        if not variables.isdisjoint(group) and not variables.issuperset(group):
            together = " and ".join(variable.name for variable in group)
            raise Error(f"{together} are defined together, so they can only be replaced together")
    unit = whole.abstracting(names)
    input_values = {
        one.name: trace.input_values.get(one.name)
        or InputValue(evaluate(_ending_at(whole, chain, one.variable), trace.input_values))
        for one in unit.inputs
    }
    return Trace(unit, input_values, trace.kind, trace.shown)


def _definitions(term: terms.Term) -> list[terms.Let | terms.LetRec]:
    chain = []
    while isinstance(term, terms.Let | terms.LetRec):
        chain.append(term)
        term = term.body
    return chain


def _bound(binder: terms.Let | terms.LetRec) -> list[terms.Variable]:
    if isinstance(binder, terms.Let):
        return [binder.variable]
    return [function.name for function in binder.functions]


def _ending_at(unit: Unit, chain: list[terms.Let | terms.LetRec], wanted: terms.Variable) -> Unit:
    """`unit`, run only as far as it takes to give `wanted`."""
    count = next(number for number, binder in enumerate(chain, 1) if wanted in _bound(binder))
    shorter = copy(unit)
    shorter.term = terms.Var(wanted)
    for binder in map(copy, reversed(chain[:count])):
        binder.body, shorter.term = shorter.term, binder
    return shorter
