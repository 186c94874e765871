"""The words that work on traces, and the parser of the phrases that they start."""

from __future__ import annotations

from collections.abc import Callable, Collection, Container

from tml.core.nodes import node
from tml.errors import Error, Source, Span
from tml.languages.ml.syntax.lexer import Token
from tml.languages.ml.syntax.parser import parse_expression
from tml.languages.ml.syntax.tree import Expression, Fixity
from tml.limits import exceeded, limit
from tml.repl.phrases import with_depths, words

# Each word's use, and what it gives.
WORDS = {
    "trace": ("trace (f x)", "a record of how an expression ran"),
    "where": ("where t", "the result, each part with the input that it is a copy of"),
    "expression": ("expression t", "the result, each part with the formula that computed it"),
    "dependency": ("dependency t", "the result, each part with the inputs that could change it"),
    "paths": ("paths t", "the same trace, with paths in place of labels"),
    "result": ("result t", "the result"),
    "inputs": ("inputs t", "the inputs"),
    "steps": ("steps t", "the calls and branches, written out"),
    "program": ("program t", "the program, with _ for what the result does not need"),
    "replay": ("replay t with x = 1, y = 2", "the new result, or the branch that goes another way"),
    "disclose": (
        "disclose t [?, _]",
        "the slice that shows the parts marked ?, or those `at` paths",
    ),
    "obfuscate": (
        "obfuscate t hiding xs[0], f",
        "the slice that lacks those inputs or definitions",
    ),
}


@node
class Form:
    span: Span  # of its word, or of the trace's name
    word: str


class Named(Form):
    """The trace whose name is `word`."""


@node
class Tracing(Form):
    expression: Expression


@node
class Question(Form):
    subject: Form


@node
class Replaying(Question):
    changes: list[tuple[Span, Expression | Form]]


@node
class Disclosing(Question):
    pattern: Expression


@node
class DisclosingAt(Question):
    paths: list[Span]


@node
class Obfuscating(Question):
    paths: list[Span]


