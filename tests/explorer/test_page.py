"""What the page shows beside the lit cells, and how a reader gets about in it."""

from pathlib import Path

import pytest

import tml
from tml.explorer import notebook_html


def _run(name):
    return tml.load(f"{name}.tml").trace()


def test_it_opens_on_a_computed_cell_and_says_that_it_has_the_data(reader):
    reader.show(_run("pay"))
    assert reader.cell("it[0].total").get_attribute("aria-selected") == "true"
    assert reader.text(".lead") == (
        "It was computed from 4 input cells and steered by 10 input cells."
        " No other cell affects it."
    )
    assert "contains the input data" in reader.text("#notice")
    assert reader.texts("#inputs .header .cell") == ["#", "line", "name", "dept", "salary", "bonus"]
    assert reader.texts("#inputs .row >> nth=2 >> .cell") == [
        "1",
        "3",
        "Ben",
        "Sales",
        "3100",
        "NONE",
    ]


def test_roles_differ_in_more_than_colour(reader):
    reader.show(_run("pay"))
    reader.click("it[0]")
    reader.tab.check("#steering")
    script = "cells => cells.map((c) => [c.dataset.role, getComputedStyle(c, '::before').content])"
    in_cells, in_legend = (
        dict(reader.tab.locator(f"{pane} [data-role]").evaluate_all(script))
        for pane in ("#inputs", "#legend")
    )
    assert in_cells == in_legend
    assert len(set(in_cells.values())) == 4


def test_the_program_fades_to_its_slice(reader):
    reader.show(_run("pay"))
    reader.click("it[0].dept")
    assert [line for line in reader.faded() if line.strip("_")] == [
        "val staff : {name: string, dept: string, salary: int, bonus: int option} list"
        ' = input "staff.csv"',
        "val threshold = 2000",
        "fun summary (dept, _) =",
        "  {dept = dept, total = _, names = _}",
        "val report =",
        "  map summary (groupBy (fn person => person.dept)"
        " (filter (fn p => p.salary > threshold) staff))",
    ]
    reader.click("it[1].total")
    assert "fun pay person = person.salary + getOpt (person.bonus, 0)" in reader.faded()
    reader.tab.keyboard.press("Escape")
    assert reader.faded() == (reader.folder / "pay.tml").read_text().split("\n")


def test_unneeded_cases_bindings_and_arms_fade(reader):
    reader.show(
        tml.parse("""datatype t = A | B
val x = 1
val it = (let val a = x + 1 val b = x * 2 in if x > 0 then a else b end, case A of A => x | B => 2)
""").trace()
    )
    reader.click("it.1")
    assert reader.faded()[:3] == [
        "datatype t = A | B",
        "val x = 1",
        "val it = (let val a = x + 1 _ in if x > 0 then a else _ end, _)",
    ]


@pytest.mark.parametrize(
    "expression",
    [
        "(a + b) * (a - (b - 1))",
        "let val s = (a + b + a + b + a) div b * a in (b * s) - s end",
        "real a / (real b / 2.5)",
        "a - 1 - 1",
        'if a > b then "x" else Int.toString a ^ "<b>"',
    ],
)
def test_the_formula_is_the_expression_views(reader, expression):
    run = tml.parse(f"val a = 3 val b = 5; {expression}").trace()
    reader.show(run)
    while reader.tab.locator(".formula .more").count():
        reader.tab.locator(".formula .more").first.click()
    script = "p => [...p.childNodes].map((node) => node.dataset?.to ?? node.textContent).join('')"
    shown = reader.tab.locator(".formula").evaluate(script)
    assert tml.parse(f"val a = 3 val b = 5; {shown}").evaluate() == run.result
    assert shown == str(run.view(tml.EXPRESSION)["it"]) or "let" in expression


def test_a_long_formula_unfolds_and_links_to_its_cells(reader):
    reader.show(tml.parse("val xs : int list = input; sum xs").trace(xs=list(range(100, 400))))
    assert reader.text(".formula") == "100 + 101 + 102 + 103 + 104 + 294 more + 399"
    reader.tab.locator(".formula .more").click()
    assert reader.text(".formula").endswith("133 + 264 more + 398 + 399")
    assert reader.cell("xs[298]").count() == 0
    reader.tab.locator('[data-to="xs[298]"]').click()
    assert reader.tab.locator(".found").get_attribute("data-path") == "xs[298]"


