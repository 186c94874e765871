"""Holds the machine's source, run as plain Python, against the specification; then breaks it."""

from spec.generate import SIZES, example
from spec.generate.checking import CHECKS, notices
from tests.equivalence import test_questions as questions
from tests.equivalence import test_rows as rows
from tests.equivalence import test_runs as runs
from tests.equivalence import test_slices as slicing
from tml.machine import access, frames, lineage, loop, marks, operations, sweeps

BREAKS = {
    # It puts values of the wrong type in slots, which the compiled machine would not survive.
    "a tail call overwrites an argument that it still needs": (
        frames.Frame.at_once,
        "[len(words) // 2, *words]",
        "[len(moves), *sum(moves, ())]",
        runs.test_results,
    ),
    "a field does not depend on its record": (
        loop.Machine.run_from,
        "PASSED, step, steps[target])",
        "PASSED, 0, steps[target])",
        runs.test_views,
    ),
    "a call does not depend on its function": (
        loop.Machine.run_from,
        "self.decide(pc, steps[one], entry)",
        "pass",
        runs.test_views,
    ),
    "replay does not notice another branch": (
        loop.Machine.note_decision,
        "self.expected.cells[at] != decision",
        "False",
        runs.test_replay,
    ),
    "a handler does not depend on its guards": (
        loop.Machine.end_try,
        "PASSED, guards)",
        "PASSED, 0)",
        slicing.test_disclosure_of_a_matching_pattern,
    ),
    "a handler that can raise is no guard": (
        loop.Machine.end_try,
        "self.guard(guards)",
        "pass",
        runs.test_views,
    ),
    "a variable does not depend on the branch that assigned it": (
        loop.Machine.spread,
        "PASSED, steps[opened],",
        "PASSED, 0,",
        runs.test_views,
    ),
    "an array does not depend on the links of its list": (
        access.Accessor.from_list,
        "self.converted(inspected,",
        "self.converted(0,",
        runs.test_views,
    ),
    "a hole cannot hide a raise": (
        loop.Machine.run_from,
        "raise Blocked",
        "pass",
        runs.test_results,
    ),
    "a structured argument is not inspected": (
        operations._inspected,
        "INSPECTED, step,",
        "INSPECTED, 0,",
        slicing.test_disclosure_of_a_matching_pattern,
    ),
    "an operand counts as copied": (
        sweeps.mark_backward,
        "min(level, CALCULATED)",
        "level",
        questions.test_why,
    ),
    "impact does not pass through tests": (
        sweeps.mark_forward,
        "levels[words[at + 1]] | ",
        "",
        questions.test_impact,
    ),
    "a field gains no rows from its record": (
        lineage.Lineage.expand,
        "self.push(first, self.selections[place])",
        "pass",
        rows.test_rows,
    ),
    "an item that has rows takes its list's too": (
        lineage.Lineage.expand_mark,
        "not self.stands_for_rows(inner)",
        "True",
        rows.test_rows,
    ),
    "a fold's item does not stand for its element": (
        marks.record_mark,
        "_relinked(tape, value, elements)",
        "value",
        rows.test_rows,
    ),
    "a mark hides where its value came from": (
        marks._marked,
        "MARKED, 0, step",
        "MARKED, step, 0",
        questions.test_why,
    ),
}

if __name__ == "__main__":
    assert not loop.COMPILED
    for seed in range(12):
        for check, holes in CHECKS.values():
            check(example(SIZES[seed % len(SIZES)], seed, holes))
    assert [name for name, broken in BREAKS.items() if not notices(*broken)] == []
