"""Whether a slice's program has the code of the one that its reader expects."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from tml.core.inputs import Input
from tml.core.language import SliceProgram
from tml.errors import Error, LimitExceeded, Refused, Span
from tml.languages.ml.declared import Declared
from tml.languages.ml.slicing.compare_terms import exception_names, paired_inputs
from tml.languages.ml.slicing.program_text import first_difference
from tml.languages.ml.syntax import tree
from tml.languages.ml.unit import Unit

_Parsed = Sequence[list[tree.Declaration]]  # a whole program
_Compared = tuple[Unit, list[tuple[Input, Input]]]


def compare(code: SliceProgram, mine: Unit, parsed: _Parsed, sealed: bool) -> _Compared:
    """`mine` with the definitions hidden that `code` hides, and the inputs of both in pairs.

    If `code` ends at another definition of that program, so does the unit that this gives.
    """
    edition = code.unit.edition
    try:
        return _compare_at_either_end(code, mine, sealed)
    except Refused:
        if edition == mine.edition:
            raise
    return _compare_at_either_end(code, _in_edition(edition, mine, parsed), sealed)


def _compare_at_either_end(code: SliceProgram, mine: Unit, sealed: bool) -> _Compared:
    name = code.unit.definition
    try:
        return _compare(code, mine, sealed)
    except Refused:
        if name is None or not (whole := mine.whole()).can_name(name):
            raise
    unit, pairs = _compare(code, whole.ending_at(name), sealed)
    if whole.is_result(name):
        unit.definition = None
    return unit, pairs


def _compare(code: SliceProgram, mine: Unit, sealed: bool) -> _Compared:
    for name in code.hidden:
        if not mine.scope.symbols_named(name, must_exist=False, members=False):
            raise Refused(f"its program is not yours: it hides {name}, which yours does not define")
    direct = mine.hiding(code.hidden)
    direct = direct if sealed else direct.renamed()
    printed = direct.slice_program()
    difference = first_difference(code.text, printed.text)
    if difference is None:
        if code.unit.edition not in (mine.edition, printed.unit.edition):
            raise Refused("its program is yours, but under another edition of the library")
        own = {one.name: one for one in direct.inputs}
        pairs = [(one, own[one.name]) for one in code.unit.inputs]
    else:
        exceptions = exception_names(mine.declarations())
        found = paired_inputs(code.unit, mine, exceptions) if code.hidden else None
        if found is None or not all(_is_same_input(*each, sealed) for each in found):
            span, line = difference
            hint = f"Yours, printed in the same way, has here:\n  {line[:200] or '(nothing)'}"
            raise Refused("its program is not yours", span, hint)
        pairs = found
    return direct, pairs


def _is_same_input(theirs: Input, mine: Input, sealed: bool) -> bool:
    """A name that tml made up, such as `arg2` or `x'`, depends on what was hidden when.

    A seal binds each name to its data, so there none may differ.
    """
    written = mine.variable.name
    names = re.escape(mine.name)
    if mine.name != written and not sealed:
        names = f"{re.escape(written)}'*" + "|arg[0-9]+" * (not mine.name.endswith("'"))
    is_named_alike = re.fullmatch(names, theirs.name) is not None
    return is_named_alike and theirs.shape.sealed_name == mine.shape.sealed_name


def _in_edition(edition: int, mine: Unit, parsed: _Parsed) -> Unit:
    """`mine`, whose program is `parsed`, checked again under another edition of the library."""
    why = f"it uses edition {edition} of the library, where your program"
    try:
        scope = Declared(edition, mine.scope.folder).declare_program(parsed)
        unit = Unit(scope, scope.result_symbol(), [])
    except LimitExceeded:
        raise
    except Error as error:
        raise Refused(f"{why} is not valid: {error.message}", error.span) from None
    for own, other in zip_longest(_meanings(mine), _meanings(unit)):
        if own != other:
            raise Refused(f"{why} means something else", (own or other)[0])
    return unit


def _meanings(unit: Unit) -> Iterator[tuple[Span | None, object]]:
    """What an edition's new names could change, by `open` or by making a variable a constructor."""
    for definition in dict.fromkeys([symbol.definition for symbol in unit.scope.values()]):
        assert definition is not None
        yield definition.syntax.span, definition.declared
        for name, symbol in definition.facts.references.items():
            item = symbol.definition or symbol.item
            qualified = ".".join([*(item.path if item else ()), symbol.name])
            yield name.span, (qualified, item.syntax.span if item and not item.library else None)
    yield from [(one.span, one.shape.sealed_name) for one in unit.inputs]
    yield None, unit.shape.sealed_name
