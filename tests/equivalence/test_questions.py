"""`why` and `impact` say what the specification's slices and views say."""

from spec.annotated import occurrences
from spec.disclosure import disclose
from spec.extraction import view_of
from spec.generate.checking import holds
from spec.generate.inputs import random_path
from spec.paths import part_at, paths, places
from spec.values import HOLE, KEEP, Code, Node
from spec.views import DEPENDENCY, EXPRESSION, WHERE, formula_paths
from tests.equivalence.bridge import input_text, path_text, trace_of
from tests.equivalence.cells import cell_of, cells_and_shape, is_filled_cell
from tml.provenance.impact import impact
from tml.reports.why import Explanation


def keeping(value, steps):
    """The pattern that keeps just the part of `value` at `steps`."""
    if not steps:
        return KEEP
    parts = enumerate(value.parts)
    return Node(
        value.shape, tuple(keeping(p, steps[1:]) if n == steps[0] else HOLE for n, p in parts)
    )


def annotated_at(value, steps):
    return annotated_at(value.parts[steps[0]], steps[1:]) if steps else value


@holds(premise=0.12, count=180)
def test_why(example):
    """The disclosure slice's cells, each with the first role that a view gives it."""
    if not example.outcome:
        return False
    environment, (value, trace) = example.environment, example.outcome
    random = example.random()
    steps = random.choice(list(places(value))) if random.random() < 0.7 else ()
    shown, _ = disclose(keeping(value, steps), environment, trace, value)
    cells, shape = cells_and_shape(environment, paths(shown))
    roles = dict.fromkeys(cells, "control")
    for role, view in ("computed", EXPRESSION), ("copied", WHERE):
        for part in occurrences(annotated_at(view_of(view, trace, environment), steps)):
            named = {cell_of(environment, path) for path in formula_paths(part.annotation)}
            roles |= {input_text(environment, cell): role for cell in named - {None}}
    explanation = Explanation(trace_of(example), path_text("it", value, steps))
    assert sorted((cell.path, cell.role) for cell in explanation.cells) == sorted(roles.items())
    assert sorted(explanation.shape) == sorted(shape)
    return len(set(roles.values())) > 1


@holds(premise=0.3, count=170)
def test_impact(example):
    """The outermost parts of the result whose dependencies reach into the input part.

    A cell is reported whole, and so is a function.
    """
    if not example.outcome:
        return False
    environment, (value, trace) = example.environment, example.outcome
    source = random_path(example.random(), environment)
    depth = len(source.steps)
    inside = {p for p in paths(environment) if (p.variable, p.steps[:depth]) == source}

    def outermost(part, steps):
        is_one = is_filled_cell(part_at(value, steps)) or isinstance(part.shape, Code)
        if any(piece.annotation & inside for piece in (occurrences(part) if is_one else [part])):
            yield path_text("it", value, steps)
        elif not is_one:
            for position, child in enumerate(part.parts):
                yield from outermost(child, (*steps, position))

    expected = list(outermost(view_of(DEPENDENCY, trace, environment), ()))
    assert impact(trace_of(example), input_text(environment, source)) == expected
    return expected
