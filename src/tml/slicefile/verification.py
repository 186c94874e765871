"""Opens a slice file, which nobody need trust.

A file that cannot be read as a slice is an `Error`. One that can, and is false, is `Refused`.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from tml.core.unit import Unit
from tml.data.shapes import shape_of
from tml.errors import Error, LimitExceeded, Refused
from tml.machine.values import Value
from tml.machine.walks import count_whole
from tml.provenance.inputs import Given
from tml.provenance.patterns import KEEP, restrict
from tml.provenance.trace import Trace
from tml.slicefile import allowance
from tml.slicefile.claims import claimed_part
from tml.slicefile.code import Code, read_code
from tml.slicefile.comparison import check_same_program
from tml.slicefile.contents import Slice
from tml.slicefile.document import Document, parse_document
from tml.slicefile.forms import Misfit
from tml.slicefile.hash_tree import Proof
from tml.slicefile.labels import with_labels
from tml.slicefile.seals import Checked, check_proof
from tml.slicefile.strict_json import members
from tml.slicefile.surplus import has_holes, surplus
from tml.slicefile.typed_values import typed_value
from tml.typecheck.types import Type


def verified(
    data: bytes, name: str, program: Unit | None = None, fingerprint: str | None = None
) -> tuple[Slice, Checked | None]:
    """`program` and `fingerprint` are what the reader expects. `name` is only for messages."""
    with _naming(name):
        document = parse_document(data)
        proof = document.proof
        if fingerprint is not None:
            _check_fingerprint(proof, fingerprint)
        code = read_code(document.program, document.library)
        givens = with_labels(_inputs(document, code.unit), document.labels)
        checked = proof and check_proof(proof, code.unit.inputs, givens)
        unchecked = None
        if program is not None:
            unchecked = check_same_program(code, givens, program, sealed=proof is not None)
        trace = _rerun(document, code, givens, len(data))
    own = proof.fingerprint.hex() if proof else None
    return Slice(trace, code.text, code.hidden, own, len(data), unchecked), checked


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
            one.name: _value(document.inputs.pop(one.name), one.name, one.type)
            for one in unit.inputs
        }
    except Error as error:
        if document.proof is None or isinstance(error, LimitExceeded):
            raise
        raise Refused(f"its inputs cannot be the sealed ones: {error.message}") from None


def _value(obj: Any, name: str, type_: Type) -> Value:
    try:
        return typed_value(obj, shape_of(type_))
    except Misfit as misfit:
        raise Error(f"at {misfit.path(name)}, {misfit.problem}") from None


def _rerun(document: Document, code: Code, givens: dict[str, Given], size: int) -> Trace:
    kind = document.kind
    if kind == "trace" and (code.hidden or has_holes(givens)):
        raise Refused("it claims to be a whole trace, but it hides something")
    try:
        result = allowance.rerun(code.unit, givens, size)
    except Error as error:
        if isinstance(error, LimitExceeded) or isinstance(error.__context__, MemoryError):
            raise
        raise Refused(f"its program fails: {error.message}", error.span) from None
    try:
        part = claimed_part(document.result, result, exact=kind != "disclosure")
    except Misfit as misfit:
        raise Refused(f"at {misfit.path('it')}, {misfit.problem}") from None
    if kind != "disclosure":
        return Trace(code.unit, givens, kind, KEEP, result)
    trace = Trace(code.unit, givens, kind, part, restrict(result, part))
    if count_whole(part) < 0 and (path := surplus(trace)):
        raise Refused(f"its result has been cut down: it reveals {path} for a part that it omits")
    return trace
