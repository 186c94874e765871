"""The same comparisons on programs as people write them, library included."""

from pathlib import Path

import pytest

from spec.generate import Example
from spec.generate.checking import CHECKS
from spec.paths import lookup, paths, replace_at
from spec.values import Constant
from tests.equivalence import test_questions as questions
from tests.equivalence import test_rows as rows
from tests.equivalence import test_runs as runs
from tests.equivalence import test_slices as slicing
from tests.equivalence.bridge import to_spec
from tml.errors import Source
from tml.languages.ml.scope import check_source
from tml.provenance.load_inputs import load_inputs as givens_for
from tml.recursion import deep_recursion

PROGRAMS = sorted(Path(__file__).with_name("programs").glob("*.tml"))

# How many times each runs on a program, choosing other parts of it.
COMPARISONS = {
    runs.test_results: 4,
    runs.test_trace_trees: 1,
    runs.test_views: 1,
    slicing.test_disclosure_of_a_matching_pattern: 3,
    slicing.test_obfuscation: 3,
    slicing.test_views_of_slices: 1,
    questions.test_why: 3,
    questions.test_impact: 3,
    rows.test_rows: 1,
}


def examples_of(file, count):
    unit = check_source(Source(file.name, file.read_text()), folder=None).result()
    givens = givens_for(unit, {})
    environment = {one.variable: to_spec(givens[one.name].value) for one in unit.inputs}
    return [Example(0, seed, False, {}, environment, unit.term, None) for seed in range(count)]


def with_a_cell_copied(random, environment):
    """Another input of the same type: one scalar takes the value of another."""
    scalars = {path: lookup(environment, path) for path in paths(environment)}
    kinds = {p: type(v.shape.value) for p, v in scalars.items() if isinstance(v.shape, Constant)}
    target = random.choice(list(kinds))
    source = random.choice([path for path in kinds if kinds[path] is kinds[target]])
    return replace_at(environment, target, scalars[source])


@pytest.mark.parametrize("file", PROGRAMS, ids=lambda file: file.stem)
def test_a_source_program(file):
    examples = examples_of(file, 6)
    with deep_recursion():
        assert examples[0].outcome
        for test, count in COMPARISONS.items():
            for example in examples[:count]:
                CHECKS[test][0](example)
        for example in examples:
            runs.replay_diverges(example, with_a_cell_copied(example.random(), example.environment))
