import pytest
from hypothesis import given
from hypothesis import strategies as st

import tml

INPUTS = "val a = 7; val b = 3; val c = 2; val x = 1.5; val y = 2.5; val xs = [1];"


def formula(expression):
    return str(tml.parse(INPUTS + expression).trace().view(tml.EXPRESSION)["it"])


@pytest.mark.parametrize(
    ("expression", "printed"),
    [
        ("a - 1 - 1", "a - 2"),
        ("a + 1 - 1", "a + 0"),
        ("1 + (1 + a)", "a + 2"),
        ("1 - (a - 1)", "1 - (a - 1)"),
        ("a * (b * c)", "a * b * c"),
        ("a * (b div c)", "a * (b div c)"),
        ("a * (b div c * a)", "a * (b div c * a)"),
        ("a - (b + c)", "a - (b + c)"),
        ("x + (y + x)", "x + (y + x)"),
        ("x + 1.0 + 1.0", "x + 1.0 + 1.0"),
        ("real a / x", "real(a) / x"),
        ("(a, xs) = (7, [])", "(a, xs[0] :: []) = (7, [])"),
    ],
)
def test_a_formula_is_printed_plainly(expression, printed):
    assert formula(expression) == printed


ARITHMETIC = st.recursive(
    st.sampled_from(["a", "b", "c", "1", "2", "~3"]),
    lambda inner: st.one_of(
        st.builds("({} {} {})".format, inner, st.sampled_from("+-*"), inner),
        st.builds("({} {} b)".format, inner, st.sampled_from(["div", "mod"])),
    ),
)


@given(ARITHMETIC)
def test_a_printed_formula_has_the_value_that_it_annotates(expression):
    value, again = (tml.parse(INPUTS + e).evaluate() for e in (expression, formula(expression)))
    assert again == value


def test_doubling_200_times_names_its_shared_terms():
    text = "val a = 1; fun double 0 x = x | double n x = double (n - 1) (x + x); double 200 a"
    printed = str(tml.parse(text).trace().view(tml.EXPRESSION))
    assert printed.startswith(f"{2**200}@{{") and "$1 = a + a + a + a" in printed
    assert len(printed) < 10_000


def test_a_total_that_every_row_uses_is_printed_once():
    text = "val xs : int list = input; val total = sum xs; map (fn x => x * total) xs"
    printed = str(tml.parse(text).trace(xs=range(100)).view(tml.EXPRESSION))
    assert printed.count("xs[50]") == 2


def test_annotations_by_path():
    annotated = tml.parse("val xs = [4, 5]; (hd xs, 0, length xs)").trace().view(tml.DEPENDENCY)
    assert annotated.value == (4, 0, 2)
    assert list(annotated) == ["it.1", "it.3"]
    assert annotated["it.2"] == frozenset()
    assert dict(annotated.items()) == {"it.1": {"xs", "xs[0]"}, "it.3": {"xs", "xs[1:]", "xs[2:]"}}


@pytest.mark.parametrize("view", [tml.WHERE, tml.EXPRESSION, tml.DEPENDENCY], ids=repr)
def test_a_built_in_views_methods_define_what_its_fast_path_gives(view):
    run = tml.parse("val xs = [3, 1, 2]; (sort xs, map (fn x => x + hd xs) xs, xs = [])").trace()
    fast, slow = (dict(run.view(v).items()) for v in (view, type(view)()))
    if view is tml.EXPRESSION:
        fast, slow = ({path: str(note) for path, note in one.items()} for one in (fast, slow))
    assert fast == slow != {}


def test_a_view_must_be_an_instance():
    with pytest.raises(tml.Error, match="expected a view"):
        tml.parse("1").trace().view(tml.View)
