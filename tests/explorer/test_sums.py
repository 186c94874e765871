import tml
from tests.slicefile.sums.kit import FIXTURES


def test_summed_cells_are_hidden_but_counted(reader):
    reader.show(tml.verify(FIXTURES / "weighted.json"))
    assert "“counted” are hidden too" in reader.text("#notice")
    reader.click("it.total")
    lit = {path: role for path, role in reader.lit("inputs").items() if "salary" in path}
    assert lit == {f"staff[{row}].salary": "computed" for row in (0, 2, 3)}
    for path in "staff[2].salary", "staff[2].bonus":
        assert reader.cell(path).text_content() == "counted"
        assert reader.cell(path).locator(".redacted").count() == 1
    reader.click("staff[2].bonus")
    assert reader.lit("result") == {"it.net": "computed"}
