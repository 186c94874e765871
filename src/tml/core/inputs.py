"""The inputs that a program declares."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from tml.core.nodes import node
from tml.core.shapes import Shape
from tml.core.terms import Term, Variable
from tml.errors import Span

if TYPE_CHECKING:
    from pathlib import Path


class Label(NamedTuple):
    """A name that the user gave to a part of an input's literal, as in `42@L`."""

    name: str
    part: Term
    shape: Shape


@node
class Input:
    """A free variable of a unit's term. Its data is a literal, a file, or the caller's to give."""

    name: str  # unique in its unit: one that a later input shadows gains primes
    variable: Variable
    shape: Shape
    span: Span
    literal: Term | None = None  # made of Const, Record, Con, Roll and Hole
    labels: tuple[Label, ...] = ()
    file: Path | None = None  # the default file, already joined to the program's folder
    is_incidental: bool = False  # as a script's arguments are: a slice has only what it needs of it