def test_a_formula_that_sharing_makes_vast_stays_short(reader):
    program = "val a = 1 fun up (0, x) = x | up (n, x) = up (n - 1, (x + x) div 2 + x * x mod 3);"
    reader.show(tml.parse(program + "up (2000, a)").trace())
    assert reader.tab.locator(".formula .more").count() > 0
    assert len(reader.text(".formula")) < 500


def test_only_the_rows_involved(reader):
    def rows(pane):
        return reader.texts(f"#{pane} .row .gutter:first-child")

    reader.show(_run("rows"))
    reader.tab.select_option("#arrangement", "only")
    reader.click("it[4].pay")
    assert (rows("inputs"), len(rows("result"))) == (["4"], 6)
    assert reader.text("#inputs .cell.end") == "1 of 6 rows"
    reader.click("staff[4].name")
    assert (len(rows("inputs")), rows("result")) == (6, ["4"])

    reader.show(_run("pay"))
    reader.tab.select_option("#arrangement", "only")
    assert rows("inputs") == ["0", "2"]
    reader.tab.check("#steering")
    assert len(rows("inputs")) == 6


def test_a_figures_rows_come_first_and_steering_waits_to_be_asked(reader):
    def order():
        return "".join(reader.texts("#inputs .row .gutter:first-child"))

    reader.show(_run("pay"))
    reader.click("it[1].total")
    assert (order(), reader.rows()) == ("140235", ["staff[1]", "staff[4]"])
    assert reader.text(".divider") == "4 other rows, not in it[1].total"
    assert reader.text(".rows") == "2 rows of 6 in staffstaff.csv, lines 3, 6"
    assert set(reader.lit("inputs").values()) == {"computed"}
    assert not reader.tab.is_visible("#tests")
    reader.tab.click(".entry.control")
    assert reader.lit("inputs")["staff[0].dept"] == "control"
    assert reader.tab.locator("#tests li").all_inner_texts() == [
        "staff[*].bonus getOpt on line 5",
        "staff[*].dept groupBy on line 12",
        "staff[*].salary filter on line 12",
        "threshold filter on line 12",
    ]
    reader.tab.hover("#tests .place >> nth=2")
    assert "".join(reader.texts(".pointed")).startswith("filter (fn p")
    reader.click("staff[4].salary")
    assert (order(), reader.rows()) == ("140235", [])
    reader.click("it[1].total")
    reader.tab.select_option("#arrangement", "all")
    assert (order(), reader.rows()) == ("012345", ["staff[1]", "staff[4]"])


def test_it_says_when_a_loop_written_by_hand_may_have_counted_rows(reader):
    program = "val xs = [4, 5]\nfun len [] = 0 | len (_ :: t) = 1 + len t; (len xs, count xs)"
    reader.show(tml.parse(program).trace())
    reader.click("it.1")
    assert reader.text(".caution").endswith("walked or built by hand on line 2.")
    reader.click("it.2")
    assert (reader.texts(".caution"), reader.rows()) == ([], ["xs[0]", "xs[1]"])


def test_it_says_when_a_fold_appends_items_that_stand_for_no_row(reader):
    program = "val xs = [4, 5]\nfun add (x, acc) = acc @ [{v = x}]; (count (foldl add [] xs), 0)"
    reader.show(tml.parse(program).trace())
    reader.click("it.1")
    assert reader.text(".caution").endswith("walked or built by hand on line 2.")


@pytest.mark.parametrize("width", [1280, 900, 360])
def test_it_opens_with_the_names_whole(reader, width):
    reader.show(tml.load(Path(__file__).parents[2] / "examples/delays.tml").trace(), width=width)
    assert reader.tab.locator("#result .scroller").evaluate("view => view.scrollLeft") == 0
    name = reader.cell("it[1].airline").locator(".content")
    assert name.evaluate("text => text.scrollWidth <= text.clientWidth")


def test_the_trace_has_holes_where_the_slice_has(reader):
    reader.show(_run("rows"))
    reader.click("it[3].pay")
    call = "fn p => {name = p.name, extra = p.bonus, pay = i… on staff[3]"
    branch = f"{call} if p.salary > 3000 false"
    assert reader.events() == [
        "val rows", "map library", "3 others, not needed", branch, "2 others, not needed",
    ]  # fmt: skip
    reader.show(_run("rows").disclose("it[3].pay"))
    reader.tab.keyboard.press("Escape")
    assert reader.events() == ["val rows", "map library", "hidden", branch, "hidden"]


