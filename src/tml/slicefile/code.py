"""A slice's program: its one spelling, and its comparison with the program a reader expects."""

from __future__ import annotations

from itertools import zip_longest
from typing import NamedTuple

from tml.core.scope import check_source
from tml.core.unit import Unit
from tml.data.ml_text import ml_text
from tml.errors import Error, Refused, Source, Span
from tml.provenance.inputs import Given
from tml.provenance.literals import literal_input
from tml.provenance.patterns import restrict, witness
from tml.syntax import tree
from tml.syntax.printer import print_program
from tml.syntax.walk import descendants

_ROUNDS = 4


class Code(NamedTuple):
    """`unit` is what `text` means. `hidden` are the definitions whose body is `_`."""

    text: str
    unit: Unit
    hidden: list[str]


def _read(text: str, edition: int) -> tuple[Unit, list[tree.Declaration]]:
    # Messages say "program", so that they do not depend on the name of any file.
    source = Source("program", text)
    unit = check_source(source, folder=None, edition=edition, slice_file=True).result()
    return unit, unit.declarations()


def code_of(unit: Unit) -> Code:
    """The program to write for `unit`: a text that, read and printed, gives itself."""
    text = print_program(unit.declarations())
    for _ in range(_ROUNDS):
        unit, declarations = _read(text, unit.edition)
        earlier, text = text, print_program(declarations)
        if text == earlier:
            return Code(text, unit, _hidden(declarations))
    raise Error("a fault in tml itself: this program does not read back as it is printed")


def read_code(text: str, edition: int) -> Code:
    """Refuses any text that `code_of` would not write, as it could mislead a person."""
    unit, declarations = _read(text, edition)
    hint = "tml writes only the code that the result uses: no comments, no data, and one layout."
    if difference := _first_difference(text, print_program(declarations)):
        raise Refused("its program has been edited", difference[0], hint)
    hidden = _hidden(declarations)
    holes = [part for each in declarations for part in descendants(each) if type(part) is tree.Hole]
    if len(holes) != len(hidden):
        hint = "Only a whole top-level definition can be hidden."
        raise Refused("its program has been edited", hint=hint)
    return Code(text, unit, hidden)


def _hidden(declarations: list[tree.Declaration]) -> list[str]:
    found = []
    waiting = [("", each) for each in reversed(declarations)]
    while waiting:
        prefix, declaration = waiting.pop()
        match declaration:
            case tree.Structure(name=name, body=list(body)):
                waiting += [(f"{prefix}{name}.", each) for each in reversed(body)]
            case tree.Local(private=private, public=public):
                waiting += [(prefix, each) for each in reversed(private + public)]
            case tree.Val(bindings=bindings):
                for binding in bindings:
                    match binding:
                        case tree.TypedPattern(pattern=tree.NamePattern(name=name)), tree.Hole():
                            found.append(prefix + name)
    return found


def _first_difference(text: str, other: str) -> tuple[Span, str] | None:
    """The first line of `text` that differs, and the line that `other` has there."""
    start = 0
    for line, expected in zip_longest(text.split("\n"), other.split("\n")):
        if line != expected:
            start = min(start, len(text))
            return Span(Source("program", text), start, start + len(line or "")), expected or ""
        start += len(line) + 1
    return None


def as_written(unit: Unit, sealed: bool) -> Unit:
    """A name such as `arg2` tells of an input in hidden code, but a seal binds the names."""
    return unit if sealed else unit.renamed()


def check_same_program(code: Code, givens: dict[str, Given], mine: Unit, sealed: bool) -> None:
    """`mine` is the reader's program. None of its files is read."""
    for name in code.hidden:
        if not mine.scope.values_named(name, must_exist=False, members=False):
            raise Refused(f"its program is not yours: it hides {name}, which yours does not define")
    direct = as_written(mine.hiding(code.hidden), sealed)
    difference = _first_difference(code.text, code_of(direct).text)
    if difference is None:
        _check_inline_data(direct, givens)
        return
    # Hiding a definition in a slice that had it can leave other made-up names, such as `arg2`.
    earlier = code_of(mine).unit
    in_reach = all(earlier.scope.values_named(name, must_exist=False) for name in code.hidden)
    if in_reach and code_of(as_written(earlier.hiding(code.hidden), sealed)).text == code.text:
        _check_inline_data(mine, givens)
        return
    span, expected = difference
    hint = f"Yours, printed in the same way, has here:\n  {expected[:200] or '(nothing)'}"
    raise Refused("its program is not yours", span, hint)


def _check_inline_data(mine: Unit, givens: dict[str, Given]) -> None:
    for one in mine.inputs:
        if one.literal is None or one.name not in givens:
            continue
        revealed, own = givens[one.name].value, literal_input(one)[0]
        if witness(revealed, own) is not None:
            given, expected = (ml_text(v, budget=100) for v in (revealed, restrict(own, revealed)))
            raise Refused(
                f"it has {one.name} = {given}, but your program has {expected}",
                one.span,
                f"If {one.name} may be anything, declare it with input in your program.",
            )
