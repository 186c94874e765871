"""A trace written out as the paper does, in the program's own text.

    f 1 |> f(x).(if x = 0 |>_else x * (
     f (x - 1) |> f(x).(if x = 0 |>_then 1)))

The syntax tree leads. Each of its nodes is given the steps whose terms stand inside it, so those
that only take a pattern apart are passed over.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from typing import TypeAlias

from tml.core import terms
from tml.errors import Source, Span
from tml.languages.ml.syntax import tree
from tml.languages.ml.syntax.lexer import tokens
from tml.languages.ml.syntax.parser import parse_program
from tml.languages.ml.syntax.printer import print_pattern
from tml.languages.ml.syntax.walk import children, descendants, unannotated
from tml.languages.ml.typecheck.builtins import MARKS
from tml.languages.ml.unit import ml_unit
from tml.languages.ml.writing.program_slice import labelled_text
from tml.languages.ml.writing.step_places import Ran, below, calling_back, shared_out
from tml.limits import exceeded, limit
from tml.provenance.trace import Trace
from tml.provenance.trees import TraceNode, trace_tree
from tml.text import printable, visible

_BYTES_PER_STEP = 150
_DEEPEST_INDENT = 40
_LONGEST_LITERAL = 80
_MARKS = {f"Prim.{mark.name}" for mark in MARKS}

# Text; a new line with this indent; or more of the same, so that no Python call nests.
_Pieces: TypeAlias = "Iterator[str | int | _Pieces]"


def steps_text(trace: Trace, budget: int | None = None) -> tuple[str, bool]:
    """The text, and whether it was cut short after about `budget` characters."""
    if trace.detailed.tape.end * _BYTES_PER_STEP > limit("memory") * 1_000_000:
        raise exceeded("memory")
    lines: list[list[str]] = [[]]
    room = budget or limit("print")
    waiting = [_Writer(trace).program()]
    while waiting and room >= 0:
        piece = next(waiting[-1], None)
        if piece is None:
            waiting.pop()
        elif isinstance(piece, str):
            lines[-1].append(piece)
            room -= len(piece)
        elif not isinstance(piece, int):
            waiting.append(piece)
        elif any(text.strip("( ") for text in lines[-1]):
            lines.append([" " * min(piece, _DEEPEST_INDENT)])
            room -= len(lines[-1][0])
    if waiting and budget is None:
        raise exceeded("print")
    texts = [printable("".join(line).rstrip()) for line in lines]
    return "\n".join(texts) + " ..." * bool(waiting), bool(waiting)


class _Writer:
    def __init__(self, trace: Trace) -> None:
        self._trace = trace
        self._root = trace_tree(trace)
        self._declarations = ml_unit(trace.unit).declarations()
        self._functions = _functions(self._declarations)
        self._literals = {one.span for one in trace.unit.inputs if one.literal is not None}
        self._text = cache(_text)
        self._library = cache(_library_functions)

    @cached_property
    def _calling_back(self) -> set[TraceNode] | None:
        return calling_back(self._root, self._functions)

    def program(self) -> _Pieces:
        """The top-level values that are computed, and then the result."""
        bindings = [pair for each in self._declarations for pair in _bindings(each)]
        result = bindings[-1][1]
        last: Ran = self._trace.unit.term, self._root
        bound: list[Ran] = []
        while (step := last[1]) and isinstance(step.term, terms.Let | terms.LetRec):
            if result.span.holds(step.term.span) and not isinstance(result, tree.Name):
                break
            *earlier, last = below(step)
            bound += earlier
        computed = [(pattern, body) for pattern, body in bindings if _is_computed(body)]
        shares = shared_out(bound, [body for _, body in computed])
        for (pattern, body), ran in zip(computed, shares, strict=True):
            if ran:
                yield " ".join(["val", *visible(print_pattern(pattern)).split(), "= "])
                yield self._written(body, ran, 2)
                yield 0
        yield self._written(result, [last], 0)

    def _written(
        self, syntax: tree.Syntax, ran: list[Ran], depth: int, tight: bool = False
    ) -> _Pieces:
        """`tight` is set where the trace of a call needs parentheses."""
        syntax = _unmarked(syntax)
        depth = depth or int(not isinstance(syntax, tree.Apply))  # only a whole line starts at 0
        if isinstance(syntax, tree.Function):
            yield f"{syntax.name} ..."
        elif not any(step for _, step in ran):
            yield "_"
        elif isinstance(syntax, tree.Name):
            yield self._name(syntax)
        elif isinstance(syntax, tree.Fn) and syntax.name:
            yield f"fun {self._head(syntax.name, syntax.rules[0])}. ..."
        elif isinstance(syntax, tree.Fn):
            yield f"fn {self._text(syntax.rules[0].patterns[0].span)} => ..."
        elif isinstance(syntax, tree.If):
            test, *arms = shared_out(ran, [syntax.condition, syntax.then, syntax.otherwise])
            yield "if "
            yield self._written(syntax.condition, test, depth, tight=True)
            yield " |>_then " if arms[0] else " |>_else " if arms[1] else " |> "
            yield self._written(
                syntax.then if arms[0] else syntax.otherwise, max(arms, key=len), depth
            )
        elif isinstance(syntax, tree.Case):
            yield "case "
            [subject] = shared_out(ran, [syntax.subject], _bodies(syntax.rules))
            yield self._written(syntax.subject, subject, depth, tight=True)
            rule, body = self._rule_taken(syntax.rules, ran, depth, [syntax.subject])
            yield " |> " + (f"{self._text(rule.patterns[0].span)} => " if rule else "")
            yield body
        elif isinstance(syntax, tree.Handle):
            [tried] = shared_out(ran, [syntax.body], _bodies(syntax.rules))
            yield self._written(syntax.body, tried, depth, tight=True)
            rule, body = self._rule_taken(syntax.rules, ran, depth, [syntax.body])
            yield f" handle {self._text(rule.patterns[0].span)} => " if rule else " handle ..."
            yield body if rule else ""
        elif isinstance(syntax, tree.Apply):
            yield self._application(syntax, ran, depth, tight)
        else:
            yield self._spliced(syntax, ran, depth)

    def _application(self, apply: tree.Apply, ran: list[Ran], depth: int, tight: bool) -> _Pieces:
        if any(isinstance(term, terms.Const) and term.span == apply.span for term, _ in ran):
            yield self._text(apply.span)  # such as `date "2024-01-31"`
            return
        calls = [step for _, step in ran if step and step.callee and step.term.span == apply.span]
        rules = self._unfolded(calls[0]) if calls else None
        if rules is None:
            yield self._spliced(apply, ran, depth or 1)
            return
        callee, inside = calls[0].callee, calls[0].children[2]
        assert callee is not None
        rule, body = self._rule_taken(rules, [(callee.body, inside)], depth + 1)
        yield "(" * tight
        yield depth
        yield self._spliced(apply, ran, depth + 1)
        yield f" |> {self._head(callee.name.name, rule)}.("
        yield body
        yield ")" + ")" * tight

    def _unfolded(self, call: TraceNode) -> list[tree.Rule] | None:
        """The clauses of the function called, if its body is to be written out."""
        callee = call.callee
        if callee is None or callee.span is None or terms.awaits_arguments(callee):
            return None
        if not callee.span.source.library:
            return self._functions.get(callee.span)
        is_recursion = call.term.span is not None and call.term.span.source is callee.span.source
        if self._calling_back is None or call in self._calling_back or is_recursion:
            return self._library(callee.span.source).get(callee.span)
        return None

    def _rule_taken(
        self,
        rules: list[tree.Rule],
        ran: list[Ran],
        depth: int,
        others: Sequence[tree.Syntax] = (),
    ) -> tuple[tree.Rule | None, _Pieces]:
        """The clause that matched and the trace of its body, unless a hole stopped the match."""
        for rule, found in zip(rules, shared_out(ran, _bodies(rules), others), strict=True):
            if found:
                return rule, self._written(unannotated(rule.body), found, depth)
        return None, iter(["_"])

    def _spliced(self, syntax: tree.Syntax, ran: list[Ran], depth: int) -> _Pieces:
        """The text of `syntax`, with the trace of each part in that part's place."""
        parts = _parts(syntax)
        source, start, end = syntax.span
        edges = [start, *[edge for part in parts for edge in part.span[1:]], end]
        gaps = [self._text(Span(source, *edges[at : at + 2])) for at in range(0, len(edges), 2)]
        is_tight = isinstance(syntax, tree.Apply | tree.Select)
        for at, (part, found) in enumerate(zip(parts, shared_out(ran, parts), strict=True)):
            yield gaps[at]
            if not found and part is _operation(syntax):
                yield self._text(part.span)  # such as `SOME`, which has no step of its own
            elif not found and isinstance(syntax, tree.AndAlso | tree.OrElse):
                yield "..."
            else:
                is_enclosed = gaps[at].endswith("(") and gaps[at + 1].startswith(")")
                yield self._written(part, found, depth, is_tight and not is_enclosed)
        yield gaps[-1]

    def _head(self, name: str, rule: tree.Rule | None) -> str:
        """`f(x)`, `map(f)(x :: xs)`."""
        texts = [(self._text(each.span), each) for each in (rule.patterns if rule else [])]
        is_tuple = tree.RecordPattern
        return name + "".join(
            [t if isinstance(p, is_tuple) and t[0] == "(" else f"({t})" for t, p in texts]
        )

    def _name(self, name: tree.Name) -> str:
        """Data is written from the trace's inputs: the source has what a slice hides."""
        if name.span not in self._literals:
            return self._text(name.span) if name.span.text.endswith(name.name) else name.name
        inputs = self._trace.detailed.inputs
        text, is_cut = labelled_text(
            inputs, name.name, inputs.roots[name.name][0], _LONGEST_LITERAL
        )
        return name.name if is_cut else text


