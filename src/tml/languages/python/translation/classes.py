"""Reads class definitions. Every class is known before the run, so a method is found by name."""

from __future__ import annotations

import ast

from tml.languages.python.lowering.statements import Name
from tml.languages.python.primitives import EXCEPTIONS
from tml.languages.python.scopes import Module
from tml.languages.python.syntax import is_constant, is_literal, text_of
from tml.languages.python.translation.meanings import (
    REFUSED,
    Class,
    Expression,
    Function,
    Meaning,
    Member,
    Parameter,
    Special,
)
from tml.languages.python.translation.names import Names, member_name

_DECORATORS = {"staticmethod": "static", "classmethod": "static", "property": "property"}
_OPERATORS = [
    "add",
    "sub",
    "mul",
    "truediv",
    "floordiv",
    "mod",
    "pow",
    "and",
    "or",
    "xor",
    "lshift",
    "rshift",
]
_SPECIAL_METHODS = {
    *[
        "init",
        "post_init",
        "repr",
        "str",
        "format",
        "eq",
        "ne",
        "lt",
        "le",
        "gt",
        "ge",
        "hash",
        "bool",
        "len",
        "iter",
        "next",
        "call",
    ],
    *[
        "getitem",
        "setitem",
        "delitem",
        "contains",
        "neg",
        "pos",
        "abs",
        "invert",
        "int",
        "float",
        "slots",
    ],
    *_OPERATORS,
    *[side + name for name in _OPERATORS for side in "ri"],
}
_BUILT_IN_BASES = {
    "bool": ["int"],
    "datetime": ["date"],
    **{name: ["dict"] for name in ("defaultdict", "Counter", "OrderedDict")},
}


