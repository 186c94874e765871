"""Finds what each name in a script or the library means."""

from __future__ import annotations

import ast
import os
from functools import cache

from tml.errors import Source
from tml.languages.python.failures import Problem
from tml.languages.python.lowering.statements import Name
from tml.languages.python.scopes import Module, Scope, arguments_of
from tml.languages.python.syntax import is_constant, text_of
from tml.languages.python.translation.meanings import (
    REFUSED,
    Class,
    Expression,
    Function,
    Meaning,
    Parameter,
    Special,
)

_LIBRARY = os.path.join(os.path.dirname(os.path.dirname(__file__)), "library")
# The library's own names, in the order in which they are looked for.
_RUNTIME = ("builtins", "_operators", "_containers", "_streams", "_output", "_objects", "_bytes")
_ANNOTATIONS = {"typing", "__future__", "collections.abc", "abc", "numbers"}
_KNOWN = {"dataclasses.dataclass", "dataclasses.field", "collections.namedtuple", "sys.argv"}
_KNOWN |= {"enum.Enum", "enum.auto"}
_SEQUENCES = "list tuple str range deque bytes"
# The built-in classes that are instances of each of these.
ABSTRACT_CLASSES = {
    **{name: name.lower() for name in ("List", "Tuple", "Dict", "FrozenSet")},
    **dict.fromkeys(["Mapping", "MutableMapping"], "dict"),
    "Sequence": _SEQUENCES,
    "MutableSequence": "list deque",
    "Integral": "int",
    "Real": "int float",
    "Number": "int float complex Decimal",
}
_LOGS = {"_printed", "_warned", "_written"}
_FRAMES = {"pandas", "polars", "numpy", "pyarrow"}


@cache
def library_module(name: str) -> Module | None:
    path = os.path.join(_LIBRARY, f"{name.replace('.', '_')}.py")
    if not os.path.isfile(path):
        return None
    with open(path, encoding="utf-8") as file:
        return Module(name, Source(f"<{name}>", file.read(), library=True))


def library_modules() -> list[str]:
    names = [name[:-3].replace("_", ".") for name in os.listdir(_LIBRARY) if name.endswith(".py")]
    return sorted([name for name in names if name[0] != "." and name != "builtins"])


