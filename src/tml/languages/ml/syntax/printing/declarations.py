"""Declarations and whole programs."""

from tml.languages.ml.syntax import tree
from tml.languages.ml.syntax.layout import Break, Document, group, joined
from tml.languages.ml.syntax.printing.expressions import BEFORE_BAR, Expressions
from tml.languages.ml.syntax.printing.patterns import ATOM, OPEN, pair
from tml.languages.ml.syntax.printing.types import INDENT, LINE, annotation, type_document

_NEW_LINE = Break(forced=True)
_MEMBER = Break(2, forced=True)


class Declarations(Expressions):
    def top_level(self, declaration: tree.Declaration) -> Document:
        if not is_bare(declaration):
            return self._declaration(declaration)
        assert isinstance(declaration, tree.Val)
        return self.expression(declaration.bindings[0][1])

    def declarations(self, declarations: list[tree.Declaration], gap: Break) -> Document:
        return [[gap, self._declaration(declaration)] for declaration in declarations]

    def _declaration(self, declaration: tree.Declaration) -> Document:
        match declaration:
            case tree.Val():
                keyword = f"val {_variables(declaration.type_variables)}"
                keyword += "rec " * declaration.recursive
                values: list[Document] = [
                    [self.pattern(pattern), " =", INDENT, self.expression(expression)]
                    for pattern, expression in declaration.bindings
                ]
                return _bindings(keyword, values)
            case tree.Fun():
                keyword = f"fun {_variables(declaration.type_variables)}"
                return _bindings(keyword, [self._function(f) for f in declaration.functions])
            case tree.TypeAlias():
                return _aliases("type ", declaration.bindings)
            case tree.Datatype():
                types = _bindings("datatype ", [self._datatype(b) for b in declaration.bindings])
                if not declaration.with_types:
                    return types
                return group(types, _NEW_LINE, _aliases("withtype ", declaration.with_types))
            case tree.DatatypeCopy():
                return f"datatype {declaration.name} = datatype {declaration.original}"
            case tree.Exceptions():
                return _bindings("exception ", [self._constructor(b) for b in declaration.bindings])
            case tree.ExceptionCopy():
                name, original = self.name(declaration.name), self.name(declaration.original)
                return f"exception {name} = {original}"
            case tree.Local():
                before = self.scope.mark()
                private = self.declarations(declaration.private, _MEMBER)
                between = self.scope.mark()
                public = self.declarations(declaration.public, _MEMBER)
                self.scope.restore(before, keep_from=between)
                return group("local", private, LINE, "in", public, LINE, "end")
            case tree.Structure(body=str(original)):
                return f"structure {declaration.name} = {original}"
            case tree.Structure(body=list(members)):
                before = self.scope.mark()
                body = self.declarations(members, _MEMBER)
                self.scope.restore(before)
                return group(f"structure {declaration.name} = struct", body, LINE, "end")
            case tree.Open():
                return " ".join(["open", *declaration.names])
        assert isinstance(declaration, tree.Infix)
        fixity = declaration.fixity
        for name in declaration.names:
            self.scope.declare(name, fixity)
        keyword = f"infix{'r' * fixity.right} {fixity.precedence}" if fixity else "nonfix"
        return " ".join([keyword, *declaration.names])

    def _function(self, function: tree.Function) -> Document:
        if len(function.rules) == 1:
            return self._clause(function.name, function.rules[0], OPEN)
        clauses = [
            group(self._clause(function.name, rule, BEFORE_BAR)) for rule in function.rules[:-1]
        ]
        clauses.append(group(self._clause(function.name, function.rules[-1], OPEN)))
        return joined([_MEMBER, "| "], clauses)

    def _clause(self, name: str, rule: tree.Rule, level: int) -> Document:
        first, *others = rule.patterns
        head: list[Document]
        if name in self.scope.infix and (operands := pair(first)):
            head = joined(f" {name} ", [self.pattern(operand, ATOM) for operand in operands])
            head = ["(", head, ")"] if others else head
        else:
            head = [self.name(name), " ", self.pattern(first, ATOM)]
        head += [[" ", self.pattern(pattern, ATOM)] for pattern in others]
        body = rule.body
        if isinstance(body, tree.Typed) and not self.omitted(body):
            inner = self.expression(body.expression, level)
            return [head, annotation(body.type), " =", INDENT, inner]
        return [head, " =", INDENT, self.expression(body, level)]

    def _datatype(self, binding: tree.DatatypeBinding) -> Document:
        constructors = [self._constructor(constructor) for constructor in binding.constructors]
        head = f"{_variables(binding.parameters)}{binding.name} ="
        return [head, Break(4), joined([INDENT, "| "], constructors)]

    def _constructor(self, binding: tree.ConstructorBinding) -> Document:
        if binding.argument is None:
            return self.name(binding.name)
        return [self.name(binding.name), " of ", group(type_document(binding.argument))]


def is_bare(declaration: tree.Declaration) -> bool:
    return isinstance(declaration, tree.Val) and declaration.bare


def _bindings(keyword: str, bindings: list[Document]) -> Document:
    groups = [group("and " if index else keyword, each) for index, each in enumerate(bindings)]
    return group(joined(_NEW_LINE, groups))


def _aliases(keyword: str, bindings: list[tree.TypeBinding]) -> Document:
    aliases: list[Document] = [
        [f"{_variables(each.parameters)}{each.name} =", INDENT, group(type_document(each.type))]
        for each in bindings
    ]
    return _bindings(keyword, aliases)


def _variables(names: list[str]) -> str:
    if len(names) > 1:
        return f"({', '.join(names)}) "
    return f"{names[0]} " if names else ""