class Classes(Names):
    def __init__(self, script: Module, main: Function) -> None:
        super().__init__(script, main)
        self._classes: dict[object, Meaning] = {}
        self.in_use: dict[str, Class] = {}  # those that a run may have objects of

    def exception(self, name: str) -> Class | None:
        if name not in EXCEPTIONS:
            return None
        if name not in self._classes:
            bases = [self.exception(base) for base in EXCEPTIONS[name]] or [self._mixin("_Raised")]
            self._classes[name] = Class(name, self.script, [base for base in bases if base])
        found = self._classes[name]
        assert isinstance(found, Class)
        return found

    def _mixin(self, name: str) -> Class:
        found = self.built_in(name)
        assert isinstance(found, Class)
        return found

    def lineages(self) -> dict[str, list[str]]:
        """The names of the ancestors of each class that has any."""
        found = {name: [name, *bases] for name, bases in _BUILT_IN_BASES.items()}
        for each in [*map(self.exception, EXCEPTIONS), *self.in_use.values()]:
            assert each is not None
            found[each.name] = [ancestor.name for ancestor in each.ancestors]
            found[each.name] += ["tuple"] * (each.form == "tuple")
        return found

    def subclasses(self, names: set[str]) -> frozenset[str]:
        below = [name for name, above in self.lineages().items() if not names.isdisjoint(above)]
        return frozenset([*names, *below])

    def class_at(self, node: ast.ClassDef | ast.Assign, module: Module) -> Meaning:
        if node not in self._classes:
            self._classes[node] = REFUSED
            if isinstance(node, ast.Assign):
                self._classes[node] = self._named_tuple(node, module)
            else:
                self._classes[node] = self._defined(node, module)
        return self._classes[node]

    def _new(self, name: str, node: ast.AST, module: Module, bases: list[Class]) -> Class:
        made = Class(name if module.is_library else f"__main__.{name}", module, bases)
        if not module.is_library:
            if made.name in self.in_use:
                self.refuse(node, module, f"a second class called {name} is not supported")
            self.in_use[made.name] = made
        return made

    def _named_tuple(self, node: ast.Assign, module: Module) -> Meaning:
        match node.value:
            case ast.Call(_, [title, ast.Constant(str(text))], []):
                names: list[str | None] = [*text.replace(",", " ").split()]
            case ast.Call(_, [title, ast.List(items) | ast.Tuple(items)], []):
                typed = [i.elts[0] if isinstance(i, ast.Tuple) and i.elts else i for i in items]
                names = [text_of(item) for item in typed]
            case _:
                title, names = node.value, []
        if not all(name and name.isidentifier() for name in [text_of(title), *names]):
            what = "this named tuple is not supported"
            return self.refuse(node, module, what, "Give just its name and its fields, as text.")
        made = self._new(str(text_of(title)), node, module, [self._mixin("_Named")])
        made.form, made.fields = "tuple", [Parameter(str(name)) for name in names]
        return made

    def _defined(self, node: ast.ClassDef, module: Module) -> Meaning:
        bases = [
            self.static(base, module)
            for base in node.bases
            if not (isinstance(base, ast.Name) and base.id == "object")
        ]
        is_abstract = Special("ABC") in bases
        bases = [base for base in bases if base != Special("ABC")]
        if bases == [Special("Enum")] and not (node.keywords or node.decorator_list):
            return self._enumeration(node, module)
        is_named = bases == [Special("NamedTuple")]
        parents = (
            [self._mixin("_Named")] if is_named else [b for b in bases if isinstance(b, Class)]
        )
        is_ours = [each.module is module or each.name in EXCEPTIONS for each in parents]
        if REFUSED in bases:
            return REFUSED
        if len(bases) > 1 or node.keywords or not (is_named or sum(is_ours) == len(bases)):
            hint = "A class can extend one of the script's, an exception, NamedTuple or Enum."
            return self.refuse(node, module, f"the bases of {node.name} are not supported", hint)
        options = self._dataclass_options(node, module)
        if options is not None:
            mixins = ["_Shown"] * options.get("repr", True) + ["_Equal"] * options.get("eq", True)
            mixins += ["_Ordered"] * options.get("order", False)
            parents = [*map(self._mixin, mixins), *parents]
        made = self._new(node.name, node, module, parents)
        made.checks_abstract = is_abstract or any(each.checks_abstract for each in parents)
        if is_named or options is not None:
            inherited = next((each.fields for each in made.ancestors if each.fields), [])
            made.fields = list(inherited)
            made.unset = {name for each in made.ancestors for name in each.unset}
            made.form = "tuple" if is_named else made.form
            made.form = "frozen" if options and options.get("frozen") else made.form
        self._classes[node] = made
        for statement in node.body:
            self._declare(made, statement, module, bool(options and options.get("kw_only")))
        self._check_placed(made, node, module)
        if options and options.get("slots"):
            made.slots = set(made.field_names())
        if made.form != "object" and {"__eq__", "__hash__", "__init__"} & set(made.members):
            what = "a frozen class with its own __init__, __eq__ or __hash__ is not supported"
            self.refuse(node, module, what)
        return made

    def _check_placed(self, made: Class, node: ast.ClassDef, module: Module) -> None:
        """Refuses what would need a class for each call, or a subclass's turn before its base."""
        outer, scope = "", module.scope_of[node]
        while scope.parent:
            outer, scope = f"{getattr(scope.node, 'name', '')}.<locals>.{outer}", scope.parent
        if outer:
            made.members["._outer"] = Member(Expression(ast.Constant(outer), module), "value")
        for each in node.body:
            match each:
                case ast.Assign(_, value) if isinstance(value, ast.Lambda) or isinstance(
                    isinstance(value, ast.Name) and self.static(value, module), Function
                ):
                    self.refuse(each, module, "a method is supported only with `def`")
                case ast.Assign(_, value) | ast.AnnAssign(_, _, ast.expr() as value) if (
                    outer and not is_constant(value) and made.fields is None
                ):
                    what = "a class in a function can have only constants as attributes"
                    self.refuse(each, module, what, "Assign it in __init__.")
                case ast.FunctionDef(name) if name[:3] == "__r" and name[3:-2] in _OPERATORS:
                    if made.member(f"__{name[3:]}", made):
                        self.refuse(each, module, f"{name} is not supported in this subclass")

    def _enumeration(self, node: ast.ClassDef, module: Module) -> Meaning:
        """Its members are frozen objects, in variables of the class."""
        made = self._classes[node] = self._new(node.name, node, module, [self._mixin("_Enum")])
        made.form, made.choices = "frozen", {}
        values: list[object] = []
        for statement in node.body:
            self._declare(made, statement, module, False)
            match statement:
                case ast.Assign([ast.Name(name)], ast.Call(maker, [], [])) if self.static(
                    maker, module
                ) == Special("auto") and values == list(range(1, len(values) + 1)):
                    values.append(len(values) + 1)
                    made.choices[name] = len(values)
                case ast.Assign([ast.Name(name)], value) if (
                    is_constant(value) and name[0] != "_" and ast.literal_eval(value) not in values
                ):
                    values.append(ast.literal_eval(value))
                    made.choices[name] = value
                case ast.FunctionDef(name) if name not in ("__init__", "__eq__", "__hash__"):
                    pass
                case ast.Expr(ast.Constant()):
                    pass
                case _:
                    hint = "Give each member a constant of its own, or all of them auto()."
                    self.refuse(statement, module, "this is not supported in an Enum", hint)
        return made

    def _dataclass_options(self, node: ast.ClassDef, module: Module) -> dict[str, bool] | None:
        known = {"frozen", "order", "eq", "repr", "slots", "kw_only"}
        options = None
        for decorator in node.decorator_list:
            call = decorator if isinstance(decorator, ast.Call) else ast.Call(decorator, [], [])
            given = {each.arg: getattr(each.value, "value", None) for each in call.keywords}
            options = {str(name): flag for name, flag in given.items() if type(flag) is bool}
            is_dataclass = self.static(call.func, module) == Special("dataclass")
            is_plain = len(options) == len(given) and set(options) <= known and not call.args
            if (
                not (is_dataclass and is_plain)
                or options.get("frozen")
                and options.get("eq") is False
            ):
                hint = f"A class can have @dataclass, with {', '.join(sorted(known))}."
                self.refuse(decorator, module, "this decorator is not supported", hint)
        return options

    def _declare(self, made: Class, statement: ast.stmt, module: Module, by_name: bool) -> None:
        match statement:
            case ast.FunctionDef():
                self._method(made, statement, module)
            case ast.AnnAssign(ast.Name(name), annotation, value) if (
                made.fields is not None and "ClassVar" not in ast.dump(annotation)
            ):
                if "InitVar" in (text := ast.dump(annotation)) or "KW_ONLY" in text:
                    self.refuse(statement, module, "this kind of field is not supported")
                kind = "keyword" if by_name else "either"
                field = self._field(made, Parameter(name, kind), value, module)
                names = [each.name for each in made.fields]
                position = names.index(name) if name in names else len(names)
                made.fields[position : position + 1] = [field]
            case ast.Assign([ast.Name(name)]) | ast.AnnAssign(ast.Name(name), _, ast.expr()):
                meaning = self.own(module.scope_of[statement], name)
                if isinstance(meaning, Name | Expression | Function):
                    made.members[member_name(name, module)] = Member(meaning, "value")
                if name == "__slots__" and statement.value and is_literal(statement.value):
                    made.slots = {text_of(node) or "" for node in ast.walk(statement.value)}
                    prefix = f"_{made.name.rpartition('.')[2].lstrip('_')}"
                    made.slots |= {prefix + each for each in made.slots if each.startswith("__")}
                elif name.startswith("__") and name.endswith("__"):
                    self.refuse(statement, module, f"assigning {name} is not supported")
            case ast.Pass() | ast.Expr(ast.Constant()) | ast.AnnAssign(ast.Name()):
                pass
            case _:
                hint = "A class can hold methods, fields and simple assignments."
                self.refuse(statement, module, "this is not supported in a class", hint)

    def _field(
        self, made: Class, field: Parameter, value: ast.expr | None, module: Module
    ) -> Parameter:
        if not (
            isinstance(value, ast.Call) and self.static(value.func, module) == Special("field")
        ):
            return field._replace(default=self.default(value, module, True) if value else None)
        for keyword in value.keywords:
            match keyword.arg, keyword.value:
                case "default", given:
                    field = field._replace(default=self.default(given, module, True))
                case "default_factory", given:
                    field = field._replace(default=Expression(given, module, is_called=True))
                case "init", ast.Constant(False) if made.form == "object":
                    made.unset.add(field.name)
                case _:
                    hint = "A field can have default, default_factory and init."
                    self.refuse(value, module, f"a field's {keyword.arg} is not supported", hint)
        return field

    def _method(self, made: Class, node: ast.FunctionDef, module: Module) -> None:
        name, kind = member_name(node.name, module), "method"
        function = self.function(node, module)
        self.class_of_method[node] = made
        abstract = Special("abstractmethod")
        decorators = [d for d in node.decorator_list if not self._means(d, module, abstract)]
        if len(decorators) < len(node.decorator_list):
            made.abstract.add(name)
        match decorators:
            case []:
                pass
            case [ast.Name(decorator)] if decorator in _DECORATORS:
                kind = _DECORATORS[decorator]
                if decorator == "classmethod" and function.signature:
                    self._bind_class(made, function, node, module)
            case [ast.Attribute(ast.Name(getter), "setter")] if getter == node.name:
                name = f"{name}="
            case [first, *_]:
                hint = "A method can have @staticmethod, @classmethod, @property or a setter's."
                self.refuse(first, module, "this decorator is not supported on a method", hint)
        is_special = name.startswith("__") and name.endswith("__")
        if is_special and name[2:-2] not in _SPECIAL_METHODS and not module.is_library:
            self.refuse(node, module, f"defining {name} is not supported")
        made.members[name] = Member(function, kind)

    def _means(self, node: ast.expr, module: Module, special: Special) -> bool:
        return (module.dotted(node) or "").startswith("abc.") and self.static(
            node, module
        ) == special

    def _bind_class(
        self, made: Class, function: Function, node: ast.FunctionDef, module: Module
    ) -> None:
        """A class method's first parameter means its class, which so must have no subclass."""
        scope, name = module.inner(node), function.signature.pop(0).name
        function.parameters.pop(0)
        self.fix(scope, name, made)
        short = made.name.rpartition(".")[2]
        is_extended = any(
            isinstance(base, ast.Name) and base.id == short
            for other in module.parents
            if isinstance(other, ast.ClassDef)
            for base in other.bases
        )
        if is_extended or len(scope.sites[name]) > 1:
            what = "a class method of a class with subclasses is not supported"
            self.refuse(node, module, what, "Make it a function that takes the class.")
