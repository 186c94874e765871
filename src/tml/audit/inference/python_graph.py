"""The formulas of a Python program, in terms of the operators whose laws we know.

Python's primitives take any types, so which law applies depends on the values in this run.
A function's name ends in a space where a law is known of it, to tell it from the plain primitive.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from decimal import ROUND_HALF_UP, Decimal
from functools import partial, reduce
from operator import add, truediv
from typing import Any

from tml.audit.inference.cells import HiddenCell
from tml.audit.inference.graph import (
    CELL,
    CONSTANT,
    CONVERT,
    JOIN,
    NUMBER_TEXT,
    STRUCTURE,
    FormulaGraph,
    FormulaTerm,
)
from tml.core.primitives import Failure, Primitive
from tml.errors import Error
from tml.machine.values import CONS, NIL, Node
from tml.provenance.recording import Recording

_Terms = tuple[FormulaTerm, ...]

_ONE_TO_ONE = "Prim.exact"
_NUMBERS = (int, float, Decimal)
_ON_NUMBERS = {"==": "=", **{name: name for name in ("+", "-", "*", "/", "<", "<=", ">", ">=")}}
_ON_INTEGERS = {"//": "div", "%": "mod"}
_ON_FRACTIONS = {
    "int": "trunc",
    "round": "round",
    **{f"math.{name}": name for name in ("floor", "ceil", "trunc")},
}
_ON_REALS = {"math.sqrt": "Math.sqrt", "math.exp": "Math.exp", "math.log": "Math.ln"}
_READERS: dict[str, type] = {"int": int, "float": float, "decimal.Decimal": Decimal}
_TRIMMERS = (".strip", ".lstrip", ".rstrip", ".replace", ".removeprefix", ".removesuffix")
_WRITERS = ("str", "repr", ".ljust", ".rjust", ".center", ".isoformat")
_SUMS = ("compensated", "math.fsum", "statistics.mean")


class PythonGraph(FormulaGraph):
    def __init__(
        self, recording: Recording, hidden: Mapping[int, HiddenCell], blanks: bool
    ) -> None:
        super().__init__(recording, hidden, blanks)
        self._numbers: dict[FormulaTerm, FormulaTerm] = {}  # the number that each text spells

    def keep_only(self, figures: Iterable[FormulaTerm]) -> None:
        """Drops the texts that were only read as numbers, as nothing is known of those."""
        used = set(figures)
        for term in reversed(self.terms):
            if term in used:
                used.update(term.arguments)
        self.terms[:] = [term for term in self.terms if term in used or term.operator is CELL]

    def _cell(self, cell: HiddenCell) -> FormulaTerm:
        number = super()._cell(cell)
        if cell.numeral is None:
            return number
        text = self._apply(f"py.str({cell.numeral}) ", (number,), NUMBER_TEXT, cell.numeral.text)
        self._numbers[text] = number
        return text

    def _primitive(self, primitive: Primitive, arguments: _Terms) -> FormulaTerm:
        name = primitive.name.removeprefix("py.").removesuffix("?")
        call = partial(_scalar_of, primitive.function)
        if any(each.operator is STRUCTURE for each in arguments):
            return self._on_list(name, call, arguments) or self._opaque(primitive.name, arguments)
        plain = self._apply(primitive.name, arguments, None, call)
        if plain.operator is CONSTANT or plain.value is None:
            return plain
        lawful = self._lawful(name, call, arguments, plain.value)
        if name in _TRIMMERS and arguments[0] in self._numbers:
            self._numbers[plain] = self._numbers[arguments[0]]
        is_same = lawful and type(lawful.value) is type(plain.value) and lawful.value == plain.value
        return lawful if lawful and is_same else plain

    def _lawful(
        self, name: str, call: Callable[..., Any], arguments: _Terms, value: Any
    ) -> FormulaTerm | None:
        def by_law(law: str, operands: _Terms = arguments) -> FormulaTerm:
            return self._apply(f"py.{name} ", operands, law, call)

        first, kinds = arguments[0], {type(each.value) for each in arguments}
        are_numbers, is_single = kinds <= set(_NUMBERS), len(arguments) == 1
        if name in _READERS and is_single:
            number = self._numbers.get(first, first)
            if number.value == value or (name == "float" and type(number.value) is Decimal):
                return self._converted(number, _READERS[name])
            if first.operator != CELL and (written := _written_by(first)) and name != "float":
                return self._converted(written, _READERS[name])  # as in Decimal(str(x))
        if kinds == {str} and name in ("+", "concat"):
            return self._apply(JOIN, arguments)
        if name == "!=" and (len(kinds) == 1 or are_numbers):
            return self._apply("not", (self._apply("=", self._widened(arguments)),))
        if name == "statistics.add" and are_numbers:
            return self._sum(*self._widened(arguments))
        if name == "statistics.divide" and are_numbers:
            mean = self._quotient(*arguments)
            is_whole = type(value) is int
            return self._apply("py.int() ", (mean,), _ONE_TO_ONE, _whole) if is_whole else mean
        if name in _ON_NUMBERS and are_numbers:
            kind = float if name == "/" and Decimal not in kinds else None
            return by_law(_ON_NUMBERS[name], self._widened(arguments, kind))
        if (name, kinds) in (("==", {str}), ("==", {bool}), ("not", {bool})):
            return by_law("=" if name == "==" else name)
        if name in _ON_INTEGERS and kinds == {int}:
            return by_law(_ON_INTEGERS[name])
        if name in ("neg", "abs") and are_numbers:
            return by_law("~" if name == "neg" else name)
        if name in _ON_REALS and are_numbers and is_single:
            return by_law(_ON_REALS[name], self._widened(arguments, float))
        if name in _ON_FRACTIONS and are_numbers and is_single:
            return first if kinds == {int} else by_law(_ON_FRACTIONS[name])
        if name == "round" and are_numbers and type(first.value) is not int:
            return by_law("roundTo")
        if (
            name.startswith(".quantize")
            and kinds <= {Decimal, str}
            and arguments[1].operator is CONSTANT
        ):
            return self._rounded(first, -arguments[1].value.as_tuple().exponent, value)
        if name in _WRITERS:
            return (
                first if value == first.value and name == "str" else by_law(self._text_law(first))
            )
        if name == "format" and len(arguments) == 2 and arguments[1].operator is CONSTANT:
            spec = arguments[1].value
            return self._formatted(first, spec, lambda number: call(number, spec))
        return None

    def _text_law(self, term: FormulaTerm) -> str:
        is_number = type(term.value) in _NUMBERS or term.operator == NUMBER_TEXT
        return NUMBER_TEXT if is_number else _ONE_TO_ONE

    def _converted(self, number: FormulaTerm, kind: type) -> FormulaTerm | None:
        own = type(number.value)
        if own is kind or own not in _NUMBERS:
            return number if own is kind else None
        law = "real" if own is int else "trunc" if kind is int else CONVERT
        convert = (lambda real: Decimal(repr(real))) if (own, kind) == (float, Decimal) else kind
        return self._apply(f"py.{kind.__name__} ", (number,), law, partial(_scalar_of, convert))

    def _widened(self, numbers: _Terms, kind: type | None = None) -> _Terms:
        """Numbers of several types, as numbers of one."""
        kinds = {type(each.value) for each in numbers}
        kind = kind or (float if float in kinds else Decimal if Decimal in kinds else int)
        return tuple([self._converted(each, kind) or each for each in numbers])

    def _rounded(self, number: FormulaTerm, places: int, value: Any = None) -> FormulaTerm:
        arguments = number, self._constant(places)
        term = self._apply("py.round ", arguments, "roundTo", partial(_scalar_of, round))
        if value is None or term.value == value:
            return term

        def half_up(number: Decimal, places: int) -> Decimal:
            return number.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)

        return self._apply("py..quantize ", arguments, "roundTo", partial(_scalar_of, half_up))

    def _formatted(
        self, term: FormulaTerm, spec: str, write: Callable[[Any], Any]
    ) -> FormulaTerm | None:
        """`spec` is for `format` or `%`. The text tells a number exactly, once it is rounded."""
        found = re.search(r"(?:\.([0-9]{1,2}))?([a-zA-Z%]?)$", spec)
        assert found is not None
        places, letter, kind = found[1], found[2], type(term.value)
        if letter in ("f", "F", "%") and kind in (float, Decimal):
            term = self._rounded(term, int(places or 6) + 2 * (letter == "%"))
        elif (places or letter not in "s") and (kind is not int or letter not in "dfF%"):
            return None
        return self._apply(f"py.format({spec}) ", (term,), self._text_law(term), write)

    def _on_list(
        self, name: str, call: Callable[..., Any], arguments: _Terms
    ) -> FormulaTerm | None:
        items, first = _scalars_in(arguments[-1]), arguments[0]
        if not items:
            return None
        kinds = {type(item.value) for item in items}
        if name in ("join", ".join") and kinds == {str} and len(arguments) == 2:
            return self._apply(JOIN, tuple([one for item in items for one in (first, item)][1:]))
        template = first.value if name == "percent" and first.operator is CONSTANT else ""
        if len(items) == 1 and re.fullmatch(r"%[-+ 0]*[0-9]*(\.[0-9]+)?[dfs]", template or ""):
            return self._formatted(items[0], template, lambda one: call(template, [one]))
        if name in _SUMS and len(arguments) == 1 and kinds <= set(_NUMBERS):
            total = reduce(self._sum, self._widened(tuple(items)))
            is_mean = name == "statistics.mean"
            return self._quotient(total, self._constant(len(items))) if is_mean else total
        return None

    def _quotient(self, total: FormulaTerm, count: FormulaTerm) -> FormulaTerm:
        operands = self._widened((total, count), Decimal if type(total.value) is Decimal else float)
        return self._apply("py./ ", operands, "/", partial(_scalar_of, truediv))

    def _sum(self, left: FormulaTerm, right: FormulaTerm) -> FormulaTerm:
        return self._apply("py.+ ", (left, right), "+", partial(_scalar_of, add))


def _whole(real: float) -> int:
    if not real.is_integer():
        raise Failure("Domain", "it is not whole")
    return int(real)


def _written_by(text: FormulaTerm) -> FormulaTerm | None:
    return text.arguments[0] if text.function in ("py.str ", "py.repr ") else None


def _scalars_in(link: FormulaTerm) -> list[FormulaTerm] | None:
    """The items of a list, if none is a structure."""
    items = []
    while link.operator is STRUCTURE and link.value is CONS:
        item, link = link.arguments
        items.append(item)
    is_flat = link.value is NIL and all(item.operator is not STRUCTURE for item in items)
    return items if is_flat else None


def _scalar_of(function: Callable[..., Any], *arguments: Any) -> Any:
    """A `Failure` unless the arguments and the result are scalars."""
    try:
        value = None if Node in map(type, arguments) else function(*arguments)
    except (Error, ArithmeticError, ValueError):
        value = None
    if value is None or isinstance(value, list | tuple):
        raise Failure("Domain", "it gives no scalar")
    return value
