"""Carries out the forms: each gives a trace, a value or text to read."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

from tml.core.inputs import Input
from tml.errors import Error, Refused, Span
from tml.languages.ml.patterns import pattern_of
from tml.languages.ml.shapes import type_of
from tml.languages.ml.syntax import tree
from tml.languages.ml.typecheck.builtins import INPUT
from tml.languages.ml.typecheck.types import RecordType, Type
from tml.languages.ml.writing.program_slice import program_text
from tml.languages.ml.writing.steps import steps_text
from tml.machine.values import Value, node, record_tag
from tml.provenance.inputs import InputValue
from tml.provenance.replay import Divergence
from tml.provenance.slices import disclose, disclose_at, obfuscate
from tml.provenance.trace import Trace
from tml.provenance.views import VIEWS
from tml.repl import forms
from tml.repl.answers import Answer, text_answer
from tml.repl.memory import Memory, read_file
from tml.repl.replaying import replay_with
from tml.repl.scope import ToplevelScope
from tml.reports.replay import Replay
from tml.reports.views import Annotated


class TypedValue(NamedTuple):
    value: Value
    type: Type
    annotated: Annotated | None = None


class Diverged(Refused):
    """A replay went another way. That is its answer, and no fault."""


class Questions:
    def __init__(self, scope: ToplevelScope, traces: Mapping[str, Trace], memory: Memory) -> None:
        self._scope = scope
        self._traces = traces
        self._memory = memory

    def outcome(self, form: forms.Form) -> Trace | TypedValue | Answer:
        try:
            outcome = self._outcome(form)
            if isinstance(outcome, Trace):
                _ = outcome.result  # runs it, so that a failure binds nothing
            return outcome
        except Error as error:
            error.span = error.span or form.span
            raise

    def _outcome(self, form: forms.Form) -> Trace | TypedValue | Answer:
        if isinstance(form, forms.Tracing):
            unit = self._scope.unit(form.expression)
            return Trace(unit, self._memory.input_values(unit))
        if not isinstance(form, forms.Question):
            return self._traces[form.word]
        trace = self.outcome(form.subject)
        if not isinstance(trace, Trace):
            message = f"`{form.word}` needs a trace, and `{form.subject.word}` does not give one"
            hint = "`trace`, `paths`, `disclose` and `obfuscate` do."
            raise Error(message, form.subject.span, hint)
        type_ = type_of(trace.unit.shape)
        match form:
            case forms.Disclosing(pattern=pattern):
                return disclose(trace, pattern_of(pattern, trace.unit.shape))
            case forms.DisclosingAt(paths=paths):
                return _sliced(disclose_at, trace, paths)
            case forms.Obfuscating(paths=paths):
                return _sliced(obfuscate, trace, paths)
            case forms.Replaying(changes=changes):
                outcome = replay_with(trace, [(at, partial(self._given, e)) for at, e in changes])
                if isinstance(outcome, Divergence):
                    raise Diverged(str(Replay(outcome, trace.unit)))
                return TypedValue(outcome, type_)
            case forms.Question(word="paths"):
                input_values = {
                    name: each._replace(labels=None) for name, each in trace.input_values.items()
                }
                return Trace(trace.unit, input_values, trace.kind, trace.shown, trace.result)
            case forms.Question(word="result"):
                return TypedValue(trace.result, type_)
            case forms.Question(word="inputs"):
                tag = record_tag(list(trace.input_values))
                record = node(tag, [trace.input_values[name].value for name in tag.labels])
                return TypedValue(
                    record, RecordType({one.name: type_of(one.shape) for one in trace.unit.inputs})
                )
            case forms.Question(word="steps"):
                return partial(steps_text, trace)
            case forms.Question(word="program"):
                return text_answer(program_text(trace))
        return TypedValue(trace.result, type_, Annotated(trace, VIEWS[form.word]))

    def _given(self, new: tree.Expression | forms.Form, replaced: Input) -> InputValue:
        """The value of `new`, which must have the type of what it replaces."""
        scope = self._scope
        match new:
            case tree.Apply(
                function=tree.Name(name=name), argument=tree.Constant(value=str()) as file
            ) if scope.value(name) is INPUT:
                return read_file(scope, file, replaced)
            case tree.Expression():
                return InputValue(
                    self._memory.value_of(scope.checked(new, type_of(replaced.shape)), scope)
                )
        outcome = self.outcome(new)
        if not isinstance(outcome, TypedValue):
            hint = "`result t` is the value of the trace `t`."
            raise Error(f"{replaced.name} needs a value, and this is not one", new.span, hint)
        stand_in = scope.with_input("it", outcome.type, new.span)
        stand_in.checked(tree.Name(new.span, "it"), type_of(replaced.shape))
        return InputValue(outcome.value)


def _sliced(slice_: Callable[[Trace, list[str]], Trace], trace: Trace, paths: list[Span]) -> Trace:
    """A fault in a path is shown where the path was typed."""
    typed = {path.text: path for path in paths}
    try:
        return slice_(trace, list(typed))
    except Error as error:
        if error.span is not None and error.span.source.text in typed:
            source, start, _ = typed[error.span.source.text]
            error.span = Span(source, start + error.span.start, start + error.span.end)
        raise
