"""A function's text, in which the names of outside things can be replaced."""

from __future__ import annotations

import ast
from collections.abc import Iterator

from tml.errors import Span
from tml.languages.python.functions.items import Item
from tml.languages.python.functions.sources import Found, Line, lines_meaning, source_of
from tml.languages.python.scopes import Module


class Definition:
    def __init__(self, found: Found) -> None:
        self._found = found
        self.module = Module("__main__", source_of(found.lines))
        [node] = self.module.parsed.tree.body
        assert isinstance(node, ast.FunctionDef)
        self.node = node
        scopes = set(self.module.scope_of.values()) - {self.module.scope}
        self.variables = {name for scope in scopes for name in scope.sites}
        self.replaced: dict[ast.AST, Item] = {}
        self.has_defaults = True

    def span(self, node: ast.AST) -> Span:
        span = self.module.parsed.span(node)
        assert span is not None
        return span

    def defaults(self) -> dict[ast.arg, ast.expr]:
        arguments = self.node.args
        ordered = [*arguments.posonlyargs, *arguments.args]
        pairs = [
            *zip(
                ordered[len(ordered) - len(arguments.defaults) :], arguments.defaults, strict=True
            ),
            *zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True),
        ]
        return {parameter: default for parameter, default in pairs if default}

    def outside_names(self) -> Iterator[ast.Name]:
        """Those in its body that are not its own variables."""
        module = self.module
        in_defaults = {part for each in self.defaults().values() for part in ast.walk(each)}
        for node, scope in module.scope_of.items():
            is_used = isinstance(node, ast.Name) and node not in in_defaults
            if is_used and scope.holder(node.id) in (None, module.scope):  # type: ignore[attr-defined]
                yield node  # type: ignore[misc]

    def mangled(self, name: str) -> str:
        """Within a class, Python spells `__name` as `_Class__name`."""
        owner = (self._found.owner or "").lstrip("_")
        is_private = name.startswith("__") and not name.endswith("__")
        return f"_{owner}{name}" if owner and is_private else name

    def lines(self, name: str) -> list[Line]:
        """Its text as the function `name`. Call it just once."""
        node, text = self.node, self.module.parsed.source.text
        at = text.index(node.name, len("def "))
        edits = [(at, at + len(node.name), name)]
        node.name = name
        for each in self.module.parents:
            if isinstance(each, ast.Attribute) and self.mangled(each.attr) != each.attr:
                end = self.span(each).end
                edits.append((end - len(each.attr), end, self.mangled(each.attr)))
                each.attr = self.mangled(each.attr)
        edits += [(*self.span(old)[1:], new.name) for old, new in self.replaced.items()]
        dropped = {} if self.has_defaults else self.defaults()
        edits += [(self.span(p).end, self.span(d).end, "") for p, d in dropped.items()]
        arguments, gone = node.args, dropped.values()
        arguments.defaults = [each for each in arguments.defaults if each not in gone]
        arguments.kw_defaults = [None if each in gone else each for each in arguments.kw_defaults]
        for start, end, new in sorted(edits, reverse=True):
            text = text[:start] + new + "\n" * text.count("\n", start, end) + text[end:]
        pairs = zip(text.split("\n"), self._found.lines, strict=False)
        lines = [Line(new, old.written) for new, old in pairs]
        _Replacing(self.replaced).visit(node)
        return lines_meaning(node, lines)


class _Replacing(ast.NodeTransformer):
    def __init__(self, replaced: dict[ast.AST, Item]) -> None:
        self._replaced = replaced

    def visit(self, node: ast.AST) -> ast.AST:
        if node in self._replaced:
            return ast.Name(self._replaced[node].name, ast.Load())
        return self.generic_visit(node)
