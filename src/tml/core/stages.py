"""A unit in two stages: what it does with one of an input's many files, and all the rest.

Both terms have the unit's inputs and `given` free in them. In the input of many files, each table
that is not at hand is `ELSEWHERE` of something.
"""

from collections.abc import Callable
from typing import NamedTuple

from tml.core.constructors import Constructor
from tml.core.inputs import Input
from tml.core.terms import Term, Variable

ELSEWHERE = Constructor("a table on a worker", 0, 1)
DONE = Constructor("a file's result", 0, 1)
UNDONE = Constructor("a file with no result", 0, 1)  # it holds the file's position


class Stages(NamedTuple):
    """`each` is `given` a pair: one file's position, and the input's list from there on.

    It ends by raising `DONE` of three things: an array that was made just before the file's result,
    that result, and the file's own objects. The result may hold no other table or array that is
    older, as the rest could tell it from a copy. A language with no such objects gives () for both.

    `rest` is `given` an array with `DONE` or `UNDONE` for each file, and the input has the same
    inside each `ELSEWHERE`. It raises the first `UNDONE` that it needs.
    """

    input: Input
    given: Variable
    each: Callable[[], Term]  # each side makes only its own
    rest: Callable[[], Term]
