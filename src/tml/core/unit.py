"""What the front end hands on: one core term, and the inputs that are free in it."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from tml.core.terms import Term, Variable
from tml.errors import Span
from tml.syntax.tree import node
from tml.typecheck.types import Type


class Label(NamedTuple):
    name: str
    part: Term  # the subterm of the input's literal that carries the label
    type: Type


@node
class Input:
    """An `input` declaration, a top-level `val` of literal data, or a labelled literal."""

    name: str  # unique in its unit: one that a later input shadows gains primes
    variable: Variable
    type: Type
    span: Span
    literal: Term | None = None  # made of Const, Record, Con, Roll and Hole
    labels: tuple[Label, ...] = ()
    file: Path | None = None  # the default file, already joined to the program's folder


class Unit:
    """An expression with the top-level definitions that it uses, library included."""

    term: Term
    type: Type
    inputs: tuple[Input, ...]  # in source order
    definitions: tuple[str, ...]  # the user's own top-level names that are code, not inputs
