import json

import pytest

CHOICE = ["choice.tml", "--vary", "x=0..2", "--vary", "y=41,42", "--query", "x = 1"]


@pytest.fixture
def audit(tml_command):
    def run(program, query, *options, **vary):
        varied = [word for pair in vary.items() for word in ("--vary", "=".join(pair))]
        options = options or ("--view", "result")
        arguments = ["audit", "p.tml", "--query", query, *options, *varied, "--json"]
        status, out, err = tml_command(*arguments, program=program)
        assert status == 0, err
        return json.loads(out)

    return run


def test_the_result_alone_positively_obfuscates_the_branch(tml_command):
    status, out, err = tml_command("audit", *CHOICE, "--view", "result", "--json")
    assert (status, err) == (0, "")
    assert json.loads(out) == {
        "disclosed": False,
        "positively_obfuscated": True,
        "negatively_obfuscated": False,
        "obfuscated": False,
        "counterexamples": {
            "disclosed": [{"x": 1, "y": 41}, {"x": 0, "y": 42}],
            "negatively_obfuscated": [{"x": 0, "y": 41}],
            "obfuscated": [{"x": 0, "y": 41}],
        },
    }


@pytest.mark.parametrize("view", ["where", "expression", "dependency", "trace"])
def test_each_view_discloses_it(tml_command, view):
    status, out, _ = tml_command("audit", *CHOICE, "--view", view)
    assert status == 0
    assert "a reader can always tell whether x = 1" in out and "only for the 6 combinations" in out


def test_the_trace_shows_branches_and_callees_but_no_values(audit):
    program = "val x = 0 val y = 0; (if x > 0 then fn v => v else fn v => v + 0) y"
    options = "--view", "trace"
    assert audit(program, "x > 0", *options, x="0..2", y="0,1")["disclosed"]
    assert audit(program, "y = 0", *options, x="0..2", y="0,1")["obfuscated"]
    assert not audit(program, "x = 2", *options, x="0..2", y="0,1")["disclosed"]


def test_a_slice_is_its_inputs_as_well_as_its_result(audit):
    program, vary = (
        "val x = 0 val y = 0 val z = 0; (x + y, z)",
        {"x": "0,1", "y": "0,1", "z": "0,1"},
    )
    assert not audit(program, "x = 1", **vary)["disclosed"]
    assert audit(program, "x = 1", "--at", "it.1", **vary)["disclosed"]
    assert audit(program, "z = 1", "--at", "it.1", **vary)["obfuscated"]
    assert audit(program, "y = 1", "--hide", "x", **vary)["disclosed"]
    assert audit(program, "x = 1", "--hide", "x", **vary)["obfuscated"]


def test_a_refusal_to_disclose_is_seen_too(audit):
    program = "val s = 0 val n = 0; if n > 0 then s else 0"
    found = audit(program, "n > 0", "--at", "it", "--hide", "s", s="0,1", n="0,1")
    assert found["disclosed"]
    assert [failure["inputs"]["n"] for failure in found["failed"]] == [1, 1]


def test_the_query_may_use_the_result_and_inputs_that_the_result_does_not(audit):
    program = "val s : int = input  val x : int = input  val unread : int = input  val r = x * x"
    assert audit(program, "s = 1", s="0,1", x="~1..1")["obfuscated"]
    assert audit(program, "it = 1", s="0,1", x="-1..1")["disclosed"]
    assert audit(program, "s = x", "--view", "result", "-i", "s=0", x="-1..1")["disclosed"]


def test_literals_of_any_type_parts_and_labels_vary(audit):
    program = 'val t = [{a = 1, b = "x"}] val o1 = SOME 1.0 val p = (1@A, 2); (t, o1, p)'
    vary = {"t[0].b": '",","]"', "o1": "NONE, SOME ~0.5", "A": "5..6,9"}
    found = audit(program, '(hd t).b = "]" andalso o1 <> NONE andalso p = (9, 2)', **vary)
    assert found["counterexamples"]["positively_obfuscated"] == [
        {"t[0].b": "]", "o1": -0.5, "A": 9}
    ]


def test_a_cell_of_a_table_varies(tml_command):
    arguments = ["--vary", "staff[0].salary=1..3", "--query", "(hd staff).salary > 2", "--json"]
    out = tml_command("audit", "payroll.tml", "--view", "result", *arguments)[1]
    assert json.loads(out)["disclosed"]


def test_a_failure_is_reported_and_is_a_view(audit, tml_command):
    program = "val x = 0; 0 div (x - 1)"
    found = audit(program, "x = 1", x="0..2")
    assert found["disclosed"] and not found["positively_obfuscated"]
    assert found["failed"] == [{"inputs": {"x": 1}, "error": "division by zero (exception Div)"}]
    out = tml_command("audit", "p.tml", "--view=result", "--vary=x=0..2", "--query=it = 0")[1]
    assert "x = 1: division by zero" in out and "no answer in 1" in out and "in all of" in out


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["--vary", "x=0..100000"], 1, "--limit combinations=N"),
        (["--vary", "x=0..2", "--limit", "combinations=2"], 1, "limit of 2 combinations"),
        (["--vary", "x=2..0"], 1, "range is empty"),
        (["--vary", "x=1,"], 1, "expected a value"),
        (["--vary", "x=1.5"], 1, "type int for x"),
        (["--vary", "q=1"], 1, "no input called q"),
        (["--vary", "r={a=1}"], 1, "expected a value of type"),
        (["--vary", "r.c=1"], 1, "cannot vary this part"),
        (["--vary", "r.b[1]=1"], 1, "has 1 element"),
        (["--vary", "r.b=[]", "--vary", "r.b[0]=1"], 1, "overlap"),
        (["--vary", "x=1", "-i", "x=2"], 1, "both varied and given"),
        (["--vary", "x=0"], 1, "every run fails; with x = 0"),
        (["--vary", "x=1", "--query", "x"], 1, "expected bool"),
        (["--vary", "x=1,2", "--query", "1 div (x - 2) = 0"], 1, "query fails; with x = 2"),
        (["--vary", "x=1,-1", "--max-steps", "1000"], 1, "stopped; with x = ~1"),
        (["--vary", "x"], 2, "NAME=VALUES"),
    ],
)
def test_bad_requests_are_explained(tml_command, arguments, status, message):
    program = "val x = 1 val r = {a = 1, b = [2]} fun f n = if n < 0 then f n else n; r.a div f x"
    common = ["audit", "p.tml", "--view", "result", "--query", "true"]
    found, out, err = tml_command(*common, *arguments, program=program)
    assert (found, out) == (status, "") and message in err


def test_a_view_is_required(tml_command):
    status, _, err = tml_command("audit", *CHOICE)
    assert status == 2 and "--view" in err
