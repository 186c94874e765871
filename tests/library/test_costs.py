"""Work on large data counts as steps, in proportion to it."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tml
from tml.core.primitives import PRIMITIVES
from tml.errors import LimitExceeded
from tml.machine.bytecode import Mode
from tml.provenance import recording
from tml.provenance.load_inputs import load_inputs as givens_for


def test_every_primitive_on_data_of_any_size_declares_its_cost():
    def takes_any_size(primitive):
        types = set(re.findall(r"[\w']+", primitive.type.split("->")[0]))
        return not types <= {"real", "char", "bool", "date", "datetime"}

    sized = [each for each in PRIMITIVES.values() if takes_any_size(each)]
    assert len(sized) > 50
    assert [each.name for each in sized if each.cost is None] == []


def machine_for(source, mode=Mode.PLAIN, **inputs):
    unit = tml.parse(source)._unit
    givens = givens_for(unit, inputs)
    bytecode = recording.compile_unit(unit, mode, givens)
    return recording.start(bytecode, recording.number_inputs(unit, givens, bytecode))


def steps(source, mode=Mode.PLAIN, **inputs):
    machine = machine_for(source, mode, **inputs)
    machine.run()
    return machine.watch.steps


def listed(template, count, separator=", "):
    return separator.join(template.format(at) for at in range(count))


@pytest.mark.parametrize("mode", list(Mode))
@pytest.mark.parametrize("large", ['StringCvt.padLeft #"a" 640000 ""', "IntInf.<< (1, 1280000)"])
@pytest.mark.parametrize(
    "work",
    [
        "[a] = [b]",
        "(1, a) <> (1, b)",
        "SOME {k = a} = SOME {k = b}",
        "sort [(a, 1), (b, 2)]",
        "Map.find (Map.insert (Map.empty, [a], 1), [b])",
    ],
)
def test_scalars_inside_structures_count(work, large, mode):
    both = f"val a = {large} val b = {large}"
    apart, same = (steps(f"{both} {then}; {work}", mode) for then in ("", "val b = (b; a)"))
    assert 4_000 < apart - same < 40_000


def test_one_long_comparison_is_stopped_on_its_way():
    make = 'let val s = StringCvt.padLeft #"a" 900000 "" in List.tabulate (20000, fn _ => s) end'
    with tml.limited(steps=2_000_000):
        machine = machine_for(f"{make} = {make}")
        with pytest.raises(LimitExceeded):
            machine.run()
    assert machine.watch.steps < 2_100_000


def test_so_is_work_on_the_way_back_from_a_recursion():
    source = f"fun f 0 = 0 | f n = f (n - 1) + {listed('n', 500, ' + ')}; f 10000"
    with tml.limited(steps=200_000):
        machine = machine_for(source)
        with pytest.raises(LimitExceeded):
            machine.run()
    assert machine.watch.steps < 201_000


def test_a_shared_part_counts_each_time_that_it_is_walked():
    source = """datatype t = Z | S of t fun chain 0 = Z | chain n = S (chain (n - 1))
        fun many x = List.tabulate (300, fn _ => x); many (chain 300) = many (chain 300)"""
    assert steps(source) > 300 * 300


@pytest.mark.parametrize("work", ["xs = xs", "if xs = xs then 1 else 2"])
def test_the_walk_to_a_hole_counts(work):
    assert steps(f"val xs : int list = input; {work}", xs=[0] * 10_000 + [tml.HOLE]) > 10_000


@pytest.mark.parametrize(
    ("setting", "near", "far"),
    [
        (f"fun f x = ({listed('x', 800)}) val a = f 0", "(a; #1 a)", "#800 a"),
        (f"fun f x = ({listed('x', 800)}) val a = f 0", "a", "a = a"),
        (
            f"datatype t = {listed('C{}', 800, '|')}"
            f" fun f x = case x of {listed('C{0} => {0}', 800, '|')}",
            "f C0",
            "f C799",
        ),
    ],
    ids=["field", "comparison", "arm"],
)
def test_width_counts(setting, near, far):
    assert steps(f"{setting}; {far}") - steps(f"{setting}; {near}") > 20


@pytest.mark.parametrize(
    ("work", "text", "least", "most"),
    [
        ("String.isSubstring (substring (s, 0, 90)) (String.extract (s, 90, NONE))",
         "a" * 87 + "b" + "a" * 20_000, 10_000, 30_000),
        *[("String.isSubstring (substring (s, 0, 90)) (String.extract (s, 90, NONE))",
           wide * 87 + "b" + wide * 20_000, 10_000, 30_000) for wide in "語😀"],
        ('String.isSubstring "an ordinary needle" s', "ordinary text " * 1_500, 300, 1_000),
        ('like "%a_a_b%" s', "a" * 10_000, 200_000, 400_000),
        ('like "a%z" s', "a" * 10_000, 0, 100),
        ("String.toString s", "\0" * 10_000, 50_000, 100_000),
        ("String.fromString s", "\\n" * 10_000, 20_000, 100_000),
        ("String.toString s", "a" * 10_000, 1_000, 3_000),
        ("explode s", "".join(map(chr, range(0x4E00, 0x8E00))), 150_000, 200_000),
        ("Int.fromString s", " " * 80_000, 10_000, 11_000),
        ("Real.fromString s", "7" * 80_000, 10_000, 11_000),
        ("Int.fromString s", "7" * 80_000, 100_000, 200_000),
        ("(s; Real.fmt (StringCvt.FIX (SOME 200)) 1e308)", "", 250, 500),
        ("(size s, String.sub (s, 5))", "a" * 640_000, 0, 100),
        ("s < s ^ \"\"", "a" * 64_000, 3_000, 5_000),
    ],
    ids=lambda each: each[:30] if isinstance(each, str) else "",
)  # fmt: skip
def test_text_counts_in_proportion(work, text, least, most):
    assert least < steps(f"val s : string = input; {work}", s=text) < most


@pytest.mark.parametrize("work", ["a < b", "if a = b then 1 else 2", "case a of {} => 1 | _ => 2"])
def test_the_fast_path_for_strings_counts(work):
    def count(length):
        declared = "val a : string = input val b : string = input; (a; b; "
        a, b = ("x" * length + end for end in "ab")
        return steps(declared + work.replace("{}", f'"{b}"') + ")", a=a, b=b)

    assert count(200) == count(2) + 3


_RUNS = st.lists(st.tuples(st.sampled_from("ab😀"), st.sampled_from([1, 2, 99, 100])), max_size=4)
_TEXTS = _RUNS.map(lambda runs: "".join(letter * count for letter, count in runs))


@given(_TEXTS, _TEXTS, _TEXTS)
def test_a_long_needle_is_found_only_where_it_is(part, before, after):
    contains = PRIMITIVES["Prim.isSubstring"].function
    for text in (before + after, before + part + after, before + part[:-1]):
        assert contains(part, text) == (part in text)
