"""Lists what a scope binds: for the toplevel to print and complete, and for units to look up."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from tml.languages.ml.typecheck.environment import (
    EDITION,
    FIXITY,
    STRUCTURE,
    VALUE,
    Entries,
    Entry,
    Environment,
    Structure,
    Symbol,
    TypeName,
    meaning,
)
from tml.languages.ml.typecheck.items import Key
from tml.languages.ml.typecheck.show import TypeWriter, datatype_text, type_text
from tml.languages.ml.typecheck.types import EXN, Applied, Arrow, Type, resolve
from tml.recursion import deep_recursion


class BoundName(NamedTuple):
    name: str
    kind: str  # value, type, exception or structure
    type: Type | None = None  # a value's
    text: str | None = None  # the declaration of anything else, as SML prints it


def bindings(declared: Entries) -> list[BoundName]:
    """What an `open` brings in is left out, and a constructor is shown in its datatype."""
    with deep_recursion():
        found = [_binding(name, entry) for (_, name), entry in declared.items()]
    return [binding for binding in found if binding is not None]


def _binding(name: str, entry: Entry) -> BoundName | None:
    if isinstance(entry, Structure):
        return BoundName(name, "structure", text=f"structure {name}")
    if isinstance(entry, TypeName):
        body = resolve(entry.body)
        if entry.constructors and isinstance(body, Applied):
            return BoundName(name, "type", text=datatype_text(name, body.constructor))
        writer = TypeWriter()
        head = writer.applied(name, entry.parameters)
        return BoundName(name, "type", text=f"type {head} = {writer.text(body)}")
    if isinstance(entry, Symbol) and entry.datatype is EXN:
        of = f" of {type_text(entry.type.parameter)}" if isinstance(entry.type, Arrow) else ""
        return BoundName(name, "exception", text=f"exception {name}{of}")
    if isinstance(entry, Symbol) and entry.constructor is None:
        return BoundName(name, "value", entry.type)
    return None


def names(entries: Entries) -> list[str]:
    found = {name for namespace, name in entries if namespace not in (FIXITY, EDITION)}
    return sorted(found | {name for name, _ in _members(entries)})


def reachable_symbols(environment: Environment, name: str, members: bool) -> list[Symbol]:
    """The value that `name` stands for; with `members`, also those in a structure of that name."""
    *path, last = name.split(".")
    find: Callable[[Key], Entry | None] = environment.find
    for step in path:
        entry = find((STRUCTURE, step))
        structure = entry and meaning(entry)
        if not isinstance(structure, Structure):
            return []
        find = structure.visible().get
    entries = [find((VALUE, last))]
    if members and (entry := find((STRUCTURE, last))) is not None:
        entries += [member for _, member in _members({(STRUCTURE, last): entry})]
    meanings = [meaning(entry) for entry in entries if entry is not None]
    return [each for each in meanings if isinstance(each, Symbol)]


def _members(entries: Entries) -> list[tuple[str, Entry]]:
    """All that is in the structures among `entries`, at any depth, under one path to it."""
    found: list[tuple[str, Entry]] = []
    seen: set[Structure] = set()
    waiting = [("", entries)]
    for prefix, inside in waiting:
        for (namespace, name), entry in inside.items():
            found += [(prefix + name, entry)] if prefix else []
            structure = meaning(entry) if namespace == STRUCTURE else None
            if isinstance(structure, Structure) and structure not in seen:
                seen.add(structure)
                waiting.append((f"{prefix}{name}.", structure.visible()))
    return found
