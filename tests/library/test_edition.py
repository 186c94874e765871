"""The functions that mark rows inspect exactly what they did in release 1.0.0, which had no marks.

`edition1.json` is what this file prints when it is run with that release.
"""

import hashlib
import json
import tempfile
from pathlib import Path

import pytest

import tml

RECORDED = Path(__file__).with_name("edition1.json")
HEADER = "val a : {k : int, v : int} list = input\nval b : int list = input;\n"
A = [{"k": k, "v": v} for k, v in [(2, 20), (1, 10), (2, 30), (3, 5), (2, 20)]]
B = [2, 9, 1, 2]
OTHER_INPUTS = [{"b": [2, 8, 1, 2]}, {"b": [9, 2, 1, 2]}, {"a": [*A[:4], {"k": 2, "v": 21}]}]

# Each gives a list of two items or more.
EXPRESSIONS = [
    "[length a, count (filter (fn x => x > 1) b)]",
    "map (fn r => r.v + 1) a",
    "List.mapPartial (fn r => if r.k = 2 then SOME r.v else NONE) a",
    "somes (map (Option.filter (fn x => x > 1)) b)",
    "List.concat (map (fn r => if r.k = 2 then [0, r.v] else b) a)",
    "foldl op :: [] b",
    "foldr (fn (r, rest) => if r.k = 2 then r.v :: rest else rest) [] a",
    "[foldl op + 0 b, foldr Int.max 0 b]",
    "distinct a",
    "distinct b",
    "groupBy #k a",
    "groupBy (fn r => Option.filter (fn k => k > 1) r.k) a",
    "join #k (fn x => x) a b",
    "leftJoin (fn x => x) #k b a",
    "[min a, max a]",
    "[min (map SOME b), max (map SOME b)]",
    "[mean b, median b, median (map (real o #v) a)]",
    "ListPair.zip (a, b) @ ListPair.zipEq (tl a, b)",
    "ListPair.mapEq op + (b, rev b)",
    "ListPair.foldlEq (fn (r, x, rest) => r.v * x :: rest) [] (tl a, b)",
    "Map.toList (foldl (fn (r, m) => Map.insert (m, r.k, r.v)) Map.empty a)",
    "Map.values (Map.map count (Map.groupBy #k a))",
    "Map.keys (Map.fromList (map (fn r => (r.v, r.k)) a))",
    "Set.size (Set.fromList b) :: Set.toList (Set.fromList b)",
    "Vector.toList (Vector.map #v (Vector.concat [vector a, vector a]))",
]


def answers(expression, folder):
    """A digest of each kind of answer."""

    def saved(run):
        run.save(folder / "slice.json")
        return (folder / "slice.json").read_text()

    run = tml.parse(f"{HEADER}let val _ = (a, b) in {expression} end").trace(a=A, b=B)
    places = ["it", "it[0]", "it[1]"]
    found = {
        "cells": [sorted((cell.path, cell.role) for cell in run.why(at).cells) for at in places],
        "views": [str(run.view(view)) for view in (tml.WHERE, tml.EXPRESSION, tml.DEPENDENCY)],
        "disclosures": [saved(run.disclose(at)) for at in places],
        "obfuscations": [saved(run.obfuscate(hide)) for hide in ("a[*].v", "a[2]", "b[3:]")],
        "replays": [str(run.replay(**inputs)) for inputs in OTHER_INPUTS],
    }
    return {kind: hashlib.sha256(repr(x).encode()).hexdigest()[:12] for kind, x in found.items()}


@pytest.mark.parametrize("expression", EXPRESSIONS)
def test_marks_change_no_answer(expression, tmp_path, monkeypatch):
    from tml.languages.ml.library.editions import EDITIONS  # which release 1.0.0 lacks

    monkeypatch.delitem(EDITIONS, 2)
    assert answers(expression, tmp_path) == json.loads(RECORDED.read_text())[expression]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        print(json.dumps({one: answers(one, Path(folder)) for one in EXPRESSIONS}, indent=1))
