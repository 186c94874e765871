"""Breaks one rule of the specification at a time: some theorem must then fail."""

import pytest

from spec import disclosure, evaluation, extraction, obfuscation, patterns, replay, views, witness
from spec.generate.checking import notices
from tests.theorems import test_patterns as lemmas
from tests.theorems import test_semantics as semantics
from tests.theorems import test_slicing as slicing
from tests.theorems import test_views as provenance

BREAKS = {
    "a field's trace forgets its label": (
        evaluation._evaluate,
        "traces.Field(label, shape, trace)",
        "traces.Field(labels[0], shape, trace)",
        semantics.test_consistency,
    ),
    "unroll leaves no step": (
        evaluation._evaluate,
        "traces.Unroll(trace)",
        "trace",
        semantics.test_type_safety_of_evaluation,
    ),
    "replay takes a branch that the subject does not": (
        replay.fits,
        "step.arm(shape) == step.arm(taken)",
        "True",
        semantics.test_fidelity,
    ),
    "extraction reverses a primitive's arguments": (
        extraction.extract,
        "[erase(v) for v in values]",
        "[erase(v) for v in values[::-1]]",
        provenance.test_extraction_agrees_with_replay,
    ),
    "where-provenance passes through a primitive": (
        views.Where.primitive,
        "return None",
        "return arguments[0] if arguments else None",
        provenance.test_where_provenance_copies,
    ),
    "an expression has its operands backward": (
        views.Expression.primitive,
        "tuple(arguments)",
        "tuple(arguments[::-1] if name in '-^<' else arguments)",
        provenance.test_expressions_recompute,
    ),
    "a branch does not depend on its subject": (
        views.Dependency.case,
        "subject | result",
        "result",
        provenance.test_dependency_correctness,
    ),
    "a call does not depend on its function": (
        views.Dependency.call,
        "function | result",
        "result",
        provenance.test_dependency_correctness,
    ),
    "joining with KEEP leaves holes": (
        patterns.join,
        "_keep_holes(other)",
        "other",
        lemmas.test_equality_modulo_a_join_is_the_intersection,
    ),
    "the witness stops above the failing part": (
        witness.witness,
        "witness(patterns[first], parts[first])",
        "HOLE",
        lemmas.test_witness,
    ),
    "disclosure drops a case's subject": (
        disclosure._slice_step,
        "join_environments(needs, _without(inside, variables))",
        "_without(inside, variables)",
        slicing.test_disclosure_slicing_is_correct,
    ),
    "disclosure forgets what recursive calls need": (
        disclosure._slice_step,
        ", *recursive]",
        "]",
        slicing.test_extraction_from_slices,
    ),
    "disclosure keeps a whole record for one field": (
        disclosure._slice_step,
        "if other == label else HOLE",
        "if other == label else KEEP",
        slicing.test_a_disclosure_slice_keeps_just_what_the_pattern_depends_on,
    ),
    "disclosure keeps no guard that the value does not need": (
        disclosure.slice_backward,
        "pattern is HOLE and not handled",
        "pattern is HOLE",
        slicing.test_running_on_a_disclosure_slice_s_input_shows_the_pattern,
    ),
    "a hole cannot hide a raise": (
        evaluation.stopped,
        "handled and is_guard",
        "False",
        slicing.test_every_partial_input_has_an_obfuscation_slice,
    ),
    "obfuscation keeps a step that met a hole": (
        obfuscation.obfuscate,
        "return stopped(slices, handled, is_guard(trace))",
        "return HOLE, trace",
        slicing.test_positive_obfuscation,
    ),
}


@pytest.mark.parametrize("name", BREAKS)
def test_a_theorem_notices(name):
    assert notices(*BREAKS[name])
