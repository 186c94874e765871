"""The elimination on its own, with names for unknowns."""

from random import Random

from tml.linear.elimination import Equation, System
from tml.linear.facts import Fact, figures_behind

SUMS = {"all": ("abcd", 100), "juniors": ("bcd", 60), "pair": ("cd", 50)}


def system(**options):
    equations = []
    for figure, (names, total) in SUMS.items():
        equations.append(equation := Equation(exact=True))
        for name in names:
            equation.add(name, 1)
        equation.total = total
        equation.rests_on(1, Fact(figure=figure), 0.0)
    return System(equations, exact=True, **options)


def test_sums_fix_some_unknowns():
    found = {name: (one.value, figures_behind(one.fact, [])) for name, one in system().fixed()}
    assert found == {"a": (40, ["all", "juniors"]), "b": (10, ["juniors", "pair"])}


def test_an_unseen_change_keeps_every_sum():
    change = system().unseen_change(Random(0))
    assert any(change.values())
    assert all(sum(change[name] for name in names) == 0 for names, _ in SUMS.values())


def test_a_system_that_runs_out_of_time_claims_only_what_is_right():
    late = {name: one.value for name, one in system(in_time=lambda: False).fixed()}
    assert late.items() < {"a": 40, "b": 10}.items()
