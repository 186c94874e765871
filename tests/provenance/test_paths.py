import contextlib
import os

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tml

PROGRAM = """
datatype tree = Leaf | Node of tree * int * tree
val rows = [{k = "a b", n = 1, o = SOME 1.5, p = (true, #"x")}, {k = "c", n = ~2, o = NONE, p = (false, #"y")}]
val t = Node (Leaf, 7@L, Leaf)
val report = {rows = rows, t = t, xs = [10, 20, 30]}
"""  # noqa: E501
RUN = tml.parse(PROGRAM).trace()


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("it.xs[1]", 20),
        ("report.xs[1]", 20),
        ("it.xs[1:]", [20, 30]),
        ("it.xs[3:]", []),
        ("it.xs[1:][1]", 30),
        ("it.t.Node.2", 7),
        ("it.rows[*].n", [1, -2]),
        ("it.rows[*].o.SOME", [1.5]),
        ('it.rows[k="a b"].n', 1),
        ("it.rows[k=a b].n", 1),
        ("it.rows[k='c'].n", -2),
        ("it.rows[n=-2].k", "c"),
        ("it.rows[n=~2].k", "c"),
        ("it.rows[o=1.5].k", "a b"),
        ("it.rows[o=NONE].k", "c"),
        (" it.rows[ 0 ].p.1 ", True),
    ],
)
def test_a_path_leads_to_its_part(path, value):
    assert RUN.why(path).value == value


@pytest.mark.parametrize(
    ("path", "step", "says"),
    [
        ("it.xs[3]", "[3]", "it.xs has 3 elements"),
        ("it.xs[4:]", "[4:]", "it.xs has 3 elements"),
        ("it.row", ".row", "its fields are rows, t, xs"),
        ("it.rows.n", ".n", "it.rows[*].n"),
        ("it.t[0]", "[0]", "it.t is not a list"),
        ("it.t.Leaf", ".Leaf", "it.t.Node"),
        ("it.rows[0].p.0", ".0", "its components are 1, 2"),
        ("it.rows[*].m", ".m", "its fields are k, n, o, p"),
        ('it.rows[k="z"]', '[k="z"]', '"a b", "c"'),
        ("row[0]", "row", "at a top-level definition: it, rows"),
        ("it.xs[-1]", "[-1]", "expected .name"),
        (f"it.xs[{'9' * 5000}]", f"[{'9' * 5000}]", "has 3 elements"),
        ("", "", "expected a name"),
    ],
    ids=lambda text: text[:20],
)
def test_a_wrong_path_says_which_step_failed_and_what_is_there(path, step, says):
    with pytest.raises(tml.Error) as raised:
        RUN.why(path)
    assert raised.value.span.text == step and says in str(raised.value)


def test_a_label_is_a_path():
    assert RUN.impact("L") == ["it.t.Node.2"]
    assert RUN.obfuscate("L").result["t"] == {"Node": ("Leaf", tml.HOLE, "Leaf")}


def test_a_misspelt_secret_is_an_error():
    for path in ["row[*].n", "rows[*].m", "rows[2].n", "rows[k=z].n", "report.xs"]:
        with pytest.raises(tml.Error):
            RUN.obfuscate(path)


@pytest.mark.parametrize(
    "paths", [["rows[k=c].n", "rows[*].k"], ["rows[k=c]"], ["rows[o=1.5].k", "rows[0].o.SOME"]]
)
def test_a_hidden_field_cannot_choose_what_to_hide(paths):
    with pytest.raises(tml.Error, match="cannot choose what else to hide"):
        RUN.obfuscate(*paths)


def test_a_field_that_a_slice_hides_cannot_choose():
    with pytest.raises(tml.Error, match=r"it.rows\[0\].k is hidden"):
        RUN.obfuscate("rows[0].k").why("it.rows[k=c].n")


