"""A result with a view's annotations: as text, as JSON, and as the API's `Annotated`."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import Any

from tml.data.dynamic.forms import is_dict
from tml.errors import Error
from tml.machine.values import CONS, HOLE, Node
from tml.provenance.extraction import View
from tml.provenance.formulas import Formula, FormulaPrinter
from tml.provenance.roots import rooted
from tml.provenance.selection import Part, parts_of
from tml.provenance.trace import Trace
from tml.provenance.views import DEPENDENCY, EXPRESSION, WHERE, annotator
from tml.reports.errors import wording_errors
from tml.text import printable, visible


class Annotated:
    """A result, or the part of it at a path, with a view's annotations. `str` prints them.

    `annotated["it[0]"]` is one part's annotation. Annotations are worked out when asked for.
    """

    def __init__(self, trace: Trace, view: View, at: str = "it") -> None:
        self._asked = trace
        self._trace = trace = rooted(trace, at)
        self._elsewhere: dict[Trace, Annotated] = {}  # for paths that start at other definitions
        self._view = view
        self._recording, self._annotation = annotator(trace, view)
        self._at = at
        self._parts = trace.at(at, self._recording).parts

    @property
    def value(self) -> Any:
        """The part without annotations; a list of them, where the path has `[*]`."""
        return self._trace.python_at(self._at, self._parts)

    def __getitem__(self, path: str) -> Any:
        if (trace := rooted(self._asked, path)) is not self._trace:
            if trace not in self._elsewhere:
                with wording_errors():
                    self._elsewhere[trace] = Annotated(trace, self._view)
            return self._elsewhere[trace][path]
        parts = self._trace.at(path, self._recording).parts
        if len(parts) != 1:
            raise Error(f"{path} names {len(parts)} parts, not one", hint="Use items() for many.")
        return self._view.blank if parts[0].value is HOLE else self._annotation(parts[0].step)

    def __iter__(self) -> Iterator[str]:
        return (path for path, _ in self.items())

    def items(self) -> Iterator[tuple[str, Any]]:
        """The path and annotation of each part whose annotation is not blank, in order."""
        for root in self._parts:
            for part in parts_of(root):
                annotation = self._annotation(part.step)
                if not self._is_blank(annotation):
                    yield part.path, annotation

    def __str__(self) -> str:
        text, terms, _ = annotated_text(self)
        return "\n".join([text, *terms])

    def __repr__(self) -> str:
        text, terms, _ = annotated_text(self, budget=2000)
        return "\n".join([text, *terms])

    def _is_blank(self, annotation: Any) -> bool:
        return annotation is self._view.blank or (annotation == self._view.blank) is True


def annotations_of(annotated: Annotated) -> tuple[list[Part], Callable[[int], Any]]:
    """For tml's own use: the annotated parts, and the annotation of each step in them."""
    return annotated._parts, annotated._annotation


def in_reading_order(labels: frozenset[str]) -> list[str]:
    """By name, with numbers in the order of their size."""
    digits = re.compile("[0-9]+")
    return sorted(labels, key=lambda label: digits.sub(lambda run: run[0].zfill(12), label))


def annotated_text(annotated: Annotated, budget: int | None = None) -> tuple[str, list[str], bool]:
    """The annotated value; the lines that define its shared terms; and whether `budget` cut any."""
    view, annotation = annotated._view, annotated._annotation
    parts, notation = annotated._parts, annotated._trace.unit.notation
    cut = False

    def is_omitted(step: int) -> bool:
        """In Python a list has no tails, so that one is a copy of an input's says nothing."""
        found = annotation(step)
        name = found if view is WHERE else view is EXPRESSION and found and found.label
        is_tail = notation.is_dynamic and name and name.endswith(":]")
        return annotated._is_blank(found) or bool(is_tail)

    holders: list[Part] = []
    if notation.is_dynamic and budget is None and len(parts) == 1:
        parts, holders = _one_to_a_line(parts[0])
        holders = [each for each in holders if each.step and not is_omitted(each.step)]

    def write(suffix: Callable[[int], str]) -> list[tuple[str, bool]]:
        return [
            notation.annotated_text(value, step=step, annotate=suffix, budget=budget)
            for _, value, step in parts
        ]

    formulas: list[Formula] = []
    if view is EXPRESSION:
        steps: list[int] = []
        write(lambda step: steps.append(step) or "")  # type: ignore[func-returns-value]
        steps += [each.step for each in holders]
        formulas = [formula for formula in map(annotation, steps) if formula is not None]
    printer = FormulaPrinter(formulas)

    def shortened(text: str) -> str:
        nonlocal cut
        if budget is None or len(text) <= budget:
            return text
        cut = True
        return text[:budget] + "..."

    def suffix(step: int) -> str:
        if is_omitted(step):
            return ""
        found = annotation(step)
        if view is WHERE:
            return f"@{found}"
        if view is EXPRESSION:
            return f"@{{{shortened(printer.text(found, budget))}}}"
        text = ",".join(in_reading_order(found)) if view is DEPENDENCY else printable(str(found))
        return f"@{{{shortened(text)}}}"

    written = write(suffix)
    lines = [
        text if part.path == "it" else f"{part.path} = {text}"
        for part, (text, _) in zip(parts, written, strict=True)
    ]
    lines += [f"{each.path} = ...{suffix(each.step)}" for each in holders]
    terms = [f"  {name} = {shortened(term)}" for name, term in printer.named_terms().items()]
    if budget is not None and sum(map(len, terms)) > 10 * budget:
        terms, cut = [*terms[:10], "  ..."], True
    cut = cut or any(was for _, was in written)
    return visible("\n".join(lines)), terms and ["where", *map(visible, terms)], cut


def _one_to_a_line(whole: Part) -> tuple[list[Part], list[Part]]:
    """A list's items or a dict's values; and the parts that hold them, such as its tails."""
    tag = whole.value.tag if type(whole.value) is Node else None
    if tag is None or not tag.size or not (tag is CONS or is_dict(tag)):
        return [whole], []
    if tag is not CONS:
        return list(map(whole.child, range(tag.size))), [whole]
    items, tails = [], [whole]
    while (rest := tails[-1]).value is not HOLE and rest.value.tag is CONS:
        items.append(rest.child(0))
        tails.append(rest.child(1))
    return ([*items, rest], tails[:-1]) if rest.value is HOLE else (items, tails)


def annotated_json(annotated: Annotated) -> dict[str, Any]:
    """For a built-in view."""
    items = list(annotated.items())
    printer = FormulaPrinter([found for _, found in items if isinstance(found, Formula)])
    spell = {WHERE: str, EXPRESSION: printer.text, DEPENDENCY: in_reading_order}[annotated._view]
    annotations = [{"path": path, "annotation": spell(found)} for path, found in items]  # type: ignore[operator]
    return {"value": annotated.value, "annotations": annotations, "terms": printer.named_terms()}
