"""Finds the text of a function, and makes it a `def` that stands by itself."""

from __future__ import annotations
import __future__

import ast
import copy
import linecache
import re
import sys
import warnings
from collections.abc import Iterator
from types import CodeType, FunctionType
from typing import NamedTuple

from tml.errors import Error, Source, Written

Node = ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda
_MARK = "\0another body"


class Line(NamedTuple):
    text: str
    written: Written


class Found(NamedTuple):
    lines: list[Line]
    owner: str | None  # the class that it was written in, whose name its private names take


def source_of(lines: list[Line], name: str = "") -> Source:
    text = "".join([f"{line.text}\n" for line in lines])
    return Source(name or lines[0].written.file, text, written=[line.written for line in lines])


def lines_meaning(node: ast.stmt, lines: list[Line]) -> list[Line]:
    """`lines` if they spell `node`. If cutting and pasting went wrong, `node` is printed afresh."""
    tree = _parsed(source_of(lines).text)
    if tree and [ast.dump(each) for each in tree.body] == [ast.dump(node)]:
        return lines
    return [Line(text, lines[0].written) for text in ast.unparse(node).split("\n")]


def lines_in_strings(node: ast.AST) -> set[int]:
    """The lines that may begin inside a string, so that their margin must stay as it is."""
    return {
        number
        for each in ast.walk(node)
        if isinstance(each, ast.Constant | ast.JoinedStr)
        for number in range(each.lineno + 1, (each.end_lineno or 0) + 1)
    }


class Sources:
    """Reads each file once."""

    def __init__(self) -> None:
        self._trees: dict[str, ast.Module | None] = {}
        self._compiled: dict[tuple[ast.AST, int], set[CodeType]] = {}

    def find(self, function: FunctionType) -> Found:
        code, name = function.__code__, function.__code__.co_qualname
        for _ in range(2):
            text = "".join(linecache.getlines(code.co_filename, function.__globals__))
            if text and (found := self._in_text(text, code)):
                return found
            linecache.checkcache(code.co_filename)  # it may hold the file from before a reload
        if not text:
            hint = (
                "Define it in a file or a notebook's cell: Python keeps no other function's text."
            )
            raise Error(f"the source of {name} cannot be found", hint=hint)
        raise Error(
            f"{name} is not what line {code.co_firstlineno} of {code.co_filename} now says",
            hint="If the file has changed since it was imported, reload it or start again. Code"
            " that is rewritten on import, as pytest does to assert, cannot be used.",
        )

    def _in_text(self, text: str, code: CodeType) -> Found | None:
        if text not in self._trees:
            self._trees[text] = _parsed(text)
        if (tree := self._trees[text]) is None:
            return None
        flags = code.co_flags & __future__.annotations.compiler_flag
        for statement in tree.body:
            if not _first_line(statement) <= code.co_firstlineno <= (statement.end_lineno or 0):
                continue
            # A notebook compiles each statement by itself, which can give other bytecode.
            for whole in (statement, tree):
                if (whole, flags) not in self._compiled:
                    self._compiled[whole, flags] = _codes(whole, flags)
                if code not in self._compiled[whole, flags]:
                    continue
                found = dict(_candidates(statement, code, None))
                for node in found:
                    if len(found) == 1 or _gives(node, code, whole, flags):
                        return Found(_standing_alone(node, text, _file_name(code)), found[node])
        return None


def _parsed(text: str) -> ast.Module | None:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(text)
    except (SyntaxError, ValueError):
        return None


def _codes(whole: ast.AST, flags: int) -> set[CodeType]:
    """All the code objects in it. Compiling runs nothing."""
    tree = whole if isinstance(whole, ast.Module) else ast.Module([whole], [])  # type: ignore[list-item]
    flags |= ast.PyCF_ALLOW_TOP_LEVEL_AWAIT
    try:
        with warnings.catch_warnings(action="ignore"):
            found = [compile(tree, "function", "exec", flags, dont_inherit=True)]
    except SyntaxError:
        return set()
    for code in found:
        found += [each for each in code.co_consts if isinstance(each, CodeType)]
    return set(found)


def _gives(node: Node, code: CodeType, whole: ast.AST, flags: int) -> bool:
    """Tells the lambdas on one line apart: with another body, this one would not give `code`."""
    if not isinstance(node, ast.Lambda):
        return False
    body, node.body = node.body, ast.copy_location(ast.Constant(_MARK), node.body)
    codes, node.body = _codes(whole, flags), body
    # The lambdas around it and inside it change too, but their qualified names differ.
    marked = [each for each in codes if any(part == _MARK for part in each.co_consts)]
    return code not in codes and [each.co_qualname for each in marked] == [code.co_qualname]


def _first_line(node: ast.stmt | ast.expr) -> int:
    return min([each.lineno for each in [node, *getattr(node, "decorator_list", ())]])


def _candidates(
    node: ast.AST, code: CodeType, owner: str | None
) -> Iterator[tuple[Node, str | None]]:
    if isinstance(node, Node):
        name = getattr(node, "name", "<lambda>")
        if (name, _first_line(node)) == (code.co_name, code.co_firstlineno):
            yield node, owner
    for part in ast.iter_child_nodes(node):
        is_member = isinstance(node, ast.ClassDef) and isinstance(part, ast.stmt)
        yield from _candidates(part, code, node.name if is_member else owner)  # type: ignore[attr-defined]


def _file_name(code: CodeType) -> str:
    """A notebook's cell is called what its tracebacks call it."""
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    name_of = getattr(getattr(shell, "compile", None), "format_code_name", None)
    named = name_of and name_of(code.co_filename)
    return str(named[1]) if named else code.co_filename


def _standing_alone(node: Node, text: str, file: str) -> list[Line]:
    """At the margin, and without decorators: the function in hand is what they were given."""
    every = re.split("\r\n?|\n", text)
    if isinstance(node, ast.Lambda):
        return _as_def(node, every, file)
    bare = copy.copy(node)
    bare.decorator_list = []
    in_strings = lines_in_strings(node)
    lines = []
    for number in range(node.lineno, (node.end_lineno or 0) + 1):
        line = every[number - 1]
        margin = 0 if number in in_strings else len(line) - len(line.lstrip())
        cut = min(margin, node.col_offset)
        lines.append(Line(line[cut:], Written(file, number, cut)))
    return lines_meaning(bare, lines)


def _as_def(node: ast.Lambda, every: list[str], file: str) -> list[Line]:
    body, header = node.body, f"def function({ast.unparse(node.args)}):"
    texts = every[body.lineno - 1 : body.end_lineno]
    before = texts[0].encode()[: body.col_offset].decode()
    texts[-1] = texts[-1].encode()[: body.end_col_offset].decode() + ")" * (len(texts) > 1)
    start = "    return " + "(" * (len(texts) > 1)
    texts[0] = start + texts[0][len(before) :]
    lines = [Line(header, Written(file, node.lineno, node.col_offset))]
    for number, line in enumerate(texts, body.lineno):
        shift = len(before) - len(start) if number == body.lineno else 0
        lines.append(Line(line, Written(file, number, shift)))
    [made] = ast.parse(f"{header} pass").body
    assert isinstance(made, ast.FunctionDef)
    made.body = [ast.Return(body)]
    return lines_meaning(made, lines)
