"""Parses Python with `ast`, and finds where its nodes are in the text."""

import ast
import re
import warnings

from tml.errors import Error, Source, Span
from tml.limits import exceeded, limit


class Parsed:
    """Call it outside `deep_recursion`: the parser relies on the usual limit to guard its stack."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self._starts = [0, *[found.end() for found in re.finditer("\r\n?|\n", source.text)]]
        self._is_ascii = source.text.isascii()
        self.tree = ast.parse(source.text) if source.library else self._checked()

    def _checked(self) -> ast.Module:
        text = self.source.text
        if len(text) > limit("source"):
            raise exceeded("source")
        try:
            with warnings.catch_warnings(action="ignore"):
                # For a syntax error Python opens the file that it is told of, and none is "".
                tree = ast.parse(text, "")
                if "finally" in text and _copies(tree) > limit("source"):
                    raise exceeded("source")
                # Some mistakes, such as `break` outside a loop, only the compiler finds.
                compile(tree, "", "exec", dont_inherit=True)
        except SyntaxError as error:
            line = min(max(error.lineno or 1, 1), len(self._starts))
            at = min(self._starts[line - 1] + max((error.offset or 1) - 1, 0), len(text))
            raise Error(f"syntax error: {error.msg}", Span(self.source, at, at + 1)) from None
        except (RecursionError, MemoryError):
            raise Error(f"{self.source.name} is nested too deeply for Python to parse") from None
        except ValueError as error:
            raise Error(f"{self.source.name} is not Python: {error}") from None
        return tree

    def span(self, node: ast.AST) -> Span | None:
        if not isinstance(node, ast.expr | ast.stmt | ast.arg | ast.excepthandler | ast.alias):
            return None
        if (last := getattr(node, "end_lineno", None)) is None:
            return None
        start = self._offset(node.lineno, node.col_offset)
        return Span(self.source, start, max(start, self._offset(last, node.end_col_offset or 0)))

    def _offset(self, line: int, column: int) -> int:
        """`ast` counts columns in bytes."""
        text = self.source.text
        start = self._starts[min(line, len(self._starts)) - 1]
        if not self._is_ascii:
            head = text[start : start + column].encode("utf-8", "replace")[:column]
            column = len(head.decode("utf-8", "ignore"))
        return min(start + max(column, 0), len(text))


def _copies(tree: ast.Module) -> int:
    """At most how many nodes Python's compiler makes, as it copies `finally` for each way out."""
    count = 0
    waiting: list[tuple[ast.AST, int]] = [(tree, 1)]
    while waiting:
        node, times = waiting.pop()
        count += times
        last = getattr(node, "finalbody", [])
        others = [part for part in ast.iter_child_nodes(node) if not (last and part in last)]
        waiting += [(part, times) for part in others]
        if last:
            inside = [each for part in others for each in ast.walk(part)]
            ways = 2 + sum([type(n) in (ast.Return, ast.Break, ast.Continue) for n in inside])
            waiting += [(part, times * ways) for part in last]
    return count


def is_literal(node: ast.expr) -> bool:
    """Whether it is data written out: constants, and displays of them."""
    match node:
        case ast.Constant(value):
            return value is None or type(value) in (bool, int, float, str)
        case ast.UnaryOp(ast.USub() | ast.UAdd(), ast.Constant(value)):
            return type(value) in (int, float)
        case ast.List(items) | ast.Tuple(items):
            return all([is_literal(item) for item in items])  # noqa: C419
        case ast.Set(items):
            return all([is_constant(item) for item in items])  # noqa: C419
        case ast.Dict(keys, values):
            has_keys = all([key is not None and is_constant(key) for key in keys])  # noqa: C419
            return has_keys and all([is_literal(value) for value in values])  # noqa: C419
    return False


def is_constant(node: ast.expr) -> bool:
    """Whether it is a literal that nothing can change."""
    if isinstance(node, ast.Tuple):
        return all([is_constant(item) for item in node.elts])  # noqa: C419
    return isinstance(node, ast.Constant | ast.UnaryOp) and is_literal(node)


def text_of(node: ast.AST | None) -> str | None:
    """The text of a string constant."""
    return node.value if isinstance(node, ast.Constant) and type(node.value) is str else None
