"""Top-level declarations, cut into the smallest parts that a slice's program can keep or drop."""

from __future__ import annotations

from itertools import count
from typing import NamedTuple, Protocol

from tml.languages.ml.syntax import tree

Key = tuple[str, str]  # a namespace, such as "value" or "type", and a name

next_serial = count().__next__


class Defined(Protocol):
    """A `Symbol`, as far as an item that uses it needs to know."""

    @property
    def definition(self) -> TopLevelItem | None: ...


class Block(NamedTuple):
    """A structure's body, or one half of a `local`. The two halves share their `serial`."""

    serial: int
    syntax: tree.Structure | tree.Local
    private: bool = False

    @property
    def name(self) -> str | None:
        return self.syntax.name if isinstance(self.syntax, tree.Structure) else None


class TopLevelItem:
    """One binding of a `val`, a group of functions or of datatypes, one exception, and so on."""

    def __init__(
        self, syntax: tree.Declaration, blocks: tuple[Block, ...], origin: int, library: bool
    ) -> None:
        self.syntax = syntax
        self.library = library
        self.blocks = blocks  # those around it, outermost first
        self.origin = origin  # shared by the items of one declaration
        self.serial = next_serial()  # in source order
        self.uses: list[TopLevelItem | Defined] = []
        self.declared: list[Key] = []  # every name that it binds, inside it too
        self.opened: list[Key] = []  # every name that an `open` in it takes from the library

    @property
    def path(self) -> list[str]:
        """The names of the structures around it."""
        return [block.name for block in self.blocks if block.name is not None]
