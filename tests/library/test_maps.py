"""Map and Set, against Python's dict and set."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tml.errors import Error
from tml.program import parse

keys = st.integers(0, 30)
pairs = st.lists(st.tuples(keys, st.integers(-9, 9)), max_size=40)

MAPS = """
val one : (int * int) list = input
val other : (int * int) list = input
val (m, n) = (Map.fromList one, Map.fromList other)
val rest = foldl (fn (key, m) => Map.remove (m, key)) m (Map.keys n);
{
  items = Map.toList m, keys = Map.keys m, values = Map.values m,
  size = Map.size m, isEmpty = Map.isEmpty m,
  found = List.tabulate (31, fn key => (Map.member (m, key), Map.find (m, key))),
  inserted = Map.toList (Map.insert (m, 7, 100)),
  removed = (Map.size rest, Map.toList rest),
  negated = Map.toList (Map.map ~ m),
  positive = Map.toList (Map.filter (fn value => value > 0) m),
  union = Map.toList (Map.unionWith op - (m, n))
}
"""
SETS = """
val one : int list = input
val other : int list = input
val (s, t) = (Set.fromList one, Set.fromList other);
(map Set.toList [s, Set.insert (s, 7), Set.remove (s, 7), Set.filter (fn n => n > 7) s,
                 Set.union (s, t), Set.intersection (s, t), Set.difference (s, t), Set.empty],
 Set.size s, Set.isEmpty s, Set.member (s, 7), Set.isSubset (s, t))
"""


@pytest.fixture(scope="module")
def programs():
    return {text: parse(text) for text in (MAPS, SETS)}


@given(pairs, pairs)
def test_a_map_acts_as_a_sorted_dict(programs, one, other):
    m, n = dict(sorted(dict(one).items())), dict(other)
    rest = [(key, value) for key, value in m.items() if key not in n]
    assert programs[MAPS].evaluate(one=one, other=other) == {
        "items": list(m.items()),
        "keys": list(m),
        "values": list(m.values()),
        "size": len(m),
        "isEmpty": not m,
        "found": [(key in m, m.get(key)) for key in range(31)],
        "inserted": sorted((m | {7: 100}).items()),
        "removed": (len(rest), rest),
        "negated": [(key, -value) for key, value in m.items()],
        "positive": [(key, value) for key, value in m.items() if value > 0],
        "union": sorted((m | n | {key: m[key] - n[key] for key in m if key in n}).items()),
    }


@given(st.lists(keys), st.lists(keys))
def test_a_set_acts_as_a_sorted_set(programs, one, other):
    s, t = set(one), set(other)
    sets = [s, s | {7}, s - {7}, {n for n in s if n > 7}, s | t, s & t, s - t, set()]
    expected = list(map(sorted, sets)), len(s), not s, 7 in s, s <= t
    assert programs[SETS].evaluate(one=one, other=other) == expected


@pytest.mark.parametrize(
    "text", ["Set.fromList [1, 2] = Set.fromList [2, 1]", "sort [Map.fromList [(1, 2)]]"]
)
def test_shapes_cannot_be_compared(text):
    with pytest.raises(Error, match="equal|compare"):
        parse(text)
