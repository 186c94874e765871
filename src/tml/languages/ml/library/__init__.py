"""The library: a folder of TML files for each edition, of which only what is used is checked.

`prelude.tml` holds the top level, and `Name.tml` the structure `Name`. Each declaration starts at
the margin, so a regular expression can find it. It is parsed and checked when a program first
names something that it declares. Order does not matter, but for this: a declaration that is not
recursive sees the outer meaning of the name that it declares, as in `type int = int`.

A later edition's folder holds only what is new or replaced. Its files are read as if they stood in
the earlier ones of the same names, so the earlier declarations use the replacements too.
"""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from contextvars import Context as Variables
from functools import cache, partial
from typing import NamedTuple, TypeVar

from tml.errors import Error, Source
from tml.languages.lock import checking
from tml.languages.ml.library.aliases import alias, primitive_loader
from tml.languages.ml.library.editions import EDITIONS, FIRST, Edition
from tml.languages.ml.syntax import tree
from tml.languages.ml.syntax.parser import parse_program
from tml.languages.ml.typecheck.builtins import MARKS, builtins, overloading_classes
from tml.languages.ml.typecheck.context import Context
from tml.languages.ml.typecheck.declarations import declare_all, finish_group
from tml.languages.ml.typecheck.environment import (
    EDITION,
    STRUCTURE,
    TYPE,
    VALUE,
    Deferred,
    Entries,
    Entry,
    Environment,
    Structure,
    TypeName,
    is_private,
    meaning,
)
from tml.languages.ml.typecheck.items import Block, Key
from tml.languages.ml.typecheck.types import Classes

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
        return _public(EDITIONS[edition])


@cache
def _public(edition: Edition) -> Environment:
    library = Library(*edition.folders, built_in=edition)
    return Environment({k: entry for k, entry in library.top.items() if not is_private(k[1])})


class Library:
    def __init__(self, *folders: str, built_in: Edition = FIRST) -> None:
        """The files in `folders`, over the scalar types and primitives of an edition."""
        self._files: dict[str, list[str]] = {}  # the paths for each name, oldest first
        for folder in folders:
            for file in os.listdir(folder):
                if file.endswith(".tml"):
                    self._files.setdefault(file[:-4], []).append(os.path.join(folder, file))
        self._structures: dict[str, Structure] = {}
        self._classes = overloading_classes(built_in.scalars)
        outside = builtins(built_in.scalars)
        self._primitive = primitive_loader(Environment(dict(outside)), self._classes)
        self._primitives: dict[str, Entries] = {"": outside}  # by structure
        self._primitives["Prim"] = {(VALUE, mark.name): mark for mark in MARKS}
        for name in built_in.primitives:
            prefix, _, last = name.rpartition(".")
            load = partial(_unlimited, partial(self._primitive, name))
            self._primitives.setdefault(prefix, {})[VALUE, last] = Deferred(load)
        self.top = dict(outside)
        self._prelude = self._index("prelude", self.top, outside)
        self.top |= self._prelude
        for name in sorted({*self._files, *self._primitives} - {"prelude", ""}):
            self.top[STRUCTURE, name] = Deferred(partial(self._structure, name))
            if name in self._files and os.path.dirname(self._files[name][0]) != folders[0]:
                self.top[EDITION, name] = self.top[STRUCTURE, name]

    def _structure(self, name: str) -> Structure:
        if name not in self._structures:
            members = dict(self._primitives.get(name, {}))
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
        file = _File(name, visible, outside, self._classes)
        entries: Entries = {}
        earlier: list[_Declaration] = []
        for path in self._files[name]:
            with open(path, encoding="utf-8") as stream:
                declarations = _split(file, stream.read())
            new = {key: entry for each in declarations for key, entry in each.deferred.items()}
            for each in earlier:  # the names that were kept would not see the ones replaced
                kept = each.deferred.keys() - new.keys()
                if kept and len(kept) < len(each.deferred):
                    raise Error(f"{path} replaces a declaration, but not its `{min(kept)[1]}`")
            earlier = [e for e in earlier if new.keys().isdisjoint(e.deferred)] + declarations
            entries |= new
        return entries


class _File(NamedTuple):
    """What the declarations of one structure, or of the prelude, are checked in."""

    name: str
    visible: Entries
    outside: Entries  # what their names would mean without them
    classes: Classes


def _split(file: _File, text: str) -> list[_Declaration]:
    found = []
    heads = [head for head in re.finditer(_HEAD, text) if head[1]]
    starts = [head.start() for head in heads if head[1] != "and"]
    ends = iter([*starts[1:], len(text)])
    for head in heads:
        if head[1] != "and":
            keyword = head[1]
            found.append(last := _Declaration(file, text, slice(head.start(), next(ends))))
            for constructor in last.constructors() if keyword == "datatype" else ():
                last.declares((VALUE, constructor), True)
        last.declares((_NAMESPACES.get(keyword, VALUE), head[2]), keyword == "exception")
    return found


class _Declaration:
    """One declaration in a file, which is checked when one of its names is first used."""

    def __init__(self, file: _File, text: str, where: slice) -> None:
        self._file = file
        self._text = text
        self._where = where
        self.deferred: Entries = {}
        self._entries: Entries | None = None
        self._is_loading = False

    def constructors(self) -> list[str]:
        """Those of a datatype. `datatype t = datatype u` has the ones of `u`."""
        code = re.sub(r"(?s)\(\*.*?\*\)", "", self._text[self._where])
        names = re.findall(r"[=|]\s*(?:op )?(\S+)", code)
        if names != ["datatype"]:
            return names
        original = meaning(self._file.outside[TYPE, code.split()[-1]])
        assert isinstance(original, TypeName)
        return [symbol.name for symbol in original.constructors]

    def declares(self, key: Key, is_constructor: bool) -> None:
        self.deferred[key] = Deferred(partial(self._entry, key), is_constructor)

    def _entry(self, key: Key) -> Entry:
        if self._entries is None:
            if self._is_loading:
                raise Error(f"in the library's {self._file.name}.tml, `{key[1]}` depends on itself")
            self._is_loading = True
            try:
                self._entries = _unlimited(self._check)
            finally:
                self._is_loading = False
        return self._entries[key]

    def _check(self) -> Entries:
        name, visible, outside, classes = self._file
        lines_before = "\n" * self._text.count("\n", 0, self._where.start)
        source = Source(name + ".tml", lines_before + self._text[self._where], library=True)
        [[syntax]] = parse_program(source)
        outer = {key: outside[key] for key in self.deferred if key in outside}
        env = Environment(outer, Environment(visible))
        context = Context(library=True)
        context.classes = classes
        if name != "prelude":
            context.blocks = (Block(0, tree.Structure(syntax.span, name, [])),)
        entries = alias(context, env, syntax) or declare_all(context, env, [syntax])
        finish_group(context)
        if context.warnings:
            raise Error(context.warnings[0])
        return entries


def _unlimited(work: Callable[[], _Result]) -> _Result:
    """Runs `work` under the default limits: those that a user sets are for the user's code."""
    return Variables().run(work)
