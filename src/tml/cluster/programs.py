"""What a cluster needs of a program, whatever its language."""

from __future__ import annotations

import os
from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Any

from tml.cluster.messages import Fault, SpanAt, Target, TestAt
from tml.core.inputs import Input
from tml.core.language import CheckedProgram, Unit
from tml.core.stages import Stages
from tml.data.many_files import File, files_named
from tml.errors import Error, LimitExceeded, Refused, Source, Span
from tml.provenance.steering import Test

_ERRORS = {kind.__name__: kind for kind in (Refused, LimitExceeded, Error)}


class Portable(ABC):
    """A checked program, with the ways to name its places in another process that has it too."""

    def __init__(self, checked: CheckedProgram, sources: list[Source]) -> None:
        self.checked = checked
        self._sources = sources

    @abstractmethod
    def as_data(self) -> Any:
        """Its source text and all else that its meaning depends on, as plain data."""

    def unit(self, target: Target) -> Unit:
        checked = self.checked
        unit: Unit = checked.whole if target.is_whole else checked.unit
        if target.definition is not None:
            unit = checked.whole.ending_at(target.definition)
        if target.checks:
            left_out = unit.checks_left_out()
            unit = unit.running([left_out[at] for at in target.checks])
        return unit

    @abstractmethod
    def has_tables(self, declared: Input, source: File) -> bool:
        """Whether `source` gives it one table for each of many files."""

    def files_named(self, declared: Input, source: File) -> list[str]:
        return [os.fsdecode(file) for file in files_named(source)]

    @abstractmethod
    def needs_many_files(self) -> Error: ...

    @abstractmethod
    def stages(self, target: Target, unit: Unit, parts: Input) -> Stages: ...

    def span_at(self, span: Span | None) -> SpanAt | None:
        if span is None or span.source not in self._sources:
            return None
        return self._sources.index(span.source), span.start, span.end

    def span(self, at: SpanAt) -> Span:
        return Span(self._sources[at[0]], at[1], at[2])

    def tests_at(self, tests: Iterable[Test]) -> list[TestAt]:
        return [(at, each.function, each.kind) for each in tests if (at := self.span_at(each.span))]

    def tests(self, found: Iterable[TestAt]) -> list[Test]:
        return [Test(self.span(at), function, kind) for at, function, kind in found]

    def fault(self, error: Error) -> Fault:
        kind = next(name for name, each in _ERRORS.items() if isinstance(error, each))
        limit = error.name if isinstance(error, LimitExceeded) else ""
        return Fault(kind, error.message, self.span_at(error.span), error.hint, limit)

    def error(self, fault: Fault, path: Source | None = None) -> Error:
        span = fault.span and (Span(path, *fault.span[1:]) if path else self.span(fault.span))
        error = _ERRORS[fault.kind](fault.message, span, fault.hint)
        if isinstance(error, LimitExceeded):
            error.name = fault.limit
        return error
