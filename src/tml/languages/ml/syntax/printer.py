"""Writes syntax trees as program text, which depends on the tree alone and parses back to it.

`omit(expression)` says which expressions to print as `_`. It is not asked about the operator of
`a + b` or the pair of its operands, which have no text of their own to leave out.

The text is what a slice file holds. Pass it through `visible` to show it.
"""

from tml.languages.ml.syntax.fixities import FixityScope
from tml.languages.ml.syntax.layout import group, render
from tml.languages.ml.syntax.printing.declarations import Declarations, is_bare
from tml.languages.ml.syntax.printing.expressions import Omit
from tml.languages.ml.syntax.printing.patterns import Patterns
from tml.languages.ml.syntax.printing.types import type_document
from tml.languages.ml.syntax.tree import Declaration, Expression, Pattern, Type
from tml.recursion import deep_recursion


def print_program(declarations: list[Declaration], omit: Omit | None = None) -> str:
    """The program, in lines that each end with a line break."""
    printer = Declarations(FixityScope(None), omit)
    pieces: list[str] = []
    was_tall = False
    for index, declaration in enumerate(declarations):
        with deep_recursion():
            text = render(printer.top_level(declaration))
        is_tall = "\n" in text
        # Only an expression gets a `;`, on each side: one more could resolve overloading too early.
        ending = ";\n" if any(map(is_bare, declarations[index : index + 2])) else "\n"
        gap = "\n" if index and (was_tall or is_tall) else ""
        pieces += (gap, text, ending)
        was_tall = is_tall
    return "".join(pieces)


def print_expression(expression: Expression, omit: Omit | None = None) -> str:
    with deep_recursion():
        return render(Declarations(FixityScope(None), omit).expression(expression))


def print_pattern(pattern: Pattern) -> str:
    with deep_recursion():
        return render(Patterns(FixityScope(None)).pattern(pattern))


def print_type(type_: Type) -> str:
    with deep_recursion():
        return render(group(type_document(type_)))
