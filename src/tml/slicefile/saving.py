"""Writes a slice file. Its text is made from the slice alone, never from what that was cut from."""

from __future__ import annotations

from tml.data.output import write_whole
from tml.data.printed_size import check_printable
from tml.data.shapes import shape_of
from tml.provenance.inputs import Given
from tml.provenance.trace import Trace
from tml.slicefile import labels, seals
from tml.slicefile.code import as_written, code_of
from tml.slicefile.contents import Basis, Slice
from tml.slicefile.document import INPUT_MARGIN, RESULT_MARGIN, Document, document_text
from tml.slicefile.hash_tree import Proof
from tml.slicefile.sniffing import check_output
from tml.slicefile.surplus import has_holes
from tml.slicefile.value_text import value_text


def save(trace: Trace, path: str, basis: Basis, seal: seals.Seal | None) -> Slice:
    check_output(path, basis.files)
    result = trace.result
    check_printable(result)
    unit = as_written(trace.unit, sealed=bool(seal or basis.checked))
    named = {
        new.name: labels.renamed(trace.givens[old.name], old.name, new.name)
        for old, new in zip(trace.unit.inputs, unit.inputs, strict=True)
    }
    code = code_of(unit)
    givens = {one.name: named[one.name] for one in code.unit.inputs}
    kind = trace.kind
    if kind == "trace" and has_holes(givens):  # the data came with them
        kind = "obfuscation"
    proof = _proof(basis, seal, givens)
    inputs = {
        one.name: value_text(givens[one.name].value, shape_of(one.type), INPUT_MARGIN)
        for one in code.unit.inputs
    }
    claim = value_text(result, shape_of(code.unit.type), RESULT_MARGIN)
    text = document_text(
        Document(
            kind, unit.edition, code.text, inputs, labels.labels_to_write(givens), claim, proof
        )
    )
    write_whole(path, text)
    written = Trace(code.unit, givens, kind, trace.shown, result)
    size = len(text) if text.isascii() else len(text.encode())
    return Slice(written, code.text, code.hidden, proof.fingerprint.hex() if proof else None, size)


def _proof(basis: Basis, seal: seals.Seal | None, shown: dict[str, Given]) -> Proof | None:
    checked, whole = basis.checked, basis.trace
    if checked and (seal is None or seal.fingerprint == checked.proof.fingerprint):
        return seals.narrowed_proof(checked, whole.givens, shown)
    return seal and seals.proof_by_key(seal, whole.unit.inputs, whole.givens, shown)
