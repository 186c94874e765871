"""Warns of the values that a match misses, and of the clauses that it can never reach.

The values are split into classes that no pattern tells apart, and each class goes to its first
clause. That can take exponential time, so a match that needs too much work gets no warning.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count

from tml.core.constructors import CONS, NIL, Constructor, is_tuple, sorted_labels
from tml.core.scalars import Char, Scalar
from tml.errors import Span
from tml.languages.ml.syntax.literals import literal_text
from tml.languages.ml.typecheck.context import Context
from tml.languages.ml.typecheck.environment import CheckedPattern
from tml.languages.ml.typecheck.types import EXN

_WORK_PER_CHARACTER = 20
_WORK_AT_LEAST = 5_000

# The patterns that a clause has left, as a linked list. None among them matches anything.
_Columns = tuple[CheckedPattern | None, "_Columns"] | None
_Row = tuple[int, _Columns]
_Test = Constructor | Scalar


class _TooMuchWork(Exception):
    pass


def check_coverage(
    context: Context, clauses: list[list[CheckedPattern]], spans: list[Span], whole: Span | None
) -> None:
    """`spans` are the clauses', and `whole` is that of the match, unless it is a handler."""
    if context.library or (len(clauses) == 1 and all(map(_is_plain, clauses[0]))):
        return
    size = sum(pattern.span.end - pattern.span.start for row in clauses for pattern in row)
    search = _Search(_WORK_AT_LEAST + _WORK_PER_CHARACTER * size, spans[0])
    try:
        rows = [(index, _linked(row, None)) for index, row in enumerate(clauses)]
        missing = search.split(rows, len(clauses[0]))
    except _TooMuchWork:
        return
    if missing is not None and whole is not None:
        example = " ".join([_text(each, len(missing) > 1) for each in reversed(missing)])
        context.warn(f"this match is not exhaustive: nothing matches `{example}`", whole)
    for index, span in enumerate(spans):
        if index not in search.reached:
            hint = "The clauses before it match every value that it does."
            context.warn("this clause is redundant", span, hint)


def _is_plain(pattern: CheckedPattern) -> bool:
    return pattern.test is None and not pattern.fields


def _linked(patterns: Sequence[CheckedPattern | None], rest: _Columns) -> _Columns:
    for pattern in reversed(patterns):
        rest = (pattern, rest)
    return rest


class _Search:
    def __init__(self, work: int, span: Span) -> None:
        self.reached: set[int] = set()
        self._work = work
        self._span = span
        self._anything = CheckedPattern(span, [], {})

    def _spend(self, work: int) -> None:
        self._work -= work
        if self._work < 0:
            raise _TooMuchWork

    def split(self, rows: list[_Row], width: int) -> list[CheckedPattern] | None:
        """Values that match no row, last column first; None if there are none."""
        self._spend(len(rows) + 1)
        if not rows:
            self._spend(width)
            return [self._anything] * width
        if width == 0:
            self.reached.add(rows[0][0])
            return None
        heads = [(i, columns[0] or self._anything, columns[1]) for i, columns in rows if columns]
        labels = sorted_labels({label for _, head, _ in heads for label in head.fields})
        if not labels:
            return self._split_tests(heads, width)
        self._spend(len(heads) * len(labels))
        opened = [(i, _linked([*map(head.fields.get, labels)], rest)) for i, head, rest in heads]
        missing = self.split(opened, width - 1 + len(labels))
        if missing is not None:
            missing.append(
                CheckedPattern(self._span, [], {label: missing.pop() for label in labels})
            )
        return missing

    def _split_tests(
        self, heads: list[tuple[int, CheckedPattern, _Columns]], width: int
    ) -> list[CheckedPattern] | None:
        tested = {head.test: head for _, head, _ in heads if head.test is not None}
        classes: dict[_Test, list[_Row]] = {test: [] for test in tested}
        others: list[_Row] = []
        for index, head, rest in heads:
            if head.test is not None:
                classes[head.test].append((index, (head.argument, rest)))
                continue
            self._spend(len(classes))
            others.append((index, rest))
            for rows in classes.values():
                rows.append((index, (None, rest)))
        missing = None
        if (untested := self._untested(tested)) is not None:
            missing = self.split(others, width - 1)
            if missing is not None:
                missing.append(untested)
        for test, rows in classes.items():
            found = self.split(rows, width)
            if found is not None and missing is None:
                missing = found
                missing.append(CheckedPattern(self._span, [], {}, test, None, missing.pop()))
        return missing

    def _untested(self, tested: dict[_Test, CheckedPattern]) -> CheckedPattern | None:
        """An example of the values that pass none of these tests, if there are any."""
        if not tested:
            return self._anything
        test, pattern = next(iter(tested.items()))
        if pattern.datatype is EXN:
            return self._anything
        if pattern.datatype is not None:
            candidates: Sequence[_Test] = list(pattern.datatype.constructors)
        elif isinstance(test, bool):
            candidates = (False, True)
        else:
            examples = (_example(type(test), number) for number in count())
            candidates = (next(example for example in examples if example not in tested),)
        other = next((candidate for candidate in candidates if candidate not in tested), None)
        return (
            None
            if other is None
            else CheckedPattern(self._span, [], {}, other, None, self._anything)
        )


def _example(kind: type, number: int) -> Scalar:
    if kind is Char:
        return Char(chr(ord("a") + number))
    return "a" * number if kind is str else float(number) if kind is float else number


def _text(pattern: CheckedPattern, atomic: bool) -> str:
    test, argument = pattern.test, pattern.argument
    if test is None:
        if is_tuple(pattern.fields):
            texts = [_text(field, False) for field in pattern.fields.values()]
            return f"({', '.join(texts)})" if texts else "_"
        texts = [f"{label} = {_text(field, False)}" for label, field in pattern.fields.items()]
        return "{" + ", ".join(texts) + ", ...}"
    if not isinstance(test, Constructor):
        return literal_text(test)
    if test.arity == 0 or argument is None:
        return "[]" if test == NIL else test.name
    if test == CONS:
        head, tail = (
            argument.fields.get(label, CheckedPattern(pattern.span, [], {})) for label in "12"
        )
        text = f"{_text(head, head.test == CONS)} :: {_text(tail, False)}"
    else:
        text = f"{test.name} {_text(argument, True)}"
    return f"({text})" if atomic else text
