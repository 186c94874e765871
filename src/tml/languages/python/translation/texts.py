"""Formatting and printing.

Text is kept in pieces until it is printed, so that the line breaks that the script spells out are
found without inspecting any value. One line then needs nothing of the lines before it.
"""

from __future__ import annotations

import _string  # type: ignore[import-not-found]
import ast
import re
from collections.abc import Callable
from typing import NamedTuple

from tml.core.constructors import CONS
from tml.core.terms import Const
from tml.languages.python.syntax import text_of
from tml.languages.python.translation.builder import EMPTY, NOTHING, Value
from tml.languages.python.translation.calls import Arguments
from tml.languages.python.translation.operators import Operators

_PERCENT = re.compile(r"%(?:\((\w+)\))?([-+ #0]*+\d*+(?:\.\d++)?)([diouxXeEfFgGcrs%])")
_CONVERSIONS = {"s": "_str", "r": "_repr", "a": "_ascii"}


class Computed(NamedTuple):
    text: Value
    may_have_lines: bool


class Joined(NamedTuple):
    """The raw list of texts in `"\\n".join(...)`."""

    texts: Value
    may_have_lines: bool


class Logged(NamedTuple):
    """A text that is kept as a log: see `long_texts`."""

    log: Value


Piece = str | Computed | Joined | Logged
Sink = Callable[[Value, Value], object]  # takes a text, and the line ending after it or None


