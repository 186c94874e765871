"""A compiled match makes exactly the tests of trying clauses top to bottom, left to right."""

from itertools import count
from random import Random
from typing import NamedTuple

import pytest
from hypothesis import given, settings, strategies

from spec.generate.checking import broken
from spec.generate.inputs import part_types, random_value
from spec.generate.signature import random_type
from spec.paths import Path, lookup
from spec.types import DATE, DATETIME, DECIMAL, INT, REAL
from spec.values import Constant, Fields, Rolled, tuple_labels
from spec.views import DEPENDENCY
from tests.equivalence.annotations import machine_view
from tests.equivalence.bridge import givens_of, paths_by_text
from tml.core.constructors import CONS
from tml.errors import Error, Source
from tml.languages.ml.lowering import matching
from tml.languages.ml.scope import check_source
from tml.languages.ml.syntax.literals import literal_text
from tml.provenance.trace import Trace

DATATYPES = """
datatype colour = Red | Green | Blue
datatype figure = Dot | Ring of real | Box of {w: int, h: int} | Count of int
datatype 'a tree = Leaf | Branch of 'a tree * 'a * 'a tree
"""


class Clause(NamedTuple):
    """A pattern: its text; the shape that each place must have, in order; its int variables."""

    text: str
    tests: list
    variables: list


def type_text(type_, bound="'m"):
    if type_.head == "mu":
        return f"(mu {bound}m. {type_text(type_.parts[0], bound + 'm')})"
    parts = [type_text(part, bound) for part in type_.parts]
    match type_.head:
        case Fields(labels):
            return "{" + ", ".join(map("{}: {}".format, labels, parts)) + "}"
        case "+":
            return "({} + {})".format(*parts)
        case str(name):
            return " ".join([*parts, name])
    return bound


def random_pattern(random, type_, path, names, depth):
    """Made from a random value of the type, so that it often matches another."""
    variable = f"x{next(names)}"
    bound = [(variable, path)] if type_ == INT else []
    shape = random_value(random, type_).shape
    has_literals = type_ not in (REAL, DECIMAL, DATE, DATETIME)
    if depth == 0 or not has_literals or shape == Rolled() or random.random() < 0.25:
        return Clause(variable, [], bound) if random.random() < 0.5 else Clause("_", [], [])
    types = part_types(shape, type_)
    order = list(range(len(types)))
    is_record = isinstance(shape, Fields) and shape.labels != tuple_labels(len(types))
    if is_record:
        order = random.sample(order, random.randint(1, len(order)))
    parts = [random_pattern(random, types[n], path.then(n), names, depth - 1) for n in order]
    texts = [part.text for part in parts]
    if is_record:
        fields = [f"{shape.labels[n]} = {text}" for n, text in zip(order, texts, strict=True)]
        text = "{" + ", ".join(fields + ["..."] * (len(order) < len(types))) + "}"
    elif isinstance(shape, Fields):
        text = f"({', '.join(texts)})"
    elif isinstance(shape, Constant):
        text = literal_text(shape.value)
    else:
        text = f"({' :: '.join(texts) if shape == CONS else ' '.join([shape.name, *texts])})"
    tests = [] if isinstance(shape, Fields) else [(path, shape)]
    tests += [test for part in parts for test in part.tests]
    variables = [one for part in parts for one in part.variables]
    if random.random() < 0.15:
        return Clause(f"({variable} as {text})", tests, bound + variables)
    return Clause(text, tests, variables)


def random_match(random):
    """A program whose result is a clause's number and one of its variables; types; clauses."""
    types = {name: random_type(random, 2, False) for name in "abc"[: random.randint(1, 3)]}
    curried = random.random() < 0.5
    lines, clauses, size = [], [], random.randint(2, 6)
    for number in range(size):
        names, depth = count(), 0 if number == size - 1 and random.random() < 0.7 else 3
        row = [random_pattern(random, t, Path(name), names, depth) for name, t in types.items()]
        variables = [one for part in row for one in part.variables]
        name, path = random.choice(variables) if variables else ("0", None)
        clauses.append(([test for part in row for test in part.tests], path))
        texts = [part.text for part in row]
        head = f"f {' '.join(texts)} =" if curried else f"({', '.join(texts)}) =>"
        lines.append(f"{head} ({number}, {name})")
    inputs = "".join(f"val {name} : {type_text(t)} = input\n" for name, t in types.items())
    body = "\n  | ".join(lines)
    if curried:
        return f"{DATATYPES}{inputs}fun {body}\nval r = f {' '.join(types)}", types, clauses
    return f"{DATATYPES}{inputs}val r = case ({', '.join(types)}) of {body}", types, clauses


def in_clause_order(clauses, inputs):
    """The first clause to match, or None; and every place tested on the way."""
    tested = []
    for number, (tests, _) in enumerate(clauses):
        for path, shape in tests:
            tested.append(path)
            if lookup(inputs, path).shape != shape:
                break
        else:
            return number, tested
    return None, tested


def with_ancestors(paths):
    return {Path(p.variable, p.steps[:n]) for p in paths for n in range(len(p.steps) + 1)}


def projected(inputs, path):
    """A variable depends on its place, and the records around it back to a constructor."""
    outer = Path(path.variable, path.steps[:-1])
    in_record = path.steps and isinstance(lookup(inputs, outer).shape, Fields)
    return {path} | (projected(inputs, outer) if in_record else set())


def compare(unit, clauses, inputs):
    """Gives the number of the clause that ran."""
    number, tested = in_clause_order(clauses, inputs)
    by_variable = {one.variable: inputs[one.name] for one in unit.inputs}
    trace = Trace(unit, givens_of(by_variable))
    if number is None:
        with pytest.raises(Error, match="exception Match"):
            machine_view(trace, DEPENDENCY, {})
        return None
    labels = {
        text: Path(p.variable.name, p.steps) for text, p in paths_by_text(by_variable).items()
    }
    result = machine_view(trace, DEPENDENCY, labels)
    assert result.parts[0].shape == Constant(number)
    assert result.annotation == with_ancestors(tested)
    if (path := clauses[number][1]) is not None:
        assert result.parts[1].shape == lookup(inputs, path).shape
        assert result.parts[1].annotation == projected(inputs, path)
    return number


def compare_on_random_inputs(seed):
    random = Random(seed)
    text, types, clauses = random_match(random)
    unit = check_source(Source("match", text), folder=None).result()
    inputs = [{name: random_value(random, t) for name, t in types.items()} for _ in range(6)]
    return [compare(unit, clauses, one) for one in inputs]


def test_a_match_depends_on_exactly_the_tests_made_in_clause_order():
    chosen = []

    @settings(max_examples=max(150, settings().max_examples))
    @given(strategies.integers(0, 2**32))
    def each(seed):
        chosen.extend(compare_on_random_inputs(seed))

    each()
    later = sum(number is not None and number > 0 for number in chosen)
    print(f"a later clause ran in {later} of {len(chosen)} runs, none in {chosen.count(None)}")
    assert later > len(chosen) / 3


def test_testing_fields_right_to_left_is_noticed():
    backward = broken(matching._Row.advance, "reversed(pattern.fields", "list(pattern.fields")
    with backward, pytest.raises(AssertionError):
        for seed in range(200):
            compare_on_random_inputs(seed)
