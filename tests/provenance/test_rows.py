"""The rows in a figure: as SQLite gives them with row ids carried along, and case by case."""

from collections import Counter

import hypothesis
import pytest

import tml
from tests.provenance.pipelines import STEPS, Pipeline
from tml.provenance.rows import rows_in


def rows_at(trace, at):
    path = trace.recording.inputs.parts.path
    return {path(step) for group in rows_in(trace.recording, trace.at(at)) for step in group.steps}


def lineages(pipeline, result):
    """Paths in the result with their rows by SQL, whose values must be those of `result`."""
    for name in pipeline.tables:
        rows = pipeline.database.execute(f"SELECT * FROM {name} ORDER BY rowid").fetchall()
        assert result[name] == [{"k": row[0], "v": row[2], "o": row[4]} for row in rows]
        yield f"it.{name}", "".join("".join((*row[1::2], row[6])) for row in rows)
        for position, (_, k, _, v, _, o, ids) in list(enumerate(rows))[:: 1 + len(rows) // 5]:
            yield f"it.{name}[{position}]", ids + k + v + o
            for label, more in ("k", k), ("v", v), ("o", o):
                yield f"it.{name}[{position}].{label}", ids + more
    for position, figure in enumerate(pipeline.figures):
        [(value, ids)] = pipeline.database.execute(f"SELECT {figure.sql}, {figure.inputs}")
        assert result["figures"][position] == value
        yield f"it.figures.{position + 1}", ids or ""


@pytest.mark.large
def test_rows_equal_the_lineage_that_sqlite_gives():
    """`HYPOTHESIS_PROFILE=thorough` makes it long."""
    seen = Counter()
    for seed in range(hypothesis.settings().max_examples * 2 // 5):
        pipeline = Pipeline(seed)
        run = tml.parse(pipeline.source()).trace(**pipeline.inputs)
        for at, ids in lineages(pipeline, run.result):
            expected = set(ids.split())
            assert rows_at(run._trace, at) == expected, f"seed {seed}, {at}\n{pipeline.source()}"
            seen.update(paths=1, several=len(expected) > 1)
        pipeline.database.close()
        seen.update(pipeline.used)
    print(seen)
    assert seen["several"] > seen["paths"] / 4
    assert all(seen[step.__name__] > 5 for step in STEPS)


DATA = """
val a = [{k = 1, v = 10}, {k = 2, v = 20}, {k = 1, v = 30}, {k = 3, v = 5}, {k = 2, v = 20}]
val b = [{k = 1, n = "x"}, {k = 2, n = "y"}, {k = 9, n = "z"}]
val orders = [{id = 1, items = [{q = 1}, {q = 2}]}, {id = 2, items = [{q = 3}]}]
fun name k = case List.find (fn s => s.k = k) b of SOME s => s.n | NONE => ""
fun tally (r : {k : int, v : int}, m) = Map.insert (m, r.k, getOpt (Map.find (m, r.k), 0) + 1);
"""
ALL = "a0 a1 a2 a3 a4"

CASES = [
    ("groupBy #k a", "it[0].1", "a0 a2"),
    ("groupBy #k a", "it[0].2[1].v", "a2"),
    ("map (fn (_, g) => groupBy #v g) (groupBy #k a)", "it[0][1].2[0]", "a2"),
    ("map (fn (_, g) => groupBy #v g) (groupBy #k a)", "it[1][0].1", "a1 a4"),
    ("map (fn (_, g) => hd g) (groupBy #k a)", "it[0].v", "a0 a2"),
    ("map (fn (_, g) => [0, count g]) (groupBy #k a)", "it[0][0]", "a0 a2"),
    ("#v (hd (#2 (hd (groupBy #k a))))", "it", "a0"),
    ("count (groupBy (fn r => name r.k) a)", "it", ALL),
    ("groupBy (fn r => name r.k) a", "it[1].1", "a0 a2 b0"),
    ("#v (#1 (hd (join #k #k a b)))", "it", "a0 b0"),
    ("leftJoin #k #k a b", "it[3]", "a3"),
    ("#v (max a)", "it", ALL),
    ("max (map (fn r => (r.v, r)) a)", "it.2.k", ALL),
    ("hd (join #k #k a b)", "it.1.v", "a0 b0"),
    ("hd (sortByDescending #v a)", "it.v", "a2"),
    ("first 1 (distinct (map #k a))", "it", "a0 a2"),
    ("count (List.concat (map (fn r => if r.k = 1 then [()] else []) a))", "it", "a0 a2"),
    ("count (List.concat (map (fn r => map (fn m => (m, r)) [1, 2]) a))", "it", ALL),
    ("count (List.concat (map (fn r => filter (fn s => s.k = r.k) b) a))", "it", "b0 b1"),
    ("count (List.concat (map #items (tl orders)))", "it", "orders1.items0"),
    ('String.concatWith "," (map (fn _ => "*") (tl b))', "it", "b1 b2"),
    ("List.exists (fn r => r.v > 10) a", "it", ""),
    ("foldl (fn (r, n) => if r.k = 1 then n + 1 else n) 0 a", "it", ALL),
    ("foldl (fn (r, (m, n)) => (if r.k = 1 then m + 1 else m, n)) (0, 0) a", "it.1", "a0 a2"),
    ("count (foldl (fn (r, kept) => if r.k = 2 then () :: kept else kept) [] a)", "it", "a1 a4"),
    ("ListPair.foldlEq (fn (_, _, n) => n + 1) 0 (first 1 a, first 1 b)", "it", "a0 b0"),
    ("ListPair.mapEq (fn _ => 0) (first 3 a, b)", "it[2]", "a2 b2"),
    ("Map.find (foldl tally Map.empty a, 2)", "it", "a1 a4"),
    ("Map.toList (foldl tally Map.empty a)", "it[0].1", "a0 a2"),
    ("Map.size (Map.groupBy #k a)", "it", ALL),
    ("Map.values (Map.map (fn _ => 0) (Map.groupBy #k a))", "it[1]", "a1 a4"),
    ("Map.keys (Map.filter (fn g => count g > 1) (Map.groupBy #k a))", "it[1]", "a1 a4"),
    ("Set.toList (Set.fromList (map #k a))", "it[1]", "a1"),
    ("Vector.sub (Vector.map (fn _ => 0) (vector a), 3)", "it", "a3"),
]


@pytest.mark.parametrize(("expression", "at", "expected"), CASES)
def test_what_a_result_stands_for(expression, at, expected):
    found = rows_at(tml.parse(DATA + expression).trace()._trace, at)
    assert " ".join(sorted(found)).replace("[", "").replace("]", "") == expected
