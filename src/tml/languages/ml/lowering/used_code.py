"""The parts of the user's program that a unit uses, and the names of the inputs among them."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from itertools import count

from tml.languages.ml.syntax.tree import is_symbolic
from tml.languages.ml.typecheck.environment import STRUCTURE, VALUE, Definition, Symbol
from tml.languages.ml.typecheck.items import Defined, TopLevelItem
from tml.languages.ml.typecheck.types import Type
from tml.languages.ml.typecheck.unify import datatypes


class UsedCode:
    """All that `roots` name, directly or not. Nothing is followed from the `opaque` values."""

    def __init__(self, roots: Iterable[Symbol], opaque: Collection[Symbol]) -> None:
        self.opaque = opaque
        self._values: set[Defined] = set()
        self._items: set[TopLevelItem] = set()
        self.whole: set[TopLevelItem] = set()  # the items whose own text is needed
        self._add(roots)

    def _add(self, roots: Iterable[Defined | TopLevelItem]) -> None:
        waiting = list(roots)
        while waiting:
            used = waiting.pop()
            item = used if isinstance(used, TopLevelItem) else used.definition
            if item is None or item.library:
                continue
            self._items.add(item)
            if isinstance(used, Symbol):
                self._values.add(used)
            if used not in self.opaque and item not in self.whole:
                self.whole.add(item)
                waiting += item.uses

    def add_types(self, types: list[Type]) -> None:
        """Adds the declarations of the datatypes in `types`."""
        self._add([each.item for type_ in types for each in datatypes(type_) if each.item])

    def items(self) -> list[TopLevelItem]:
        return sorted(self._items, key=lambda item: item.serial)

    def definitions(self) -> list[Definition]:
        return [item for item in self.items() if isinstance(item, Definition)]

    def symbols_of(self, definition: Definition) -> list[Symbol]:
        """Those of its variables that the unit has."""
        is_whole = definition in self.whole
        return [symbol for symbol in definition.symbols if is_whole or symbol in self._values]

    def values(self) -> list[Symbol]:
        """The top-level values in source order, with the literals in a declaration before it."""
        found = []
        for definition in self.definitions():
            literals = definition.literals.values() if definition in self.whole else ()
            found += [(definition.origin, False, input_.symbol) for input_ in literals]
            found += [(definition.origin, True, symbol) for symbol in self.symbols_of(definition)]
        return [symbol for _, _, symbol in sorted(found, key=lambda entry: entry[:2])]

    def declared(self) -> list[tuple[str, str]]:
        """Every name that is declared in the text that is needed, as often as it is."""
        blocks = {block for item in self._items for block in item.blocks}
        names = [(STRUCTURE, name) for block in blocks if (name := block.name) is not None]
        for item in self._items:
            if item in self.whole:
                names += item.declared
            elif isinstance(item, Definition):
                names += [(VALUE, symbol.name) for symbol in self.symbols_of(item)]
        return names


def qualified_name(symbol: Symbol) -> str:
    return ".".join([*(symbol.definition.path if symbol.definition else ()), symbol.name])


def input_names(used: UsedCode, settled: dict[Symbol, str]) -> dict[Symbol, str]:
    """A name for each input that is unique, and that nothing else in the unit can capture."""
    taken = {name for namespace, name in used.declared() if namespace in (VALUE, STRUCTURE)}
    data = {input_.symbol for definition in used.definitions() for input_ in definition.inputs}
    inputs = [symbol for symbol in used.values() if symbol in data and symbol not in used.opaque]
    names = dict(settled)
    given = {"it", *names.values()}
    for symbol in [symbol for symbol in reversed(inputs) if symbol not in names]:
        name = symbol.name
        is_fit = name not in given
        if symbol.definition is not None and (is_fit or not is_symbolic(name)):
            while not is_fit and (name in given or name in taken):
                name += "'"
            names[symbol] = name
            given.add(name)
    taken |= given
    numbered = (name for number in count(1) if (name := f"arg{number}") not in taken)
    return {symbol: names.get(symbol) or next(numbered) for symbol in inputs}
