"""Holds a slice's program against the one that its reader expects."""

from __future__ import annotations

import re
from itertools import combinations

from tml.core.checks import left_out_checks, place_of
from tml.core.correspondence import paired_inputs
from tml.core.unit import Input, Unit
from tml.data.ml_text import ml_text
from tml.errors import Refused, Source, Span
from tml.provenance.inputs import Given
from tml.provenance.literals import literal_input
from tml.provenance.patterns import restrict, witness
from tml.provenance.same_file import name_one_source
from tml.slicefile.code import Code, as_written, code_of, first_difference
from tml.slicefile.contents import Unchecked
from tml.slicefile.labels import renamed, revealed_labels
from tml.slicefile.sealed_types import sealed_type
from tml.slicefile.surplus import has_holes
from tml.syntax.lexer import tokens
from tml.text import printable


def check_same_program(code: Code, givens: dict[str, Given], mine: Unit, sealed: bool) -> Unchecked:
    """`mine` is the reader's program. None of its files is read."""
    for name in code.hidden:
        if not mine.scope.values_named(name, must_exist=False, members=False):
            raise Refused(f"its program is not yours: it hides {name}, which yours does not define")
    direct = as_written(mine.hiding(code.hidden), sealed)
    difference = first_difference(code.text, code_of(direct).text)
    if difference is None:
        own = {one.name: one for one in direct.inputs}
        pairs = [(one, own[one.name]) for one in code.unit.inputs]
    else:
        found = paired_inputs(code.unit, mine) if code.hidden else None
        if found is None or not all(_is_same_input(*each, sealed) for each in found):
            span, line = difference
            hint = f"Yours, printed in the same way, has here:\n  {line[:200] or '(nothing)'}"
            raise Refused("its program is not yours", span, hint)
        pairs = found
    for theirs, one in pairs:
        _check_inline_data(one, theirs.name, givens[theirs.name])
        _check_labels(one, theirs.name, givens[theirs.name])
    return _unchecked(code, givens, direct, [one for _, one in pairs])


def _is_same_input(theirs: Input, mine: Input, sealed: bool) -> bool:
    """A name that tml made up, such as `arg2` or `x'`, depends on what was hidden when.

    A seal binds each name to its data, so there none may differ.
    """
    written = mine.variable.name
    names = re.escape(mine.name)
    if mine.name != written and not sealed:
        names = f"{re.escape(written)}'*" + "|arg[0-9]+" * (not mine.name.endswith("'"))
    is_named_alike = re.fullmatch(names, theirs.name) is not None
    return is_named_alike and sealed_type(theirs.type) == sealed_type(mine.type)


def _check_inline_data(one: Input, name: str, given: Given) -> None:
    if one.literal is None:
        return
    revealed, own = given.value, literal_input(one)[0]
    if witness(revealed, own) is not None:
        found, expected = (ml_text(v, budget=100) for v in (revealed, restrict(own, revealed)))
        raise Refused(
            f"it has {name} = {found}, but your program has {expected}",
            one.span,
            f"If {name} may be anything, declare it with input in your program.",
        )


def _check_labels(one: Input, name: str, given: Given) -> None:
    """Views call a part by its label, so a wrong one would misname the data."""
    own = renamed(Given(*literal_input(one)), one.name, name).labels if one.labels else None
    expected, found = revealed_labels(own or {}, name, given.value), given.labels or {}
    for path in sorted(expected.keys() | found.keys()):
        if found.get(path) != expected.get(path):
            theirs, ours = (
                f"the label {labels[path]}" if path in labels else "no label"
                for labels in (found, expected)
            )
            raise Refused(f"it has {theirs} at {path}, but your program has {ours}", one.span)


def _unchecked(code: Code, givens: dict[str, Given], mine: Unit, inputs: list[Input]) -> Unchecked:
    checks = [each.syntax.span for each in left_out_checks(mine)]
    claims = [f"that the check on {place_of(span)} passes: {_opening(span)}" for span in checks]
    if code.hidden:
        claims.append(f"that what it hides as {', '.join(dict.fromkeys(code.hidden))} is yours")
    words = (token.text for token in tokens(Source("program", code.text)))
    if "raise" in words and (code.hidden or has_holes(givens)):
        claims.append("that the tests before each `raise` in its code pass on what it hides")
    files = {one.name: str(one.file) for one in inputs if one.file}
    claims += [
        f"that {one} and {other} agree, though your program reads both from one file"
        for one, other in combinations(files, 2)
        if name_one_source(files[one], files[other])
    ]
    return Unchecked(checks, list(map(printable, claims)))


def _opening(span: Span) -> str:
    text = " ".join(span.text.split())
    return text if len(text) <= 50 else f"{text[:46].rstrip()} ..."
