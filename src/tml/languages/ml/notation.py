"""ML's notation. Each part is loaded when first used, as a short run needs few of them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any

from tml.core.constructors import is_tuple
from tml.core.language import Operator
from tml.core.primitives import PRIMITIVES
from tml.core.scalars import scalar_type
from tml.core.shapes import Shape
from tml.errors import Source, Span
from tml.languages.ml.syntax import tree
from tml.languages.ml.syntax.lexer import KEYWORDS, tokens
from tml.languages.ml.syntax.parser import default_fixities, parse_expression, parse_type
from tml.machine.values import HOLE, Node, Value

# Primitives that a program calls by an overloaded name, which formulas use too.
_OVERLOADED = {
    "Decimal.fromInt": "decimal",
    "Decimal.fromReal": "decimal",
    "Prim.formatDateTime": "formatDate",
    **{
        f"Decimal.{name}": name
        for name in ("/", "floor", "ceil", "trunc", "round", "roundTo", "roundHalfUp")
    },
    **{
        f"{structure}.{name}": name
        for structure in ("Date", "DateTime")
        for name in ("year", "month", "day", "weekday", "addDays", "addMonths", "daysBetween")
    },
}


@cache
def _operator(name: str) -> Operator:
    gives_integer: bool | None = False
    if name in PRIMITIVES:
        match parse_type(Source(name, PRIMITIVES[name].type)):
            case tree.ArrowType(result=tree.NamedType(name="int")):
                gives_integer = True
            case tree.ArrowType(result=tree.TypeVariable(name="'num")):
                gives_integer = None
    name = _OVERLOADED.get(name, name)
    if fixity := default_fixities().get(name):
        return Operator(name, gives_integer, True, fixity.precedence, fixity.right)
    return Operator(name.removeprefix("Prim."), gives_integer)


class _Notation:
    is_dynamic = False

    def operator(self, name: str) -> Operator:
        return _operator(name)

    def applied(
        self, name: str, labels: Sequence[str] | None, arguments: Sequence[Any]
    ) -> list[Any]:
        if labels is None and not arguments:
            return ["[]" if name == "nil" else name]
        if name.startswith("Prim.formatDate"):  # the primitive takes the format first
            arguments = arguments[::-1]
        fields = labels if labels and not is_tuple(labels) else None
        pieces = []
        for position, argument in enumerate(arguments):
            pieces += [", ", f"{fields[position]} = ", argument] if fields else [", ", argument]
        opening = f"{_operator(name).text}(" if labels is None else "("
        return ["{", *pieces[1:], "}"] if fields else [opening, *pieces[1:], ")"]

    def figure(self, value: Value, budget: int) -> str:
        text = self.text(value, budget)
        if type(value) is Node or value is HOLE or (scalar := scalar_type(value)).is_text:
            return text
        return text.replace("~", "-") if scalar.is_number else scalar.text(value)

    def text(self, value: Value, budget: int | None = None) -> str:
        return self.annotated_text(value, budget=budget)[0]

    def annotated_text(
        self,
        value: Value,
        *,
        step: int = 0,
        annotate: Callable[[int], str] | None = None,
        budget: int | None = None,
    ) -> tuple[str, bool]:
        from tml.languages.ml.writing.values import ml_text_cut

        return ml_text_cut(value, step=step, annotate=annotate, budget=budget)

    def read_string(self, span: Span) -> str:
        string = parse_expression(span.source, start=span.start, end=span.end)
        assert isinstance(string, tree.Constant)
        return str(string.value)

    def read_pattern(self, span: Span, shape: Shape) -> Value:
        from tml.languages.ml.patterns import pattern_of

        source, start, end = span
        written = parse_expression(source, start=start, end=end, holes=True, keeps=True)
        return pattern_of(written, shape)

    def is_label(self, name: str) -> bool:
        token = next(tokens(Source("label", name)))
        return token.kind == "name" and token.text == name and "." not in name and name[0].isupper()

    def construct(self, span: Span) -> None:
        return None

    def highlights(self, source: Source) -> Iterator[tuple[str, Span]]:
        styles = {"constant": "constant", "comment": "comment", "_": "hole"}
        for token in tokens(source):
            if style := "keyword" if token.kind in KEYWORDS else styles.get(token.kind):
                yield style, Span(source, token.start, token.end)

    def words(self, source: Source) -> tuple[list[str], list[str]]:
        found = list(tokens(source))
        names = [token.text for token in found if token.kind in ("name", "tyvar")]
        strings = [token.value for token in found if isinstance(token.value, str)]
        return strings, [part for name in names for part in name.split(".")]


NOTATION = _Notation()
