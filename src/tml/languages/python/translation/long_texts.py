"""Finds the variables and functions that only build up text to be printed or written.

    def render(totals): ...; return "\\n".join(lines)
    print(render(totals))

Such text is kept as a log of pieces, so that each of its lines needs only its own figures.
"""

from __future__ import annotations

import ast

from tml.languages.python.scopes import Module
from tml.languages.python.syntax import text_of
from tml.languages.python.translation.guesses import Guesses


class LongTexts:
    """`made` are the expressions that give a log, and `used` those that read one."""

    def __init__(self, module: Module, guesses: Guesses, methods: frozenset[str]) -> None:
        self.module = module
        self.made: set[ast.AST] = set()
        self.used: set[ast.AST] = set()
        self._methods = methods
        self._made: dict[object, list[ast.expr]] = {}
        self._used: dict[object, list[ast.AST]] = {}
        self._holders: dict[ast.AST, object] = {}
        self._gather()
        self._kept = {
            holder for holder, made in self._made.items() if any(map(guesses.may_have_lines, made))
        }
        for _ in range(len(self._kept)):
            if not (others := {holder for holder in self._kept if not self._qualifies(holder)}):
                break
            self._kept -= others
        for holder in self._kept:
            self.made.update(self._made[holder])
            self.used.update(self._used.get(holder, ()))

    def _holder(self, node: ast.AST) -> object:
        """A variable's scope and name; or just the name, for a method."""
        name = getattr(node, "id", None) or getattr(node, "attr", None) or getattr(node, "name", "")
        scope = self.module.scope_of[node]
        is_method = isinstance(node, ast.FunctionDef) and isinstance(scope.node, ast.ClassDef)
        return name if is_method or isinstance(node, ast.Attribute) else (scope.holder(name), name)

    def _gather(self) -> None:
        module = self.module
        others: set[object] = {*self._methods, "write"}
        functions: set[object] = set()
        variables: set[object] = set()
        for node, scope in module.scope_of.items():
            parent = module.parents[node]
            match node, parent:
                case ast.Name(ctx=ast.Load()) | ast.Attribute(ctx=ast.Load()), _:
                    is_called = isinstance(parent, ast.Call) and parent.func is node
                    use = parent if is_called else node
                    self._holders[use] = self._holder(node)
                    self._used.setdefault(self._holders[use], []).append(use)
                    (functions if is_called else variables).add(self._holder(node))
                case ast.Name(), ast.Assign([_], value) | ast.AugAssign(_, ast.Add(), value) if (
                    not isinstance(scope.node, ast.ClassDef)
                ):
                    self._made.setdefault(self._holder(node), []).append(value)
                    variables.add(self._holder(node))
                case ast.Return(ast.expr() as value), _:
                    self._made.setdefault(self._holder(scope.node), []).append(value)
                case ast.Return(), _:
                    others.add(self._holder(scope.node))
                case ast.FunctionDef(body=[*_, ast.Return()], decorator_list=[]), _ if not (
                    module.inner(node).is_generator or node.name.startswith("__")
                ):
                    functions.add(self._holder(node))
                case ast.Name() | ast.Attribute() | ast.FunctionDef(), _:
                    others.add(self._holder(node))
        for holder in others | (functions & variables):
            self._made.pop(holder, None)
        for holder in list(self._made):
            sites = holder[0].sites[holder[1]] if isinstance(holder, tuple) and holder[0] else []
            # A text that is written just once may be an input, and is then no constant.
            is_data = len(sites) == 1 and isinstance(sites[0], ast.Name)
            is_data = is_data and text_of(self._made[holder][0]) is not None
            if is_data or not all(isinstance(site, ast.Name | ast.FunctionDef) for site in sites):
                del self._made[holder]

    def _qualifies(self, holder: object) -> bool:
        is_text = [self._is_text(node) for node in self._made[holder]]
        is_added = [isinstance(self.module.parents[n], ast.AugAssign) for n in self._made[holder]]
        uses = self._used.get(holder, [])
        return all(map(max, is_text, is_added)) and bool(uses) and all(map(self._is_output, uses))

    def _is_text(self, node: ast.expr) -> bool:
        match node:
            case ast.BinOp(left, ast.Add(), right):
                return self._is_text(left) or self._is_text(right)
            case ast.BinOp(left, ast.Mod() | ast.Mult()):
                return text_of(left) is not None
            case ast.Call(ast.Attribute(ast.Constant(str()), "join" | "format")) | ast.JoinedStr():
                return True
        return text_of(node) is not None or self._holders.get(node) in self._kept

    def _is_output(self, node: ast.AST) -> bool:
        module = self.module
        match parent := module.parents[node]:
            case ast.BinOp(_, ast.Add()):
                return self._is_output(parent)
            case ast.Call(callee, given, named) if module.dotted(callee) == "print":
                settings = [each for each in named if each.arg not in ("file", "flush")]
                is_plain = all(each.arg in ("sep", "end") for each in settings)
                is_plain &= all(text_of(each.value) is not None for each in settings)
                return is_plain and not any(isinstance(each, ast.Starred) for each in given)
            case ast.Call(ast.Attribute(_, "write"), [_], []):
                is_own = any(getattr(each, "name", "") == "write" for each in module.parents)
                return not is_own and isinstance(module.parents[parent], ast.Expr)
        return any(node in self._made[holder] for holder in self._kept)

    def holds(self, node: ast.AST) -> bool:
        """Whether it reads a log, or adds to one."""
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add):
            return self.holds(node.left) or self.holds(node.right)
        return node in self.used