def test_a_long_recursion_is_a_list_that_unfolds(reader):
    program = "val n = 5000 fun down 0 = 0 | down k = 1 + down (k - 1); down n"
    reader.show(tml.parse(program).trace())
    assert reader.events()[:3] == [
        "down on n recursion, 5,001 calls", "down on n match 0 no", "down match 0 no",
    ]  # fmt: skip
    assert reader.events()[-1] == "4,995 more…"
    reader.tab.locator("#trace .more").click()
    assert reader.events()[-1] == "4,945 more…"
    reader.tab.locator("#trace summary").click()
    assert len(reader.events()) == 1
    assert "".join(reader.texts(".pointed")).endswith("down 0 = 0 | down k = 1 + down (k - 1)")


def test_keyboard(reader):
    def press(*keys):
        for key in keys:
            reader.tab.keyboard.press(key)

    reader.show(_run("pay"))
    press(*["Tab"] * 5, "ArrowDown", "ArrowLeft", "Enter")
    assert reader.text(".subject .path") == "it[1].dept"
    press("ArrowRight", "ArrowRight", "Space", "ArrowDown", "ArrowDown", "ArrowDown", "Enter")
    assert reader.text(".subject .path") == "it[1].names[1]"
    assert reader.lit("inputs")["staff[4].name"] == "copied"
    reader.tab.get_by_role("grid", name="staff").focus()
    press("Home", "ArrowRight", "ArrowRight", "ArrowRight", "Enter")
    assert reader.text(".subject .path") == "staff[*].bonus"
    press("Escape")
    assert reader.lit("result") == {}


def test_light_dark_and_narrow(reader):
    def background():
        return reader.tab.evaluate("getComputedStyle(document.body).backgroundColor")

    reader.show(_run("pay"), width=360, height=700)
    assert reader.tab.evaluate("document.documentElement.scrollWidth") == 360
    reader.click("staff[0].bonus")
    assert reader.lit("result") == {"it[0].total": "computed"}
    light = background()
    reader.tab.emulate_media(color_scheme="dark")
    dark = background()
    reader.tab.click("#theme")
    switched = background()
    reader.tab.emulate_media(color_scheme="light")
    assert light == switched != dark


@pytest.mark.parametrize(
    ("program", "lead"),
    [
        ("1 + 2", "No input affects it"),
        ("val xs : {a: int} list = []; xs", "only on the input’s shape"),
        ("fn x => x + 1", "No input affects it"),
        (
            "datatype n = Z | S of n fun up 0 = Z | up k = S (up (k - 1)) val k = 30000; up k",
            "steered by 1 input cell",
        ),
    ],
)
def test_odd_results(reader, program, lead):
    reader.show(tml.parse(program).trace())
    assert lead in reader.text(".lead")


def test_a_program_in_two_files(reader):
    (reader.folder / "main.tml").write_text('use "rows.tml";\nval n = length rows\n')
    reader.show(_run("main"))
    assert reader.texts("#program h3") == ["rows.tml", "main.tml"]
    assert reader.text("#title") == "main.tml"


def test_in_a_notebook(reader):
    (reader.folder / "book.html").write_text(
        '<meta charset="utf-8">' + notebook_html(_run("pay")._trace), "utf-8"
    )
    reader.tab.goto((reader.folder / "book.html").as_uri())
    frame = reader.tab.frame_locator("iframe")
    frame.locator('[data-path="it[1].total"]').click()
    assert frame.locator(".command").text_content() == 'run.disclose("it[1].total")'
    assert reader.tab.get_attribute("iframe", "sandbox") == "allow-scripts"


def test_the_divider_spans_a_table_that_is_wider_than_its_pane(reader):
    row = ", ".join(f'column_{n} = "some long text"' for n in range(12))
    program = f"val t = [{{k = 1, {row}}}, {{k = 2, {row}}}]; (#k (hd t), 0)"
    reader.show(tml.parse(program).trace())
    reader.click("it.1")
    divider, header = (
        reader.tab.locator(f"#inputs .line.{kind}").bounding_box()["width"]
        for kind in ("divider", "header")
    )
    assert divider == pytest.approx(header, abs=1)
