"""An explanation as a table."""

from pathlib import Path
from xml.etree import ElementTree

import tml
from tests.kit import EXAMPLES

PENGUINS = EXAMPLES / "penguins.tml"


def shown(explanation):
    """The table's rows, and the paragraphs around it."""
    root = ElementTree.fromstring(explanation._repr_html_().replace("<br>", "<br/>"))
    allowed = {"div", "p", "b", "br", "code", "table", "thead", "tbody", "tr", "th", "td"}
    assert {element.tag for element in root.iter()} <= allowed
    rows = [["".join(cell.itertext()) for cell in row] for row in root.findall(".//tbody/tr")]
    return rows, ["".join(paragraph.itertext()) for paragraph in root.findall("p")]


def test_each_cell_is_a_row(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("t.csv").write_text("n,m\n1,5\n,6\n3,7\n")
    program = """val t : {n: int option, m: int} list = input "t.csv";
        sum (map (fn r => r.m) (filter (fn r => isSome r.n) t))"""
    rows, paragraphs = shown(tml.parse(program).trace().why())
    test = "looked at for the test on line 2 of program"
    assert [row[4] for row in sorted(rows)] == ["", "", test, test, test]
    assert [row[:4] for row in sorted(rows)] == [
        ["computed", "t[0].m", "5", "t.csv, line 2"],
        ["computed", "t[2].m", "7", "t.csv, line 4"],
        ["control", "t[0].n", "not empty (its value is not used)", "t.csv, line 2"],
        ["control", "t[1].n", "empty", "t.csv, line 3"],
        ["control", "t[2].n", "not empty (its value is not used)", "t.csv, line 4"],
    ]
    assert paragraphs == [
        "it = 12",
        "Rows that went into it:t: 2 of 3 rows, t.csv lines 2, 4",
        "formula: t[0].m + t[2].m",
        "It also relies on this: t.csv has exactly 3 rows.",
    ]


def test_many_cells_are_summarised():
    rows, _ = shown(tml.load(PENGUINS).trace().why("it[0].mean_mass"))
    assert [row[:3] for row in rows] == [
        ["computed", "penguins[*].body_mass_g", "151 cells"],
        ["control", "penguins[*].species", "344 cells"],
        ["control", "penguins[3].body_mass_g", "empty"],
    ]
    assert rows[0][3].endswith("penguins.csv, lines 2-4, 6-153")


def test_many_columns_are_counted():
    rows, _ = shown(tml.parse(f"val p = {tuple(range(50))}; p").trace().why())
    assert len(rows) == 21
    assert rows[-1] == ["copied", "and 30 more cells of p", "", ""]


def test_text_stays_text():
    program = tml.parse('val <&> : {s: string} list = input; map (fn r => r.s ^ "<u>") <&>')
    run = program.trace(**{"<&>": [{"s": "</code><img src=x>&amp;\n"}]})
    rows, paragraphs = shown(run.why("it[0]"))
    assert rows == [["computed", "<&>[0].s", '"</code><img src=x>&amp;\\n"', ""]]
    assert paragraphs[0] == 'it[0] = "</code><img src=x>&amp;\\n<u>"'
    assert paragraphs[1] == "Rows that went into it:<&>: 1 row, at position 0"
    assert paragraphs[2] == 'formula: <&>[0].s ^ "<u>"'


def test_a_constant_has_no_table():
    words = ["it = 3", "No input affects it: it comes from the program alone."]
    assert shown(tml.parse("1 + 2").trace().why()) == ([], words)
