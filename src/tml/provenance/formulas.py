"""Expression annotations: shared graphs of primitive operations, and how they are printed."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from tml.core.language import Notation
from tml.limits import exceeded, limit
from tml.provenance.extraction import RecordOperator
from tml.text import visible


class Formula:
    """An input part with its `label` and `value`, a constant `value`, or an `operator` applied.

    An argument is None where it is an unlabelled part of a labelled input.
    """

    __slots__ = ("_integral", "_notation", "arguments", "label", "operator", "_symbol", "value")

    def __init__(
        self,
        notation: Notation,
        operator: str | None = None,
        arguments: tuple[Formula | None, ...] = (),
        label: str | None = None,
        value: Any = None,
    ) -> None:
        self.operator = operator
        self.arguments = arguments
        self.label = label
        self.value = value
        self._notation = notation
        self._symbol: str | None = None
        self._integral: bool = type(value) is int
        if operator:
            written = notation.operator(operator)
            if written.is_infix and len(arguments) == 2:
                self._symbol = written.text
            self._integral = bool(written.gives_integer)
            if written.gives_integer is None:
                known = [one is not None and one._integral for one in arguments]
                self._integral = all(known) if written.mixes else any(known)

    def __str__(self) -> str:
        printer = FormulaPrinter([self])
        text = printer.text(self)
        terms = ", ".join(f"{name} = {term}" for name, term in printer.named_terms().items())
        return visible(f"{text} where {terms}" if terms else text)

    def __repr__(self) -> str:
        return visible(f"<formula {FormulaPrinter([self]).text(self, budget=200)}>")


_LARGEST_REPEATED = 8  # a term of more parts that occurs twice gets a name
TIGHTEST = 1000  # the precedence of what never needs parentheses


def symbol_of(formula: Formula) -> str | None:
    """Its operator as it is written, if that is between two operands."""
    return formula._symbol


def post_order(roots: Iterable[Formula | None]) -> Iterator[Formula]:
    """Each formula under `roots` once, arguments first."""
    seen: set[Formula] = set()
    waiting = [(root, False) for root in roots][::-1]
    while waiting:
        formula, ready = waiting.pop()
        if formula is not None and ready:
            yield formula
        elif formula is not None and formula not in seen:
            seen.add(formula)
            waiting.append((formula, True))
            waiting += [(argument, False) for argument in reversed(formula.arguments)]


def integer_constant(formula: Formula | None) -> int | None:
    is_constant = formula is not None and formula.label is None and type(formula.value) is int
    return formula.value if formula and is_constant else None


def _offset(formula: Formula | None) -> tuple[Formula | None, int] | None:
    """`formula` as something plus an integer constant."""
    if formula is None or symbol_of(formula) not in ("+", "-") or not formula._integral:
        return None
    left, right = formula.arguments
    if (amount := integer_constant(right)) is not None:
        return left, amount if symbol_of(formula) == "+" else -amount
    if (amount := integer_constant(left)) is not None and symbol_of(formula) == "+":
        return right, amount
    return None


def _folded(formula: Formula) -> Formula:
    """`L - 2` for `L - 1 - 1`. Only integers have constant offsets: reals round at each step."""
    outer, notation = _offset(formula), formula._notation
    if outer is None:
        return formula
    assert formula.operator and symbol_of(formula)
    if (start := integer_constant(outer[0])) is not None:
        return Formula(notation, value=start + outer[1])
    inner = _offset(outer[0])
    if inner is None:
        return formula
    amount = inner[1] + outer[1]
    operator = formula.operator.replace(str(symbol_of(formula)), "-" if amount < 0 else "+")
    return Formula(notation, operator, (inner[0], Formula(notation, value=abs(amount))))


def _after_zero(formula: Formula | None) -> Formula | None:
    """`x`, if this is `0 + x` in a language whose sums start at 0 whatever they add."""
    if formula is None or symbol_of(formula) != "+" or integer_constant(formula.arguments[0]) != 0:
        return None
    mixes = formula._notation.operator(formula.operator or "").mixes
    return formula.arguments[1] if mixes else None


def _without_zero(formula: Formula) -> Formula:
    """`a + b` for `0 + a + b`. Alone, `0 + a` may have another type than `a`."""
    only = _after_zero(formula)
    if only and (formula._integral or type(only.value).__name__ in ("float", "Decimal")):
        return only
    left = formula.arguments[0] if symbol_of(formula) == "+" else None
    if left is not None and left.label is None and left.value == "":  # a check that it is text
        return formula.arguments[1] or formula
    if symbol_of(formula) == "+" and (first := _after_zero(formula.arguments[0])):
        return Formula(formula._notation, formula.operator, (first, formula.arguments[1]))
    return formula


class FormulaPrinter:
    """Prints formulas that may share terms. A large term that recurs is named `$1`, `$2`, ..."""

    def __init__(self, roots: list[Formula], name_shared: bool = True) -> None:
        self.input_name: Callable[[Formula], str | None] = lambda formula: formula.label
        # Each formula as it is printed: with its offsets folded.
        self.shown: dict[Formula | None, Formula | None] = {None: None}
        for formula in post_order(roots):
            arguments = tuple([self.shown[argument] for argument in formula.arguments])
            same = arguments == formula.arguments
            rebuilt = formula if same else Formula(formula._notation, formula.operator, arguments)
            self.shown[formula] = _folded(_without_zero(rebuilt))
        shown_roots = [self.shown[root] for root in roots]
        order = list(post_order(shown_roots))
        uses = dict.fromkeys([None, *order], 0)
        for used in shown_roots + [one for formula in order for one in formula.arguments]:
            uses[used] += 1
        sizes: dict[Formula | None, int] = {None: 1}
        self._names: dict[Formula, str] = {}
        self._products: set[Formula | None] = set()  # with no `div` or `mod` at their top level
        for formula in order:
            sizes[formula] = 1 + sum([sizes[argument] for argument in formula.arguments])
            if name_shared and uses[formula] > 1 and sizes[formula] > _LARGEST_REPEATED:
                self._names[formula] = f"${len(self._names) + 1}"
                sizes[formula] = 1
            if symbol_of(formula) == "*":
                left, own = formula.arguments[0], _binding(formula)
                if self.precedence(left) != own or left in self._products:
                    self._products.add(formula)

    def text(self, root: Formula, budget: int | None = None) -> str:
        return self._write([self.shown[root]], budget)

    def named_terms(self) -> dict[str, str]:
        return {name: self._write(self.pieces(term), None) for term, name in self._names.items()}

    def _write(self, pieces: list[Formula | str | None], budget: int | None) -> str:
        out = []
        size = 0
        most = budget or limit("print")
        waiting = pieces[::-1]
        while waiting:
            piece = waiting.pop()
            if isinstance(piece, Formula) and piece not in self._names:
                waiting += reversed(self.pieces(piece))
                continue
            text = self._names[piece] if isinstance(piece, Formula) else piece or "_"
            out.append(text)
            size += len(text)
            if size > most and waiting:
                if budget is None:
                    raise exceeded("print")
                return "".join(out)[:most] + "..."
        return "".join(out)

    def precedence(self, formula: Formula | None) -> int:
        return TIGHTEST if formula is None or formula in self._names else _binding(formula)

    def pieces(self, formula: Formula) -> list[Formula | str | None]:
        """Its text, with its arguments still to be written."""
        operator, notation = formula.operator, formula._notation
        if operator is None:
            return [self.input_name(formula) or notation.text(formula.value)]
        if symbol_of(formula) is None:
            labels = operator.labels if isinstance(operator, RecordOperator) else None
            return notation.applied(operator, labels, formula.arguments)
        (left, right), infix = formula.arguments, notation.operator(operator)
        regroups = formula._integral and (
            infix.text == "+" or (infix.text == "*" and right in self._products)
        )
        own, to_the_right = infix.precedence, infix.groups_right
        bare_left = self.precedence(left) >= own + to_the_right
        bare_right = self.precedence(right) > own - (to_the_right or regroups)
        return [
            *([left] if bare_left else ["(", left, ")"]),
            infix_text(formula),
            *([right] if bare_right else ["(", right, ")"]),
        ]


def _binding(formula: Formula) -> int:
    """The precedence of its outermost operator."""
    if formula.operator is None:
        return TIGHTEST
    written = formula._notation.operator(formula.operator)
    if written.is_infix:
        return written.precedence if symbol_of(formula) else TIGHTEST
    return written.precedence or TIGHTEST


def infix_text(formula: Formula) -> str | None:
    """What stands between the two arguments of a formula such as `a + b`; None for any other."""
    return symbol_of(formula) and f" {symbol_of(formula)} "
