"""Reads a program, an expression or a type."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from os.path import normpath

from tml.errors import Error, Source, Span
from tml.languages.ml.syntax.fixities import FixityScope, default_fixities
from tml.languages.ml.syntax.grammar import common_mistakes
from tml.languages.ml.syntax.grammar.atoms import DECLARES
from tml.languages.ml.syntax.grammar.declarations import Declarations, bare
from tml.languages.ml.syntax.lexer import Incomplete
from tml.languages.ml.syntax.tree import Declaration, Expression, Fixity, Syntax, Type
from tml.languages.ml.syntax.walk import bound_names, height
from tml.limits import exceeded, limit
from tml.recursion import deep_recursion

__all__ = ["Incomplete", "default_fixities", "parse_expression", "parse_program", "parse_type"]

Use = Callable[[str, Span], Source]

# A chain such as `a + b + ...` is not nesting, but later stages recurse along it all the same.
_CHAIN_NODES_PER_LEVEL = 250


def parse_program(
    source: Source,
    fixities: dict[str, Fixity] | None = None,
    *,
    holes: bool = False,
    use: Use | None = None,
    variables: Iterable[str] = (),
) -> list[list[Declaration]]:
    """The declarations of a program, in the groups that top-level `;`s separate.

    Top-level fixity declarations change `fixities`, once the whole text has parsed. `holes`
    allows `_` as an expression. `use` finds the file for `use "name";`, which is otherwise
    refused; the same file must always get the same `Source.name`. `variables` are bound already.
    """
    program = _Program(FixityScope(fixities), holes, use, variables)
    with _room():
        program.read(Span(source, 0, len(source.text)))
    if fixities is not None:
        fixities.clear()
        fixities.update(program.scope.infix)
    return [group for group in program.groups if group]


def parse_expression(
    source: Source,
    fixities: dict[str, Fixity] | None = None,
    *,
    holes: bool = False,
    keeps: bool = False,
    start: int = 0,
    end: int | None = None,
    variables: Iterable[str] = (),
) -> Expression:
    """The expression `source.text[start:end]`. `keeps` allows `?`, and `...` in a record."""
    parser = _parser(source, start, end, fixities, keeps)
    parser.holes = holes
    parser.defined.update(variables)
    with _room():
        expression = parser.expression()
    _finish(parser, expression, "the end of the expression")
    return expression


def parse_type(source: Source) -> Type:
    parser = _parser(source, 0, None, None, keeps=False)
    with _room():
        result = parser.type()
    _finish(parser, result, "the end of the type")
    return result


def _parser(
    source: Source, start: int, end: int | None, fixities: dict[str, Fixity] | None, keeps: bool
) -> Declarations:
    span = Span(source, start, len(source.text) if end is None else end)
    _check_size(span.end - span.start, source)
    scope = FixityScope(fixities)
    return Declarations(span, scope, set(scope.infix), keeps)


def _finish(parser: Declarations, result: Syntax, wanted: str) -> None:
    if parser.token.kind != "eof":
        raise parser.expected(wanted)
    _check_height(result)


@contextmanager
def _room() -> Iterator[None]:
    try:
        with deep_recursion():
            yield
    except RecursionError:
        raise Error("this is nested more deeply than tml can follow") from None


def _check_size(characters: int, source: Source) -> None:
    if characters > limit("source") and not source.library:
        raise exceeded("source", Span(source, 0, 0))


def _check_height(root: Syntax) -> None:
    highest = limit("nesting") * _CHAIN_NODES_PER_LEVEL
    source, start, end = root.span
    if end - start > highest and not source.library and height(root) > highest:
        raise exceeded("nesting", root.span)


class _Program:
    """What the files of one program share as they are read."""

    def __init__(
        self, scope: FixityScope, holes: bool, use: Use | None, variables: Iterable[str]
    ) -> None:
        self.scope = scope
        self.groups: list[list[Declaration]] = [[]]
        self._holes = holes
        self._use = use
        self._defined = {*scope.infix, *variables}
        self._reading: list[str] = []
        self._size = 0

    def read(self, whole: Span) -> None:
        self._size += whole.end
        _check_size(self._size, whole.source)
        self._reading.append(normpath(whole.source.name))
        parser = Declarations(whole, self.scope, self._defined)
        parser.holes = self._holes
        while parser.token.kind != "eof":
            if not parser.accept(";"):
                self._phrase(parser)
            self.groups.append([])
        self._reading.pop()

    def _phrase(self, parser: Declarations) -> None:
        """All that stands before the next top-level `;`."""
        declarations: list[Declaration] = []
        if self._at_use(parser):
            self._splice(parser)
        elif parser.token.kind in DECLARES:
            while parser.token.kind in DECLARES:
                declarations += parser.declaration(top_level=True)
        else:
            declarations.append(bare(parser.expression()))
        if parser.token.kind in DECLARES:
            raise parser.expected("`;`", "An expression at the top level ends with `;`.")
        if parser.token.kind not in (";", "eof"):
            starts_line = parser.at(parser.token).column == 1 and parser.at_atom()
            hint = (
                common_mistakes.SEMICOLON
                if starts_line
                else common_mistakes.UNMATCHED.get(parser.token.kind)
            )
            raise parser.expected("`;` or a declaration", hint)
        for declaration in declarations:
            _check_height(declaration)
        self.groups[-1] += declarations

    def _at_use(self, parser: Declarations) -> bool:
        if parser.token.text != "use" or type(parser.peek().value) is not str:
            return False
        earlier = (declaration for group in self.groups for declaration in group)
        return "use" not in self._defined or not any("use" in bound_names(d) for d in earlier)

    def _splice(self, parser: Declarations) -> None:
        start = parser.take().start
        name = str(parser.take().value)
        span = parser.span(start)
        if self._use is None:
            raise Error("`use` is not allowed here, where no other file may be read", span)
        if parser.token.kind not in (";", "eof"):
            raise parser.expected("`;`")
        if len(self._reading) > limit("nesting"):
            raise exceeded("nesting", span)
        source = self._use(name, span)
        if (key := normpath(source.name)) in self._reading:
            cycle = " uses ".join([*self._reading[self._reading.index(key) :], key])
            raise Error(f"a file cannot use itself: {cycle}", span)
        try:
            self.read(Span(source, 0, len(source.text)))
        except Incomplete as error:  # no more typing can complete another file
            raise Error(error.message, error.span, error.hint) from None
