"""Users' text stays text, and a slice's page holds nothing that the slice lacks."""

import csv
import subprocess
import sys

import pytest

import tml
from tests.explorer.reader import everything_in
from tests.kit import run_command
from tml.explorer import notebook_html, page_html, sizes

MARKUP = "</script><img src=x onerror=alert(1)><!-- $style &amp;"


def test_markup_stays_text(reader, capsys):
    header = "<img src=x> name"
    with open("<b>.csv", "w", newline="") as file:
        csv.writer(file).writerows([[header], [MARKUP], ["left\u202eright"]])
    program = f"""(* {MARKUP} *)
val rows : {{img_src_x_name: string}} list = input "<b>.csv"
val it = map (fn r => {{both = r.img_src_x_name ^ "{MARKUP}"}}) rows
"""
    (reader.folder / "<i>.tml").write_text(program)
    assert run_command(capsys, "explore", "<i>.tml", "-o", "page.html")[0] == 0
    reader.open("page.html")
    assert reader.cell("rows[0].img_src_x_name").text_content() == MARKUP
    assert reader.cell("rows[1].img_src_x_name").text_content() == "left\\u202eright"
    assert header in reader.cell("rows[*].img_src_x_name").get_attribute("title")
    assert reader.cell("it[0].both").text_content() == MARKUP * 2
    assert reader.text(".formula").endswith(f' ^ "{MARKUP}"')
    assert reader.texts(".source-line") == program.split("\n")
    assert '"</script' in reader.text("#trace")
    assert reader.tab.title() == "<i>.tml · tml"
    assert reader.tab.locator("img, b, i").count() == 0
    assert reader.tab.locator("script").count() == 2


def test_the_policy_stops_a_script_that_is_not_the_pages_own(reader):
    page = page_html(tml.parse("1").trace()._trace)
    added = "<script>document.body.dataset.added = 1</script></body>"
    (reader.folder / "edited.html").write_text(page.replace("</body>", added), "utf-8")
    reader.open("edited.html")
    assert reader.tab.get_attribute("body", "data-added") is None
    assert "Content Security Policy" in reader.problems.pop()


def test_holes_look_redacted_and_cannot_be_selected(reader):
    run = tml.load("rows.tml").trace().obfuscate("staff[*].name", "staff[1].salary", "staff[2:]")
    reader.show(run)
    assert "not in this page" in reader.text("#notice")
    assert reader.tab.locator("#inputs .row .redacted").count() == 3
    assert reader.tab.locator("#inputs .end .redacted").count() == 1
    assert reader.tab.locator("[data-path] .redacted").count() == 0
    reader.show(tml.load("pay.tml").trace().obfuscate("pay"))
    assert reader.texts("#program .redacted") == ["_"]


def _variant(folder, name, secret, rows):
    """A run in which `secret` is in all that a slice of its first row leaves out."""
    (folder / name).mkdir()
    gap = "\n" * rows
    further = f"{secret},{secret},7\n" * rows
    (folder / name / f"{secret}.csv").write_text(
        f"Name,note,n\n{gap}Ada,{secret},3\n{further}",
    )
    (folder / name / f"{name}.tml").write_text(f"""(* {secret} *){gap}
val staff : {{name: string, note: string, n: int}} list = input "{secret}.csv"
val unused = "{secret}"
val table = (2@Rate, "{secret}"@{secret.capitalize()})
fun private x = x ^ "{secret}" ^ {'"!"@Inner' if rows > 1 else '"?"'}
val it = map (fn p => {{name = p.name, n = p.n * #1 table + 1@One, note = private p.note}}) staff
""")
    return tml.load(folder / name / f"{name}.tml").trace()


@pytest.mark.parametrize(
    "cut",
    [
        lambda run: run.disclose("it[0].n", "it[0].name", hide=["private"]),
        lambda run: run.obfuscate("staff[1:]", "staff[0].note", "table.2", "private"),
    ],
    ids=["disclosure", "obfuscation"],
)
@pytest.mark.parametrize("most", [0, sizes.MOST["detailed steps"]], ids=["long", "detailed"])
def test_a_slices_page_is_the_same_whatever_was_hidden(folder, monkeypatch, cut, most):
    monkeypatch.setitem(sizes.MOST, "detailed steps", most)
    one, other = _variant(folder, "one", "walrus", 1), _variant(folder, "other", "aardvarks", 40)
    assert "walrus" in everything_in(page_html(one._trace))
    page = page_html(cut(one)._trace, ["walrus.tml"], "walrus.json")
    assert page == page_html(cut(other)._trace)
    assert notebook_html(cut(one)._trace) == notebook_html(cut(other)._trace)
    assert "Ada" in everything_in(page)
    assert "walrus" not in everything_in(page).lower()
    cut(other).save("cut.json")
    assert page == page_html(tml.verify("cut.json")._trace)


def test_at_gives_the_page_of_the_disclosure(folder, capsys):
    at = 'it[dept="Sales"].total'
    assert run_command(capsys, "explore", "pay.tml", "--at", at)[0] == 0
    assert run_command(capsys, "disclose", "pay.tml", "--at", at, "-o", "sales.json")[0] == 0
    _, output, _ = run_command(capsys, "explore", "sales.json")
    assert output.endswith("It contains only what the slice reveals.\n")
    page = (folder / "sales.html").read_text("utf-8")
    assert page == (folder / "pay.html").read_text("utf-8")
    assert "3100" in everything_in(page)
    for absent in ("Cleo", "10650", "staff.csv", "full-time", "unused x"):
        assert absent not in everything_in(page)


def test_invisible_characters_are_escapes_in_names_too(reader, capsys):
    program = """datatype t = K\ufe0f
val rows\U000e0100 = [{n\ufe0f = 1, s = "a\xa0\u3164"}]
fun f\ufe0f r = if r.s = "\xa0" then (K\ufe0f, 0) else (K\ufe0f, r.n\ufe0f + 1)
val it = map (fn r => {m\ufe0f = #2 (f\ufe0f r), k = #1 (f\ufe0f r)}) rows\U000e0100
"""
    (reader.folder / "p\u202f.tml").write_text(program)
    assert run_command(capsys, "explore", "p\u202f.tml", "-o", "page.html")[0] == 0
    reader.open("page.html")
    reader.tab.locator('[data-path="it[0].m\ufe0f"]').click()
    shown = reader.tab.evaluate(
        """() => [document.title, document.body.innerText,
            ...[...document.querySelectorAll("[title]")].map((each) => each.title)].join()"""
    )
    assert not set(shown) & set("\ufe0f\U000e0100\xa0\u3164\u202f")
    assert r"rows\U000e0100[0].n\ufe0f" in shown and r"K\ufe0f" in shown
    command = reader.text(".command").replace("tml", f"{sys.executable} -m tml", 1)
    subprocess.run(["bash", "-c", command], check=True)
    assert tml.verify("p\u202f-slice.json").result[0]["m\ufe0f"] == 2
