"""Other programs read what we write, and users' text stays text."""

import csv
import math
import re
from xml.etree import ElementTree

import pytest

import tml
from tests.export.reading import Provenance, exported, graphviz, reached
from tests.kit import EXAMPLES
from tml.errors import LimitExceeded
from tml.export.building import graph_of
from tml.export.dot import dot_text
from tml.export.w3c import prov_text
from tml.languages.ml.syntax.literals import literal_text

PENGUINS = EXAMPLES / "penguins.tml"
AWKWARD = [
    '<script>alert("x")</script>',
    '"]; evil -> node [label="',
    "back\\slash \\N \\G \\l \\",
    'two\nlines """ "',
    "&amp; &#65; $x$ {a|b} %% 'é' 漢 \x1b[31m",
]
RETURNS = "a\r\nb\rc\t"  # a CSV file's would be read as newlines
HEADER = '<"Text\\"> &'  # the file has a newline for the space
FILE = "a&amp;b <i> 'c'.csv"
NOTATIONS = {"prov-json": "json", "provn": "provn"}


@pytest.fixture
def awkward(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with open(FILE, "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([[HEADER.replace(" ", "\n")], *([text] for text in AWKWARD)])
    program = "val é' : {text: string} list = input; val <&> = 1@Lé';"
    program += "val r : string = input; (é', <&> + 1, r)"
    return graph_of(tml.parse(program).trace(r=RETURNS, **{"é'": FILE})._trace)


def drawn_lines(text):
    svg = ElementTree.fromstring(graphviz(text, "svg"))
    tags = {element.tag.rpartition("}")[2] for element in svg.iter()}
    assert tags <= {"svg", "g", "title", "text", "path", "polygon", "polyline", "ellipse"}
    return [element.text for element in svg.findall(".//{*}text")]


@pytest.mark.parametrize("notation", NOTATIONS)
def test_text_stays_text_in_prov(awkward, notation):
    provenance = Provenance(prov_text(awkward, notation), NOTATIONS[notation])
    cells = [provenance.at(f"é'[{row}].text") for row in range(len(AWKWARD))]
    assert [cell["value"] for cell in cells] == AWKWARD
    assert {(cell["file"], cell["header"]) for cell in cells} == {(FILE, HEADER)}
    assert provenance.at("r")["value"] == RETURNS
    assert provenance.at("<&>")["label"] == "<&> = 1"
    assert provenance.at("<&>")["inputLabel"] == "Lé'"
    for name in [*provenance.entities, *provenance.activities]:
        assert re.fullmatch(r"urn:[a-z0-9:-]+", name.uri)


def test_text_stays_text_in_dot(awkward):
    lines = drawn_lines(dot_text(awkward))
    for row, text in enumerate(AWKWARD):
        assert f"é'[{row}].text = {literal_text(text)}" in lines
        assert f"it.1[{row}].text = {literal_text(text)}" in lines
    assert f"{FILE}, line 3, column {HEADER}" in lines
    assert f"r = {literal_text(RETURNS)}" in lines
    assert "<&> = 1 @Lé'" in lines


def test_text_stays_text_in_a_box_of_many_cells():
    run = tml.parse("val xs : string list = input; size (String.concat xs)").trace(xs=AWKWARD * 2)
    lines = drawn_lines(dot_text(graph_of(run._trace)))
    assert "xs[*]: 10 cells" in lines
    assert not any("evil" in line for line in lines)


def test_graphviz_reads_a_very_long_name():
    name = "é" * 9000
    text = dot_text(graph_of(tml.parse(f"val {name} = 1; {name} + 1").trace()._trace))
    assert name.encode() in graphviz(text, "canon").replace(b"\\\n", b"")


@pytest.mark.parametrize("notation", NOTATIONS)
def test_every_kind_of_value_reads_back(notation):
    values = '(true, ~1, 2.5, 1.0 / 0.0, 0.0 / 0.0, #"c", "", IntInf.pow (2, 70), SOME 1, NONE)'
    text = prov_text(graph_of(tml.parse(values).trace()._trace), notation)
    provenance = Provenance(text, NOTATIONS[notation])
    found = [provenance.at(f"it.{position}").get("value") for position in range(1, 11)]
    assert math.isnan(found.pop(4))
    assert repr(found) == repr([True, -1, 2.5, math.inf, "c", "", 2**70, 1, None])


@pytest.mark.parametrize("notation", NOTATIONS)
def test_a_very_long_integer_is_written_whole(notation):
    text = prov_text(graph_of(tml.parse("IntInf.pow (10, 5000)").trace()._trace), notation)
    assert f'"1{"0" * 5000}"' in text
    assert Provenance(text, NOTATIONS[notation]).of_type("Result")


def test_both_notations_hold_one_document(pay):
    graph = graph_of(tml.load("pay.tml").trace()._trace)
    json, provn = (Provenance(prov_text(graph, ours), its) for ours, its in NOTATIONS.items())
    assert json.document == provn.document
    declared = {*json.entities, *json.activities, None}
    for links in json.links.values():
        assert {*links, *(name for names in links.values() for name in names)} <= declared


def test_different_runs_share_no_identifier():
    program = tml.parse("val x : int = input; x > 0")
    one, again, other = (set(exported(program.trace(x=x)._trace).entities) for x in (1, 1, 2))
    assert one == again
    assert not one & other


def test_the_drawing_agrees_with_why():
    run = tml.load(PENGUINS).trace()
    text = dot_text(graph_of(run._trace))
    drawing = graphviz(text, "json")
    stacks = dict(re.findall(r"(cell[0-9]+) \[shape=box3d.*\n((?: +// .*\n)+)", text))
    nodes = {node["_gvid"]: node for node in drawing["objects"] if "nodes" not in node}
    assert len(nodes) < 50
    links = {role: {number: [] for number in nodes} for role in ("copied", "computed", "control")}
    for edge in drawing["edges"]:
        role = "copied" if edge.get("label") == "copied" else "computed"
        links["control" if edge.get("style") == "dashed" else role][edge["head"]] += [edge["tail"]]
    results = [number for number, node in nodes.items() if node["name"].startswith("result")]
    assert len(results) == 10
    for result in results:
        found = [
            (line.partition(" = ")[0].lstrip(" /"), role)
            for role in links
            for node in map(nodes.get, reached(links[role], [result]))
            if node["name"].startswith("cell")
            for line in stacks.get(node["name"], node["label"]).splitlines()
        ]
        why = run.why(nodes[result]["label"].partition(" = ")[0])
        assert sorted(found) == sorted((cell.path, cell.role) for cell in why.cells)


@pytest.mark.parametrize("notation", [*NOTATIONS, "dot"])
def test_the_print_limit(pay, notation):
    trace = tml.load("pay.tml").trace()._trace

    def written():
        graph = graph_of(trace)
        return dot_text(graph) if notation == "dot" else prov_text(graph, notation)

    text = written()
    with tml.limited(print=len(text) + 1):
        assert written() == text
    with tml.limited(print=len(text) - 1), pytest.raises(LimitExceeded, match="--at PATH"):
        written()
