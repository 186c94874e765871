"""What a slice keeps of a script: no data, no names of files, and no unused definition."""

from __future__ import annotations

import ast
from collections import Counter
from collections.abc import Collection, Iterator
from copy import copy
from typing import Any

from tml.errors import Error
from tml.languages.python.options import FILE_NAME, HIDDEN
from tml.languages.python.scopes import Module
from tml.languages.python.script import Script
from tml.languages.python.slicing.file_names import Edits
from tml.languages.python.translation.names import is_main_test

Definition = ast.FunctionDef | ast.ClassDef | ast.Assign | ast.AnnAssign

# Given constants, these only make a value.
_MAKERS = {
    *["dict", "float", "frozenset", "int", "list", "range", "set", "sorted", "str", "tuple"],
    *["collections.Counter", "collections.OrderedDict", "collections.namedtuple", "re.compile"],
    *["datetime.date", "datetime.datetime", "datetime.timedelta", "decimal.Decimal"],
    *["os.getcwd", "os.path.abspath", "os.path.dirname", "os.path.join", "pathlib.Path"],
    *["pathlib.Path.cwd", "dataclasses.dataclass", "dataclasses.field"],
    *["classmethod", "property", "staticmethod", "__file__", FILE_NAME, HIDDEN],
}
_INERT = ast.Constant | ast.List | ast.Tuple | ast.Set | ast.Dict | ast.BinOp | ast.UnaryOp
_PATH_PARTS = ("parent", "parents", "resolve", "absolute", "with_name", "joinpath")


def top_level(body: list[ast.stmt]) -> Iterator[ast.stmt]:
    """With the statements under `if __name__ == "__main__":` in its place."""
    for statement in body:
        if isinstance(statement, ast.If) and is_main_test(statement):
            yield from statement.body
        else:
            yield statement


def defined_by(statement: ast.stmt) -> str | None:
    match statement:
        case ast.FunctionDef(name) | ast.ClassDef(name):
            return name
        case ast.Assign([ast.Name(name)]) | ast.AnnAssign(ast.Name(name), _, ast.expr()):
            return name
    return None


def definitions_in(module: Module) -> dict[str, Definition]:
    """The top-level statements that are all that binds their names."""
    return {
        name: statement
        for statement in top_level(module.parsed.tree.body)
        if (name := defined_by(statement)) and len(module.scope.sites[name]) == 1
        if isinstance(statement, Definition)
    }


def written_data(module: Module) -> list[str]:
    """The top-level definitions that look like data: made of constants, or holding a table."""
    found = []
    for statement in top_level(module.parsed.tree.body):
        value = getattr(statement, "value", None)
        if value and is_inert(module, value):
            is_data = any(map(_is_datum, ast.walk(value)))
        else:
            is_data = any(map(_is_table, ast.walk(statement)))
        if is_data and (name := defined_by(statement)):
            found.append(name)
    return found


def _is_datum(node: ast.AST) -> bool:
    """A zero is more likely the start of a total."""
    return isinstance(node, ast.Constant) and node.value is not Ellipsis and bool(node.value)


def _items(node: ast.AST) -> list[ast.expr]:
    if isinstance(node, ast.Call):
        return [*node.args, *[each.value for each in node.keywords]]
    return node.values if isinstance(node, ast.Dict) else getattr(node, "elts", [])


def _is_table(node: ast.AST) -> bool:
    """Whether it is a display of several rows of constants."""
    rows = [] if isinstance(node, ast.Call) else _items(node)
    return len(rows) > 1 and all(any(map(_is_datum, _items(row) or [row])) for row in rows)


