"""A long formula on one line. Where a sum is shortened, what is left out is like what is shown."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable
from itertools import groupby

from tml.core.constructors import CONS, NIL
from tml.provenance.formulas import (
    TIGHTEST,
    Formula,
    FormulaPrinter,
    infix_text,
    post_order,
    symbol_of,
)

_Term = Formula | None
_Pieces = list[Formula | str | None]

_SHORTEST_CUT = 4  # terms of a sum
_MOST_KINDS = 3  # of term, in a sum that is described by example
_MOST_TERMS = 200_000  # sharing can make a sum far longer than the run was
_MOST_COMPARED = 200  # parts of a term; a larger one would not fit the line
_POSITION = re.compile(r"\[\d+:?\]")


def outline(formula: Formula, width: int, name: Callable[[Formula], str | None]) -> str | None:
    """The formula on one line; if that is too long, with its sums shortened; or else None.

    It is measured with its inputs' labels, and then written with what `name` calls them.
    """
    printer = _Outliner([formula], name_shared=False)
    for shortens, room in (False, width), (True, 3 * width):
        printer.shortens = shortens
        if len(printer.text(formula, budget=room)) <= room:
            printer.input_name = name
            return printer.text(formula, budget=room)
    return None


class _Outliner(FormulaPrinter):
    """Writes `a + ... + z` only for terms of one kind: they differ just in their cells' rows.

    Where kinds are mixed, it counts each: `sum(3 terms like a, 5 times 0.0)`.
    """

    def __init__(self, roots: list[Formula], name_shared: bool) -> None:
        self.shortens = False
        self._sums: dict[Formula, tuple[_Pieces, bool]] = {}
        super().__init__(roots, name_shared)
        order = list(post_order([self.shown[root] for root in roots]))
        self._kinds = _numbered(order, lambda label: _POSITION.sub("[]", label))
        self._texts = _numbered(order, str)

    def pieces(self, formula: Formula) -> _Pieces:
        if symbol_of(formula) is None and len(items := _items(formula)) >= _SHORTEST_CUT:
            return ["[", *self._some_of(items), "]"]
        is_cut = self.shortens and symbol_of(formula) == "+"
        return self._sum(formula)[0] if is_cut else super().pieces(formula)

    def precedence(self, formula: _Term) -> int:
        is_call = self.shortens and formula and symbol_of(formula) == "+" and self._sum(formula)[1]
        return TIGHTEST if is_call else super().precedence(formula)

    def _sum(self, formula: Formula) -> tuple[_Pieces, bool]:
        """Its pieces, and whether they are a call of `sum`."""
        if formula not in self._sums:
            self._sums[formula] = self._shortened(formula)
        return self._sums[formula]

    def _shortened(self, formula: Formula) -> tuple[_Pieces, bool]:
        terms = _terms(formula)
        if len(terms) < _SHORTEST_CUT:
            return super().pieces(formula), False
        if len(terms) > _MOST_TERMS:
            return [f"sum(over {_MOST_TERMS:,} terms)"], True
        runs = [list(run) for _, run in groupby(terms, self._kinds.__getitem__)]
        if len(runs) > _MOST_KINDS or not all(map(self._ends_stand_for, runs)):
            return ["sum(", *self._by_kind(terms), ")"], True
        own = super().precedence(formula)
        pieces: _Pieces = []
        for run in runs:
            for term in run if len(run) < _SHORTEST_CUT else (run[0], "...", run[-1]):
                is_bare = isinstance(term, str) or self.precedence(term) > own
                pieces += [infix_text(formula), *([term] if is_bare else ["(", term, ")"])]
        return pieces[1:], False

    def _some_of(self, items: list[_Term]) -> _Pieces:
        is_one_kind = len(set(map(self._kinds.__getitem__, items))) == 1
        if is_one_kind and self._ends_stand_for(items):
            return [items[0], ", ..., ", items[-1]]
        return self._by_kind(items)

    def _ends_stand_for(self, run: list[_Term]) -> bool:
        """Whether all the terms of a kind have whatever the first and the last have in common."""
        waiting = [run]
        for _ in range(_MOST_COMPARED):
            if not waiting:
                return True
            parts = waiting.pop()
            if self._texts[parts[0]] != self._texts[parts[-1]]:
                waiting += map(list, zip(*[one.arguments for one in parts if one], strict=True))
            elif len({self._texts[part] for part in parts}) > 1:
                return False
        return False

    def _by_kind(self, terms: list[_Term]) -> _Pieces:
        kinds: dict[int, list[_Term]] = {}
        for term in terms:
            kinds.setdefault(self._kinds[term], []).append(term)
        if len(kinds) > _MOST_KINDS:
            return [f"{len(terms):,} terms of {len(kinds):,} kinds"]
        pieces: _Pieces = []
        for alike in kinds.values():
            are_equal = len({self._texts[term] for term in alike}) == 1
            amount = f"{len(alike):,} {'times' if are_equal else 'terms like'} "
            pieces += [", ", amount, alike[0]] if len(alike) > 1 else [", ", alike[0]]
        return pieces[1:]


def _terms(total: Formula) -> list[_Term]:
    """In order, up to one more than the most. A sum of reals is not regrouped."""
    terms: list[_Term] = []
    waiting: list[tuple[_Term, bool]] = [(total, True)]
    while waiting and len(terms) <= _MOST_TERMS:
        term, may_open = waiting.pop()
        if may_open and term is not None and symbol_of(term) == "+":
            left, right = term.arguments
            waiting += [(right, total._integral), (left, True)]
        else:
            terms.append(term)
    return terms


def _items(link: _Term) -> list[_Term]:
    """Those of a list that a primitive was given whole, in a language that writes it as a call."""
    items = []
    while link is not None and link.operator == CONS.name:
        item, link = link.arguments
        items.append(item)
    return items if link is not None and link.operator == NIL.name else []


def _numbered(order: list[Formula], name: Callable[[str], str]) -> dict[_Term, int]:
    """The same number for formulas that are the same, once `name` has rewritten their labels."""
    numbers: dict[Hashable, int] = {}
    found: dict[_Term, int] = {None: -1}
    for formula in order:
        key: Hashable
        if formula.operator is not None:
            key = formula.operator, *[found[argument] for argument in formula.arguments]
        elif formula.label is not None:
            key = name(formula.label)
        else:
            key = None, repr(formula.value)
        found[formula] = numbers.setdefault(key, len(numbers))
    return found
