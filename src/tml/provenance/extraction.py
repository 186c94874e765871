"""Works out any view's annotations, by calling its methods on the steps that led to a part."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from tml.core import terms
from tml.data.python_values import to_python
from tml.machine.instructions import COMPUTED, INSPECTED, MADE, PASSED, REBUILT
from tml.machine.values import HOLE, RECORD, Node, Tag
from tml.provenance.recording import Recording

NameOf = Callable[[int], str | None]  # an input part's label, by its step; None leaves it blank


class View:
    """A kind of provenance: how annotations on the input travel to the result.

    Override the methods that you need. As they stand they give where-provenance. Records,
    tuples and constructors that the program builds are annotated `blank`.
    """

    blank: Any = None

    def label(self, name: str, value: Any) -> Any:
        """A part of the input, by its label or path. `value` is None unless it is a scalar."""
        return name

    def constant(self, value: Any) -> Any:
        """A constant in the program."""
        return self.blank

    def function(self) -> Any:
        """A function that the program makes."""
        return self.blank

    def primitive(self, name: str, arguments: Sequence[Any]) -> Any:
        """The result of a primitive such as `+`, from its arguments' annotations."""
        return self.blank

    def field(self, label: str, record: Any, field: Any) -> Any:
        """A field taken from a record or tuple, from the annotations of both."""
        return field

    def case(self, constructor: str, subject: Any, result: Any) -> Any:
        """The result of a `case` or `if` that found `constructor`, or "true" or "false".

        For a `handle` it is "handle", and `subject` joins all that could have led to a raise.
        """
        return result

    def call(self, function: Any, result: Any) -> Any:
        """The result of a call, from the annotations of the function and its body's result."""
        return result

    def unroll(self, rolled: Any, inner: Any) -> Any:
        return inner


class RecordOperator(str):
    """The name, such as `{a,b}`, that views get for building a record with these `labels`."""

    labels: tuple[str, ...]


@cache
def _builder(tag: Tag) -> str:
    if tag.kind != RECORD:
        return tag.name
    operator = RecordOperator(tag.name)
    operator.labels = tag.labels
    return operator


class Extraction:
    """Annotates steps on demand, each once. A view that sees control needs `trace.detailed`."""

    def __init__(self, recording: Recording, view: View, name_of: NameOf | None = None) -> None:
        self.recording = recording
        self.view = view
        self.name_of = name_of or recording.inputs.label
        self.known: dict[int, Any] = {0: view.blank}

    def __call__(self, step: int) -> Any:
        known = self.known
        waiting = [step]
        while waiting:
            top = waiting[-1]
            if top in known:
                waiting.pop()
                continue
            used = self.uses(top)
            missing = [earlier for earlier in used if earlier not in known]
            if missing:
                waiting += missing
            else:
                known[waiting.pop()] = self.annotation(top, [known[earlier] for earlier in used])
        return known[step]

    def uses(self, step: int) -> list[int]:
        tape = self.recording.tape
        if step < tape.first:
            return []
        kind, place, first, second = tape.entry(step)
        if kind == COMPUTED:
            primitive = self.recording.bytecode.places[place].term
            return tape.operands(step, len(terms.subterms(primitive)))
        if kind == REBUILT:
            return tape.operands(step, tape.tags[place].size)
        return [first, second]

    def input_part(self, step: int) -> Any:
        name, value = self.name_of(step), self.recording.inputs.parts.values[step]
        scalar = None if type(value) is Node or value is HOLE else to_python(value)
        return self.view.blank if name is None else self.view.label(name, scalar)

    def annotation(self, step: int, used: list[Any]) -> Any:
        view, tape = self.view, self.recording.tape
        if step < tape.first:
            return self.input_part(step)
        if step in tape.literals:
            return view.constant(tape.literals[step])
        kind, address, subject, _ = tape.entry(step)
        if kind == REBUILT:
            return view.primitive(_builder(tape.tags[address]), tuple(used))
        if kind == INSPECTED:
            return view.case(tape.tags[address].name, *used)
        term, branch = self.recording.bytecode.places[address]
        match term:
            case terms.Prim(primitive) if kind == COMPUTED:
                return view.primitive(primitive.name.removesuffix("?"), tuple(used))
            case terms.Stamp() if kind == COMPUTED:
                return view.primitive("stamp", tuple(used))
            case terms.Const(value):
                return view.constant(value)
            case terms.Fun() if kind == MADE:
                return view.function()
            case _ if kind != PASSED:
                return view.blank
            case terms.Field(label):
                return view.field(label, *used)
            case terms.If():
                return view.case("false" if branch else "true", *used)
            case terms.Case(arms=arms) if branch is not None and branch < len(arms):
                return view.case(arms[branch].constructor.name, *used)
            case terms.Case():
                return view.case(tape.seen[subject], *used)
            case terms.Access(operation):
                return view.case(operation.name.removeprefix("Prim."), *used)
            case terms.Handle() | terms.Stamp():
                return view.case(type(term).__name__.lower(), *used)
            case terms.App():
                return view.call(*used)
            case terms.Unroll():
                return view.unroll(*used)
        return used[1]