WORDS = "it rows t xs L report k n o p Node Leaf SOME NONE roll true .rows .xs [0] [*] :: ..."
NUMBERS = "0 1 2 ~1 -1 1.5 1e999 99999999999999999999"
PIECES = [*WORDS.split(), *NUMBERS.split(), '"c"', '#"x"', *".[](){}*:=,_?\"\\'@é٣² \n\0\ud800"]


@settings(max_examples=int(os.environ.get("FUZZ_EXAMPLES", 300)))
@given(
    st.sampled_from(["", "it", "it.rows", "rows", "{rows = [", "{t = "]),
    st.lists(st.sampled_from(PIECES), max_size=8),
)
def test_any_text_as_a_path_or_pattern_gives_an_answer_or_an_error(start, pieces):
    text = start + "".join(pieces)
    for ask in (
        RUN.why,
        RUN.impact,
        RUN.obfuscate,
        RUN.disclose,
        lambda t: RUN.disclose(pattern=t),
    ):
        with contextlib.suppress(tml.Error):
            assert repr(ask(text))


GROUPS = tml.parse("""
val rows = [
  {flag = "N", status = "O", n = 1}, {flag = "N", status = "F", n = 2},
  {flag = "R", status = "F", n = 3}, {flag = "Smith, J", status = "a,n=1", n = 4},
  {flag = "R,status=F", status = "]", n = 5}]
val copy = map (fn r => r) rows
""").trace()


@pytest.mark.parametrize(
    ("choice", "n"),
    [
        ('flag="N",status="F"', 2),
        ("flag=N,status=F", 2),
        (" status = F , flag = N ", 2),
        ("flag='N',status='F'", 2),
        ('flag=N,status="F"', 2),
        ("n=3,status=F", 3),
        ("flag=Smith, J", 4),
        ("flag=Smith, J,status='a,n=1'", 4),
        ("status='a,n=1',n=4", 4),
        ('n=5,status="]"', 5),
        # All that follows the first `=` is one value, wherever an element has that value.
        ("status=a,n=1", 4),
        ("flag=R,status=F", 5),
        ('flag="R",status="F"', 3),
    ],
)
def test_a_path_chooses_by_several_fields(choice, n):
    assert GROUPS.why(f"it[{choice}].n").value == n
    assert GROUPS.impact(f"rows[{choice}].n") == [f"it[{n - 1}].n"]
    left = GROUPS.obfuscate(f"rows[{choice}].{'n' if 'flag' in choice else 'flag'}")
    assert [tml.HOLE in row.values() for row in left.result] == [at == n for at in range(1, 6)]


@pytest.mark.parametrize(
    ("choice", "says"),
    [
        ("flag=R,status=O", 'of flag and status there: ("N", "O"), ("N", "F"), ("R", "F")'),
        ("flag=N," + "é" * 200, "no element of it has that flag"),
        ("flag=N,state=F", "has no .state: its fields are flag, n, status"),
        ('flag="N",', "expected .name"),
        ('flag="N",status', "expected .name"),
        ('flag="N" status="F"', "expected .name"),
        ('flag="N",status=', "expected .name"),
    ],
)
def test_a_wrong_choice_says_what_is_there(choice, says):
    with pytest.raises(tml.Error) as raised:
        GROUPS.why(f"it[{choice}].n")
    assert says in str(raised.value)


def test_a_disclosure_shows_every_field_that_chose():
    shown = GROUPS.disclose("it[flag=N,status=F].n")
    assert shown.result == [tml.HOLE, {"flag": "N", "status": "F", "n": 2}, tml.REST]
    assert shown.why("it[status=F,flag=N].n").value == 2


def test_no_hidden_field_can_choose():
    with pytest.raises(tml.Error, match="status is to be hidden"):
        GROUPS.obfuscate("rows[flag=N,status=F].n", "rows[0].status")
    with pytest.raises(tml.Error, match=r"rows\[1\].status is hidden in this slice"):
        GROUPS.obfuscate("rows[1].status").obfuscate("rows[flag=N,status=F].n")
    # Its flag rules that row out.
    assert GROUPS.obfuscate("rows[2].status").why("it[status=F,flag=N].n").value == 2
