"""Bar and line charts of a result's tables."""

import pytest

import tml
from tml.explorer import notebook_html

_MARKUP = "<img src=x onerror=alert(1)>"
_COPY = "val xs : {name: string, n: real option} list = input; map (fn x => x) xs"


def _run(*numbers):
    rows = [{"name": f"{_MARKUP} {at}", "n": n} for at, n in enumerate(numbers)]
    return tml.parse(_COPY).trace(xs=rows)


def _chart(reader, kind):
    reader.tab.click(f"#views [value={kind}]")


def _options(reader, which):
    return reader.texts(f"{which} option")


def test_bars_are_to_scale_on_both_sides_of_zero(reader):
    reader.show(_run(30.0, -10.0, None, 15.0, 0.0, 7.0).obfuscate("xs[5].n"))
    _chart(reader, "bars")
    zero = reader.cell("it[0].n").locator(".zero").bounding_box()["x"]
    long, negative, half = (mark.bounding_box() for mark in reader.tab.locator(".mark").all())
    assert long["width"] == pytest.approx(3 * negative["width"], abs=1)
    assert long["width"] == pytest.approx(2 * half["width"], abs=1)
    assert [long["x"], negative["x"] + negative["width"]] == pytest.approx([zero] * 2, abs=1)
    assert reader.texts("#chart .row .bar") == ["30.0", "-10.0", "NONE", "15.0", "0.0", ""]
    assert reader.tab.locator("#chart .redacted").count() == 1


def test_a_line_is_to_scale_and_breaks_where_there_is_no_value(reader):
    reader.show(_run(30.0, -10.0, None, 10.0, 7.0, 1.0).obfuscate("xs[4].n"))
    _chart(reader, "line")
    top, bottom, middle = (
        float(reader.cell(f"it[{at}].n").get_attribute("cy")) for at in (0, 1, 3)
    )
    assert top < bottom and middle == pytest.approx((top + bottom) / 2)
    assert reader.tab.get_attribute(".trend", "d").count("M") == 3
    assert reader.texts(".tick") == ["-10", "0", "10", "20", "30"]
    assert reader.tab.locator(".point.missing").get_attribute("data-path") == "it[2].n"
    assert reader.tab.locator(".point.hidden").get_attribute("data-path") is None


def test_numbers_that_label_a_line_are_to_scale(reader):
    reader.show(tml.parse("[(2000, 1), (2001, 5), (2004, 2)]").trace())
    _chart(reader, "line")
    one, two, three = (float(reader.cell(f"it[{at}].2").get_attribute("cx")) for at in range(3))
    assert three - two == pytest.approx(3 * (two - one))


@pytest.mark.parametrize("kind", ["bars", "line"])
def test_marks_select_and_are_lit_as_cells_are(reader, kind):
    reader.show(tml.load("pay.tml").trace())
    reader.click("it[1].total")
    expected = reader.text("#answer"), reader.lit("inputs"), reader.rows()
    reader.click("it[2].total")
    _chart(reader, kind)
    assert reader.cell("it[2].total").get_attribute("aria-selected") == "true"
    reader.click("it[1].total")
    assert (reader.text("#answer"), reader.lit("inputs"), reader.rows()) == expected
    reader.tab.keyboard.press("ArrowUp")
    reader.tab.keyboard.press("Enter")
    assert reader.text(".subject .path") == "it[0].total"
    reader.click("staff[4].bonus")
    assert reader.lit("chart") == {"it[1].total": "computed"}
    reader.click("staff[4].name")
    reader.tab.click(".lead .chip")  # to a part that the chart lacks
    assert reader.tab.is_visible("#result .grids .found")


@pytest.mark.parametrize("kind", ["bars", "line"])
@pytest.mark.parametrize(
    "numbers",
    [[5.0], [0.0, 0.0], [1.7e308, -1.7e308, 5e-324], [1.0, 1.0 + 2e-16], range(3000)],
    ids=["one", "zeros", "vast", "close", "many"],
)
def test_odd_columns_and_labels(reader, kind, numbers):
    reader.show(_run(*map(float, numbers)))
    _chart(reader, kind)
    reader.click("it[0].n")
    for key in ("End", *["ArrowUp"] * (kind == "bars"), *["ArrowRight"] * 2, "Enter"):
        reader.tab.keyboard.press(key)
    assert reader.text(".subject .path") == f"it[{len(numbers) - 1}].n"
    assert f"{_MARKUP} {len(numbers) - 1}" in reader.text("#chart")
    assert reader.tab.locator("img").count() == 0
    assert reader.tab.locator("#chart *").count() < 400
    assert "NaN" not in reader.tab.inner_html("#chart")


def test_which_columns_can_be_charted(reader):
    reader.show(
        tml.parse("""{one = [{a = "x", b = true, n = 1, more = {m = 1.0 / 0.0}, xs = [1]}],
          two = [{year = 2000, n = 2}], words = [{a = "x", b = "y"}]}""").trace()
    )
    reader.click("it.one[0].n")
    _chart(reader, "line")
    assert _options(reader, "#charted") == ["it.one[*].n", "it.one[*].more.m", "it.two[*].n"]
    assert reader.text(".caption") == "x · true1"
    reader.tab.select_option("#labelled", "b")
    reader.tab.select_option("#charted", index=1)
    assert reader.text(".caption") == "trueinf"
    reader.tab.select_option("#charted", index=2)
    assert reader.text(".caption") == "20002"
    reader.show(tml.parse('[{a = "x", b = "y"}]').trace())
    assert not reader.tab.is_visible("#views")


def test_a_chart_in_a_notebook(reader):
    page = notebook_html(_run(1.0, 2.0)._trace)
    (reader.folder / "book.html").write_text('<meta charset="utf-8">' + page, "utf-8")
    reader.tab.goto((reader.folder / "book.html").as_uri())
    frame = reader.tab.frame_locator("iframe")
    for row, kind in enumerate(["line", "bars"]):
        frame.locator(f"[value={kind}]").click()
        frame.locator(f'#chart [data-path="it[{row}].n"]').click()
        assert frame.locator(".command").text_content() == f'run.disclose("it[{row}].n")'


@pytest.mark.parametrize(
    ("kind", "moments"),
    [
        ("date", ["2024-02-28", "2024-02-29", "2024-03-03"]),
        ("datetime", ["2024-03-31T00:30:00", "2024-03-31T01:30:00", "2024-03-31T04:30:00.000001"]),
    ],
)
def test_dates_label_a_line_of_decimals_to_scale(reader, kind, moments):
    amounts = ["10.50", "10.5", "-0.00000010"]
    pairs = zip(moments, amounts, strict=True)
    rows = ", ".join(f'(SOME ({kind} "{at}"), decimal "{n}")' for at, n in pairs)
    reader.show(tml.parse(f"val xs = [{rows}]; map (fn (at, n) => (at, n / 1.0)) xs").trace())
    assert reader.texts("#inputs .row .number") == amounts
    assert reader.texts("#result .row .date") == moments
    reader.click("it[1].2")
    assert reader.text(".formula").endswith(" / 1.0")
    _chart(reader, "line")
    one, two, three = (float(reader.cell(f"it[{at}].2").get_attribute("cx")) for at in range(3))
    assert three - two == pytest.approx(3 * (two - one))
    assert reader.text(".caption").startswith(moments[1])
