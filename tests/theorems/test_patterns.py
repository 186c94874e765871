"""Section 5.1: the lemmas on patterns, and the witness lemma."""

from itertools import product

from spec.equal_modulo import equal_modulo
from spec.generate.checking import holds
from spec.generate.inputs import any_pattern, fill, matching_pattern, random_value
from spec.patterns import Incompatible, below, join, restrict
from spec.values import HOLE
from spec.witness import witness


def subject(example):
    """A source of choices, and the input with the most to it, with its type."""
    variable = max(example.environment, key=lambda x: len(str(example.context[x])))
    return example.random(), example.environment[variable], example.context[variable]


def neighbours(random, value, type_, pattern):
    """`value`, two values that agree with it on `pattern`, and any other."""
    agreeing = [fill(random, restrict(value, pattern), type_) for _ in range(2)]
    return [value, *agreeing, random_value(random, type_)]


@holds(premise=0.3)
def test_restriction_agrees_with_its_value_modulo_the_pattern(example):
    random, value, _ = subject(example)
    pattern = matching_pattern(random, value)
    part = restrict(value, pattern)
    assert below(pattern, value)
    assert equal_modulo(pattern, value, part)
    assert below(part, value)
    return part != pattern


@holds(premise=0.15)
def test_patterns_below_a_value_form_a_semilattice(example):
    random, value, _ = subject(example)
    p, q, r = (matching_pattern(random, value) for _ in range(3))
    assert below(HOLE, p)
    assert join(p, p) == p
    assert join(p, q) == join(q, p)
    assert join(join(p, q), r) == join(p, join(q, r))
    assert below(p, join(p, q))
    assert below(join(p, q), value)
    for bound in r, join(p, r), join(q, join(p, r)), value:
        assert below(join(p, q), bound) == (below(p, bound) and below(q, bound))
    return not below(p, q) and not below(q, p)


@holds(premise=0.3)
def test_equality_modulo_a_pattern_is_a_partial_equivalence(example):
    random, value, type_ = subject(example)
    pattern = matching_pattern(random, value)
    values = neighbours(random, value, type_, pattern)
    pairs = product(enumerate(values), repeat=2)
    related = {(i, j) for (i, v), (j, w) in pairs if equal_modulo(pattern, v, w)}
    assert related >= {(0, 1), (1, 2)}
    assert related == {(j, i) for i, j in related}
    assert related >= {(i, m) for i, j in related for k, m in related if j == k}
    return len(set(values[:3])) == 3


@holds(premise=0.3)
def test_equality_modulo_a_join_is_the_intersection(example):
    random, value, type_ = subject(example)
    p, q = matching_pattern(random, value), any_pattern(random, value, type_)
    values = neighbours(random, value, type_, p)
    try:
        both = join(p, q)
    except Incompatible:
        assert not any(below(p, v) and below(q, v) for v in values)
        return False
    for v, w in product(values + neighbours(random, fill(random, both, type_), type_, q), repeat=2):
        assert equal_modulo(both, v, w) == (equal_modulo(p, v, w) and equal_modulo(q, v, w))
    return p != q


@holds(premise=0.2)
def test_a_larger_pattern_relates_fewer_values(example):
    random, value, type_ = subject(example)
    smaller = matching_pattern(random, value)
    larger = join(smaller, matching_pattern(random, value))
    assert below(smaller, larger)
    for v, w in product(neighbours(random, value, type_, larger), repeat=2):
        assert equal_modulo(smaller, v, w) or not equal_modulo(larger, v, w)
    return smaller != larger


@holds(premise=0.3)
def test_values_equal_modulo_a_pattern_match_it(example):
    random, value, type_ = subject(example)
    pattern = matching_pattern(random, value)
    values = neighbours(random, value, type_, pattern)
    for v, w in product(values, repeat=2):
        assert not equal_modulo(pattern, v, w) or (below(pattern, v) and below(pattern, w))
        assert equal_modulo(pattern, v, v) == below(pattern, v)
    return values[0] != values[1]


@holds(premise=0.2)
def test_witness(example):
    random, value, type_ = subject(example)
    pattern = any_pattern(random, value, type_)
    shown = witness(pattern, value)
    if below(pattern, value):
        assert shown is HOLE
        return False
    assert below(shown, value)
    assert not below(pattern, shown)
    assert not any(below(pattern, fill(random, shown, type_)) for _ in range(5))
    return True
