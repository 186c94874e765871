"""Declarations, and the `let` that holds them."""

from collections.abc import Callable

from tml.errors import Error, Span
from tml.languages.ml.syntax import tree
from tml.languages.ml.syntax.grammar import common_mistakes
from tml.languages.ml.syntax.grammar.atoms import DECLARES
from tml.languages.ml.syntax.grammar.bindings import Bindings
from tml.languages.ml.syntax.lexer import tokens
from tml.languages.ml.syntax.walk import bound_names


class Declarations(Bindings):
    def declaration(self, top_level: bool = False) -> list[tree.Declaration]:
        """One declaration. It makes several nodes where `and` joins what no one node can hold."""
        if self.token.kind == "local":
            return [self._local(self._declarations)]
        keyword = self.take()
        start = keyword.start
        match keyword.kind:
            case "val":
                return self._val(start)
            case "fun":
                return [self._fun(start, top_level)]
            case "type":
                aliases = self.separated("and", self.type_binding)
                return [tree.TypeAlias(self.span(start), aliases)]
            case "datatype":
                return [self._datatype(start)]
            case "exception":
                return self._exceptions(start)
            case "structure":
                return self._in_turn(start, self.separated("and", self._structure))
            case "open":
                names = [self.name("a structure's name", qualified=True)]
                while self.token.kind == "name":
                    names.append(self.take().text)
                self.defined.update(("==", "!="))  # as `open Real` does
                return [tree.Open(self.span(start), names)]
        return [self._infix(start, keyword.kind)]

    def _declarations(self) -> list[tree.Declaration]:
        declarations: list[tree.Declaration] = []
        while self.token.kind in DECLARES or self.token.kind == ";":
            if not self.accept(";"):
                declarations += self.declaration()
        return declarations

    def let(self) -> tree.Expression:
        start = self.open("in").start
        mark = self.scope.mark()
        if self.token.kind in DECLARES or self.token.kind in (";", "in"):
            declarations = self._declarations()
            self.close(then="end")
            body = self.sequence(self.token.start, self.expression())
            self.close()
        else:
            declarations = [self._paper_binding()]
            self.close()
            body = self.expression()
            if self._at_spare_end():
                self.take()
        self.scope.restore(mark)
        return tree.Let(self.span(start), declarations, body)

    def _paper_binding(self) -> tree.Declaration:
        """The `x = e` or `f x = e` of a `let` that needs no `end`."""
        start = self.token.start
        after = self.peek()
        if self.token.text == "rec":
            raise self.expected("a declaration")
        if self.token.kind == "name" and not (after.kind in ("=", ":", "as") or self.fixity(after)):
            function = self.function()
            return tree.Fun(self.span(start), [], [function])
        binding = self.value_binding()
        return tree.Val(self.span(start), [], [binding])

    def _at_spare_end(self) -> bool:
        """Whether there are more `end`s in a row here than the constructs around can take."""
        token = self.token
        for distance, (_, closer) in enumerate(reversed(self.unclosed), 1):
            if token.kind != "end" or closer != "end":
                break
            token = self.peek(distance)
        return token.kind == "end"

    def _val(self, start: int) -> list[tree.Declaration]:
        variables = self.type_variables()
        parts: list[tree.Val] = []
        while not parts or self.accept("and"):
            part_start = self.token.start
            recursive = False
            while self.accept("rec"):
                recursive = True
            if not parts or (recursive and not parts[-1].recursive):
                parts.append(tree.Val(self.span(part_start), variables, [], recursive))
            parts[-1].bindings.append(self.value_binding())
            parts[-1].span = self.span(parts[-1].span.start)
        return self._in_turn(start, list(parts))

    def _fun(self, start: int, top_level: bool) -> tree.Declaration:
        variables = self.type_variables()
        first_start = self.token.start
        name, patterns = self.clause_head()
        if top_level and self.token.kind == "." and len(patterns) == 1 and not variables:
            return bare(self.paper_function(start, name, patterns[0]))
        if self.token.kind == ".":
            hint = "`fun f(x). e` is an expression, with one argument. A declaration uses `=`."
            raise Error("expected `=`, but found `.`", self.at(self.token), hint)
        functions = [self.clauses(first_start, name, patterns)]
        if self.accept("and"):
            functions += self.separated("and", self.function)
        return tree.Fun(self.span(start), variables, functions)

    def _datatype(self, start: int) -> tree.Declaration:
        if self.peek().kind == "=" and self.peek(2).kind == "datatype":
            name = self.name("the type's name")
            self.take()
            self.take()
            original = self.name("the name of a datatype", qualified=True)
            return tree.DatatypeCopy(self.span(start), name, original)
        bindings = self.separated("and", self.datatype_binding)
        aliases = self.separated("and", self.type_binding) if self.accept("withtype") else []
        return tree.Datatype(self.span(start), bindings, aliases)

    def _exceptions(self, start: int) -> list[tree.Declaration]:
        parts: list[tree.Declaration] = []
        while not parts or self.accept("and"):
            binding = self.constructor()
            if binding.argument is None and self.accept("="):
                self.accept("op")
                original = self.name("the name of an exception", qualified=True)
                parts.append(
                    tree.ExceptionCopy(self.span(binding.span.start), binding.name, original)
                )
            elif parts and isinstance(last := parts[-1], tree.Exceptions):
                last.bindings.append(binding)
                last.span = self.span(last.span.start)
            else:
                parts.append(tree.Exceptions(binding.span, [binding]))
        return self._in_turn(start, parts)

    def _in_turn(self, start: int, parts: list[tree.Declaration]) -> list[tree.Declaration]:
        """Bindings joined by `and` as declarations in turn, if that means the same."""
        earlier = set(bound_names(parts[0])) if len(parts) > 1 else set()
        for part in parts[1:]:
            for token in tokens(*part.span):
                name = token.text.partition(".")[0]
                if token.kind == "name" and name in earlier:
                    message = f"`{name}` cannot appear again in the `and` that binds it"
                    raise Error(message, self.at(token), "Write separate declarations.")
            earlier.update(bound_names(part))
        parts[0].span = Span(self.source, start, parts[0].span.end)
        return parts

    def _local(self, public: Callable[[], list[tree.Declaration]]) -> tree.Local:
        self.descend()
        start = self.open("in").start
        before = self.scope.mark()
        private = self._declarations()
        self.close(then="end")
        between = self.scope.mark()
        shown = public()
        self.close()
        self.scope.restore(before, keep_from=between)
        self.room += 1
        return tree.Local(self.span(start), private, shown)

    def _structure(self) -> tree.Declaration:
        start = self.token.start
        name = self._structure_name(qualified=False)
        self._refuse_signature()
        self.expect("=")
        mark = self.scope.mark()
        body = self._structure_body()
        self.scope.restore(mark)
        return tree.Structure(self.span(start), name, body)

    def _structure_body(self) -> list[tree.Declaration] | str:
        body: list[tree.Declaration] | str
        if self.token.kind == "struct":
            self.descend()
            self.open("end")
            body = self._declarations()
            self.close()
            self.room += 1
        elif self.token.kind == "let":
            body = [self._local(self._opened_structure)]
        elif self.token.kind != "name":
            raise self.expected("`struct` or a structure's name")
        else:
            body = self._structure_name(qualified=True)
            if self.token.kind == "(":
                raise Error(common_mistakes.UNSUPPORTED["functor"], self.at(self.token))
        self._refuse_signature()
        return body

    def _opened_structure(self) -> list[tree.Declaration]:
        start = self.token.start
        body = self._structure_body()
        return [tree.Open(self.span(start), [body])] if isinstance(body, str) else body

    def _structure_name(self, qualified: bool) -> str:
        if self.token.kind == "name" and tree.is_symbolic(self.token.text):
            raise self.expected("a structure's name")
        return self.name("a structure's name", qualified)

    def _refuse_signature(self) -> None:
        if self.token.text in (":", ":>"):
            raise Error(common_mistakes.UNSUPPORTED["signature"], self.at(self.token))

    def _infix(self, start: int, keyword: str) -> tree.Declaration:
        precedence = 0
        if keyword != "nonfix" and self.token.kind == "constant":
            if len(self.token.text) > 1:
                raise self.expected("a precedence from 0 to 9")
            precedence = int(self.take().text)
        names: list[str] = []
        while not names or self.token.kind in ("name", "="):
            names.append("=" if self.accept("=") else self.name("an operator's name"))
        fixity = None if keyword == "nonfix" else tree.Fixity(precedence, keyword == "infixr")
        for name in names:
            self.scope.declare(name, fixity)
        self.defined.update(names)
        return tree.Infix(self.span(start), names, fixity)


def bare(expression: tree.Expression) -> tree.Val:
    """A top-level expression as a declaration."""
    span = expression.span
    return tree.Val(span, [], [(tree.NamePattern(span, "it"), expression)], bare=True)
