"""Python's notation. Each part is loaded when first used, as a short run needs few of them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from keyword import kwlist
from typing import Any

from tml.core.language import Construct, Operator
from tml.core.shapes import Shape
from tml.errors import Source, Span
from tml.machine.values import Value

_STYLES = {
    **dict.fromkeys(kwlist, "keyword"),
    **dict.fromkeys(("None", "True", "False"), "constant"),
}


class _Notation:
    is_dynamic = True

    def operator(self, name: str) -> Operator:
        from tml.languages.python.writing.operators import operator

        self.operator = operator  # type: ignore[method-assign]  # each formula asks
        return operator(name)

    def applied(
        self, name: str, labels: Sequence[str] | None, arguments: Sequence[Any]
    ) -> list[Any]:
        from tml.languages.python.writing.formulas import applied

        return applied(name, labels, arguments)

    def figure(self, value: Value, budget: int) -> str:
        return self.text(value, budget)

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
        from tml.languages.python.writing.values import Writer

        writer = Writer(annotate, budget)
        return writer.write(value, step), writer.cut

    def read_string(self, span: Span) -> str:
        from tml.languages.python.patterns import read_string

        return read_string(span)

    def read_pattern(self, span: Span, shape: Shape) -> Value:
        from tml.languages.python.patterns import read_pattern

        return read_pattern(span)

    def is_label(self, name: str) -> bool:
        return False  # only ML's inputs have labels

    def construct(self, span: Span) -> Construct:
        from tml.languages.python.writing.constructs import construct_at

        return construct_at(span)

    def highlights(self, source: Source) -> Iterator[tuple[str, Span]]:
        from tml.languages.python.writing.tokens import tokens

        styles = {"string": "constant", "number": "constant", "comment": "comment"}
        for token in tokens(source.text, 0, len(source.text)):
            if style := styles.get(token.kind) or _STYLES.get(token.text):
                yield style, Span(source, token.start, token.end)

    def words(self, source: Source) -> tuple[list[str], list[str]]:
        """Names are as written: the parser normalises them."""
        import ast
        import re

        from tml.languages.python.syntax import Parsed
        from tml.languages.python.writing.tokens import tokens

        tree = Parsed(source).tree
        constants = [one for one in ast.walk(tree) if isinstance(one, ast.Constant)]
        strings = [one.value for one in constants if type(one.value) is str and one.value]
        names = []
        for token in tokens(source.text, 0, len(source.text)):
            if token.kind == "name" and token.text not in _STYLES:
                names.append(token.text)
            elif token.kind == "string" and token.text.lstrip("rR")[0] in "fF":
                fields = " ".join(re.findall(r"\{([^{}]*+)", token.text))
                names += [one.text for one in tokens(fields, 0, len(fields)) if one.kind == "name"]
        return strings, names


NOTATION = _Notation()
