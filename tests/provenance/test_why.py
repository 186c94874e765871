import csv

import pytest

import tml
from tests.kit import EXAMPLES


def roles(explanation):
    return {cell.path: cell.role for cell in explanation.cells}


def test_the_main_job():
    with (EXAMPLES / "penguins.csv").open() as file:
        rows = list(csv.DictReader(file))
    gentoos = [n for n, row in enumerate(rows) if row["species"] == "Gentoo"]
    masses = {n: int(rows[n]["body_mass_g"]) for n in gentoos if rows[n]["body_mass_g"] != "NA"}
    found = tml.load(EXAMPLES / "penguins.tml").trace().why('it[species="Gentoo"].mean_mass')
    assert found.value == sum(masses.values()) / len(masses)
    assert roles(found) == {f"penguins[{n}].species": "control" for n in range(len(rows))} | {
        f"penguins[{n}].body_mass_g": "computed" if n in masses else "control" for n in gentoos
    }
    computed = [cell for cell in found.cells if cell.role == "computed"]
    assert {cell.line - 2: cell.value for cell in computed} == masses
    assert found.shape == ["penguins[344:]"]
    lines = str(found).splitlines()
    assert len(lines) <= 24 and max(map(len, lines)) <= 100 + len(str(EXAMPLES))


def test_a_cell_has_the_first_role_that_holds():
    run = tml.parse("val a = 1; val b = 2; val c = 3; if a < c then (a, a + b) else (0, 0)").trace()
    assert roles(run.why()) == {"a": "copied", "b": "computed", "c": "control"}
    assert roles(run.why("it.1")) == {"a": "copied", "c": "control"}
    assert roles(run.why("it.2")) == {"a": "computed", "b": "computed", "c": "control"}


def test_adding_zero_is_not_copying():
    assert roles(tml.parse("val x = 1; x + 0").trace().why()) == {"x": "computed"}


def test_a_length_needs_shape_alone():
    found = tml.parse("val xs = [5, 6, 7]; length xs").trace().why()
    assert (found.cells, found.shape) == ([], ["xs[3:]"])
    assert "xs has exactly 3 elements" in str(found)


def test_an_option_is_one_cell_even_if_only_tested():
    found = tml.parse("val xs = [SOME 5, NONE]; length (filter isSome xs)").trace().why()
    assert [cell[:3] for cell in found.cells] == [
        ("xs[0]", 5, "control"),
        ("xs[1]", None, "control"),
    ]
    assert "xs[0] is not empty" in str(found) and "5" not in str(found)


def test_an_option_of_a_record_is_shape():
    found = tml.parse("val r : {a: int} option = NONE; isSome r").trace().why()
    assert (found.cells, found.shape) == ([], ["r"])


def test_the_field_that_chooses_an_element_steers_and_no_other_elements_does():
    run = tml.parse('val t = [{k = "a", v = 1}, {k = "b", v = 2}]; t').trace()
    assert roles(run.why('it[k="b"].v')) == {"t[1].k": "control", "t[1].v": "copied"}


def test_a_constant_needs_nothing():
    assert "No input affects it" in str(tml.parse("val x = 1; (x, 2)").trace().why("it.2"))


def test_text_cannot_steer_the_terminal():
    run = tml.parse("val xs : string list = input; hd xs").trace(xs=["\x1b[2J\u202e\n"])
    text = str(run.why())
    assert "\x1b" not in text and "\u202e" not in text


def test_a_hole_has_no_explanation():
    run = tml.parse("val a = 1; val b = 2; (a, b)").trace().obfuscate("a")
    with pytest.raises(tml.Error, match="it.1 is hidden"):
        run.why("it.1")


def test_impact_names_the_outermost_parts():
    run = tml.parse("val xs = [1, 5, 2]; (filter (fn x => x > 1) xs, map (fn x => SOME (~x)) xs)")
    assert run.trace().impact("xs[2]") == ["it.1[1:]", "it.2[2]"]


@pytest.mark.parametrize(
    ("expression", "cause", "marked", "cell"),
    [
        ("map (fn r => 10 div r.n) rows", "Div", "10 div r.n", "rows[1].n = 0"),
        ("map (fn {n = 4} => 1) rows", "no clause matches", "fn {n = 4}", "rows[1].n = 0"),
        ("(fn xs => hd xs) (filter (fn r => r.n > 9) rows)", "Empty", "hd xs", "rows[0].n = 4"),
        ("raise Fail (Int.toString (hd rows).n)", 'Fail "4"', "raise Fail", "rows[0].n = 4"),
    ],
)
def test_a_failure_names_the_users_code_and_the_cells(tmp_path, expression, cause, marked, cell):
    (tmp_path / "rows.csv").write_text("n\n4\n\n0\n")
    program = tml.parse(f"val rows : {{n: int}} list = input;\n{expression}")
    for run in (program.evaluate, program.trace):
        with pytest.raises(tml.Error) as raised:
            run(rows=tmp_path / "rows.csv")
        error = raised.value
        assert cause in error.message and error.span.line == 2
        assert error.span.text.startswith(marked)
        assert f"{cell}  ({tmp_path / 'rows.csv'}, line {4 if '[1]' in cell else 2})" in str(error)


@pytest.mark.parametrize(
    ("expression", "formula"),
    [
        ("sum xs * (1 + rate)", "(xs[0] + ... + xs[39]) * (1 + rate)"),
        ("sum xs - sum (tl xs)", "xs[0] + ... + xs[39] - (xs[1] + ... + xs[39])"),
        ("foldr op + rate xs", "xs[0] + ... + xs[39] + rate"),
        ("sum (map (fn x => x * rate) xs)", "xs[0] * rate + ... + xs[39] * rate"),
        ("sum (map (fn x => x - rate) xs)", "(xs[0] - rate) + ... + (xs[39] - rate)"),
        (
            "100.0 * sum (map (fn x => if x mod 7 = 1 then real x else 0.0) xs)",
            "100.0 * sum(34 times 0.0, 6 terms like real(xs[1]))",
        ),
        (
            "sum (map (fn x => if x = 20 then rate else x) xs)",
            "xs[0] + ... + xs[19] + rate + xs[21] + ... + xs[39]",
        ),
        (
            "sum (map (fn x => if x mod 3 = 1 then x * 5 else x * 2) xs)",
            "sum(27 terms like xs[0] * 2, 13 terms like xs[1] * 5)",
        ),
        ("sum (xs @ rev xs)", "sum(80 terms like xs[0])"),
        (
            "sum (ListPair.map op * (xs, List.tabulate (40, fn n => n)))",
            "sum(40 terms of 40 kinds)",
        ),
        (
            "foldl (fn (_, n) => n + n) rate xs",
            "sum(over 200,000 terms)",
        ),
        ("sum (first 4 xs)", "xs[0] + xs[1] + xs[2] + xs[3]"),
        ("foldl op - rate xs", None),
    ],
)
def test_a_long_formula_omits_only_terms_like_those_it_shows(expression, formula):
    run = tml.parse(f"val xs = {list(range(40))}; val rate = 2; {expression}").trace()
    lines = [line for line in str(run.why()).splitlines() if "formula" in line]
    assert lines == ([f"  formula: {formula}"] if formula else [])
