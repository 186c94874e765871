"""What stands between a declaration's `and`s: the binding of one value, function or type."""

from tml.errors import Error
from tml.languages.ml.syntax import tree
from tml.languages.ml.syntax.grammar import common_mistakes
from tml.languages.ml.syntax.grammar.expressions import Expressions
from tml.text import counted

_PARENTHESISE = "An argument that is more than one word needs parentheses: `fun f (x :: xs) = ...`."


class Bindings(Expressions):
    def value_binding(self) -> tuple[tree.Pattern, tree.Expression]:
        after_and = self.follows("and")
        pattern = self.pattern()
        self.expect("=", common_mistakes.AND if after_and else "A value is named with `val x = 1`.")
        return pattern, self.expression()

    def function(self) -> tree.Function:
        start = self.token.start
        name, patterns = self.clause_head()
        return self.clauses(start, name, patterns)

    def clause_head(self) -> tuple[str, list[tree.Pattern]]:
        """The name and arguments in `f a b`, `a ++ b` or `(a ++ b) c`."""
        token = self.token
        after_and = self.follows("and")
        first = self.atomic_pattern()
        if self.fixity(self.token) and not self.at_pattern():
            name = self.take().text
            pair = tree.numbered([first, self.atomic_pattern()])
            patterns: list[tree.Pattern] = [tree.RecordPattern(self.span(token.start), pair)]
        else:
            if isinstance(first, tree.ConstructorPattern) and first.fixity is not None:
                name, patterns = first.name, [first.argument]
            elif (
                isinstance(first, tree.NamePattern) and token.kind != "(" and "." not in first.name
            ):
                name, patterns = first.name, []
            elif self.token.kind == "eof":
                raise self.expected("an infix operator to define")
            else:
                hint = (
                    common_mistakes.AND
                    if after_and
                    else "A function with no name is written `fn x => e`."
                )
                raise Error("expected the function's name", self.span(token.start), hint)
            while self.at_pattern():
                patterns.append(self.atomic_pattern())
        if not patterns:
            hint = f"`val {name} = ...` names a value. `fun {name} () = ...` takes no argument."
            raise self.expected(
                f"an argument of `{name}`", common_mistakes.AND if after_and else hint
            )
        if self.token.kind not in ("=", ":", "."):
            hint = common_mistakes.DEF
            if self.fixity(self.token) or self.token.kind == "as":
                hint = _PARENTHESISE
            raise self.expected("`=`", common_mistakes.AND if after_and else hint)
        return name, patterns

    def clauses(self, start: int, name: str, patterns: list[tree.Pattern]) -> tree.Function:
        """The rest of a function, after the head of its first clause."""
        rules = [self._clause(start, patterns)]
        while self.accept("|"):
            clause_start = self.token.start
            other_name, others = self.clause_head()
            head = self.span(clause_start)
            if other_name != name:
                message = f"this clause defines `{other_name}`, but the first defines `{name}`"
                raise Error(message, head, "Start another function with `fun` or `and`, not `|`.")
            if len(others) != len(patterns):
                has = counted(len(others), "argument")
                raise Error(f"this clause has {has}, but the first has {len(patterns)}", head)
            rules.append(self._clause(clause_start, others))
        return tree.Function(self.span(start), name, rules)

    def _clause(self, start: int, patterns: list[tree.Pattern]) -> tree.Rule:
        result = self.type() if self.accept(":") else None
        self.expect("=")
        body = self.expression()
        if result is not None:
            body = tree.Typed(body.span, body, result)
        return tree.Rule(self.span(start), patterns, body)

    def type_variables(self) -> list[str]:
        if self.token.kind == "tyvar":
            return [self.take().text]
        if self.token.kind != "(" or self.peek().kind not in ("tyvar", "eof"):
            return []
        start = self.token.start
        names = self.bracketed(")", self.type_variable)
        if len(set(names)) < len(names):
            raise Error("a type variable appears twice here", self.span(start))
        return names

    def _type_head(self) -> tuple[list[str], str]:
        parameters = self.type_variables()
        name = self.name("the type's name")
        if self.token.kind in ("tyvar", "("):
            raise Error(
                f"a type's parameters come before its name: `'a {name}`", self.at(self.token)
            )
        self.expect("=")
        return parameters, name

    def type_binding(self) -> tree.TypeBinding:
        start = self.token.start
        parameters, name = self._type_head()
        definition = self.type()
        return tree.TypeBinding(self.span(start), parameters, name, definition)

    def datatype_binding(self) -> tree.DatatypeBinding:
        start = self.token.start
        parameters, name = self._type_head()
        constructors = self.separated("|", self.constructor)
        return tree.DatatypeBinding(self.span(start), parameters, name, constructors)

    def constructor(self) -> tree.ConstructorBinding:
        start = self.token.start
        self.accept("op")
        name = self.name("a constructor's name")
        self.defined.add(name)
        self.constructors.add(name)
        if self.token.kind == "(":
            raise self.expected("`of`", f"An argument is declared with `{name} of int * string`.")
        argument = self.type() if self.accept("of") else None
        return tree.ConstructorBinding(self.span(start), name, argument)
