"""The lit cells are the answers of `why` and `impact`, for all that can be clicked."""

import re
from collections import Counter
from pathlib import Path

import pytest

import tml
from tests.explorer.reader import ROLES, tml_json
from tests.kit import run_command
from tests.python.both_ways import program_of
from tml.explorer import sizes
from tml.provenance.rows import rows_in

_OTHERS = Path(__file__).parents[1] / "equivalence" / "programs"
_TALL = 5000  # so that every line has its elements

_SCRIPT = """\
import csv
BANDS = {"top rate": {4: 0.5, (1, "a"): None}, "rules": [{"least": 2, "tags": {"x"}}]}
rows = [row for row in csv.reader(open("staff.csv")) if row][1:]
for name, pay in rows:
    if int(pay) > BANDS["rules"][0]["least"]:
        print(name, int(pay) * BANDS["top rate"][4])
print(len(rows))
"""


def _run(name):
    return tml.load(name).trace()


RUNS = {
    **{name: lambda name=name: _run(f"{name}.tml") for name in ("pay", "rows", "tree", "mixed")},
    **{
        name: lambda name=name: _run(_OTHERS / f"{name}.tml")
        for name in ("functions", "handlers", "interpreter", "joining", "sorting", "strings")
    },
    "disclosure": lambda: _run("pay.tml").disclose("it[1].total", "it[0].names[1]"),
    "disclosed rows": lambda: _run("rows.tml").disclose("it[2].pay", "it[1].extra"),
    "disclosed pattern": lambda: _run("rows.tml").disclose(pattern="{extra = SOME _} :: _"),
    "obfuscation": lambda: _run("rows.tml").obfuscate("staff[1].salary", "staff[2]", "staff[4:]"),
    "hidden definition": lambda: _run("pay.tml").obfuscate("pay"),
    "disclosed tree": lambda: _run("tree.tml").disclose("it.tree.Node.1.Node.2"),
    "script": lambda: program_of(_SCRIPT).trace(
        staff=[["name", "pay"], ["Ann", "5"], [], ["Bo", "7"], ["Cy", "1"]]
    ),
}


def is_under(path, outer):
    if rest := re.fullmatch(r"(.*)\[(\d+):\]", outer):
        inner = re.match(re.escape(rest[1]) + r"\[(\d+)", path)
        return bool(inner) and int(inner[1]) >= int(rest[2])
    return path == outer or path.startswith((f"{outer}.", f"{outer}["))


def cells_only(lit):
    return {path: role for path, role in lit.items() if role in ROLES}


def assert_rows_agree(run, behind):
    trace = run._trace
    for path, shown in behind.items():
        groups = rows_in(trace.recording, trace.at(path))
        rows = [trace.recording.inputs.parts.path(step) for one in groups for step in one.steps]
        assert sorted(shown["rows"]) == sorted(rows), path
        assert shown["tables"] == [len(group.steps) for group in groups], path


_TABLES = """
val a = [{k = 1, v = 10}, {k = 2, v = 20}, {k = 1, v = 30}, {k = 3, v = 5}, {k = 2, v = 20}]
val b = [{k = 1, tags = ["x", "y"]}, {k = 2, tags = []}, {k = 9, tags = ["z"]}]
val least = 10;
"""


@pytest.mark.parametrize(
    "expression",
    [
        "map (fn (k, g) => {k = k, n = count g, top = max (map #v g) + least}) (groupBy #k a)",
        "{top = max a, low = SOME (min (tl a)), ks = map (fn r => r.k + least) a}",
        "groupBy #k (filter (fn r => r.v > least) a)",
        "(leftJoin #k #k a b, count (join #k #k a b), distinct (map #v a))",
        "map (fn r => {n = count r.tags, own = [1, least], tags = r.tags}) (first 2 (rev b))",
        "foldl (fn (r, (n, s)) => if r.k = 2 then (n + 1, s) else (n, s + r.v)) (0, 0) a",
        "[{all = count (List.concat (map #tags b)), big = first 2 (sortByDescending #v a)}]",
    ],
)
def test_the_rows_are_the_lineage(reader, expression):
    run = tml.parse(_TABLES + expression).trace()
    reader.show(run, height=_TALL)
    reader.unfold_tables()
    behind = reader.click_each("result", "inputs")
    assert len({tuple(shown["rows"]) for shown in behind.values()}) > 2
    assert_rows_agree(run, behind)


