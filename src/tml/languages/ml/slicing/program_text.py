"""A slice's program: the text to write, and the check that a file's text holds nothing else."""

from __future__ import annotations

from collections.abc import Callable

from tml.core.language import SliceProgram, Unit
from tml.errors import Error, Refused, Source, Span
from tml.languages.ml.slicing.spacing import out_of_sight, wrapped
from tml.languages.ml.syntax import tree
from tml.languages.ml.syntax.lexer import tokens
from tml.languages.ml.syntax.printer import print_program
from tml.languages.ml.syntax.walk import descendants

_ROUNDS = 4
_Read = Callable[[str], tuple[Unit, list[tree.Declaration]]]  # `unit.read_unit`, in one edition


def slice_program(declarations: list[tree.Declaration], read: _Read) -> SliceProgram:
    """The program to write: a text that, read and printed, gives itself."""
    text = wrapped(print_program(declarations))
    for _ in range(_ROUNDS):
        unit, declarations = read(text)
        earlier, text = text, wrapped(print_program(declarations))
        if text == earlier:
            return SliceProgram(text, unit, _hidden(declarations))
    raise Error("a fault in tml itself: this program does not read back as it is printed")


def read_slice_program(text: str, read: _Read) -> SliceProgram:
    """Refuses any token that `slice_program` would not write, as it could mislead a person."""
    unit, declarations = read(text)
    hint = "tml writes only the code that the result uses: no comments and no data."
    if difference := first_difference(text, print_program(declarations)):
        raise Refused("its program has been edited", difference[0], hint)
    if gap := out_of_sight(text):
        hint = "This white space could push code out of sight."
        raise Refused("its program has been edited", gap, hint)
    hidden = _hidden(declarations)
    holes = [part for each in declarations for part in descendants(each) if type(part) is tree.Hole]
    if len(holes) != len(hidden):
        hint = "Only a whole top-level definition can be hidden."
        raise Refused("its program has been edited", hint=hint)
    return SliceProgram(text, unit, hidden)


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


def first_difference(text: str, other: str) -> tuple[Span, str] | None:
    """The first token of `text` that differs, and the line that `other` has there."""
    source = Source("program", text)
    for own, expected in zip(tokens(source), tokens(Source("program", other)), strict=False):
        if own.text != expected.text:
            line = other[other.rfind("\n", 0, expected.start) + 1 :].partition("\n")[0]
            return Span(source, own.start, own.end), line
    return None
