"""What a stretch of a script is to its author: a test, a loop, a lookup, a sort or a call."""

from __future__ import annotations

import ast
from functools import lru_cache

from tml.core.language import Construct, Layout
from tml.errors import Source, Span
from tml.languages.python.syntax import Parsed

_LOOKUPS = ("get", "setdefault")
_SORTS = ("sorted", "sort", "most_common", "nlargest", "nsmallest")
_LOOPS = (ast.For, ast.While, ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
_TESTS = (ast.If, ast.IfExp, ast.Assert, ast.Compare, ast.BoolOp, ast.Match)


def construct_at(span: Span) -> Construct:
    return _constructs(span.source).get((span.start, span.end), Construct("code"))


@lru_cache(8)
def _constructs(source: Source) -> dict[tuple[int, int], Construct]:
    parsed = Parsed(source)
    found = {}
    conditions: dict[ast.AST, str] = {}  # with the word before each
    for node in ast.walk(parsed.tree):  # an outer node comes first, so an inner one replaces it
        if isinstance(node, ast.If | ast.While | ast.IfExp | ast.Assert):
            conditions[node.test] = type(node).__name__.removesuffix("Exp").lower()
        elif isinstance(node, ast.comprehension):
            conditions |= dict.fromkeys(node.ifs, "if")
        if span := parsed.span(node):
            own = Construct("test", word=conditions[node]) if node in conditions else _of(node)
            found[span.start, span.end] = own
    return found


def _of(node: ast.AST) -> Construct:
    match node:
        case ast.Call(ast.Attribute(ast.Subscript(), "append" | "add" | "extend" | "update")):
            return Construct("lookup")  # to store what it has changed
        case ast.Call(ast.Name(name) | ast.Attribute(attr=name)):
            kind = "lookup" if name in _LOOKUPS else "sort" if name in _SORTS else "call"
            return Construct(kind, name)
        case ast.Subscript(slice=ast.Slice()):
            return Construct("code")
        case ast.Subscript() | ast.Assign([ast.Subscript()]) | ast.AugAssign(ast.Subscript()):
            return Construct("lookup")
        case ast.FunctionDef(name):
            return Construct("function", name)
        case ast.Lambda():
            return Construct("function")
    return Construct(
        "loop" if isinstance(node, _LOOPS) else "test" if isinstance(node, _TESTS) else "code"
    )


def layout_of(parsed: Parsed) -> Layout:
    """A statement counts as used if anything in it is. A jump goes with what is around it."""
    layout = Layout([], [], [])
    for node in ast.walk(parsed.tree):
        is_jump = isinstance(node, ast.Break | ast.Continue | ast.Pass | ast.Global | ast.Nonlocal)
        if isinstance(node, ast.stmt) and not is_jump and (span := parsed.span(node)):
            has_no_term = isinstance(node, ast.Import | ast.ImportFrom | ast.ClassDef) or (
                isinstance(node, ast.AnnAssign) and node.value is None
            )
            (layout.always if has_no_term else layout.frames).append(span)
        if isinstance(node, ast.ClassDef):
            for decorator in filter(None, map(parsed.span, node.decorator_list)):
                layout.always.append(decorator._replace(start=decorator.start - len("@")))
    return layout