@pytest.mark.parametrize(
    ("name", "has_detail"),
    [(name, True) for name in RUNS]
    + [(name, False) for name in ("pay", "mixed", "functions", "disclosure", "obfuscation")],
)
def test_both_directions(reader, monkeypatch, name, has_detail):
    if not has_detail:
        monkeypatch.setitem(sizes.MOST, "detailed steps", 0)
    run = RUNS[name]()
    reader.show(run, height=_TALL)
    assert ("too long" in reader.text("#trace")) != has_detail
    reader.tab.check("#steering")
    reader.unfold_tables()
    behind = reader.click_each("result", "inputs")
    assert any(shown["lit"] for shown in behind.values())
    assert_rows_agree(run, behind)
    for path, shown in behind.items():
        why = run.why(path)
        assert cells_only(shown["lit"]) == {cell.path: cell.role for cell in why.cells}, path
        assert shown["lit"].keys() - cells_only(shown["lit"]).keys() <= set(why.shape), path
        counts = Counter([cell.role for cell in why.cells] + ["shape"] * len(why.shape))
        assert Counter(shown["counts"]) == counts, path

    result_cells = reader.tab.locator(
        "#result :is(.row, .tree) [data-path]:not(.gutter, .nil, .head, .structure)"
    ).evaluate_all("cells => cells.map((cell) => cell.dataset.path)")
    for path, shown in reader.click_each("inputs", "result").items():
        changed = run.impact(path)
        expected = {cell for cell in result_cells if any(is_under(cell, one) for one in changed)}
        assert cells_only(shown["lit"]).keys() == expected, path
        assert f"change {len(changed) or 'nothing'} " in shown["lead"], path
        assert all(one in shown["lead"] for one in changed[:3]), path
        for cell, role in cells_only(shown["lit"]).items():
            # A cell has the same role, from whichever end one looks.
            assert behind[cell]["lit"].get(path, role) in (role, "shape"), (path, cell)


def test_real_clicks_agree_with_the_commands(reader, capsys):
    assert run_command(capsys, "explore", "pay.tml")[0] == 0
    reader.open("pay.html")
    reader.tab.check("#steering")
    for at in ("it[1].total", "it[2].dept"):
        reader.click(at)
        cells = tml_json(capsys, "why", "pay.tml", "--at", at)["cells"]
        assert cells_only(reader.lit("inputs")) == {cell["path"]: cell["role"] for cell in cells}
    assert reader.lit("inputs")["staff[3].dept"] == "copied"
    assert reader.lit("inputs")["staff[6:]"] == "shape"
    reader.click("staff[4].bonus")
    assert tml_json(capsys, "impact", "pay.tml", "--of", "staff[4].bonus") == {
        "paths": ["it[1].total"]
    }
    assert reader.lit("result") == {"it[1].total": "computed"}
    assert reader.lit("inputs") == {}
    assert "staff.csv, line 6" in reader.text(".subject")


def test_a_long_table_has_elements_only_for_the_rows_in_sight(reader):
    program = tml.parse("val xs : {n: int} list = input; map (fn x => {twice = x.n * 2}) xs")
    reader.show(program.trace(xs=[{"n": n} for n in range(10_000)]))
    assert len(reader.texts(".line")) < 120
    reader.click("it[0].twice")
    reader.tab.keyboard.press("End")
    reader.tab.keyboard.press("ArrowUp")
    reader.tab.keyboard.press("ArrowRight")
    reader.tab.keyboard.press("Enter")
    assert reader.lit("inputs") == {"xs[9999].n": "computed"}
    assert reader.text(".formula") == "xs[9999].n9999 * 2"
    assert len(reader.texts(".line")) < 120
    reader.tab.select_option("#arrangement", "all")
    reader.tab.locator("#inputs .scroller").evaluate("view => view.scrollTop = 26 * 5000")
    reader.click("xs[5005].n")
    assert reader.lit("result") == {"it[5005].twice": "computed"}


def test_a_scripts_trace_is_in_its_own_words(reader):
    reader.show(RUNS["script"]())
    reader.tab.keyboard.press("Escape")
    reader.tab.evaluate("() => document.querySelector('#trace .more').click()")
    names = reader.texts("#trace .name")
    assert names.count("for name, pay in rows") == 3
    assert reader.texts("#trace .outcome")[-3:] == ["True", "True", "False"]
    assert not any("_" in name or "case" in name or not name for name in names)


@pytest.mark.parametrize(
    ("shape", "rows", "cell"), [("", "t", "t[2].n"), ("list", "(List.concat t)", "t[1][1].n")]
)
def test_an_input_of_many_files(reader, folder, shape, rows, cell):
    (folder / "1.tsv").write_text("n\n5\n")
    (folder / "2.tsv").write_text("n\n\n0\n7\n")
    run = tml.parse(
        f'val t : {{n: int}} list {shape} = input "?.tsv"\n'
        f"val it = {{total = sum (map #n (filter (fn r => #n r > 0) {rows}))}}"
    ).trace()
    reader.show(run, height=_TALL)
    reader.unfold_tables()
    assert_rows_agree(run, reader.click_each("result", "inputs"))
    reader.click("it.total")
    assert "1.tsv, line 2; 2.tsv, line 4" in reader.text("body")
    reader.click(cell)
    assert "2.tsv, line 4" in reader.text("body").replace("; 2.tsv", "")
