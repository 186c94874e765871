"""A script as a slice spells it. The layout is part of the file format, like the tokens.

It leaves out what cannot matter to a run: comments, docstrings and the annotations of functions.
"""

from __future__ import annotations

import ast

from tml.languages.python.slicing.expression_text import (
    BINARY,
    CLOSE,
    OPEN,
    SPACE,
    TUPLE,
    Expressions,
    bracketed,
    name_text,
    unprintable,
)

_WIDTH = 100
_INDENT = "    "
_WORDS = {ast.Break: "break", ast.Continue: "continue"}
_EXPRESSIONS = Expressions()
_text = _EXPRESSIONS.text


def script_text(body: list[ast.stmt]) -> str:
    """Call it inside `deep_recursion`."""
    printer = _Printer()
    printer.block(body, "")
    return "".join([line + "\n" for line in printer.lines])


def _wrapped(text: str, margin: str) -> list[str]:
    """Breaks a long line, so that no code is far out to the right."""
    lines, depth = [], 0
    line = margin
    for position, word in enumerate(text.split(SPACE)):
        plain = word.replace(OPEN, "").replace(CLOSE, "")
        if position and len(line) + len(plain) + 3 > _WIDTH:
            lines.append(line if depth else line + " \\")
            line = margin + 2 * _INDENT + plain
        else:
            line += " " * bool(position) + plain
        depth += word.count(OPEN) - word.count(CLOSE)
    return [*lines, line]


def _is_idle(node: ast.stmt) -> bool:
    return type(node) is ast.Pass or (type(node) is ast.Expr and type(node.value) is ast.Constant)


def _listed(texts: list[str]) -> str:
    return f",{SPACE}".join(texts)


def _aliases(names: list[ast.alias]) -> str:
    return _listed([name_text(a.name + (f" as {a.asname}" if a.asname else "")) for a in names])


def _annotation(node: ast.expr) -> str:
    """Just the names of types: a string or a call in an annotation could hold anything."""
    plain = ast.Name | ast.Attribute | ast.Subscript | ast.Tuple | ast.List | ast.BinOp
    if all(
        isinstance(part, plain | ast.BitOr | ast.Load)
        or (isinstance(part, ast.Constant) and (part.value is None or part.value is Ellipsis))
        for part in ast.walk(node)
    ):
        return _text(node)
    return "ClassVar" if "ClassVar" in ast.dump(node) else "object"


def _pattern(node: ast.pattern) -> str:
    match node:
        case ast.MatchValue(value):
            return _text(value)
        case ast.MatchSingleton(value):
            return repr(value)
        case ast.MatchAs(None, name):
            return name_text(name or "_")
        case ast.MatchOr(patterns):
            return f"{SPACE}| ".join([_pattern(each) for each in patterns])
    raise unprintable(node)


def _simple(node: ast.stmt) -> str:
    match node:
        case ast.Expr(ast.Yield() | ast.YieldFrom() as value):
            return _EXPRESSIONS.yielding(value)
        case ast.Expr(value):
            return _text(value)
        case ast.Assign(targets, value):
            return f" ={SPACE}".join(_EXPRESSIONS.each([*targets, value], TUPLE))
        case ast.AnnAssign(target, annotation, value):
            given = f" ={SPACE}{_text(value)}" if value else ""
            return f"{_text(target)}: {_annotation(annotation)}{given}"
        case ast.AugAssign(target, operator, value):
            return f"{_text(target)} {BINARY[type(operator)][0]}={SPACE}{_text(value)}"
        case ast.Return(value):
            return f"return {_text(value, TUPLE)}" if value else "return"
        case ast.Raise(exception, cause):
            rest = f"{SPACE}from {_text(cause)}" if cause else ""
            return f"raise {_text(exception)}{rest}" if exception else "raise"
        case ast.Assert(test, message):
            return "assert " + _listed(_EXPRESSIONS.each([test, message] if message else [test]))
        case ast.Delete(targets):
            return "del " + _listed(_EXPRESSIONS.each(targets))
        case ast.Import(names):
            return f"import {_aliases(names)}"
        case ast.ImportFrom(module, names, level):
            return f"from {'.' * level}{name_text(module or '')} import {_aliases(names)}"
        case ast.Global(names) | ast.Nonlocal(names):
            return f"{type(node).__name__.lower()} {_listed([name_text(n) for n in names])}"
    if type(node) not in _WORDS:
        raise unprintable(node)
    return _WORDS[type(node)]


class _Printer:
    def __init__(self) -> None:
        self.lines: list[str] = []

    def block(self, body: list[ast.stmt], margin: str) -> None:
        kept = [node for node in body if not _is_idle(node)]
        for node in kept:
            self.statement(node, margin)
        if not kept:
            self.lines.append(margin + "pass")

    def clause(self, head: str, body: list[ast.stmt], margin: str) -> None:
        self.lines += _wrapped(head + ":", margin)
        self.block(body, margin + _INDENT)

    def last_clause(self, head: str, body: list[ast.stmt], margin: str) -> None:
        if body:
            self.clause(head, body, margin)

    def statement(self, node: ast.stmt, margin: str) -> None:
        for decorator in getattr(node, "decorator_list", ()):
            self.lines += _wrapped("@" + _text(decorator), margin)
        match node:
            case ast.If():
                self.conditional("if", node, margin)
            case ast.For(target, source, body, otherwise):
                self.clause(f"for {_text(target, TUPLE)} in {_text(source)}", body, margin)
                self.last_clause("else", otherwise, margin)
            case ast.While(test, body, otherwise):
                self.clause(f"while {_text(test)}", body, margin)
                self.last_clause("else", otherwise, margin)
            case ast.With(items, body):
                self.clause("with " + _listed([_with_item(each) for each in items]), body, margin)
            case ast.Try(body, handlers, otherwise, last):
                self.clause("try", body, margin)
                for each in handlers:
                    name = f" as {name_text(each.name)}" if each.name else ""
                    head = f"except {_text(each.type)}{name}" if each.type else "except"
                    self.clause(head, each.body, margin)
                self.last_clause("else", otherwise, margin)
                self.last_clause("finally", last, margin)
            case ast.Match(subject, cases):
                self.lines += _wrapped(f"match {_text(subject)}:", margin)
                for case in cases:
                    guard = f"{SPACE}if {_text(case.guard)}" if case.guard else ""
                    self.clause(
                        f"case {_pattern(case.pattern)}{guard}", case.body, margin + _INDENT
                    )
            case ast.FunctionDef(name, arguments, body):
                listed = bracketed("(", _EXPRESSIONS.parameters(arguments), ")")
                self.clause(f"def {name_text(name)}{listed}", body, margin)
            case ast.ClassDef(name, bases, named, body):
                listed = _EXPRESSIONS.arguments(bases, named) if bases or named else ""
                self.clause(f"class {name_text(name)}{listed}", body, margin)
            case _:
                self.lines += _wrapped(_simple(node), margin)

    def conditional(self, word: str, node: ast.If, margin: str) -> None:
        self.clause(f"{word} {_text(node.test)}", node.body, margin)
        match [each for each in node.orelse if not _is_idle(each)]:
            case [ast.If() as following]:
                self.conditional("elif", following, margin)
            case rest:
                self.last_clause("else", rest, margin)


def _with_item(item: ast.withitem) -> str:
    target = f" as {_text(item.optional_vars)}" if item.optional_vars else ""
    return _text(item.context_expr) + target
