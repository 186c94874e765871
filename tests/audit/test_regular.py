"""The paper's examples on strings, and the automata against enumeration."""

import random
from itertools import product

import pytest
from automata.fa.dfa import DFA

import tml
from tml.audit import Transducer, decide, decide_regular

EVEN_BS = "a*(ba*ba*)*"
ODD_AS = "b*a(b*ab*a)*b*"
KEEPS_SECOND = {"drop": dict.fromkeys("ab", ("keep", "")), "keep": {c: ("drop", c) for c in "ab"}}
KEEPS_FIRST = dict(reversed(KEEPS_SECOND.items()))
ONE_TRACE = [
    *("obfuscated", "positively_obfuscated", "negatively_obfuscated"),
    *("positively_disclosed", "negatively_disclosed"),
]


def replacing(a, b):
    return Transducer({0: {"a": (0, a), "b": (0, b)}})


def test_an_even_number_of_bs():
    assert decide_regular("(a|b)+", EVEN_BS, replacing("a", "a")).obfuscated
    assert decide_regular("(a|b)+", EVEN_BS, replacing("", "b")).disclosed


@pytest.mark.parametrize("moves", [KEEPS_SECOND, KEEPS_FIRST])
def test_dropping_alternate_letters_obfuscates_it_though_the_paper_says_not(moves):
    verdict = decide_regular("(a|b)+", EVEN_BS, Transducer(moves))
    assert verdict.obfuscated and not verdict.disclosed


def test_no_abab_is_disclosed_positively_only():
    no_abab = ~DFA.from_substring({"a", "b"}, "abab")
    verdict = decide_regular(".*", no_abab, Transducer(KEEPS_SECOND), via="b?(ab)*a?")
    assert verdict.positively_disclosed and not verdict.negatively_disclosed
    assert verdict.counterexamples["disclosed"] == ("abbb", "abab")


def test_an_odd_number_of_as_is_obfuscated_positively_only():
    verdict = decide_regular(".*", ODD_AS, replacing("b", "b"))
    assert verdict.positively_obfuscated and not verdict.negatively_obfuscated
    assert verdict.counterexamples["negatively_obfuscated"] == ("",)


def some_dfa(generator, letters):
    states = range(generator.randint(1, 4))
    return DFA(
        states=set(states),
        input_symbols=set(letters),
        transitions={
            state: {c: generator.choice(states) for c in letters if generator.random() < 0.9}
            for state in states
        },
        initial_state=0,
        final_states={state for state in states if generator.random() < 0.6},
        allow_partial=True,
    )


def some_system(seed, outputs):
    generator = random.Random(seed)
    states = range(generator.randint(1, 3))
    moves = {
        state: {c: (generator.choice(states), generator.choice(outputs)) for c in "ab"}
        for state in states
    }
    endings = {state: generator.choice(["", "", "x"]) for state in states}
    traces, query, via = (some_dfa(generator, letters) for letters in ("ab", "ab", "xy"))
    return traces, query, Transducer(moves, endings), via


def words(language, longest):
    every = ("".join(word) for n in range(longest + 1) for word in product("ab", repeat=n))
    return [word for word in every if language.accepts_input(word)]


def test_finite_languages_agree_with_enumeration():
    short = DFA.of_length({"a", "b"}, max_length=5)
    outcomes = set()
    for seed in range(150):
        traces, query, view, via = some_system(seed, ["", "", "x", "y", "xy"])
        exact = decide_regular(traces & short, query, view, via)
        listed = decide(words(traces, 5), query.accepts_input, view, via.accepts_input)
        assert exact.counterexamples.keys() == listed.counterexamples.keys()
        for name in exact.counterexamples.keys() - {"disclosed"}:
            assert len(exact.counterexamples[name][0]) == len(listed.counterexamples[name][0])
        if not exact.disclosed:
            yes, no = exact.counterexamples["disclosed"]
            assert view(yes) == view(no) and yes in query and no not in query
            shortest = {(view(w), w in query): len(w) for w in reversed(words(traces, 5))}
            assert len(yes + no) == min(
                length + shortest.get((seen, not holds), 99)
                for (seen, holds), length in shortest.items()
            )
        outcomes |= {(name, getattr(exact, name)) for name in [*ONE_TRACE, "disclosed"]}
    assert len(outcomes) == 12


def test_infinite_languages_agree_with_enumeration_on_short_views():
    """No output is empty here, so enumeration finds every trace that has a short view."""
    compared = 0
    for seed in range(100):
        traces, query, view, via = some_system(seed, ["x", "x", "y", "xy"])
        exact = decide_regular(traces, query, view, via).counterexamples
        short = [word for word in words(traces, 7) if len(view(word)) <= 7]
        listed = decide(short, query.accepts_input, view, via.accepts_input).counterexamples
        assert listed.keys() <= exact.keys()
        for name in ONE_TRACE:
            if name in exact and exact[name][0] in short:
                assert len(exact[name][0]) == len(listed[name][0])
                compared += 1
    assert compared > 100


def test_a_view_that_writes_nothing():
    verdict = decide_regular(".*", "a.*", replacing("", ""))
    assert verdict.obfuscated and verdict.counterexamples["disclosed"] == ("a", "")


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: decide_regular("a*c", "a", replacing("a", "b")), "cannot read 'c'"),
        (lambda: decide_regular("(a", "a", replacing("a", "b")), "not a regular expression"),
        (lambda: decide_regular("a", 3, replacing("a", "b")), "query must be a DFA"),
        (lambda: decide_regular("a", "a", str), "must be a Transducer"),
        (lambda: Transducer({}), "at least one state"),
        (lambda: Transducer({0: {"a": (1, "")}}), "no state"),
        (lambda: Transducer({0: {"ab": (0, "")}}), "expected letter"),
        (lambda: Transducer({0: {}}, {1: ""}), "endings"),
    ],
)
def test_bad_machines_are_explained(make, message):
    with pytest.raises(tml.Error, match=message):
        make()
