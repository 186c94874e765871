"""What a run on opaque numbers shows is true, and rests on the opened sums alone."""

from spec import sums
from spec.generate import attempt
from spec.generate.checking import holds, notices
from spec.generate.sums import numbers_in, summing, with_opaque
from spec.paths import replace_at
from spec.patterns import below
from spec.values import HOLE


def run_opening(example, chance):
    """Makes most numbers opaque, and opens each sum that the run asks for by that chance."""
    random, opened = example.random(), {}
    cells = {
        path: n for path, n in numbers_in(example.environment).items() if random.random() < 0.8
    }

    def open_some(multiples):
        total = sums.worth(multiples, cells) if random.random() < chance else None
        return opened.setdefault(multiples, total)

    outcome = attempt(with_opaque(example.environment, cells, open_some), example.term)
    result = outcome and sums.shown(outcome[0])
    return cells, {form: total for form, total in opened.items() if total is not None}, result


@holds(premise=0.5, count=100)
def test_what_opened_sums_give_is_true(seed):
    example = summing(seed)
    if not example.outcome:
        return False
    cells, opened, result = run_opening(example, 0.6)
    assert below(result, example.outcome[0])
    hidden = example.environment
    for path in cells:
        hidden = replace_at(hidden, path, HOLE)
    with_holes = attempt(hidden, example.term)[0]
    assert below(with_holes, result)
    return opened and result != with_holes


@holds(premise=0.7, count=60)
def test_opening_every_sum_gives_the_whole_result(seed):
    example = summing(seed)
    _, opened, result = run_opening(example, 1)
    assert result == (example.outcome and example.outcome[0])
    return opened


def test_a_broken_rule_is_noticed():
    for old, new in [("[1, -1]", "[1, 1]"), ("[Fraction(known)] * 2", "[1, 1]")]:
        assert notices(sums.linear, old, new, test_what_opened_sums_give_is_true)
