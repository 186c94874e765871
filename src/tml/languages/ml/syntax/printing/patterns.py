"""Patterns, and the names, constants and operators that expressions share with them."""

from math import isinf

from tml.core.scalars import Scalar
from tml.languages.ml.syntax import tree
from tml.languages.ml.syntax.fixities import FixityScope
from tml.languages.ml.syntax.layout import Document, group
from tml.languages.ml.syntax.literals import token_text
from tml.languages.ml.syntax.printing.types import FILL, annotation, bracketed, parenthesised
from tml.languages.ml.syntax.tree import Fixity

# Levels of precedence. An operator's lies between TYPED and APPLIED: see `operand_levels`.
OPEN, ORELSE, ANDALSO, TYPED = range(4)
APPLIED, ATOM = 100, 101


def operator_level(fixity: Fixity) -> int:
    return 10 + 2 * fixity.precedence


def operand_levels(fixity: Fixity, left: Fixity | None, right: Fixity | None) -> tuple[int, int]:
    """The levels for an operator's operands, which may have operators of their own.

    One of the same precedence goes bare only on the side that both group towards.
    """
    level = operator_level(fixity)
    return (
        level + (fixity.right or left != fixity),
        level + (not fixity.right or right != fixity),
    )


def constant(value: Scalar) -> str:
    if isinstance(value, float) and isinf(value):
        return "~" * (value < 0) + "1E999"
    return token_text(value)


class Patterns:
    def __init__(self, scope: FixityScope) -> None:
        self.scope = scope

    def name(self, name: str) -> str:
        """`op` is always allowed. It keeps a name from reading as a comment, slip or directive."""
        is_operator = tree.is_symbolic(name) and "." not in name and name != "~"
        return f"op {name}" if is_operator or name in self.scope.infix or name == "use" else name

    def pattern(self, pattern: tree.Pattern, level: int = OPEN) -> Document:
        match pattern:
            case tree.NamePattern():
                return self.name(pattern.name)
            case tree.ConstantPattern():
                return constant(pattern.value)
            case tree.ListPattern():
                return bracketed("[]", [self.pattern(item) for item in pattern.items], FILL)
            case tree.RecordPattern():
                return self._record_pattern(pattern)
            case tree.ConstructorPattern():
                return self._constructed(pattern, level)
            case tree.TypedPattern():
                inner = self.pattern(pattern.pattern, TYPED)
                return parenthesised(level > TYPED, [inner, annotation(pattern.type)])
            case tree.LayeredPattern():
                inner = self.pattern(pattern.pattern)
                return parenthesised(level > OPEN, [self.name(pattern.name), " as ", inner])
        assert isinstance(pattern, tree.Wildcard)
        return "_"

    def _record_pattern(self, record: tree.RecordPattern) -> Document:
        items = tree.unnumbered(record.fields)
        if items is not None and not record.flexible:
            return bracketed("()", [self.pattern(item) for item in items], FILL)
        fields: list[Document] = [
            label
            if isinstance(part, tree.NamePattern) and part.name == label
            else [label, " = ", self.pattern(part)]
            for label, part in record.fields
        ]
        return bracketed("{}", [*fields, *["..."] * record.flexible], FILL)

    def _constructed(self, pattern: tree.ConstructorPattern, level: int) -> Document:
        fixity = self._pattern_fixity(pattern)
        if fixity is None:
            argument = self.pattern(pattern.argument, ATOM)
            return parenthesised(level > APPLIED, [self.name(pattern.name), " ", argument])
        left, right = pair(pattern.argument)
        levels = operand_levels(fixity, self._pattern_fixity(left), self._pattern_fixity(right))
        parts = [self.pattern(left, levels[0]), " ", pattern.name, FILL]
        parts.append(self.pattern(right, levels[1]))
        if level == operator_level(fixity):  # part of a chain, which is one group
            return parts
        return parenthesised(level > operator_level(fixity), group(parts))

    def _pattern_fixity(self, pattern: tree.Pattern) -> Fixity | None:
        if (
            isinstance(pattern, tree.ConstructorPattern)
            and pattern.fixity
            and pair(pattern.argument)
        ):
            return self.scope.infix.get(pattern.name)
        return None


def pair(pattern: tree.Pattern) -> list[tree.Pattern]:
    """The two components of a pair; none for any other pattern."""
    if isinstance(pattern, tree.RecordPattern) and len(pattern.fields) == 2:
        return [] if pattern.flexible else tree.unnumbered(pattern.fields) or []
    return []
