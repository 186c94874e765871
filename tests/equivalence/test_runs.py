"""The machine equals the specification on results, trace trees, views and replay."""

import pytest

from spec.evaluation import evaluate
from spec.extraction import extract, view_of
from spec.generate.checking import holds
from spec.generate.inputs import nearby, partial_input
from spec.paths import annotate, paths
from spec.primitives import Raised
from spec.replay import Diverged, replay
from spec.traces import Access, Case, Prim
from spec.views import DEPENDENCY
from tests.equivalence.annotations import every_view, machine_view
from tests.equivalence.bridge import (
    givens_of,
    input_text,
    machine_outline,
    paths_by_text,
    spec_outline,
    to_spec,
    trace_of,
)
from tests.equivalence.cells import cells_and_shape
from tml.core import terms
from tml.errors import Error, Source, Span
from tml.languages.ml.notation import NOTATION
from tml.provenance import recording
from tml.provenance import replay as replaying
from tml.provenance.trees import trace_tree
from tml.reports.replay import _reason as reason


def sometimes_partial(example):
    random = example.random()
    return (
        partial_input(random, example.environment) if random.random() < 0.3 else example.environment
    )


def give_spans(term, source=None):
    """A place of its own for each term that has none, as the front end would give."""
    source = source or Source("generated", "?")
    term.span = term.span or Span(source, 0, id(term))
    for part in terms.subterms(term):
        give_spans(part, source)


@holds(premise=0.85, count=250, holes=True)
def test_results(example):
    """Untraced, traced and detailed, on inputs and programs that may have holes."""
    environment = sometimes_partial(example)
    trace = trace_of(example, environment)
    runs = (
        lambda: recording.evaluate(trace.unit, trace.input_values),
        lambda: trace.recording.result,
        lambda: trace.detailed.result,
    )
    try:
        expected, _ = evaluate(environment, example.term)
    except Raised as raised:
        for run in runs:
            with pytest.raises(Error, match=f"exception {raised.name}"):
                run()
        return False
    for run in runs:
        assert to_spec(run()) == expected
    return True


@holds(premise=0.85, count=250, holes=True)
def test_trace_trees(example):
    if not example.outcome:
        return False
    assert machine_outline(trace_tree(trace_of(example))) == spec_outline(example.outcome[1])
    return True


@holds(premise=0.85, count=180)
def test_views(example):
    """The three built in, and as a user's own the free view, which determines every other."""
    if not example.outcome:
        return False
    trace, labels = trace_of(example), paths_by_text(example.environment)
    for view in every_view():
        expected = view_of(view, example.outcome[1], example.environment)
        assert machine_view(trace, view, labels) == expected
    return True


@holds(premise=0.85, count=100)
def test_views_of_inputs_with_labels(example):
    """An input with labels is annotated by those alone."""
    if not example.outcome:
        return False
    random, environment, trace = example.random(), example.environment, trace_of(example)
    chosen = [path for path in paths(environment) if random.random() < 0.5]
    labels = {f"L{number}": path for number, path in enumerate(chosen)}
    for x in environment:
        own = {input_text(environment, p): name for name, p in labels.items() if p.variable is x}
        trace.input_values[x.name] = trace.input_values[x.name]._replace(labels=own)
    for view in every_view():
        inputs = annotate(environment, lambda p, v=view: v.input(p) if p in chosen else v.blank)
        assert machine_view(trace, view, labels) == extract(view, example.outcome[1], inputs)
    return True


@holds(premise=0.17, count=200)
def test_replay(example):
    """The same result, or the same first difference, having tested the same cells."""
    if not example.outcome:
        return False
    give_spans(example.term)
    return replay_diverges(example, nearby(example.random(), example.environment))


def replay_diverges(example, other):
    trace = trace_of(example)
    try:
        expected = replay(other, example.outcome[1])
    except Raised as raised:
        with pytest.raises(Error, match=f"exception {raised.name}"):
            replaying.replay(trace, givens_of(other))
    except Diverged:
        found = replaying.replay(trace, givens_of(other))
        assert isinstance(found, replaying.Divergence)
        assert_same_divergence(found, example.outcome[1], other)
        return True
    else:
        assert to_spec(replaying.replay(trace, givens_of(other))) == expected
    return False


def assert_same_divergence(found, trace, environment):
    with pytest.raises(Diverged) as caught:
        view_of(DEPENDENCY, trace, environment)
    step, tested = caught.value.step, caught.value.found.annotation
    what, span = reason(found, NOTATION)
    if isinstance(step, Access):
        assert what.endswith("a lookup now finds another entry")
    elif isinstance(step, Prim):
        assert what.endswith("an operation now fails, or no longer does")
    elif not isinstance(step, Case):
        assert what == "another function is called"
    elif step.pointer.span and not step.pointer.span.source.library:  # the user's own code
        assert span == step.pointer.span
    path = found.tested.inputs.parts.path
    cells = {path(step) for group in found.tested.groups for step in group.steps}
    assert [cells, set(map(path, found.tested.shape))] == cells_and_shape(environment, tested)
