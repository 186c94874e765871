"""Reads and writes variables, and writes a changed object back to where it was found.

    entry = stats[key]      links `entry` to `stats[key]`
    entry["n"] += 1         gives `entry` a new handle, and then `stats[key]` too

A link is followed only if the run finds the very same object at its end, so a needless one is
harmless. Where one is missing, some name keeps an old handle, which the machine refuses to use.
"""

from __future__ import annotations

import ast
from collections.abc import Collection, Sequence
from typing import NamedTuple

from tml.core.terms import Term, Var, Variable
from tml.languages.python.lowering.statements import Name, Statement
from tml.languages.python.translation.builder import UNBOUND, Place, Value, Writer
from tml.languages.python.translation.compilation import Compilation
from tml.languages.python.translation.heap import Heap
from tml.languages.python.translation.meanings import Function

_MOST_LINKS = 12  # of one variable


class Link(NamedTuple):
    root: Name
    keys: tuple[Name, ...]
    loop: ast.AST | None = None


Links = dict[Name, dict[Link, None]]
Trail = Sequence[tuple[tuple[Term, ...], Value]]  # changed objects, each with the keys to it


class Places(Heap):
    def __init__(self, program: Compilation, function: Function) -> None:
        super().__init__(program, function)
        self.links: Links = {}
        self.spellings: dict[Variable, Term] = {}
        self.followed: dict[Name, set[Link]] = {}  # for each variable whose object was changed

    def gathered(self, write: Writer) -> list[Statement]:
        before = dict(self.links)
        statements = super().gathered(write)
        self.merge_links(before)
        return statements

    def merge_links(self, others: Links) -> None:
        for name, links in others.items():
            if links is not (own := self.links.get(name)):
                self.links[name] = links | own if own else links

    # Variables

    def mention(self, name: Name) -> None:
        if name.owner is not self.function:
            self.function.mentions[name] = None

    def read(self, name: Name, is_checked: bool = True) -> Value:
        self.mention(name)
        if name.is_cell:
            term = self.library(
                "_cell" if is_checked else "_cell_or_unbound", Value(Var(name))
            ).term
        else:
            term = Var(name, self.span if is_checked and name.is_users else None)
            if name.is_volatile:
                term = self.kept(term).term
        place = None if self.program.has_heap else Place(name, (), (), self.time)
        return Value(term, self.program.kind_of(name), place)

    def write(self, name: Name, term: Term) -> None:
        if name.is_cell:
            self.mention(name)
            self.library("_set_cell", Value(Var(name)), Value(term))
        else:
            self.set(name, term)
            self.note_write(name)

    def make_cell(self, name: Name) -> None:
        self.set(name, self.library("_new_cell", UNBOUND).term)

    def rebind(self, name: Name, value: Value, site: object) -> None:
        self.write(name, value.term)
        place = value.place
        inherited = self.links.get(place.root, {}) if place and not place.keys else {}
        self.links.pop(name, None)
        if value.is_scalar:
            return
        if place and place.root is not name:
            self.link(name, place.root, place.keys, site, place.loop)
        for link in list(inherited)[:_MOST_LINKS]:
            keys = [Var(key) for key in link.keys]
            self.link(name, link.root, keys, (site, link.root, len(keys)), link.loop)
        self.stored(Place(name, (), (), self.time), value._replace(place=None), site)

    def stored(self, place: Place | None, value: Value, site: object) -> None:
        """Notes that `value` has been put at `place`."""
        if place is None or value.is_scalar:
            return
        if value.place and not value.place.keys:
            self.link(value.place.root, place.root, place.keys, site)
        for position, (key, name) in enumerate(value.parts):
            self.link(name, place.root, (*place.keys, key), (site, position))

    def link(
        self,
        name: Name,
        root: Name,
        keys: Sequence[Term],
        site: object,
        loop: ast.AST | None = None,
    ) -> None:
        if self.program.has_heap or root is name or len(self.links.get(name, ())) >= _MOST_LINKS:
            return
        kept = [self.stable((site, name, position)) for position in range(len(keys))]
        for held, key in zip(kept, keys, strict=True):
            self.set(held, key)
            self.spellings[held] = self.spelled(key)
        self.links[name] = self.links.get(name, {}) | {Link(root, tuple(kept), loop): None}

    def spelled(self, key: Term) -> Term:
        """A key as it was written, before a link kept it."""
        return self.spellings.get(key.variable, key) if type(key) is Var else key

    def stable(self, key: object) -> Name:
        """A temporary that is the same each time that the function is translated."""
        return self.function.stable_names.setdefault(key, self.name())

    # Objects

    def inside(self, holder: Value, key: Value, is_sure: bool = True) -> Place | None:
        if (place := holder.place) is None:
            return None
        is_sure = is_sure and not self.is_outdated(place)
        holders = (*place.holders, holder.term) if is_sure and place.holders is not None else None
        return Place(place.root, (*place.keys, key.term), holders, self.time, place.loop)

    def is_outdated(self, place: Place) -> bool:
        root = place.root
        if root.is_cell:
            return True
        return (bool(place.keys) or root.is_volatile) and self.written.get(root, 0) > place.time

    def fresh(self, value: Value) -> Value:
        """The same object, as it is after whatever has been done to it since it was found."""
        place = value.place
        if place is None or value.is_scalar or not self.is_outdated(place):
            return value
        term = self.latest(value, place.root, place.keys).term
        return Value(term, value.kind, place._replace(holders=None, time=self.time))

    def latest(self, value: Value, root: Name, keys: Sequence[Term]) -> Value:
        path = self.raw([Value(key) for key in keys])
        return self.library("_latest", value, self.read(root, False), path, is_optional=True)

    def changed(self, value: Value, new: Term) -> Value:
        """Writes back the `new` version of an object that has been changed in place."""
        place = value.place
        if place is None or value.is_scalar or self.program.has_heap:
            return Value(new, value.kind)
        whole = Value(new)
        holders: tuple[Term, ...] | None = None
        if place.holders is None or self.is_outdated(place):
            path = self.raw([Value(key) for key in place.keys])
            whole = self.library("_restored", self.read(place.root, False), path, whole)
        else:
            holders = ()
            for holder, key in zip(place.holders[::-1], place.keys[::-1], strict=True):
                whole = self.library("_replaced", Value(holder), Value(key), whole)
                holders = (whole.term, *holders)
        trail = [(place.keys[:n], Value(each)) for n, each in enumerate(holders or ()) if n]
        self.spread(place.root, whole, len(place.keys), set(), [*trail, (place.keys, Value(new))])
        if holders is not None and not place.keys and not place.root.is_volatile:
            new = Var(place.root)
        return Value(new, value.kind, place._replace(holders=holders, time=self.time))

    def spread(
        self, name: Name, new: Value, depth: int, done: set[Name], trail: Trail = ()
    ) -> None:
        """Gives `name` its new handle, and then all that is linked with it."""
        done.add(name)
        self.note_change(name)
        self.write(name, new.term)
        self.pass_on(name, trail, done)
        links = self.links.get(name, {})
        self.followed.setdefault(name, set()).update(links)
        for link in links:
            if link.root not in done:
                self.keep_track(link.loop)
                keys = tuple([Var(key) for key in link.keys])
                path = self.raw([Value(key) for key in keys])
                root, own = self.read(link.root, False), self.read(name, False)
                whole = self.library("_restored", root, path, own)
                longer = [(keys, own), *[((*keys, *rest), each) for rest, each in trail if rest]]
                self.spread(link.root, whole, depth + len(keys), set(done), longer)
        self.refresh_linked(name, depth, done)

    def pass_on(self, name: Name, trail: Trail, done: set[Name]) -> None:
        raise NotImplementedError

    def refresh_linked(
        self, name: Name, depth: int = _MOST_LINKS, done: Collection[Name] = ()
    ) -> None:
        """Brings up to date the variables that may hold something down to `depth` in `name`."""
        for other, links in list(self.links.items()):
            for link in links if other not in done else ():
                if link.root is name and len(link.keys) <= depth and link.loop is None:
                    keys = [Var(key) for key in link.keys]
                    self.note_change(other)
                    self.write(other, self.latest(self.read(other, False), name, keys).term)
        self.program.spend(len(self.links))

    def note_change(self, name: Name) -> None:
        if name in self.function.parameters:
            self.changes.add(self.function.parameters.index(name))
        if name not in self.program.changed:
            self.program.changed.add(name)
            if name in self.program.inputs:
                self.program.again(self.program.main)

    def keep_track(self, loop: ast.AST | None) -> None:
        if loop is not None and loop not in self.function.changing_loops:
            self.function.changing_loops.add(loop)
            self.program.again(self.function)

    def repeating(self, loop: ast.AST, write: Writer) -> list[Statement]:
        """A loop's body, in which a link that is made late holds for the next round too."""
        late = self.function.late_links.setdefault(loop, {})
        self.merge_links(late)
        outer, self.followed = self.followed, {}
        statements = self.gathered(write)
        for name, followed in self.followed.items():
            for link in self.links.get(name, {}):
                is_lasting = link.root.is_users or link.root in self.function.parameters
                if link not in followed and link not in late.get(name, {}) and is_lasting:
                    late[name] = late.get(name, {}) | {link: None}
                    self.program.again(self.function)
            outer.setdefault(name, set()).update(followed)
        self.followed = outer
        return statements
