"""The machine finds the rows that the specification's rule gives."""

from spec import rows
from spec.generate.checking import holds
from spec.paths import places
from tests.equivalence.bridge import input_text, path_text, trace_of
from tml.provenance.rows import inputs_in, rows_in


@holds(premise=0.25, count=200)
def test_rows(example):
    """For the whole result and some parts of it: the input parts reached, and their rows."""
    if not example.outcome:
        return False
    environment, value = example.environment, example.outcome[0]
    result = rows.evaluate(environment, example.term)
    assert rows.erase(result) == value
    trace = trace_of(example)
    recording, any_rows = trace.recording, False
    path = recording.inputs.parts.path
    for steps in {(), *example.random().choices(list(places(value)), k=6)}:
        selection = trace.at(path_text("it", value, steps))
        expected = rows.inputs_in(result, steps)
        reached = {
            path(step) for step, is_in in enumerate(inputs_in(recording, selection)) if is_in
        }
        assert reached == {input_text(environment, one) for one in expected}
        found = [path(step) for group in rows_in(recording, selection) for step in group.steps]
        holding = rows.rows_holding(environment, expected)
        assert sorted(found) == sorted(input_text(environment, row) for row in holding)
        any_rows = any_rows or bool(found)
    return any_rows
