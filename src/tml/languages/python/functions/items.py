"""The top-level statements of the script that is put together, and the names that they get."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from itertools import count

from tml.errors import Error, Span
from tml.languages.python.functions.sources import Line

IMPORT, INPUT, CODE = range(3)
_RESERVED = ("it", "argv")


class Item:
    """One that is `fixed` must have the name that it wants, and `fixed` says what it is."""

    def __init__(self, wanted: str, section: int, span: Span, fixed: str = "") -> None:
        self.name = wanted
        self.section = section
        self.span = span  # where it is first used
        self.fixed = fixed
        self.needs: list[Item] = []  # what must come before it
        self.write: Callable[[], list[Line]] = list
        self._uses: list[tuple[str, Collection[str]]] = []

    def used(self, spelling: str, among: Collection[str]) -> Item:
        """Notes a use, in code that has variables of its own called `among`."""
        self._uses.append((spelling, among))
        return self

    def can_be(self, name: str) -> bool:
        return all(name == spelling or name not in among for spelling, among in self._uses)


def give_names(items: Iterable[Item]) -> None:
    """Where two want one name, the later gets a number after it."""
    taken: dict[str, Item] = {}
    for item in sorted(items, key=lambda each: not each.fixed):
        wanted = item.name
        if item.fixed and (wanted in taken or wanted in _RESERVED or not item.can_be(wanted)):
            other = taken[wanted].fixed if wanted in taken else "a variable"
            other = "a name of tml's own" if wanted in _RESERVED else other
            message = f"{wanted} is both {item.fixed} and {other}, which is not supported"
            raise Error(message, item.span, "Rename one of them.")
        if not item.fixed:
            wanted = wanted.strip("_") if wanted.startswith("__") else wanted
            for number in count(1):
                item.name = wanted if number == 1 else f"{wanted}_{number}"
                if item.name not in taken and item.name not in _RESERVED and item.can_be(item.name):
                    break
        taken[item.name] = item


def in_order(items: Iterable[Item]) -> list[Item]:
    placed: dict[Item, None] = {}

    def place(item: Item, waiting: tuple[Item, ...]) -> None:
        if item in waiting:
            raise Error(f"{item.name} is made from itself, which is not supported", item.span)
        if item not in placed:
            for other in item.needs:
                place(other, (*waiting, item))
            placed[item] = None

    for item in sorted(items, key=lambda each: each.section):
        place(item, ())
    return list(placed)
