"""Writes a slice file. Its text is made from the slice alone, never from what that was cut from."""

from __future__ import annotations

from tml.data.output import write_whole
from tml.data.printed_size import check_printable
from tml.errors import Error
from tml.machine.walks import count_whole
from tml.provenance.inputs import InputValue, sums_of
from tml.provenance.restating import restated
from tml.provenance.trace import Trace
from tml.slicefile import labels, versions
from tml.slicefile.contents import Original, Slice
from tml.slicefile.document import INPUT_MARGIN, RESULT_MARGIN, Document, document_text
from tml.slicefile.file_kinds import check_output
from tml.slicefile.seals import sealing
from tml.slicefile.seals.hash_tree import Proof
from tml.slicefile.unclaimed import has_holes
from tml.slicefile.value_text import value_text


def save(trace: Trace, path: str, original: Original, seal: sealing.Seal | None) -> Slice:
    check_output(path, original.files)
    seal = _seal_for(trace, original, seal)
    result = trace.result
    check_printable(result)
    # A name such as `arg2` tells of an input in hidden code, but a seal binds the names.
    unit = trace.unit if seal or original.checked else trace.unit.renamed()
    named = {
        new.name: labels.renamed(trace.input_values[old.name], old.name, new.name)
        for old, new in zip(trace.unit.inputs, unit.inputs, strict=True)
    }
    code = unit.slice_program()
    input_values = {one.name: named[one.name] for one in code.unit.inputs}
    kind = trace.kind
    if code.language:
        own = restated(trace, code.unit, input_values)
        input_values, result = own.input_values, own.result
    # The data came with holes, or the result is made from what the slice's program lacks.
    if kind == "trace" and (has_holes(input_values) or (code.language and count_whole(result) < 0)):
        kind = "obfuscation"
    proof = _proof(original, seal, input_values)
    least = versions.SUMS if proof and proof.has_commitments else versions.FIRST
    least = versions.LANGUAGES if code.language else least
    inputs = {
        one.name: value_text(input_values[one.name].value, one.shape, INPUT_MARGIN)
        for one in code.unit.inputs
    }
    claim, version = value_text(result, code.unit.shape, RESULT_MARGIN)
    text = document_text(
        Document(
            max([least, version, *(needed for _, needed in inputs.values())]),
            kind,
            code.unit.edition,
            code.text,
            {name: written for name, (written, _) in inputs.items()},
            labels.labels_to_write(input_values),
            claim,
            proof,
            code.language,
        )
    )
    del inputs, claim  # so that each piece of the text is freed as it is encoded
    size = write_whole(path, text, gzipped=path.lower().endswith(".gz"))
    written = Trace(code.unit, input_values, kind, trace.shown, result)
    return Slice(written, code.text, code.hidden, proof.fingerprint.hex() if proof else None, size)


def _seal_for(trace: Trace, original: Original, given: sealing.Seal | None) -> sealing.Seal | None:
    if given and original.on_cluster:
        hint = "Make this slice without the cluster."
        raise Error("tying a slice to a seal needs all of the data in one process", hint=hint)
    own = original.seal
    if given and own and given.fingerprint != own.fingerprint and sums_of(trace.input_values):
        raise Error(f"this slice's sums are for the seal {own.name}, and not for {given.name}")
    return given or own


def _proof(
    original: Original, seal: sealing.Seal | None, shown: dict[str, InputValue]
) -> Proof | None:
    checked, whole = original.checked, original.trace
    if checked and (seal is None or seal.fingerprint == checked.proof.fingerprint):
        return sealing.narrowed_proof(checked, whole.input_values, shown)
    return seal and sealing.proof_by_key(seal, whole.unit.inputs, whole.input_values, shown)
