"""The library: a folder of TML files for each edition, of which only what is used is checked.

`prelude.tml` holds the top level, and `Name.tml` the structure `Name`. Each declaration starts at
the margin, so a regular expression can find it. It is parsed and checked when a program first
names something that it declares. Order does not matter, but for this: a declaration that is not
recursive sees the outer meaning of the name that it declares, as in `type int = int`.
"""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from contextvars import Context as Variables
from functools import cache, partial
from typing import TypeVar

from tml.core.primitives import PRIMITIVES
from tml.errors import Error, Source
from tml.languages.ml.library.aliases import alias, primitive
from tml.languages.ml.syntax import tree
from tml.languages.ml.syntax.parser import parse_program
from tml.languages.ml.typecheck.builtins import builtins
from tml.languages.ml.typecheck.context import Context
from tml.languages.ml.typecheck.declarations import declare_all, finish_group
from tml.languages.ml.typecheck.definitions import Block
from tml.languages.ml.typecheck.environment import (
    STRUCTURE,
    TYPE,
    VALUE,
    Deferred,
    Entries,
    Entry,
    Environment,
    Key,
    Structure,
    TypeName,
    is_private,
)
from tml.languages.ml.typecheck.lock import checking

EDITIONS = (1,)

_Result = TypeVar("_Result")
_HEAD = (
    r"(?ms)^\(\*.*?\*\)"
    r"|^(fun|val|datatype|type|exception|structure|and) (?:\([^)]*\) |'\S+ |op )?([^\s(]+)"
)
_NAMESPACES = {"datatype": TYPE, "type": TYPE, "structure": STRUCTURE}


def environment(edition: int) -> Environment:
    """The names that every program starts with."""
    if type(edition) is not int or edition not in EDITIONS:
        raise Error(
            f"this tml does not have edition {edition!r} of the library",
            hint=f"It has edition {', '.join(map(str, EDITIONS))}. A newer tml may have others.",
        )
    with checking():
        return _public(edition)


@cache
def _public(edition: int) -> Environment:
    library = Library(os.path.join(os.path.dirname(__file__), f"edition{edition}"))
    return Environment({k: entry for k, entry in library.top.items() if not is_private(k[1])})


class Library:
    def __init__(self, folder: str) -> None:
        self._folder = folder
        self._files = {name[:-4] for name in os.listdir(folder) if name.endswith(".tml")}
        self._structures: dict[str, Structure] = {}
        self._outside = builtins() | self._primitives("")
        self.top = dict(self._outside)
        self._prelude = self._index("prelude", self.top, self._outside)
        self.top |= self._prelude
        prefixes = {name.rpartition(".")[0] for name in PRIMITIVES}
        for name in sorted((self._files | prefixes) - {"prelude", ""}):
            self.top[STRUCTURE, name] = Deferred(partial(self._structure, name))

    def _primitives(self, structure: str) -> Entries:
        return {
            (VALUE, name.rpartition(".")[2]): Deferred(partial(_unlimited, primitive, name))
            for name in PRIMITIVES
            if name.rpartition(".")[0] == structure
        }

    def _structure(self, name: str) -> Structure:
        if name not in self._structures:
            members = self._primitives(name)
            if isinstance(other := self._prelude.get((STRUCTURE, name)), Deferred):
                extended = other.load()
                assert isinstance(extended, Structure)
                members = extended.members | members
            if name in self._files:
                outside = self.top | members
                visible = dict(outside)
                members |= self._index(name, visible, outside)
                visible |= members
            self._structures[name] = Structure(members, library=True)
        return self._structures[name]

    def _index(self, name: str, visible: Entries, outside: Entries) -> Entries:
        """The names that a file declares. `visible` need only be complete once one is used."""
        with open(os.path.join(self._folder, name + ".tml"), encoding="utf-8") as file:
            text = file.read()
        entries: Entries = {}
        heads = [head for head in re.finditer(_HEAD, text) if head[1]]
        starts = [head.start() for head in heads if head[1] != "and"]
        ends = iter([*starts[1:], len(text)])
        for head in heads:
            if head[1] != "and":
                keyword = head[1]
                piece = _Piece(name, text, slice(head.start(), next(ends)), visible, outside)
                for constructor in piece.constructors() if keyword == "datatype" else ():
                    entries[VALUE, constructor] = piece.deferred((VALUE, constructor), True)
            key = _NAMESPACES.get(keyword, VALUE), head[2]
            entries[key] = piece.deferred(key, keyword == "exception")
        return entries


class _Piece:
    """One declaration in a file."""

    def __init__(self, file: str, text: str, where: slice, visible: Entries, outside: Entries):
        self._file = file
        self._text = text
        self._where = where
        self._visible = visible
        self._outside = outside
        self._keys: list[Key] = []
        self._entries: Entries | None = None
        self._is_loading = False

    def constructors(self) -> list[str]:
        """Those of a datatype. `datatype t = datatype u` has the ones of `u`."""
        code = re.sub(r"(?s)\(\*.*?\*\)", "", self._text[self._where])
        names = re.findall(r"[=|]\s*(?:op )?(\S+)", code)
        if names != ["datatype"]:
            return names
        original = self._outside[TYPE, code.split()[-1]]
        original = original.load() if isinstance(original, Deferred) else original
        assert isinstance(original, TypeName)
        return [value.name for value in original.constructors]

    def deferred(self, key: Key, is_constructor: bool) -> Deferred:
        self._keys.append(key)
        return Deferred(partial(self._entry, key), is_constructor)

    def _entry(self, key: Key) -> Entry:
        if self._entries is None:
            if self._is_loading:
                raise Error(f"in the library's {self._file}.tml, `{key[1]}` depends on itself")
            self._is_loading = True
            try:
                self._entries = _unlimited(self._check)
            finally:
                self._is_loading = False
        return self._entries[key]

    def _check(self) -> Entries:
        lines_before = "\n" * self._text.count("\n", 0, self._where.start)
        source = Source(self._file + ".tml", lines_before + self._text[self._where], library=True)
        [[syntax]] = parse_program(source)
        outer = {key: self._outside[key] for key in self._keys if key in self._outside}
        env = Environment(outer, Environment(self._visible))
        context = Context(library=True)
        if self._file != "prelude":
            context.blocks = (Block(0, tree.Structure(syntax.span, self._file, [])),)
        entries = alias(context, env, syntax) or declare_all(context, env, [syntax])
        finish_group(context)
        if context.warnings:
            raise Error(context.warnings[0])
        return entries


def _unlimited(work: Callable[..., _Result], *arguments: str) -> _Result:
    """Runs `work` under the default limits: those that a user sets are for the user's code."""
    return Variables().run(work, *arguments)
