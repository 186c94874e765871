"""Expressions as a slice spells them: alike on every Python, and part of the file format.

`ast.unparse` will not do, as its brackets and quotes change from one version to the next.
"""

from __future__ import annotations

import ast
import re
from collections.abc import Iterable, Sequence
from typing import Any
from unicodedata import ucd_3_2_0

from tml.errors import Error
from tml.text import visible

# Marks in the text, which no string has unescaped: a space that may become a line break, and the
# start and end of a stretch inside brackets.
SPACE, OPEN, CLOSE = "\0", "\1", "\2"
_COMMA = "," + SPACE
_UNMARKED = {0: " ", 1: None, 2: None}

# How tightly each kind of expression binds.
TUPLE, ANY, _OR, _AND, _NOT, _COMPARE, BITS = range(7)
_SIGN, _POWER, _ATOM = 12, 13, 14
BINARY: dict[type, tuple[str, int]] = {
    ast.BitOr: ("|", 6), ast.BitXor: ("^", 7), ast.BitAnd: ("&", 8),
    ast.LShift: ("<<", 9), ast.RShift: (">>", 9), ast.Add: ("+", 10), ast.Sub: ("-", 10),
    ast.Mult: ("*", 11), ast.MatMult: ("@", 11), ast.Div: ("/", 11), ast.FloorDiv: ("//", 11),
    ast.Mod: ("%", 11), ast.Pow: ("**", _POWER),
}  # fmt: skip
_COMPARISONS = {
    ast.Eq: "==", ast.NotEq: "!=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=",
    ast.Is: "is", ast.IsNot: "is not", ast.In: "in", ast.NotIn: "not in",
}  # fmt: skip
_SIGNS = {ast.USub: "-", ast.UAdd: "+", ast.Invert: "~"}
_ESCAPES = {"\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t"}
_LONGEST_DECIMAL = 2000  # bits: any Python parses an integer of that size in decimal


def name_text(name: str) -> str:
    """Python's versions know different letters, but all know those of Unicode 3.2."""
    if not name.isascii():
        is_new = any(ucd_3_2_0.category(each) == "Cn" for each in name)
        if is_new or visible(name) != name or "\u30fb" in name:
            message = f"the name {ascii(name)} has a character that is invisible or very rare"
            raise Error(f"{message}, so a slice cannot hold it")
    return name


def unprintable(node: ast.AST) -> Error:
    kind, line = type(node).__name__, getattr(node, "lineno", 1)
    hint = "tml does not support it, and a slice would hold it though it never runs. Remove it."
    return Error(f"a slice cannot hold the {kind} on line {line}", hint=hint)


def bracketed(opening: str, items: Iterable[str], closing: str) -> str:
    return f"{opening}{OPEN}{_COMMA.join(items)}{CLOSE}{closing}"


def _escaped(text: str, quote: str) -> str:
    def escape(found: re.Match[str]) -> str:
        one = found[0]
        return _ESCAPES.get(one) or (f"\\{one}" if one == quote else f"\\x{ord(one):02x}")

    return visible(re.sub(f"[\0-\x1f\x7f\\\\{quote}]", escape, text))


def _doubled(text: str) -> str:
    return text.replace("{", "{{").replace("}", "}}")


