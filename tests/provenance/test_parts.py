"""The index of the inputs' parts, and masking, against plain recursion over the same values."""

import sys
from random import Random

import pytest

from tml.machine.loop import COMPILED
from tml.machine.parts import Parts
from tml.machine.values import CONS, HOLE, NONE, SOME, Node, make_list, node, record_tag
from tml.machine.walks import numbered, without


def random_value(random, depth):
    kind = random.randrange(9 if depth else 3)
    if kind < 3:
        return random.choice([0, 1, "a", "a", HOLE, node(NONE)])
    if kind < 5:
        return node(SOME, [random_value(random, depth - 1)])
    if kind < 7:
        items = [random_value(random, depth - 1) for _ in range(random.randrange(5))]
        return make_list(items, HOLE if random.random() < 0.2 else None)
    size = random.choice([0, 1, 2, 3, 4, 5, 6] if depth > 1 else [2, 7, 210])
    fields = [random_value(random, depth - 1) for _ in range(size)]
    return node(record_tag([f"f{n}" for n in range(size)]), fields)


def described(value, step, path, element=0, row=None, skipped=0):
    """Each part's step, value, path, innermost element (0 for a tail), and outermost position."""
    yield step, value, f"{path}[{skipped}:]" if skipped else path, 0 if skipped else element, row
    if type(value) is Node and value.tag is CONS:
        is_outermost = row is None or (skipped and not element)
        own, following = (skipped, skipped + 1) if is_outermost else (row, row)
        yield from described(value.first, step + 1, f"{path}[{skipped}]", step + 1, own)
        yield from described(value.second, value.second_step, path, element, following, skipped + 1)
    elif type(value) is Node:
        names = value.tag.labels or [value.tag.name] * value.tag.size
        for name, inner, its_step in zip(names, value.children(), value.steps(), strict=True):
            yield from described(inner, its_step, f"{path}.{name}", element, row)


def needs(value, step, marks):
    """The marked cells with 1, and with 0 the marked structure that has no marked child."""
    if type(value) is not Node or value.tag is NONE:
        yield from [(step, 1)] * (value is not HOLE and marks[step])
    elif value.tag is SOME and type(value.first) is not Node:
        yield from [(step, 1)] * (marks[step] or marks[step + 1])
    else:
        if marks[step] and not any(marks[inner] for inner in value.steps()):
            yield step, 0
        for part in zip(value.children(), value.steps(), strict=True):
            yield from needs(*part, marks)


def plain(value, step=0, marks=None):
    if marks and not marks[step]:
        return HOLE
    if type(value) is not Node:
        return value
    return value.tag, *[
        plain(*part, marks) for part in zip(value.children(), value.steps(), strict=True)
    ]


@pytest.mark.parametrize("seed", range(4))
def test_every_part_is_found(seed):
    random = Random(seed)
    for _ in range(25):
        value, end = numbered(random_value(random, 6), 1, None)
        expected = list(described(value, 1, "x"))
        assert [step for step, *_ in expected] == list(range(1, end))
        parts = Parts([("x", value, 1)], end)
        marks = bytearray([random.random() < 0.3 for _ in range(end)])
        elements = {element for step, _, _, element, _ in expected if element and marks[step]}
        found = parts.elements_holding(marks)
        assert sorted(step for steps in found.values() for step in steps) == sorted(elements)
        needed = [(step, key[1]) for key, steps in parts.needed(marks).items() for step in steps]
        assert sorted(needed) == list(needs(value, 1, marks))
        random.shuffle(expected)
        for step, part, path, _, row in expected:
            assert parts.values[step] is part and parts.path(step) == path
            assert list(parts.table_rows([step])) == [row or 0]


def test_a_masked_copy_shares_parts_and_is_numbered_as_a_tree():
    random = Random(0)
    for _ in range(60):
        value, end = numbered(make_list([random_value(random, 3) for _ in range(9)]), 1, None)
        marks = bytearray([random.random() < 0.9 for _ in range(end)])
        masked = without(value, 1, marks, False)
        assert plain(masked) == plain(value, 1, marks)
        again, end = numbered(masked, 1, None)
        assert [step for step, *_ in described(again, 1, "x")] == list(range(1, end))
        assert plain(again) == plain(value, 1, marks)


@pytest.mark.skipif(not COMPILED, reason="uncompiled, a node is an ordinary object")
def test_a_node_fits_a_line_of_the_cache():
    assert sys.getsizeof(node(NONE)) <= 64
