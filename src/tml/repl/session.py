"""`Toplevel`: answers phrases one after another, and remembers what they bind."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from tml.errors import Error, Source, Span
from tml.languages.ml.bound_names import BoundName
from tml.languages.ml.files import file_finder
from tml.languages.ml.syntax.grammar.declarations import bare
from tml.languages.ml.syntax.lexer import Token
from tml.languages.ml.syntax.parser import default_fixities, parse_expression, parse_program
from tml.languages.ml.syntax.tree import Declaration, Fixity
from tml.languages.ml.typecheck import environment
from tml.languages.ml.unit import Unit
from tml.limits import exceeded, limit
from tml.machine.values import Value
from tml.provenance.load_inputs import load_inputs
from tml.provenance.trace import Trace
from tml.provenance.views import WHERE
from tml.recursion import deep_recursion
from tml.repl import answers
from tml.repl.answers import Answer
from tml.repl.forms import WORDS, Form, FormParser
from tml.repl.hints import explained
from tml.repl.memory import Known, Memory, remembered
from tml.repl.phrases import is_command, phrases, words
from tml.repl.questions import Diverged, Questions, TypedValue
from tml.repl.scope import ToplevelScope
from tml.reports.errors import worded
from tml.reports.views import Annotated

COMMANDS = {
    ":more": "ten times as much of the last answer that was cut short",
    ":all": "all of it",
    ":help": "this list",
    ":quit": "leaves, as Ctrl-D does",
}
_BUDGET = 1500
_CUT_SHORT = "(* cut short: type :more for more, or :all for all *)"


class Reply(NamedTuple):
    text: str
    is_warning: bool = False


class _Bound(NamedTuple):
    """All that phrases have bound. It is replaced in one step, so Ctrl-C cannot leave it torn."""

    scope: ToplevelScope
    fixities: dict[str, Fixity]
    traces: dict[str, Trace]


class Toplevel:
    """Files are found in the current folder. `has_quit` is set by `:quit`."""

    def __init__(self) -> None:
        self.has_quit = False
        self._bound = _Bound(ToplevelScope.initial(), default_fixities(), {})
        self._memory = Memory()
        self._cut: list[Answer] = []
        self._budget = _BUDGET

    def answer(self, text: str) -> str:
        """What the phrases in `text` print, warnings too. The first that fails raises its Error."""
        found = phrases(Source("toplevel", text))
        return "\n".join([reply.text for phrase in found for reply in self.replies(phrase)])

    def names(self) -> list[str]:
        return self._bound.scope.names()

    def replies(self, phrase: Source) -> Iterator[Reply]:
        """Runs a phrase. If it raises an Error or is interrupted, it has bound nothing.

        A file that is used is a run of phrases, and those before a fault stay bound.
        """
        reading = [iter([phrase])]
        files: list[str] = []
        while reading and not self.has_quit:
            if (current := next(reading[-1], None)) is None:
                reading.pop()
                del files[len(reading) - 1 :]
            elif (file := self._file_used(current, files)) is not None:
                reading.append(iter(phrases(file)))
                files.append(file.name)
            else:
                with deep_recursion():
                    replies = self._phrase(current)
                yield from replies

    def _file_used(self, phrase: Source, files: list[str]) -> Source | None:
        stream = words(phrase)
        first = next(stream)
        if first.text != "use" or self._bound.scope.value("use") is not None:
            return None
        name, *others = stream
        span = Span(phrase, first.start, name.end)
        if type(name.value) is not str or len(others) != 1:
            hint = 'For example: `use "report.tml";`.'
            raise name.error or Error("`use` takes a file's name, and then `;`", span, hint)
        file = file_finder(None)(name.value, span)
        if file.name in files:
            cycle = " uses ".join([*files[files.index(file.name) :], file.name])
            raise Error(f"a file cannot use itself: {cycle}", span)
        if len(files) > limit("nesting"):
            raise exceeded("nesting", span)
        if len(file.text) > limit("source"):
            raise exceeded("source", span)
        return file

    def _phrase(self, phrase: Source) -> list[Reply]:
        scope, fixities, traces = self._bound
        first = next(words(phrase))
        name = phrase.text[first.end :].strip()
        if is_command(first) and name.partition(" ")[0].partition("(")[0] not in WORDS:
            return self._command(":" + name, Span(phrase, first.start, len(phrase.text)))

        def is_word(token: Token) -> bool:
            return token.text in WORDS and (is_command(first) or scope.is_word(token.text))

        is_ordinary = False
        try:
            parser = FormParser(
                phrase, fixities, is_word, traces, scope.capitalised, scope.is_constructor
            )
            found = parser.phrase(skip=is_command(first))
            if found is not None:
                return self._form(phrase, *found)
            is_ordinary = True
            return self._declarations(phrase)
        except Diverged as diverged:
            return [Reply(diverged.message)]
        except Error as raised:
            error = worded(raised)
            raise (
                error if is_command(first) else explained(error, phrase, scope, is_ordinary)
            ) from None

    def _command(self, command: str, span: Span) -> list[Reply]:
        if command not in COMMANDS:
            raise Error("there is no such command", span, f"There are {', '.join(COMMANDS)}.")
        if command == ":help":
            return [Reply(_help())]
        if command == ":quit":
            self.has_quit = True
            return []
        if not self._cut:
            raise Error("no answer has been cut short", span)
        return self._written(self._cut, self._budget * 10 if command == ":more" else None)

    def _declarations(self, phrase: Source) -> list[Reply]:
        scope, fixities, traces = self._bound
        fixities = dict(fixities)
        if next(words(phrase)).text == "use":  # the user's own, which the parser cannot know of
            groups: list[list[Declaration]] = [[bare(parse_expression(phrase, fixities))]]
        else:
            groups = parse_program(phrase, fixities, variables=scope.capitalised)
        scope = scope.declare([declaration for group in groups for declaration in group])
        results, fresh = self._memory.run(scope)
        replies = [Reply(f"warning: {each}", is_warning=True) for each in scope.warnings]
        replies += self._written([_declared(each, scope, results) for each in scope.bindings])
        self._commit(_Bound(scope, fixities, traces), fresh)
        return replies

    def _form(self, phrase: Source, named: Token | None, form: Form) -> list[Reply]:
        scope, fixities, traces = self._bound
        name, span = "it", form.span
        if named is not None:
            name, span = named.text, Span(phrase, named.start, named.end)
        if not scope.can_bind(name) or name in fixities:
            raise Error(f"`{name}` cannot name what `{form.word}` gives", span, "Use a plain name.")
        outcome = Questions(scope, traces, self._memory).outcome(form)
        fresh: Known = {}
        if isinstance(outcome, Trace):
            answer = answers.trace_answer(name, outcome)
            scope, traces = scope.with_trace(name), traces | {name: outcome}
        elif isinstance(outcome, TypedValue):
            value, type_, annotated = outcome
            answer = answers.value_answer(name, value, type_)
            if annotated is not None:
                answer = answers.annotated_answer(name, annotated, type_)
            scope = scope.with_input(name, type_, span)
            fresh = remembered(scope.definitions[0].symbols[0], value)
        elif named is None:
            return self._written([outcome])
        else:
            raise Error(f"`{form.word}` gives text to read, and no value to name", form.span)
        replies = self._written([answer])
        self._commit(_Bound(scope, fixities, traces), fresh)
        return replies

    def _written(self, found: list[Answer], budget: int | None = _BUDGET) -> list[Reply]:
        written = [answer(budget) for answer in found]
        cut = [answer for answer, (_, is_cut) in zip(found, written, strict=True) if is_cut]
        if cut and budget is not None:
            self._cut, self._budget = cut, budget
        return [Reply(text) for text, _ in written] + [Reply(_CUT_SHORT)] * bool(cut)

    def _commit(self, bound: _Bound, fresh: Known) -> None:
        scope = bound.scope
        names = [each.name for each in scope.bindings if each.kind == "value"]
        shadowed = [value for value in map(self._bound.scope.value, names) if value is not None]
        traces = {name: trace for name, trace in bound.traces.items() if scope.is_trace(name)}
        self._memory.keep(scope.definitions, fresh)
        self._bound = bound._replace(traces=traces)
        self._memory.forget(shadowed)


def _declared(
    binding: BoundName, scope: ToplevelScope, results: dict[environment.Symbol, Value]
) -> Answer:
    if binding.type is None:
        return answers.text_answer(binding.text or "")
    value = scope.value(binding.name)
    assert value is not None and value.definition is not None
    if value.definition.input is not None and value.definition.facts.labels:
        unit = Unit(scope, value, [])
        if unit.inputs[0].labels:
            labelled = Annotated(Trace(unit, load_inputs(unit, {})), WHERE)
            return answers.annotated_answer(binding.name, labelled, binding.type)
    return answers.value_answer(binding.name, results[value], binding.type)


def _help() -> str:
    rows = [
        ("val x = 2@L;", "a declaration; @L labels its data"),
        ("f x;", "an expression, whose value becomes `it`"),
        ('use "file.tml";', "runs the phrases in a file"),
        None,
        *[(f"{use};", meaning) for use, meaning in WORDS.values()],
        None,
        *COMMANDS.items(),
    ]
    lines = ["" if row is None else f"  {row[0]:<30}{row[1]}" for row in rows]
    return "\n".join(
        ["A phrase ends with `;`. Name a trace with `val t = trace (...);`.", "", *lines]
    )
