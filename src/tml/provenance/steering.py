"""What looked at the cells that steered a result, as places in the user's own code."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Mapping, Sequence
from itertools import compress
from typing import NamedTuple

from tml.core import terms
from tml.core.constructors import NONE
from tml.core.dynamic import FAILED
from tml.core.language import Notation
from tml.core.terms import users_span
from tml.errors import Span
from tml.machine.instructions import LIBRARY_TEST, USERS_TEST
from tml.machine.steering import SITES_AT_ONCE, sweep_tests, united
from tml.provenance.inputs import CellGroup
from tml.provenance.recording import Recording

COMPOSED = " o "  # between the names of composed functions


class Test(NamedTuple):
    """A branch that the user wrote; or else their call of `function`, which branched inside."""

    span: Span
    function: str | None  # as they wrote it; None for a branch, or a function with no name
    kind: str | None = None  # that of its `Construct`, if the language has those

    @property
    def is_sort(self) -> bool:
        if self.kind is not None:
            return self.kind == "sort"
        return any(name.startswith("sort") for name in self.last_names)

    @property
    def last_names(self) -> list[str]:
        """Of the function, or of each in a composition, without its structure."""
        return [name.rpartition(".")[2] for name in (self.function or "").split(COMPOSED)]


class Steering(NamedTuple):
    by_group: list[list[Test]]  # each in the order of the source
    everywhere: list[Test]  # every test that is needed, whatever it looked at


class Looks:
    """The marked tests that were computed from each input step.

    If the run goes on in another process, its tests that looked at steps of this one are `given`.
    """

    def __init__(
        self,
        recording: Recording,
        marks: bytearray,
        given: Mapping[int, Sequence[Test]] | None = None,
    ) -> None:
        bytecode, notation = recording.bytecode, recording.inputs.notation
        kinds = bytearray(len(bytecode.code))
        for address, (term, branch) in bytecode.places.items():
            if notation.is_dynamic and _only_checks_type(term, branch):
                continue
            if branch is not None or isinstance(term, terms.Access):
                kinds[address] = USERS_TEST if users_span(term) else LIBRARY_TEST
        numbers: dict[Test, int] = {}
        unions = {
            step: sum({1 << numbers.setdefault(test, len(numbers)) for test in tests})
            for step, tests in (given or {}).items()
        }
        sites = {~number: number for number in numbers.values()}  # they have no address here
        self._bits: list[array[int]] = []
        while not self._bits or SITES_AT_ONCE * len(self._bits) < len(sites):
            first = SITES_AT_ONCE * len(self._bits)
            seeds = [
                (step, bits >> first & ~(-1 << SITES_AT_ONCE)) for step, bits in unions.items()
            ]
            self._bits.append(sweep_tests(recording.tape, marks, kinds, sites, first, seeds))
        own = [_test(*bytecode.places[address], notation) for address in sites if address >= 0]
        self.everywhere = [*numbers, *own]

    def at(self, steps: Sequence[int]) -> list[Test]:
        return self._tests([united(bits, steps) for bits in self._bits])

    def by_step(self, steps: range, marks: bytearray) -> list[tuple[list[Test], list[int]]]:
        """Those of `steps` that any test looked at, together if the same ones did."""
        alike: dict[tuple[int, ...], list[int]] = {}
        for step in compress(steps, marks[steps.start : steps.stop]):
            alike.setdefault(tuple([bits[step] for bits in self._bits]), []).append(step)
        return [(self._tests(words), found) for words, found in alike.items() if any(words)]

    def _tests(self, words: Sequence[int]) -> list[Test]:
        union = sum([word << SITES_AT_ONCE * at for at, word in enumerate(words)])
        return [test for number, test in enumerate(self.everywhere) if union >> number & 1]


def in_source_order(tests: Iterable[Test]) -> list[Test]:
    """Each once, and the outer first. Those that are only code are left out, if any is more."""

    def place(test: Test) -> tuple[object, ...]:
        span = test.span
        return span.file, span.line, span.start, -span.end, test.function or "", test.kind or ""

    found = set(tests)
    # Other code mostly asks what type a value has, which is not what a reader looks for.
    return sorted({test for test in found if test.kind != "code"} or found, key=place)


def steering(recording: Recording, marks: bytearray, groups: Sequence[Sequence[int]]) -> Steering:
    """The marked tests that were computed from each group of input steps."""
    looks = Looks(recording, marks)
    by_group = [in_source_order(looks.at(steps)) for steps in groups]
    return Steering(by_group, in_source_order(looks.everywhere))


def tests_of(
    recording: Recording, marks: bytearray, groups: Sequence[CellGroup]
) -> list[list[Test]]:
    """What looked at each group of cells: whether they are empty, or else at their values."""
    steps = [recording.inputs.parts.with_contents(group.steps) for group in groups]
    return steering(recording, marks, steps).by_group if groups else []


def _only_checks_type(term: terms.Term, branch: int | None) -> bool:
    """Whether it finds a scalar where it looks for a structure, as most operations do first."""
    if not isinstance(term, terms.Case) or branch != len(term.arms):
        return False
    return not any(arm.constructor.name in (NONE.name, FAILED) for arm in term.arms)


def _test(term: terms.Term, branch: int | None, notation: Notation) -> Test:
    assert term.span is not None
    if construct := notation.construct(term.span):
        return Test(term.span, construct.name, construct.kind)
    if isinstance(term, terms.Handle):
        return Test(term.span, "handle")
    return Test(term.span, _called(term) if branch is None else None)


def _called(term: terms.Term) -> str | None:
    """`filter` for `filter p xs`, and `count o filter` for `(count o filter p) xs`."""
    first_argument = None
    while isinstance(term, terms.App):
        first_argument = term.argument
        term = term.function
    if not isinstance(term, terms.Var) or term.span is None:
        return None
    if term.span.text == COMPOSED.strip() and isinstance(first_argument, terms.Record):
        return COMPOSED.join(filter(None, map(_called, first_argument.fields))) or None
    return term.span.text
