"""An expression that is tested when a script has ended, as `tml audit --query` needs."""

from __future__ import annotations

import ast

from tml.core.terms import Term
from tml.errors import Error, Source, Span
from tml.languages.python.lowering.statements import Statement
from tml.languages.python.scopes import Module
from tml.languages.python.script import Root, Script, called
from tml.languages.python.syntax import Parsed
from tml.languages.python.translation.compilation import Compilation
from tml.languages.python.translation.meanings import Function

_FUNCTION = "__query__"


class Condition(Script):
    """The script with a function added for the query. Its term gives that function's answer."""

    def __init__(self, script: Script, query: Source) -> None:
        query = Source(query.name, query.text.strip())
        whole = Span(query, 0, len(query.text))
        if [type(each) for each in Parsed(query).tree.body] != [ast.Expr] or ";" in query.text[-1]:
            raise Error("a query is one expression", whole)
        source = script.module.parsed.source
        head = f"{source.text}\ndef {_FUNCTION}(it): return True if (\n"
        known = {one.name: one for one in script.inputs}
        try:
            module = Module("__main__", Source(source.name, f"{head}{query.text}\n) else False\n"))
            super().__init__(module, script.options, known)
        except Error as error:
            if (span := error.span) and span.start >= len(head):
                error.span = Span(query, span.start - len(head), span.end - len(head))
            raise
        if [one.name for one in self.inputs] != list(known):
            raise Error("a query cannot open a file, read sys.argv or change an input", whole)

    def _query(self, program: Compilation) -> list[Function]:
        found = [program.built_in("_thaw"), program.own(self.module.scope, _FUNCTION)]
        return [each for each in found if isinstance(each, Function)]

    def _endings(self, program: Compilation, exports: bool) -> list[Function]:
        return [*super()._endings(program, exports), *self._query(program)]

    def _result(self, program: Compilation, root: Root, body: list[Statement]) -> Term:
        result = super()._result(program, root, body)
        for function in self._query(program):
            result = called(program, function, [result], body)
        return result
