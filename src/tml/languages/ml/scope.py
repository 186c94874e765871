"""A scope: what a program has declared, the names that it shows, and the units made of it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tml.errors import Source
from tml.languages.ml.declared import Declared
from tml.languages.ml.files import parse_source
from tml.languages.ml.syntax import tree
from tml.languages.ml.typecheck.types import Type
from tml.languages.ml.unit import Unit

if TYPE_CHECKING:
    from tml.languages.ml.bound_names import BoundName


class Scope(Declared):
    def result(self, everything: bool = False) -> Unit:
        """The program's result. With `everything`, all definitions run, used or not."""
        return Unit(self, self.result_symbol(), self.values() if everything else [])

    def unit(self, expression: tree.Expression, expected: Type | None = None) -> Unit:
        """`expression` in this scope."""
        return Unit(self, self.checked(expression, expected), [])

    @property
    def bindings(self) -> list[BoundName]:
        """What the last group declared, in order."""
        from tml.languages.ml.bound_names import bindings

        return bindings(self._declared)

    def names(self) -> list[str]:
        """Every name in scope, with the members of structures, sorted."""
        from tml.languages.ml.bound_names import names

        return names(self._environment.entries())


def check_source(source: Source, *, folder: str | None, slice_file: bool = False) -> Scope:
    """The scope after a whole program."""
    return Scope(None, folder, slice_file).declare_program(parse_source(source, folder, slice_file))