class FormParser:
    """Its methods take a range of the phrase's tokens."""

    def __init__(
        self,
        source: Source,
        fixities: dict[str, Fixity],
        is_word: Callable[[Token], bool],
        traces: Container[str],
        variables: Collection[str],
        is_constructor: Callable[[str], bool],
    ) -> None:
        self._source = source
        self._fixities = fixities
        self._is_word = is_word
        self._traces = traces
        self._variables = variables
        self._is_constructor = is_constructor

    def phrase(self, skip: int = 0) -> tuple[Token | None, Form] | None:
        """The name after `val`, if any, and the form. None if the phrase is ordinary ML."""
        stream = words(self._source)
        found = []
        name = None
        for token in stream:
            found.append(token)
            if len(found) == 3 and [each.kind for each in found] == ["val", "name", "="]:
                name, skip = found[1], 3
            is_head = len(found) > skip and token.kind != "("
            if is_head and not (found[0].kind == "val" and len(found) < 3):
                break
        if not self._is_word(token) and token.text not in self._traces:
            return None
        self._tokens = [*found, *stream]
        self._depths = [depth for _, depth in with_depths(self._tokens)]
        form = self._form(skip, len(self._depths), limit("nesting"))
        return None if form is None else (name, form)

    def _form(self, start: int, end: int, room: int) -> Form | None:
        if start == end:
            return None
        first = self._tokens[start]
        span = self._span(start, start + 1)
        if room < 0:
            raise exceeded("nesting", span)
        if first.kind == "(":
            is_whole = self._atom_end(start, end) == end and self._tokens[end - 1].kind == ")"
            return self._form(start + 1, end - 1, room - 1) if is_whole else None
        if not self._is_word(first):
            is_trace = end == start + 1 and first.text in self._traces
            return Named(span, first.text) if is_trace else None
        word, start = first.text, start + 1
        if start == end:
            raise self._expected("an expression" if word == "trace" else "a trace", start, word)
        if word == "trace":
            return Tracing(span, word, self._expression(start, end))
        if word not in ("replay", "disclose", "obfuscate"):
            return Question(span, word, self._subject(word, start, end, room))
        after = self._atom_end(start, end)
        subject = self._subject(word, start, after, room)
        if word == "disclose":
            if after == end:
                raise self._expected("a pattern", after, word)
            if self._tokens[after].text == "at" and not self._is_constructor("at"):
                return DisclosingAt(span, word, subject, self._paths(word, after + 1, end))
            return Disclosing(span, word, subject, self._expression(after, end, is_pattern=True))
        link = "with" if word == "replay" else "hiding"
        if after == end or self._tokens[after].text != link:
            raise self._expected(f"`{link}`", after, word)
        if word == "replay":
            items = self._items(after + 1, end)
            return Replaying(span, word, subject, [self._change(*item, room) for item in items])
        return Obfuscating(span, word, subject, self._paths(word, after + 1, end))

    def _subject(self, word: str, start: int, end: int, room: int) -> Form:
        form = self._form(start, end, room - 1)
        if form is not None:
            return form
        span = self._span(start, end)
        first = self._tokens[start]
        if first.kind == "(" and self._depths[end - 1] >= self._depths[start]:
            raise self._expected("`)`", end, word)
        if first.text in self._traces:
            raise self._expected("the end of the phrase", start + 1, word)
        raise NotATrace(word, span)

    def _change(self, start: int, end: int, room: int) -> tuple[Span, Expression | Form]:
        if start == end or self._tokens[start].kind != "name":
            raise self._expected("an input, a label or a definition", start, "replay")
        if start + 1 == end or self._tokens[start + 1].kind != "=":
            raise self._expected("`=`", start + 1, "replay")
        if start + 2 == end:
            raise self._expected("an expression", end, "replay")
        new = self._form(start + 2, end, room - 1) or self._expression(start + 2, end)
        return self._span(start, start + 1), new

    def _paths(self, word: str, start: int, end: int) -> list[Span]:
        items = self._items(start, end)
        for first, last in items:
            if first == last:
                raise self._expected("a path", first, word)
        return [self._span(*item) for item in items]

    def _expression(self, start: int, end: int, is_pattern: bool = False) -> Expression:
        source, first, last = self._span(start, end)
        return parse_expression(
            source,
            self._fixities,
            holes=is_pattern,
            keeps=is_pattern,
            start=first,
            end=last,
            variables=self._variables,
        )

    def _atom_end(self, start: int, end: int) -> int:
        """After the name, or the matching `)`, of what starts here."""
        if self._tokens[start].kind != "(":
            return start + 1
        inside = self._depths[start]
        return next((at + 1 for at in range(start, end) if self._depths[at] < inside), end)

    def _items(self, start: int, end: int) -> list[tuple[int, int]]:
        outside = self._depths[start - 1]
        commas = [
            at
            for at in range(start, end)
            if self._tokens[at].kind == "," and self._depths[at] == outside
        ]
        return list(zip([start, *[at + 1 for at in commas]], [*commas, end], strict=True))

    def _span(self, start: int, end: int) -> Span:
        return Span(self._source, self._tokens[start].start, self._tokens[end - 1].end)

    def _expected(self, wanted: str, at: int, word: str) -> Error:
        token = self._tokens[at]
        if token.error is not None:
            return token.error
        found = "the phrase ends here" if token.kind == "eof" else f"found `{token.text[:30]}`"
        hint = f"For example: `{WORDS[word][0]}`."
        span = self._span(at, at + 1)
        if token.kind == "eof":  # not on the blank lines that may follow
            span = Span(self._source, self._tokens[at - 1].end, self._tokens[at - 1].end)
        return Error(f"expected {wanted}, but {found}", span, hint)


class NotATrace(Error):
    def __init__(self, word: str, span: Span) -> None:
        hint = f"Make one with `val t = trace (...);`, as in `{WORDS[word][0]}`."
        super().__init__(f"`{word}` needs a trace, and this is not one", span, hint)