def is_inert(module: Module, root: ast.AST) -> bool:
    """Whether running it only makes a new value, out of constants. A function's body is not run."""
    waiting = [root]
    while waiting:
        match node := waiting.pop():
            case ast.FunctionDef(args=arguments) | ast.Lambda(arguments):
                waiting += [*arguments.defaults, *filter(None, arguments.kw_defaults)]
                waiting += getattr(node, "decorator_list", ())
            case ast.ClassDef(body=body, decorator_list=decorators):
                waiting += body + decorators
            case ast.Assign(value=value) | ast.AnnAssign(value=value) | ast.Expr(value):
                waiting += [value] if value else []
            case ast.Call(callee, given, named):
                waiting += [callee, *given, *[each.value for each in named]]
            case ast.Attribute(holder, name) if name in _PATH_PARTS:
                waiting.append(holder)
            case ast.Name(name) if node not in module.scope_of:  # an edit
                pass
            case ast.Name() | ast.Attribute():
                if module.dotted(node) not in _MAKERS:
                    return False
            case _ if isinstance(node, _INERT | ast.Subscript | ast.Pass):
                waiting += [part for part in ast.iter_child_nodes(node) if part._fields]
            case _:
                return False
    return True


def excerpt(
    script: Script, edits: Edits, roots: Collection[str], hidden: Collection[str]
) -> list[ast.stmt]:
    """The statements to print. `roots` are used, though nothing mentions them."""
    module = script.module
    for name in () if script.options.is_slice else (FILE_NAME, HIDDEN):
        if name in script.compilation.guesses_in(module).identifiers:
            raise Error(f"a slice has its own use for the name {name}, so the script cannot")
    inputs = set(script.compilation.literals.values())
    replaced: dict[ast.AST, ast.AST] = dict(edits)
    for name, statement in definitions_in(module).items():
        if name in hidden or getattr(statement, "value", None) in inputs:
            value = ast.Name(HIDDEN, ast.Load()) if name in hidden else ast.Constant(...)
            replaced[statement] = ast.Assign([ast.Name(name, ast.Store())], value)
    body: list[ast.stmt] = edited(module.parsed.tree.body, replaced)
    # A function's data may be objects of classes that its code never mentions.
    unused = _unused(module, body, roots, keeps_classes=script.options.result is not None)
    for test in body:
        if isinstance(test, ast.If):
            test.body = [each for each in test.body if each not in unused]
    return [each for each in body if each not in unused]


def edited(part: Any, edits: dict[ast.AST, ast.AST]) -> Any:
    """A copy of a tree, in which the names are the same nodes, so that their scopes are known."""
    if isinstance(part, list):
        return [edited(each, edits) for each in part]
    if not isinstance(part, ast.AST):
        return part
    if part in edits:
        return edited(edits[part], edits)
    if isinstance(part, ast.Name | ast.Constant) or not part._fields:
        return part
    made = copy(part)
    for field, value in ast.iter_fields(part):
        is_dropped = field == "returns" or (field == "annotation" and type(part) is ast.arg)
        setattr(made, field, None if is_dropped else edited(value, edits))
    return made


def _unused(
    module: Module, body: list[ast.stmt], roots: Collection[str], keeps_classes: bool
) -> set[ast.stmt]:
    def mentions(statement: ast.stmt) -> Iterator[str]:
        for node in ast.walk(statement):
            if isinstance(node, ast.Name) and type(node.ctx) is ast.Load:
                scope = module.scope_of.get(node)  # which an annotation lacks
                if scope is None or scope.holder(node.id) is module.scope or _is_class(scope.node):
                    yield node.id

    statements = list(top_level(body))
    counts = Counter(filter(None, map(defined_by, statements)))
    optional: dict[str, list[ast.stmt]] = {}
    waiting = list(roots)
    for statement in statements:
        name = defined_by(statement)
        is_plain = name is not None and len(module.scope.sites[name]) == counts[name]
        is_kept = keeps_classes and (_is_class(statement) or "namedtuple" in mentions(statement))
        if is_plain and not is_kept and is_inert(module, statement):
            optional.setdefault(str(name), []).append(statement)
        else:
            waiting += mentions(statement)
    while waiting:
        for statement in optional.pop(waiting.pop(), ()):
            waiting += mentions(statement)
    return {statement for each in optional.values() for statement in each}


def _is_class(node: ast.AST) -> bool:
    return isinstance(node, ast.ClassDef)