class Texts(Operators):
    def computed(self, text: Value, node: ast.expr) -> Computed:
        return Computed(text, self.program.guesses_in(self.module).may_have_lines(node))

    def as_text(self, value: Value) -> Value:
        if value.kind == "str":
            return value
        return self.primitive("str", value) if value.is_scalar else self.library("_str", value)

    def formatted(self, value: Value, conversion: str | None, spec: Value | None) -> Value:
        if conversion:
            value = self.library(_CONVERSIONS[conversion], value)
        if spec is None and (value.is_scalar or not self.is_defined("__format__")):
            return self.as_text(value)
        spec = spec or self.constant("")
        if value.is_scalar:
            return self.primitive("format", value, spec)
        return self.library("_format", value, spec)

    def joined(self, pieces: list[Piece]) -> Value:
        values, literal = [], ""
        for piece in [*pieces, None]:
            if isinstance(piece, str):
                literal += piece
                continue
            values += [self.constant(literal)] * bool(literal)
            literal = ""
            if isinstance(piece, Joined):
                values.append(self.primitive("join", self.constant("\n"), piece.texts))
            elif isinstance(piece, Logged):
                values.append(self.library("_logged_text", piece.log))
            elif piece is not None:
                values.append(piece.text)
        if len(values) > 1:
            return self.plain("concat", *values)
        return values[0] if values else self.constant("")

    def pieces(self, node: ast.expr) -> list[Piece] | None:
        """Evaluates an expression that plainly builds text. None, for any other, does nothing."""
        if node in self.program.long_texts.used:
            return [Logged(self.library("_as_log", self.unsplit(node)))]
        match node:
            case ast.Constant(str(text)):
                return [text]
            case ast.JoinedStr(parts):
                return [piece for part in parts for piece in self.pieces(part) or ()]
            case ast.FormattedValue(inner, code, spec):
                value = self.value(inner)
                conversion = chr(code) if code > 0 else None
                value = self.formatted(value, conversion, self.value(spec) if spec else None)
                return [self.computed(value, inner)]
            case ast.BinOp(left, ast.Add(), right) if self.is_sum_of_texts(node):
                return self.text_pieces(left) + self.text_pieces(right)
            case ast.BinOp(ast.Constant(str(template)), ast.Mod(), given):
                return self.percent_pieces(template, given)
            case ast.Call(ast.Attribute(ast.Constant(str(template)), "format")) if _is_valid(
                template
            ):
                return self.format_pieces(template, node, self.fields_of(self.arguments(node)))
            case ast.Call(ast.Attribute(ast.Constant("\n"), "join"), [given], []) if not isinstance(
                given, ast.Starred
            ):
                texts = self.library("_items", self.consumed(given))
                return [Joined(texts, self.computed(texts, given).may_have_lines)]
        return None

    def consumed(self, node: ast.expr) -> Value:
        raise NotImplementedError

    def unsplit(self, node: ast.expr) -> Value:
        """Its value, even if that is a log or is to become one."""
        raise NotImplementedError

    def log_of(self, node: ast.expr) -> Value:
        log = EMPTY

        def add(text: Value, ending: Value) -> None:
            nonlocal log
            log = self.built(CONS, log, self.library("_entry", text, ending))

        self.send(self.text_pieces(node), add)
        return log

    def is_sum_of_texts(self, node: ast.expr) -> bool:
        """Whether it adds to a text that has a line break."""
        if self.program.long_texts.holds(node):
            return True
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add):
            is_plain = not (self.is_defined("__add__") or self.is_defined("__radd__"))
            return is_plain and (
                self.is_sum_of_texts(node.left) or self.is_sum_of_texts(node.right)
            )
        parts = node.values if isinstance(node, ast.JoinedStr) else [node]
        return any("\n" in (text_of(part) or "") for part in parts)

    def text_pieces(self, node: ast.expr) -> list[Piece]:
        """Those of an expression that must give text."""
        if (pieces := self.pieces(node)) is not None:
            return pieces
        value = (self.unsplit if node in self.program.long_texts.made else self.value)(node)
        if value.kind != "str":
            value = self.primitive("+", self.constant(""), value)._replace(kind="str")
        return [self.computed(value, node)]

    def percent_pieces(self, template: str, given: ast.expr) -> list[Piece] | None:
        slots = [found for found in _PERCENT.finditer(template) if found[0] != "%%"]
        nodes = given.elts if isinstance(given, ast.Tuple) else [given]
        is_named = bool(slots) and all(found[1] for found in slots)
        is_counted = len(nodes) == len(slots) and not any(found[1] for found in slots)
        is_plain = not any(found[3] == "%" for found in slots) and "%" not in _PERCENT.sub(
            "", template
        )
        if not (is_plain and (is_named or is_counted)) or any(
            isinstance(n, ast.Starred) for n in nodes
        ):
            return None
        if is_named:
            holder = self.value(given)
            values = [self.library("_getitem", holder, self.constant(each[1])) for each in slots]
            nodes = [given] * len(slots)
        elif isinstance(given, ast.Tuple):
            values = self.operands(nodes)
        else:
            values = [self.library("_sole", self.value(given))]
        pieces: list[Piece] = []
        end = 0
        for found, value, node in zip(slots, values, nodes, strict=True):
            flags, letter = found[2], found[3]
            if letter in "rs":
                value, letter = self.formatted(value, letter, None), "s"
            if flags or letter != "s":
                value = self.primitive(
                    "percent", self.constant(f"%{flags}{letter}"), self.raw([value])
                )
            pieces += [template[end : found.start()].replace("%%", "%"), self.computed(value, node)]
            end = found.end()
        return [*pieces, template[end:].replace("%%", "%")]

    def fields_of(self, arguments: Arguments) -> Callable[[int | str], Value]:
        """Finds the argument for each field of a template, in turn."""
        count = -1

        def field(key: int | str) -> Value:
            nonlocal count
            if key == "":
                key = count = count + 1
            if arguments.spread:
                return self.library("_argument", *arguments.spread, Value(Const(key)))
            given = dict(enumerate(arguments.given))
            found = given.get(key) if isinstance(key, int) else arguments.named.get(key)
            if found is None:
                self.refuse(f"format was given nothing for the field {key}")
            return found or NOTHING

        return field

    def format_pieces(
        self, template: str, call: ast.Call, field: Callable[[int | str], Value]
    ) -> list[Piece]:
        guesses = self.program.guesses_in(self.module)
        may_have_lines = any(map(guesses.may_have_lines, [*call.args, *call.keywords]))
        pieces: list[Piece] = []
        for literal, name, spec, conversion in _string.formatter_parser(template):
            pieces.append(literal)
            if name is not None:
                first, rest = _string.formatter_field_name_split(name)
                value = field(first)
                for is_attribute, key in rest:
                    if is_attribute:
                        value = self.attribute(value, key)
                    else:
                        value = self.library("_getitem", value, self.constant(key))
                inner = self.joined(self.format_pieces(spec, call, field)) if spec else None
                pieces.append(Computed(self.formatted(value, conversion, inner), may_have_lines))
        return pieces

    # Output

    def send(self, pieces: list[Piece], sink: Sink) -> None:
        line: list[Piece] = []

        def flush(ending: str | None) -> None:
            if ending or any(line):
                sink(self.joined(line), Value(Const(ending)) if ending else NOTHING)
            line.clear()

        for piece in pieces:
            if isinstance(piece, str):
                *whole, rest = piece.split("\n")
                for each in whole:
                    line.append(each)
                    flush("\n")
                line.append(rest)
            elif isinstance(piece, Computed) and not piece.may_have_lines:
                line.append(piece)
            elif isinstance(piece, Logged):
                flush(None)
                sink(piece.log, EMPTY)
            else:
                flush(None)
                is_split = Value(Const(piece.may_have_lines))
                texts = piece.texts if isinstance(piece, Joined) else self.raw([piece.text])
                sink(self.library("_as_lines", texts, is_split), EMPTY)
        flush(None)

    def sink(self, file: ast.expr | None) -> Sink:
        name = "sys.stdout" if file is None else self.module.dotted(file)
        if file is None or name in ("sys.stdout", "sys.stderr"):
            function = "_print" if name == "sys.stdout" else "_warn"
            return lambda text, ending: self.library(function, text, ending)
        target = self.value(file)._replace(place=None)
        return lambda text, ending: self.library("_write", target, text, ending)

    def printed(self, call: ast.Call) -> Value | None:
        """None, having done nothing, if the library's `print` is needed."""
        named = {each.arg: each.value for each in call.keywords}
        sep = text_of(named["sep"]) if "sep" in named else " "
        end = text_of(named["end"]) if "end" in named else "\n"
        is_plain = set(named) <= {"sep", "end", "file", "flush"}
        if sep is None or end is None or not is_plain:
            return None
        if any(isinstance(each, ast.Starred) for each in call.args):
            return None
        evaluated = [self.pieces(node) or self.value(node) for node in call.args]
        sink = self.sink(named.get("file"))
        if "flush" in named:
            self.value(named["flush"])
        pieces: list[Piece] = []
        for node, each in zip(call.args, evaluated, strict=True):
            pieces += [sep] * bool(pieces)
            if isinstance(each, list):
                pieces += each
            else:
                piece = self.computed(self.as_text(self.fresh(each)), node)
                # With no ending, a line can end only inside the text.
                is_open = not end and each.kind not in ("int", "float", "number", "bool")
                pieces.append(piece._replace(may_have_lines=True) if is_open else piece)
        self.send([*pieces, end], sink)
        return NOTHING

    def written_out(self, sink: Sink, text: ast.expr) -> None:
        """`file.write(text)`, whose result is not used."""
        pieces = self.pieces(text)
        if pieces is None:
            pieces = [Computed(self.joined(self.text_pieces(text)), may_have_lines=True)]
        self.send(pieces, sink)


def _is_valid(template: str) -> bool:
    """Whether `str.format` could take it, with fields that are all numbered or all not."""
    try:
        fields = [each[1:] for each in _string.formatter_parser(template) if each[1] is not None]
        inner = [each[1:] for _, spec, _ in fields for each in _string.formatter_parser(spec)]
        fields += [each for each in inner if each[0] is not None]
        split = [_string.formatter_field_name_split(name) for name, _, _ in fields]
        keys = [key for _, rest in split for is_attribute, key in rest if is_attribute]
    except ValueError:
        return False
    is_mixed = any(first == "" for first, _ in split) and any(type(f) is int for f, _ in split)
    is_deep = any(spec and "{" in spec for _, spec, _ in inner)
    is_known = all(conversion in (None, *_CONVERSIONS) for _, _, conversion in fields)
    return is_known and not is_mixed and not is_deep and all(key.isidentifier() for key in keys)