class Names:
    def __init__(self, script: Module, main: Function) -> None:
        self.script = script
        self.main = main
        self.frames: dict[Scope, Function] = {script.scope: main}  # whose variables a scope's are
        self.problems: list[Problem] = []
        self.library_variables: dict[Name, Expression] = {}  # each with its first value
        self.class_of_method: dict[ast.AST, Class] = {}
        self._meanings: dict[tuple[Scope, str], Meaning] = {}
        self._functions: dict[ast.AST, Function] = {}
        self._defaults: dict[ast.AST, Name] = {}
        self.snapshots: set[Name] = set()  # a closure keeps the value that these had

    def class_at(self, node: ast.ClassDef | ast.Assign, module: Module) -> Meaning:
        raise NotImplementedError

    def exception(self, name: str) -> Class | None:
        raise NotImplementedError

    def refuse(self, node: ast.AST, module: Module, what: str, hint: str | None = None) -> Special:
        self.problems.append(Problem(what, module.parsed.span(node), hint))
        return REFUSED

    def static(self, node: ast.expr, module: Module) -> Meaning | None:
        """The meaning of a name, or of an attribute of a module, a class or a built-in."""
        if isinstance(node, ast.Name):
            return self.meaning(module.scope_of[node], node.id)
        if not isinstance(node, ast.Attribute):
            return None
        match self.static(node.value, module):
            case Module() as holder:
                found = self.exported(holder, node.attr, module)
                return found or self.refuse(node, module, _lacks(holder.name, node.attr))
            case Class() as holder if member := holder.member(member_name(node.attr, module)):
                return None if member.kind == "property" else member.meaning
            case Function() as holder if holder.module.is_library:
                name = f"{holder.name}__{node.attr}"
                return self.own(holder.module.scope, name)
            case Special("typing"):
                return _annotation(node.attr)
            case Special("refused"):
                return REFUSED
        return None

    def meaning(self, scope: Scope, name: str) -> Meaning | None:
        if holder := scope.holder(name):
            return self.own(holder, name)
        module = scope.module
        for statement in reversed(module.starred):
            imported = self.module(statement.module or "", statement, module)
            if not isinstance(imported, Module):
                return imported
            if found := self.exported(imported, name, module):
                return found
        if module.is_library or not name.startswith("_"):
            return self.built_in(name, module.is_library)
        return None

    def built_in(self, name: str, is_library: bool = True) -> Meaning | None:
        if not name.startswith("_") and (found := self.exception(name)):
            import builtins

            return found if is_library or hasattr(builtins, name) else None
        for each in _RUNTIME if name.startswith("_") else _RUNTIME[:1]:
            module = library_module(each)
            assert module is not None
            if name in module.scope.sites and (is_library or "__" not in name):
                return self.own(module.scope, name)
        return None

    def exported(self, holder: Module, name: str, asker: Module) -> Meaning | None:
        if f"{holder.name}.{name}" in _KNOWN:
            return Special(name)
        if not asker.is_library and (name.startswith("_") or "__" in name):
            return None
        inner = f"{holder.name}.{name}"
        if inner in _ANNOTATIONS:
            return Special("typing")
        found = self.own(holder.scope, name) or library_module(inner)
        return found or self.exception(inner) or self.exception(name)

    def own(self, scope: Scope, name: str) -> Meaning | None:
        if name not in scope.sites:
            return None
        if (scope, name) not in self._meanings:
            self._meanings[scope, name] = REFUSED  # should it be defined by itself
            self._meanings[scope, name] = self._fixed(scope, name) or self._variable(scope, name)
        return self._meanings[scope, name]

    def is_known(self, scope: Scope, name: str) -> bool:
        return (scope, name) in self._meanings

    def fix(self, scope: Scope, name: str, meaning: Meaning) -> None:
        self._meanings[scope, name] = meaning

    def _fixed(self, scope: Scope, name: str) -> Meaning | None:
        module, sites = scope.module, scope.sites[name]
        if len(aliases := [site for site in sites if isinstance(site, ast.alias)]) == len(sites):
            found = [self.imported(alias, module) for alias in aliases]
            return found[0] if len(set(found)) == 1 else None
        if len(sites) > 1 or name in scope.volatile:
            return None
        match site := sites[0], module.parents[site]:
            case ast.FunctionDef() as function, _ if self.is_static(function, module):
                return self.function(function, module)
            case ast.ClassDef() as definition, _:
                return self.class_at(definition, module)
            case ast.Name(), ast.Assign([target], value) as statement if target is site:
                maker = self.static(value.func, module) if isinstance(value, ast.Call) else None
                if maker in (Special("namedtuple"), Special("NamedTuple")):
                    return self.class_at(statement, module)
                if module.is_library and not isinstance(scope.node, ast.FunctionDef):
                    return self.static(value, module) or Expression(value, module)
        return None

    def is_static(self, function: ast.FunctionDef, module: Module) -> bool:
        """Whether the definition surely runs just once in its scope, and is what its name means."""
        holder = module.parents[function]
        while isinstance(holder, ast.With | ast.Try) or is_main_test(holder):
            holder = module.parents[holder]
        is_plain = not function.decorator_list or _class_name(function, module) is not None
        return is_plain and holder is module.scope_of[function].node

    def frame(self, scope: Scope) -> Function:
        """A comprehension that is written as a loop is in `frames` already."""
        if scope not in self.frames:
            node, module = scope.node, scope.module
            if isinstance(node, ast.FunctionDef | ast.Lambda) and not scope.is_generator:
                self.frames[scope] = self.function(node, module)
            else:
                build = lambda each: each.generator_body(node)  # noqa: E731
                name = getattr(node, "name", "generator")
                self.frames[scope] = Function(name, [], module, build, module.parsed.span(node))
                self.frames[scope].is_generator = True
        return self.frames[scope]

    def _variable(self, scope: Scope, text: str) -> Name:
        is_global = scope.parent is None or isinstance(scope.node, ast.ClassDef)
        name = Name(text, self.main if is_global else self.frame(scope))
        name.is_global = is_global
        name.is_users = not scope.module.is_library
        is_attribute = isinstance(scope.node, ast.ClassDef) and name.is_users
        name.is_volatile = text in scope.volatile or is_attribute
        name.may_be_unbound = any(
            isinstance(site, ast.ExceptHandler) or isinstance(getattr(site, "ctx", None), ast.Del)
            for site in scope.sites[text]
        )
        if is_global and scope.module.is_library:
            name.is_log = text in _LOGS
            statement = scope.module.parents[scope.sites[text][0]]
            assert isinstance(statement, ast.Assign)
            self.library_variables[name] = Expression(statement.value, scope.module)
        return name

    def imported(self, alias: ast.alias, module: Module) -> Meaning:
        statement = module.parents[alias]
        if not isinstance(statement, ast.ImportFrom):
            whole = self.module(alias.name, statement, module)
            if alias.asname or whole is REFUSED:
                return whole
            return self.module(alias.name.partition(".")[0], statement, module)
        holder = self.module("." * statement.level + (statement.module or ""), statement, module)
        if not isinstance(holder, Module):
            return _annotation(alias.name) if holder == Special("typing") else holder
        found = self.exported(holder, alias.name, module)
        return found or self.refuse(alias, module, _lacks(holder.name, alias.name))

    def module(self, name: str, statement: ast.AST, asker: Module) -> Module | Special:
        if name in _ANNOTATIONS:
            return Special("typing")
        if (asker.is_library or name in library_modules()) and (found := library_module(name)):
            return found
        hint = (
            "Do that part in your own Python, and give its data to a function that tml.compile"
            " explains: it takes lists of dicts, dataclasses and data frames."
        )
        if name.partition(".")[0] not in _FRAMES:
            hint = f"A script can import: {', '.join(library_modules())}.\n{hint}"
        return self.refuse(statement, asker, f"importing {name} is not supported", hint)

    def function(self, node: ast.FunctionDef | ast.Lambda, module: Module) -> Function:
        if node not in self._functions:
            name = node.name if isinstance(node, ast.FunctionDef) else "lambda"
            signature = self._signature(node, module)
            span = module.parsed.span(node)
            made = Function(name, signature, module, lambda each: each.function_body(node), span)
            made.node = node
            if isinstance(node, ast.FunctionDef) and module.is_library:
                made.class_name = _class_name(node, module)
                made.kind = node.returns.id if isinstance(node.returns, ast.Name) else None
            self._functions[node] = made
        return self._functions[node]

    def _signature(self, node: ast.FunctionDef | ast.Lambda, module: Module) -> list[Parameter]:
        arguments = node.args
        ordered = [*arguments.posonlyargs, *arguments.args]
        defaults: dict[ast.arg, ast.expr | None] = {
            **dict(zip(ordered[::-1], arguments.defaults[::-1], strict=False)),
            **dict(zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True)),
        }
        kinds: dict[ast.arg | None, str] = {
            **dict.fromkeys(arguments.posonlyargs, "positional"),
            **dict.fromkeys(arguments.kwonlyargs, "keyword"),
            arguments.vararg: "*",
            arguments.kwarg: "**",
        }
        is_lasting = isinstance(node, ast.FunctionDef) and (
            isinstance(module.parents[node], ast.ClassDef) or self.is_static(node, module)
        )
        return [
            Parameter(
                each.arg,
                kinds.get(each, "either"),
                self.default(written, module, is_lasting)
                if (written := defaults.get(each))
                else None,
            )
            for each in arguments_of(arguments)
        ]

    def default(self, node: ast.expr, module: Module, is_lasting: bool) -> Expression | Name:
        """A default is worked out when its function is defined, so most need a variable."""
        scope = module.scope_of[node]
        is_outermost = scope.parent is None or isinstance(scope.node, ast.ClassDef)
        if is_constant(node) or (module.is_library and is_outermost):
            return Expression(node, module)
        if node not in self._defaults:
            name = Name("default", self.main if is_outermost else self.frame(scope))
            name.is_global = is_outermost and is_lasting
            self.snapshots.add(name)
            self._defaults[node] = name
        return self._defaults[node]

    def stored_default(self, node: ast.expr) -> Name | None:
        return self._defaults.get(node)


def member_name(name: str, module: Module) -> str:
    """The library's private attributes get names that no script can write."""
    is_private = name.startswith("_") and not name.endswith("__")
    is_public = name in ("_replace", "_asdict", "_fields", "_make")
    return f".{name}" if module.is_library and is_private and not is_public else name


def is_main_test(node: ast.AST) -> bool:
    match node:
        case ast.If(ast.Compare(ast.Name("__name__"), [ast.Eq()], [ast.Constant("__main__")])):
            return not node.orelse
    return False


def _class_name(function: ast.FunctionDef, module: Module) -> str | None:
    match function.decorator_list:
        case [ast.Call(ast.Name("_scalar"), [name])] if module.is_library:
            return text_of(name)
    return None


def _annotation(name: str) -> Special:
    known = "NamedTuple", "ABC", "abstractmethod", "Iterable", "Hashable", *ABSTRACT_CLASSES
    return Special(name if name in known else "typing")


def _lacks(module: str, name: str) -> str:
    return f"{module}.{name} is not supported"
