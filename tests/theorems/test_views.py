"""Section 4 and the start of 5.2: what each provenance view guarantees."""

from spec.annotated import Marked, erase, labelled_occurrences, occurrences
from spec.equal_except_at import environments_equal_except_at, equal_except_at
from spec.extraction import extract, view_of
from spec.generate import attempt
from spec.generate.checking import holds
from spec.generate.inputs import changed_at, random_path
from spec.generate.signature import SIGNATURE
from spec.paths import annotate, lookup, part_at, paths, places
from spec.recomputation import PRIMITIVES, recompute
from spec.values import Code
from spec.views import (
    DEPENDENCY,
    EXPRESSION,
    WHERE,
    Free,
    Operation,
    where_from_expression,
)
from tests.theorems.test_semantics import replayed_nearby


def is_copy(part, original):
    """Equality, but for mutual recursion: a callee lends its annotation to its whole group."""
    if isinstance(part.shape, Code) and isinstance(original.shape, Code):
        return (part.shape.group, part.parts) == (original.shape.group, original.parts)
    return (part.shape, part.parts) == (original.shape, original.parts)


def explodes(formula):
    return isinstance(formula, Operation) and (
        formula.name in ("explode", "wrap", "like") or any(map(explodes, formula.arguments))
    )


def assert_recomputes(environment, formula, value):
    """A structured result's parts share its annotation, which says only that they are in it."""
    if isinstance(formula, Operation) and any(map(explodes, formula.arguments)):
        return
    whole = recompute(SIGNATURE, environment, formula)
    candidates = [part_at(whole, at) for at in places(whole)] if explodes(formula) else [whole]
    assert any(is_copy(value, candidate) for candidate in candidates)


def takes_structures(example):
    view = Free()
    view_of(view, example.outcome[1], example.environment)
    return any(term[0] == "primitive" and term[1] not in PRIMITIVES for term in view.numbers)


@holds(premise=0.25)
def test_extraction_agrees_with_replay(example):
    if not example.outcome:
        return False
    value, trace = example.outcome
    other, replayed = replayed_nearby(example)
    for view in WHERE, EXPRESSION, DEPENDENCY, Free():
        assert erase(view_of(view, trace, example.environment)) == value
        assert replayed is None or erase(view_of(view, trace, other)) == replayed
    return replayed is not None


@holds(premise=0.4)
def test_where_provenance_copies(example):
    if not example.outcome:
        return False
    random, labels = example.random(), paths(example.environment)
    inputs = annotate(example.environment, lambda _: random.choice([None, *labels[:5]]))
    originals = labelled_occurrences(None, *inputs.values())
    copies = labelled_occurrences(None, extract(WHERE, example.outcome[1], inputs))
    for copy in copies:
        assert any(copy.annotation == o.annotation and is_copy(copy, o) for o in originals)
    return copies


@holds(premise=0.07, count=220)
def test_expressions_recompute(example):
    """Each annotation gives its part's value, even on other inputs where the trace replays.

    Not where a primitive takes a structure, whose shape the trace does not hold fixed.
    """
    if not example.outcome:
        return False
    other, replayed = replayed_nearby(example)
    if replayed is None or takes_structures(example):
        other, replayed = example.environment, example.outcome[0]
    result = view_of(EXPRESSION, example.outcome[1], example.environment)

    def check(part, value):
        if part.annotation is not None:
            assert_recomputes(other, part.annotation, value)
        if part.annotation is None or other is example.environment:
            for pair in zip(part.parts, value.parts, strict=True):
                check(*pair)

    check(result, replayed)
    return any(isinstance(part.annotation, Operation) for part in occurrences(result))


@holds(premise=0.2, count=220)
def test_dependency_correctness(example):
    random = example.random()
    label = random_path(random, example.environment)
    other = changed_at(random, example.environment, label)
    rerun = attempt(other, example.term)
    if not example.outcome or not rerun:
        return False
    ours, theirs = (annotate(inputs, DEPENDENCY.input) for inputs in (example.environment, other))
    assert environments_equal_except_at(label, ours, theirs)
    before = extract(DEPENDENCY, example.outcome[1], ours)
    assert equal_except_at(label, before, extract(DEPENDENCY, rerun[1], theirs))
    return rerun[0] != example.outcome[0]


@holds(premise=0.4)
def test_where_provenance_is_computable_from_expression_provenance(example):
    def forget(value):
        parts = tuple(map(forget, value.parts))
        return Marked(value.shape, parts, where_from_expression(value.annotation))

    if not example.outcome:
        return False
    where = view_of(WHERE, example.outcome[1], example.environment)
    assert forget(view_of(EXPRESSION, example.outcome[1], example.environment)) == where
    return labelled_occurrences(None, where)


@holds(premise=0.4)
def test_where_provenance_positively_discloses_the_input(example):
    if not example.outcome:
        return False
    copies = labelled_occurrences(None, view_of(WHERE, example.outcome[1], example.environment))
    for copy in copies:
        assert is_copy(erase(copy), lookup(example.environment, copy.annotation))
    return copies


@holds(premise=0.07, count=220)
def test_expression_provenance_positively_discloses_the_input(example):
    """Whatever input gave an annotated value makes its annotation evaluate to it."""
    if not example.outcome:
        return False
    result = view_of(EXPRESSION, example.outcome[1], example.environment)
    for part in labelled_occurrences(None, result):
        assert_recomputes(example.environment, part.annotation, erase(part))
    return any(isinstance(part.annotation, Operation) for part in occurrences(result))
