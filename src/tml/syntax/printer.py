"""Writes syntax trees as program text, which depends on the tree alone and parses back to it.

`omit(expression)` says which expressions to print as `_`. It is not asked about the operator of
`a + b` or the pair of its operands, which have no text of their own to leave out.
"""

from typing import cast

from tml.limits import deep_recursion
from tml.syntax.fixities import Scope
from tml.syntax.layout import group, render
from tml.syntax.printing.declarations import Declarations, is_bare
from tml.syntax.printing.expressions import Omit
from tml.syntax.printing.patterns import Patterns
from tml.syntax.printing.types import type_document
from tml.syntax.tree import Declaration, Expression, Pattern, Type

Places = dict[Expression, tuple[int, int]]


def print_program(declarations: list[Declaration], omit: Omit | None = None) -> str:
    """The program, in lines that each end with a line break."""
    return _program(declarations, omit, marks=False)[0]


def print_program_with_places(
    declarations: list[Declaration], omit: Omit | None = None
) -> tuple[str, Places]:
    """The text of `print_program`, and the start and end in it of each expression printed."""
    return _program(declarations, omit, marks=True)


def print_expression(expression: Expression, omit: Omit | None = None) -> str:
    with deep_recursion():
        return render(Declarations(Scope(None), omit, marks=False).expression(expression))[0]


def print_pattern(pattern: Pattern) -> str:
    with deep_recursion():
        return render(Patterns(Scope(None)).pattern(pattern))[0]


def print_type(type_: Type) -> str:
    with deep_recursion():
        return render(group(type_document(type_)))[0]


def _program(declarations: list[Declaration], omit: Omit | None, marks: bool) -> tuple[str, Places]:
    printer = Declarations(Scope(None), omit, marks)
    pieces: list[str] = []
    places: Places = {}
    length = 0
    was_tall = False
    for index, declaration in enumerate(declarations):
        with deep_recursion():
            text, own_places = render(printer.top_level(declaration))
        is_tall = "\n" in text
        # Only an expression gets a `;`, on each side: one more could resolve overloading too early.
        ending = ";\n" if any(map(is_bare, declarations[index : index + 2])) else "\n"
        gap = "\n" if index and (was_tall or is_tall) else ""
        length += len(gap)
        for expression, (start, end) in own_places.items():
            places[cast(Expression, expression)] = (length + start, length + end)
        pieces += (gap, text, ending)
        length += len(text) + len(ending)
        was_tall = is_tall
    return "".join(pieces), places