def _text(span: Span) -> str:
    """On one line, with no comments."""
    pieces = []
    position = span.start
    for token in tokens(*span):
        if token.kind != "comment":
            pieces += [" " * (token.start > position), token.text]
            position = token.end
    return "".join(pieces)


def _unmarked(syntax: tree.Syntax) -> tree.Syntax:
    """Without the library's marks for rows, which leave no step."""
    match syntax:
        case tree.Apply(span, tree.Name(_, name), tree.Record(_, [_, (_, marked)])):
            if span.source.library and name in _MARKS:
                return marked
    return syntax


def _is_computed(body: tree.Expression) -> bool:
    return not isinstance(body, tree.Fn) and not (
        isinstance(body, tree.Name) and body.name == "input"
    )


def _bodies(rules: list[tree.Rule]) -> list[tree.Expression]:
    return [rule.body for rule in rules]


def _bindings(declaration: tree.Syntax) -> list[tuple[tree.Pattern, tree.Expression]]:
    if isinstance(declaration, tree.Local | tree.Structure):
        return [pair for inner in children(declaration) for pair in _bindings(inner)]
    return declaration.bindings if isinstance(declaration, tree.Val) else []


def _operation(syntax: tree.Syntax) -> tree.Expression | None:
    """What `syntax` applies, if that is one word."""
    if not isinstance(syntax, tree.Apply):
        return None
    is_word = isinstance(unannotated(syntax.function), tree.Name | tree.Selector)
    return syntax.function if is_word else None


def _parts(syntax: tree.Syntax) -> list[tree.Syntax]:
    """The outermost expressions and functions inside `syntax`. An operator is none."""
    if isinstance(syntax, tree.Apply) and syntax.argument.span == syntax.span:
        syntax = syntax.argument
    found: list[tree.Syntax] = []
    waiting = children(syntax)[::-1]
    while waiting:
        if isinstance(part := waiting.pop(), tree.Expression | tree.Function):
            found.append(part)
        elif isinstance(part, tree.Declaration):
            waiting += reversed(children(part))
    return found


def _functions(declarations: list[tree.Declaration]) -> dict[Span, list[tree.Rule]]:
    found = [part for declaration in declarations for part in descendants(declaration)]
    return {part.span: part.rules for part in found if isinstance(part, tree.Function | tree.Fn)}


def _library_functions(source: Source) -> dict[Span, list[tree.Rule]]:
    """Each of the library's declarations is a source of its own."""
    return _functions(parse_program(source)[0])
