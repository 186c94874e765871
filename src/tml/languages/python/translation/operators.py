"""Operators. Where the operands may be objects, the library chooses; otherwise a primitive."""

from __future__ import annotations

import ast
from collections.abc import Callable

from tml.core.terms import Const, Var
from tml.languages.python import objects
from tml.languages.python.translation.builder import Value
from tml.languages.python.translation.calls import Arguments
from tml.languages.python.translation.members import Members

# Each operator's symbol, and the name of its special method.
BINARY: dict[type, tuple[str, str]] = {
    ast.Add: ("+", "add"),
    ast.Sub: ("-", "sub"),
    ast.Mult: ("*", "mul"),
    ast.Div: ("/", "truediv"),
    ast.FloorDiv: ("//", "floordiv"),
    ast.Mod: ("%", "mod"),
    ast.Pow: ("**", "pow"),
    ast.BitAnd: ("&", "and"),
    ast.BitOr: ("|", "or"),
    ast.BitXor: ("^", "xor"),
    ast.LShift: ("<<", "lshift"),
    ast.RShift: (">>", "rshift"),
}
_ORDERS: dict[type, tuple[str, str, str]] = {
    ast.Lt: ("<", "lt", "gt"),
    ast.LtE: ("<=", "le", "ge"),
    ast.Gt: (">", "gt", "lt"),
    ast.GtE: (">=", "ge", "le"),
}
_UNARY: dict[type, str] = {ast.USub: "neg", ast.UAdd: "pos", ast.Invert: "invert"}
_ON_CONTAINERS = {"add", "sub", "mul", "mod", "and", "or", "xor"}
_NUMBERS = {"bool", "int", "float", "number"}


class Operators(Members):
    def truth(self, value: Value) -> Value:
        if value.kind in ("bool", "test"):
            return value
        if value.is_scalar:
            return self.plain("bool", value)._replace(kind="test")
        return self.library("_truth", value)

    def negated(self, test: Value) -> Value:
        if type(test.term) is Const and test.term.span is None:
            return Value(Const(not test.term.value), "bool")
        return self.plain("not", test)

    def unary(self, operator: ast.unaryop, operand: Value) -> Value:
        name = _UNARY[type(operator)]
        if not operand.is_scalar and "Counter" in self.program.guesses_in(self.module).identifiers:
            arm = (
                objects.DICT,
                lambda *_: self.refuse("a Counter takes no sign; write Counter() + c"),
            )
            self.match(operand, [arm])
        result = self.special(operand, f"__{name}__", [], lambda: self.primitive(name, operand))
        return result._replace(kind=operand.kind) if operand.kind in ("int", "float") else result

    def special(
        self, subject: Value, name: str, given: list[Value], otherwise: Callable[[], Value]
    ) -> Value:
        """Calls the subject's special method if its class has one."""
        has = self.has(subject, name)
        if type(has.term) is Const:
            return otherwise()
        result, subject = self.name(), subject._replace(place=None)

        def own() -> None:
            self.set(result, self.method_call(subject, name, Arguments(given, {})).term)
            if (
                given
                and "NotImplemented" in self.program.guesses_in(self.program.script).identifiers
            ):
                self.branch(self.library("_declines", Value(Var(result))), built_in)

        def built_in() -> None:
            self.set(result, otherwise().term)

        self.branch(has, own, built_in)
        return Value(Var(result))

    def binary(self, operator: ast.operator, left: Value, right: Value) -> Value:
        if type(operator) not in BINARY:
            return self.unsupported(None, "the operator @ is not supported")
        symbol, name = BINARY[type(operator)]

        def built_in() -> Value:
            if name in _ON_CONTAINERS and not _is_plain(name, left, right):
                return self.library(f"_{name}", left, right)
            result = self.primitive(symbol, left, right)
            is_number = left.kind in _NUMBERS and right.kind in _NUMBERS and name != "pow"
            is_whole = left.kind == right.kind == "int" and name not in ("truediv", "pow")
            is_text = name == "add" and "str" in (left.kind, right.kind)
            kind = "int" if is_whole else "number" if is_number else "str" if is_text else "scalar"
            return result._replace(kind=kind)

        def reflected() -> Value:
            return self.special(right, f"__r{name}__", [left], built_in)

        return self.special(left, f"__{name}__", [right], reflected)

    def in_place(self, operator: ast.operator, left: Value, right: Value) -> Value:
        """Changes `left` itself if it is a container."""
        name = BINARY.get(type(operator), ("", ""))[1]

        def built_in() -> Value:
            is_number = right.kind in _NUMBERS and name != "mul"
            if name not in _ON_CONTAINERS - {"mod"} or left.is_scalar or is_number:
                return self.binary(operator, left, right)
            return self.library(f"_i{name}", left, right)

        return self.special(left, f"__i{name}__", [right], built_in)

    def comparison(self, operator: ast.cmpop, left: Value, right: Value) -> Value:
        either_is_scalar = left.is_scalar or right.is_scalar
        match operator:
            case ast.Is() | ast.IsNot():
                is_singleton = {left.kind, right.kind} & {"None", "bool"}
                same = (self.primitive if is_singleton else self.library)(
                    "is" if is_singleton else "_is", left, right
                )
                return same if isinstance(operator, ast.Is) else self.negated(same)
            case ast.In() | ast.NotIn():
                if right.kind == "str":
                    found = self.primitive("in", left, right)
                else:
                    found = self.library("_contains", right._replace(place=None), left)
                return found if isinstance(operator, ast.In) else self.negated(found)
            case ast.Eq() | ast.NotEq():
                is_equal = isinstance(operator, ast.Eq)
                if either_is_scalar and not self.is_compared_by_users("__eq__", "__ne__"):
                    return self.primitive("==" if is_equal else "!=", left, right)
                return self.library("_eq" if is_equal else "_ne", left, right)
        symbol, name, reflected = _ORDERS[type(operator)]
        if either_is_scalar and not self.is_compared_by_users(f"__{name}__", f"__{reflected}__"):
            return self.primitive(symbol, left, right)
        return self.library(f"_{name}", left, right)

    def is_compared_by_users(self, *names: str) -> bool:
        """The library's own classes never equal a scalar, nor are ordered with one."""
        members = [each for name in names for each in self.program.holders(self.function, name)]
        return any(getattr(each.meaning, "module", None) is self.program.script for each in members)


def _is_plain(name: str, left: Value, right: Value) -> bool:
    """Whether no container could give a result with these operands."""
    if name == "mul":
        kinds = {left.kind, right.kind}
        return (left.is_scalar and right.is_scalar) or bool(kinds & {"float", "str"})
    if name == "mod":
        return left.kind in _NUMBERS or right.kind in _NUMBERS
    return left.is_scalar or right.is_scalar
