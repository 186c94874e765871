"""Words what looked at a steering cell, as places in the user's own code."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import groupby
from operator import itemgetter

from tml.provenance.steering import COMPOSED, Test
from tml.text import printable

# By a function's last name. Any other is "the call of" it, so only add what reads better.
_WORDINGS = {
    "the test": ("isSome", "null"),
    "the test of the {}": ("filter", "partition", "countIf"),
    "what might raise in the {}": ("handle",),
    "the key of the {}": ("groupBy", "join", "leftJoin", "semiJoin", "antiJoin", "minBy", "maxBy"),
}


def looked_at_for(tests: Sequence[Test], path_chooses: bool) -> str:
    """`looked at for the test on line 4 and the sort on line 9 of pay.tml`; empty if unknown."""
    if not tests or (path_chooses and tests[0].kind == "code"):
        return "looked at for the path, to choose an element" * path_chooses
    phrases = []
    for name, in_file in groupby(tests, lambda test: test.span.file):
        lines = [
            (_listed(dict.fromkeys(map(what_looked, on_line))), str(line))
            for line, on_line in groupby(in_file, lambda test: test.span.line)
        ]
        if tests[0].kind is None:
            phrases += [f"{what} on line {line}" for what, line in lines]
        else:  # a script does the same thing on many lines
            for what, alike in groupby(lines, itemgetter(0)):
                numbers = [line for _, line in alike]
                phrases.append(f"{what} on line{'s' * (len(numbers) > 1)} {', '.join(numbers)}")
        phrases[-1] += f" of {name}"
    return printable(f"looked at for {_listed(phrases)}")


def _listed(phrases: Iterable[str]) -> str:
    *others, last = phrases
    if not others:
        return last
    return ", ".join(others) + "," * any(" and " in one for one in (*others, last)) + f" and {last}"


def what_looked(test: Test) -> str:
    if test.kind is not None:
        return f"the call of {test.function}" if test.kind == "call" else f"the {test.kind}"
    if test.function is None:
        return "the test"
    if COMPOSED in test.function:  # any of them may have looked
        return f"the call of {test.function}"
    if test.is_sort:
        return "the sort"
    name = test.function.rpartition(".")[2]
    wording = next((text for text, names in _WORDINGS.items() if name in names), "the call of {}")
    return wording.format(test.function)
