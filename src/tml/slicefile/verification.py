"""Opens a slice file, which nobody need trust.

A file that cannot be read as a slice is an `Error`. One that can, and is false, is `Refused`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from tml.core.language import CheckedProgram, SliceProgram, SliceReader, Unit
from tml.core.shapes import Shape
from tml.data.load import ReadsItself
from tml.errors import Error, LimitExceeded, Refused
from tml.machine.values import Value
from tml.machine.walks import count_whole
from tml.provenance.inputs import InputValue, sums_of, with_sums
from tml.provenance.patterns import KEEP, restrict
from tml.provenance.trace import Trace
from tml.slicefile import work_limits
from tml.slicefile.comparison import check_definition, check_same_program
from tml.slicefile.contents import Slice
from tml.slicefile.document import Document, parse_document
from tml.slicefile.dynamic_reader import dynamic_claim, dynamic_input
from tml.slicefile.labels import with_labels
from tml.slicefile.seals.hash_tree import Proof
from tml.slicefile.seals.sealing import CheckedProof, check_proof
from tml.slicefile.strict_json import members
from tml.slicefile.unclaimed import has_holes, unclaimed_evidence
from tml.slicefile.value_reader import UnexpectedJson, claimed_part, typed_value
from tml.text import printable


def verified(
    data: bytes,
    name: str,
    reader_for: Callable[[Mapping[str, Any] | None], SliceReader],
    program: CheckedProgram | None = None,
    fingerprint: str | None = None,
    definition: str | None = None,
) -> tuple[Slice, CheckedProof | None]:
    """The last three are what the reader expects. `name` is only for messages.

    `reader_for` is given the file's member `language`, if it has one.
    """
    with _naming(name):
        document = parse_document(data)
    proof = document.proof
    if proof and proof.has_commitments:
        import_module("tml.slicefile.seals.pedersen")  # a missing extra is no fault of the file's
    with _naming(name):
        if fingerprint is not None:
            _check_fingerprint(proof, fingerprint)
        language = reader_for(document.language)
        code = language.read_slice_program(document.program, document.library)
        input_values = with_labels(
            _inputs(document, code.unit), document.labels, code.unit.notation
        )
        checked = proof and check_proof(proof, code.unit.inputs, input_values)
        if checked and any(opening.commitments for opening in checked.proof.openings.values()):
            from tml.machine.sums import Sums

            input_values = with_sums(input_values, Sums(checked.sums))
        unchecked = None
        if program is not None:
            unchecked = check_same_program(language, code, input_values, program, proof is not None)
        check_definition(code.unit, unchecked, definition)
        trace = _rerun(document, code, input_values, len(data))
    own = proof.fingerprint.hex() if proof else None
    caveats = [
        printable(each.claim)
        for each in code.caveats
        if not (each.needs_holes and trace.kind == "trace") and not (each.is_compared and unchecked)
    ]
    return Slice(trace, code.text, code.hidden, own, len(data), unchecked, caveats), checked


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except Error as error:
        if isinstance(error, Refused):
            verdict = "does not verify"
        elif isinstance(error, LimitExceeded):
            verdict = "was not verified"
        else:
            verdict = "is not a readable slice file"
        if error.span is None:
            named = type(error)(f"{name} {verdict}: {error.message}", hint=error.hint)
        else:
            named = type(error)(f"{name} {verdict}:\n{error}")
        if isinstance(named, LimitExceeded) and isinstance(error, LimitExceeded):
            named.name = error.name
        raise named from None


def _check_fingerprint(proof: Proof | None, expected: str) -> None:
    if proof is None:
        hint = "Ask its sender for a slice made with --seal."
        raise Refused("it is not sealed, so nothing ties it to that fingerprint", hint=hint)
    if proof.fingerprint.hex() != expected:
        hint = f"It names:  {proof.fingerprint.hex()}\nYou gave:  {expected}"
        raise Refused("it is not sealed under that fingerprint", hint=hint)


def _inputs(document: Document, unit: Unit) -> dict[str, Value]:
    try:
        members(document.inputs, '"inputs"', dict.fromkeys([one.name for one in unit.inputs]))
        return {
            one.name: _value(document.inputs.pop(one.name), one.name, one.shape, document)
            for one in unit.inputs
        }
    except Error as error:
        if document.proof is None or isinstance(error, LimitExceeded):
            raise
        raise Refused(f"its inputs cannot be the sealed ones: {error.message}") from None


def _value(obj: Any, name: str, shape: Shape, document: Document) -> Value:
    may_sum = document.kind == "disclosure" and document.proof and document.proof.has_commitments
    try:
        if shape.is_dynamic:
            value = dynamic_input(obj, document.version, bool(may_sum))
            if wanted := isinstance(shape, ReadsItself) and shape.misfit(value):
                raise Error(f"its input {name} is a file, so it should be {wanted}")
            return value
        return typed_value(obj, shape, document.version, bool(may_sum))
    except UnexpectedJson as unexpected:
        raise Error(f"at {unexpected.path(name)}, {unexpected.problem}") from None


def _rerun(
    document: Document, code: SliceProgram, input_values: dict[str, InputValue], size: int
) -> Trace:
    kind = document.kind
    if kind == "trace" and (code.hidden or has_holes(input_values)):
        raise Refused("it claims to be a whole trace, but it hides something")
    try:
        result = work_limits.rerun(code.unit, input_values, size)
    except Error as error:
        if isinstance(error, LimitExceeded) or isinstance(error.__context__, MemoryError):
            raise
        raise Refused(f"its program fails: {error.message}", error.span) from None
    try:
        exact = kind != "disclosure"
        read = dynamic_claim if code.unit.shape.is_dynamic else claimed_part
        part = read(document.result, result, exact, code.unit.notation, document.version)
    except UnexpectedJson as unexpected:
        root = printable(code.unit.definition or "it")
        raise Refused(f"at {unexpected.path(root)}, {unexpected.problem}") from None
    if kind == "trace" and code.language and count_whole(result) < 0:
        raise Refused("it claims to be a whole trace, but it hides something")
    if kind != "disclosure":
        return Trace(code.unit, input_values, kind, KEEP, result)
    if (sums := sums_of(input_values)) and sums.unused:
        raise Refused(f"its sum {min(sums.unused) + 1} is not one that its program works out")
    trace = Trace(code.unit, input_values, kind, part, restrict(result, part))
    if count_whole(part) < 0 and (path := unclaimed_evidence(trace)):
        raise Refused(f"its result has been cut down: it reveals {path} for a part that it omits")
    return trace
