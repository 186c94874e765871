"""What the toplevel prints. An answer can be written again with more room."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from tml.languages.ml.shapes import type_of
from tml.languages.ml.typecheck.show import TypeWriter, type_text
from tml.languages.ml.typecheck.types import Type
from tml.languages.ml.writing.values import ml_text_cut
from tml.machine.values import Value
from tml.reports.views import Annotated, annotated_text, in_reading_order
from tml.text import printable

if TYPE_CHECKING:
    from tml.provenance.trace import Trace

# Takes about how many characters to use, or None for all. Gives the text, and whether it was cut.
Answer = Callable[[int | None], tuple[str, bool]]


def text_answer(text: str) -> Answer:
    return partial(_cut, text)


def value_answer(name: str, value: Value, type_: Type) -> Answer:
    def write(budget: int | None) -> tuple[str, bool]:
        return _binding(name, *ml_text_cut(value, budget=budget), type_, budget)

    return write


def annotated_answer(name: str, annotated: Annotated, type_: Type) -> Answer:
    def write(budget: int | None) -> tuple[str, bool]:
        text, terms, is_cut = annotated_text(annotated, budget)
        line, is_cut = _binding(name, text, is_cut, type_, budget)
        return "\n".join([line, *terms]), is_cut

    return write


def trace_answer(name: str, trace: Trace) -> Answer:
    """A trace's type lists the labels that it still has, and the inputs that have no labels."""
    entries: dict[str, list[Type]] = {}
    for one in trace.unit.inputs:
        labels = trace.input_values[one.name].labels
        visible = set((labels or {}).values())
        named = [
            (label.name, type_of(label.shape)) for label in one.labels if label.name in visible
        ]
        for key, type_ in [(one.name, type_of(one.shape))] if labels is None else named:
            entries.setdefault(key, []).append(type_)
    writer = TypeWriter()
    keys = in_reading_order(frozenset(entries))
    fields = dict.fromkeys([f"{key}:{writer.text(each)}" for key in keys for each in entries[key]])
    result = writer.text(type_of(trace.unit.shape))

    def write(budget: int | None) -> tuple[str, bool]:
        inputs, is_cut = _cut(", ".join(fields), budget)
        output, is_also_cut = _cut(result, budget)
        return f"val {name} = <trace> : ({{{inputs}}}, {output}) trace", is_cut or is_also_cut

    return write


def _binding(
    name: str, text: str, is_cut: bool, type_: Type, budget: int | None
) -> tuple[str, bool]:
    written, is_type_cut = _cut(type_text(type_), budget)
    return f"val {printable(name)} = {text} : {written}", is_cut or is_type_cut


def _cut(text: str, budget: int | None) -> tuple[str, bool]:
    if budget is None or len(text) <= budget:
        return text, False
    return text[: text.rfind(" ", 0, budget) + 1 or budget] + "...", True