class Expressions:
    """`quote` is the one for strings, which is another inside an f-string's braces."""

    def __init__(self, quote: str = '"') -> None:
        self.quote = quote

    def text(self, node: ast.expr, least: int = ANY) -> str:
        """In brackets, if it binds less tightly than `least`."""
        text, binding = self._bare(node)
        return text if binding >= least else bracketed("(", [text], ")")

    def each(self, nodes: Sequence[ast.expr], least: int = ANY) -> list[str]:
        return [self.text(node, least) for node in nodes]

    def _bare(self, node: ast.expr) -> tuple[str, int]:
        text = self.text
        match node:
            case ast.Tuple([_, _, *_] as items) if not any(type(i) is ast.Starred for i in items):
                return _COMMA.join(self.each(items)), TUPLE
            case ast.Starred(value):
                return "*" + text(value, BITS), ANY
            case ast.Slice(lower, upper, step):
                parts = [lower, upper, step] if step else [lower, upper]
                return ":".join([text(part, _OR) if part else "" for part in parts]), ANY
            case ast.Lambda(arguments, body):
                listed = _COMMA.join(self.parameters(arguments))
                return f"lambda{' ' * bool(listed)}{listed}:{SPACE}{text(body)}", ANY
            case ast.IfExp(test, then, otherwise):
                first = f"{text(then, _OR)}{SPACE}if {text(test, _OR)}"
                return f"{first}{SPACE}else {text(otherwise)}", ANY
            case ast.BoolOp(operator, values):
                word, binding = ("or", _OR) if type(operator) is ast.Or else ("and", _AND)
                return f"{SPACE}{word} ".join(self.each(values, binding + 1)), binding
            case ast.UnaryOp(ast.Not(), operand):
                return f"not{SPACE}{text(operand, _NOT)}", _NOT
            case ast.UnaryOp(operator, operand):
                return _SIGNS[type(operator)] + text(operand, _SIGN), _SIGN
            case ast.Compare(left, operators, rights):
                pairs = zip(operators, self.each(rights, BITS), strict=True)
                rest = [f"{_COMPARISONS[type(each)]} {right}" for each, right in pairs]
                return SPACE.join([text(left, BITS), *rest]), _COMPARE
            case ast.BinOp(left, operator, right):
                sign, binding = BINARY[type(operator)]
                one, other = (_ATOM, _SIGN) if binding == _POWER else (binding, binding + 1)
                return f"{text(left, one)}{SPACE}{sign} {text(right, other)}", binding
        return self._atom(node), _ATOM

    def _atom(self, node: ast.expr) -> str:
        text = self.text
        match node:
            case ast.Name(name):
                return name_text(name)
            case ast.Constant(value):
                return self.constant(value)
            case ast.JoinedStr():
                return self._f_string(node) or self._format_call(node)
            case ast.Attribute(ast.Constant(int() | float() | complex()) as number, name):
                return f"({text(number)}).{name_text(name)}"
            case ast.Attribute(holder, name):
                return f"{text(holder, _ATOM)}.{name_text(name)}"
            case ast.Subscript(holder, ast.Tuple([_, *_] as items)):
                closing = ",]" if len(items) == 1 else "]"
                return text(holder, _ATOM) + bracketed("[", self.each(items), closing)
            case ast.Subscript(holder, index):
                return text(holder, _ATOM) + bracketed("[", [text(index)], "]")
            case ast.Call(callee, [ast.GeneratorExp() as items], []):
                return text(callee, _ATOM) + text(items)
            case ast.Call(callee, given, named):
                return text(callee, _ATOM) + self.arguments(given, named)
            case ast.Tuple(items):
                return bracketed("(", self.each(items), ",)" if len(items) == 1 else ")")
            case ast.List(items):
                return bracketed("[", self.each(items), "]")
            case ast.Set(items):
                return bracketed("{", self.each(items), "}")
            case ast.Dict(keys, values):
                entries = [
                    f"{text(key, _OR)}: {text(value)}" if key else "**" + text(value, BITS)
                    for key, value in zip(keys, values, strict=True)
                ]
                return bracketed("{", entries, "}")
            case ast.ListComp(item, loops):
                return bracketed("[", [text(item) + self._loops(loops)], "]")
            case ast.SetComp(item, loops):
                return bracketed("{", [text(item) + self._loops(loops)], "}")
            case ast.GeneratorExp(item, loops):
                return bracketed("(", [text(item) + self._loops(loops)], ")")
            case ast.DictComp(key, value, loops):
                return bracketed("{", [f"{text(key, _OR)}: {text(value)}{self._loops(loops)}"], "}")
            case ast.NamedExpr(target, value):
                return bracketed("(", [f"{text(target)} :={SPACE}{text(value)}"], ")")
            case ast.Yield() | ast.YieldFrom():
                return bracketed("(", [self.yielding(node)], ")")
        raise unprintable(node)

    def yielding(self, node: ast.Yield | ast.YieldFrom) -> str:
        word = "yield" if type(node) is ast.Yield else "yield from"
        return f"{word} {self.text(node.value)}" if node.value else word

    def _loops(self, loops: list[ast.comprehension]) -> str:
        parts = [""]
        for loop in loops:
            if loop.is_async:
                raise unprintable(ast.copy_location(ast.Await(loop.iter), loop.iter))
            parts.append(f"for {self.text(loop.target, TUPLE)} in {self.text(loop.iter, _OR)}")
            parts += [f"if {test}" for test in self.each(loop.ifs, _OR)]
        return SPACE.join(parts)

    def arguments(self, given: list[ast.expr], named: list[ast.keyword]) -> str:
        keywords = [
            (f"{name_text(each.arg)}=" if each.arg else "**") + self.text(each.value)
            for each in named
        ]
        return bracketed("(", [*self.each(given), *keywords], ")")

    def parameters(self, arguments: ast.arguments) -> list[str]:
        """Without their annotations."""

        def one(parameter: ast.arg, default: ast.expr | None) -> str:
            return name_text(parameter.arg) + (f"={self.text(default)}" if default else "")

        ordered = [*arguments.posonlyargs, *arguments.args]
        defaults = [*[None] * (len(ordered) - len(arguments.defaults)), *arguments.defaults]
        texts = [one(each, default) for each, default in zip(ordered, defaults, strict=True)]
        if arguments.posonlyargs:
            texts.insert(len(arguments.posonlyargs), "/")
        if arguments.vararg or arguments.kwonlyargs:
            texts.append("*" + (one(arguments.vararg, None) if arguments.vararg else ""))
        keyword_only = zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True)
        texts += [one(each, default) for each, default in keyword_only]
        return texts + (["**" + one(arguments.kwarg, None)] if arguments.kwarg else [])

    def constant(self, value: Any) -> str:
        if type(value) is str:
            return self.quote + _escaped(value, self.quote) + self.quote
        if type(value) is bytes:
            return "b" + self.quote + "".join([f"\\x{each:02x}" for each in value]) + self.quote
        if type(value) is int and value.bit_length() > _LONGEST_DECIMAL:
            return hex(value)
        if type(value) is complex:
            return self.constant(value.imag) + "j"
        return "..." if value is Ellipsis else repr(value).replace("inf", "1e999")

    def _f_string(self, node: ast.JoinedStr) -> str | None:
        """None if Python 3.11 could not parse it."""
        body = self._fields(node, 0) if self.quote == '"' else None
        return None if body is None else f'f"{body}"'

    def _fields(self, node: ast.JoinedStr, depth: int) -> str | None:
        """`depth` counts the format specifications that it is inside."""
        parts = []
        for part in node.values:
            if isinstance(part, ast.FormattedValue):
                inner = Expressions("'").text(part.value, _OR).translate(_UNMARKED)
                spec = self._fields(spec, depth + 1) if (spec := _spec_of(part)) else ""
                if spec is None or depth > 1 or '"' in inner or "\\" in inner:
                    return None
                parts.append(_field(f"({inner})" if inner[0] == "{" else inner, part, spec))
            else:
                text = _literal(part)
                parts.append(_doubled(_escaped(text, '"')))
                if depth and parts[-1] != text:
                    return None
        return "".join(parts)

    def _format_call(self, node: ast.JoinedStr) -> str:
        """The same text, made by `str.format`."""
        template: list[str] = []
        given: list[ast.expr] = []
        for part in node.values:
            if not isinstance(part, ast.FormattedValue):
                template.append(_doubled(_literal(part)))
                continue
            given.append(part.value)
            spec = _spec_of(part)
            if spec and any(type(each) is ast.FormattedValue for each in spec.values):
                given.append(spec)
                template.append(_field("", part, "{}"))
            elif (
                "{" in (text := "".join(map(_literal, spec.values if spec else []))) or "}" in text
            ):
                given.append(ast.Constant(text))
                template.append(_field("", part, "{}"))
            else:
                template.append(_field("", part, text))
        return f"{self.constant(''.join(template))}.format{self.arguments(given, [])}"


def _literal(part: ast.expr) -> str:
    assert isinstance(part, ast.Constant)
    return str(part.value)


def _spec_of(field: ast.FormattedValue) -> ast.JoinedStr | None:
    spec = field.format_spec
    return spec if spec is None or isinstance(spec, ast.JoinedStr) else ast.JoinedStr([spec])


def _field(inner: str, field: ast.FormattedValue, spec: str) -> str:
    conversion = f"!{chr(field.conversion)}" if field.conversion > 0 else ""
    return f"{{{inner}{conversion}{':' * bool(spec)}{spec}}}"
