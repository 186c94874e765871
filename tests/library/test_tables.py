"""Edition 2 groups and joins by a table, with edition 1's results and no more of its cells."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tml
from tml.core import tables, terms
from tml.errors import LimitExceeded
from tml.languages.ml.library.editions import EDITIONS
from tml.machine.bytecode import Mode
from tml.machine.compiler import compile_term
from tml.machine.loop import Machine

HEADER = "val a : {k : real option, v : int} list = input val b : real option list = input;"
KEYS = st.sampled_from([None, 0.0, -0.0, 1.0, 2.5, float("nan")])
ROWS = st.lists(st.fixed_dictionaries({"k": KEYS, "v": st.integers(0, 2)}), max_size=6)


def answers(expression, a, b):
    run = tml.parse(f"{HEADER} let val _ = (a, b) in {expression} end").trace(a=a, b=b)
    whys = [run.why(at) for at in ["it", *[f"it[{n}]" for n in range(len(run.result))]]]
    cells = [{(cell.path, cell.role) for cell in why.cells} for why in whys]
    return repr(run.result), [[row.path for row in why.rows] for why in whys], cells


@pytest.mark.parametrize(
    "expression",
    [
        "groupBy #k a",
        "map (fn (_, rows) => count rows) (groupBy (fn r => (r.v, [r.k])) a)",
        "join #k (fn x => x) a b",
        "map (fn (r, _) => r.v) (leftJoin #k (fn x => x) a b)",
        "distinct b",
        "distinct a",
    ],
)
@settings(max_examples=15)
@given(ROWS, st.lists(KEYS, max_size=4))
def test_the_same_results_and_rows_from_no_more_cells(expression, a, b):
    *now, cells = answers(expression, a, b)
    with pytest.MonkeyPatch.context() as patch:
        patch.delitem(EDITIONS, 2)
        *before, earlier_cells = answers(expression, a, b)
    assert now == before
    assert all(map(set.issubset, cells, earlier_cells))


def test_keys_that_collide_count_as_steps():
    """Python hashes an integer by its remainder on division by 2^61 - 1."""
    text = "length (distinct (List.tabulate (5000, fn n => n * {})))"
    with tml.limited(steps=2_000_000):
        assert tml.parse(text.format(2**61 + 1)).evaluate() == 5000
        with pytest.raises(LimitExceeded):
            tml.parse(text.format(2**61 - 1)).evaluate()


def test_an_older_version_cannot_be_used():
    old = terms.Variable("old")
    pushed = terms.Access(tables.PUSH, (terms.Var(old), terms.Const(1)))
    stale = terms.Let(terms.Variable("_"), pushed, terms.Access(tables.ITEMS, (terms.Var(old),)))
    term = terms.Let(old, terms.Access(tables.ARRAY, ()), stale)
    with pytest.raises(tml.Error, match="has been changed since"):
        Machine(compile_term(term, [], Mode.PLAIN), []).run()
