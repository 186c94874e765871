"""The generated programs do, when run, everything that the other tests rely on them to do."""

from collections import Counter
from statistics import median

from spec import traces
from spec.annotated import occurrences
from spec.extraction import view_of
from spec.generate import SIZES, dynamic, example
from spec.generate.signature import OPERATIONS
from spec.values import Code
from spec.views import DEPENDENCY
from tml.core import tables, terms

COUNT = 600

# The least share of programs whose run has each feature.
SHARES = {
    "result depends on an input": 0.8,
    "call": 0.55,
    "recursion": 0.15,
    "mutual recursion": 0.03,
    "tail call": 0.1,
    "call of an input": 0.08,
    "closure in the result": 0.1,
    "captured variable": 0.4,
    "curried call": 0.2,
    "partial application": 0.05,
    "over-application": 0.03,
    "tuple argument": 0.2,
    "wide record": 0.1,
    "default arm": 0.08,
    "shared clauses": 0.1,
    "roll": 0.05,
    "unroll": 0.05,
    "raise": 0.01,
    "handle with no raise": 0.08,
    "handler": 0.08,
    "failed primitive": 0.01,
    "raise out of a call": 0.01,
    "raise in an operand": 0.02,
    "raise in a handler": 0.005,
    "stamp same": 0.005,
    **{operation.name: 0.01 for operation in tables.OPERATIONS.values()},
    **{
        operation.name: 0.003
        for operation in tables.ALL_OPERATIONS
        if operation.name not in tables.OPERATIONS
    },
    **dict.fromkeys(dynamic.PRIMITIVES, 0.003),
    **{primitive.name: 0.003 for primitive in OPERATIONS},
}


def features(program):
    if not program.outcome:
        return {"raise"}
    trace = program.outcome[1]
    result = list(occurrences(view_of(DEPENDENCY, trace, program.environment)))
    inputs = {value.shape for value in program.environment.values()}
    found = {
        "result depends on an input": any(part.annotation for part in result),
        "closure in the result": any(isinstance(part.shape, Code) for part in result),
    }
    present = {name for name, holds in found.items() if holds}
    for step in traces.steps(trace):
        present.update(step_features(step, inputs))
    return present


def ending(trace):
    return ending(trace.body) if isinstance(trace, traces.Let | traces.Case) else trace


def step_features(step, inputs):
    match step:
        case traces.Prim(fails=True):
            yield "failed primitive"
        case traces.Partial():
            yield "raise in an operand"
        case traces.Stamp(kind):
            yield f"stamp {kind}"
        case traces.Handle(_, _, handler):
            yield "handler" if handler else "handle with no raise"
            if handler and isinstance(ending(handler), traces.Raise):
                yield "raise in a handler"
        case traces.Prim(primitive) | traces.Access(primitive):
            yield primitive.name
        case traces.Roll() | traces.Unroll():
            yield type(step).__name__.lower()
        case traces.Field(_, shape) if len(shape.labels) > 3:
            yield "wide record"
        case traces.Let(_, traces.App(code)) if isinstance(code.function.body, terms.Fun):
            yield "partial application"
        case traces.Case(pointer, _, taken):
            if any(isinstance(part, terms.Shared) for part in terms.subterms(pointer)):
                yield "shared clauses"
            if isinstance(pointer, terms.Case) and all(
                a.constructor != taken for a in pointer.arms
            ):
                yield "default arm"
        case traces.App():
            yield from (name for name, holds in call_features(step, inputs).items() if holds)


def call_features(call, inputs):
    function, within = call.code.function, traces.steps(call.body)
    callees = {step.code for step in within if isinstance(step, traces.App)}
    inner = call.function.code.function.body if isinstance(call.function, traces.App) else None
    return {
        "call": True,
        "raise out of a call": isinstance(ending(call.body), traces.Raise | traces.Partial),
        "recursion": call.code in callees,
        "mutual recursion": len(call.code.group) > 1 and callees >= {*call.code.members.values()},
        "tail call": isinstance(ending(call.body), traces.App),
        "call of an input": call.code in inputs,
        "captured variable": call.code.captured,
        "curried call": inner is function,
        "over-application": inner not in (None, function),
        "tuple argument": isinstance(call.argument, traces.Record),
    }


def test_generated_programs_are_not_trivial():
    programs = [example(SIZES[seed % len(SIZES)], seed) for seed in range(COUNT)]
    counts = Counter(feature for program in programs for feature in features(program))
    shares = {feature: round(counts[feature] / COUNT, 3) for feature in SHARES}
    lengths = [len(traces.steps(program.outcome[1])) for program in programs if program.outcome]
    print(f"steps: median {median(lengths)}, most {max(lengths)}; {shares}")
    assert median(lengths) >= 35
    assert {feature: share for feature, share in shares.items() if share < SHARES[feature]} == {}


def mark_kinds(term):
    own = {term.kind} if isinstance(term, terms.Mark) else set()
    return own.union(*map(mark_kinds, terms.subterms(term)))


def test_generated_programs_have_every_kind_of_mark():
    """Evaluation passes over marks, so the machine equals it only if they change nothing."""
    programs = [example(SIZES[seed % len(SIZES)], seed) for seed in range(100)]
    counts = Counter(kind for program in programs for kind in mark_kinds(program.term))
    assert {kind for kind in counts if counts[kind] >= 20} == {
        "for",
        "over",
        "each",
        "fold",
        "also",
        "during",
    }
