"""With a handler, not raising is a dependency, in every kind of answer."""

import json

import pytest

import tml
from tests.kit import run_command
from tml.errors import LimitExceeded

PROGRAM = """val secret = 5
val xs = [1, 0, 3]
fun check n = if n > 10 then raise Fail "large" else ()
fun share x = 6 div x handle Div => 0
val report =
  {checked = (check secret; 1) handle _ => 0,
   idle = (secret + 1; 1) handle _ => 0,
   shares = map share xs}
"""


@pytest.fixture
def run():
    return tml.parse(PROGRAM).trace()


def roles(run, at):
    return {cell.path: cell.role for cell in run.why(at).cells}


def test_what_could_have_raised_steers_the_result(run):
    assert run.result == {"checked": 1, "idle": 1, "shares": [6, 0, 2]}
    assert roles(run, "it.checked") == {"secret": "control"}
    assert roles(run, "it.idle") == {}
    assert roles(run, "it.shares[1]") == {"xs[1]": "control"}
    assert "what might raise in the handle on line 6" in str(run.why("it.checked"))


def test_a_hidden_cell_or_function_might_have_raised(run):
    for hidden in "secret", "check":
        assert run.obfuscate(hidden).result == {**run.result, "checked": tml.HOLE}
    with pytest.raises(tml.Refused):
        run.disclose("it.checked", hide=["secret"])
    with pytest.raises(tml.Refused):
        run.disclose("it.checked", hide=["check"])


def test_a_slice_that_hides_what_might_raise_does_not_verify(run, tmp_path):
    run.disclose("it.checked").save(path := tmp_path / "slice.json")
    assert tml.verify(path, tml.parse(PROGRAM)).result["checked"] == 1
    document = json.loads(path.read_text())
    assert document["library"] == 2
    document["inputs"]["secret"] = {"$hole": True}
    path.write_text(json.dumps(document))
    with pytest.raises(tml.Refused, match="it.checked"):
        tml.verify(path)


def test_replay_stops_where_raising_changes(run):
    assert run.replay(secret=6, xs=[2, 0, 1]).result["shares"] == [3, 0, 6]
    assert "a test that was false is now true" in str(run.replay(secret=11))
    for xs in [1, 2, 3], [0, 0, 3]:
        assert "an operation now fails, or no longer does" in str(run.replay(xs=xs))


@pytest.mark.parametrize(
    ("limit", "body"),
    [
        ("steps", "let fun f () = f () in f () end"),
        ("steps", "let fun f () = (raise Empty) handle _ => f () in f () end"),
        ("depth", "let fun f () = 1 + (f () handle _ => 0) in f () end"),
        ("integer", "IntInf.pow (10, 200000)"),
        ("string", 'size (StringCvt.padLeft #"a" 200000 "")'),
    ],
)
def test_a_limit_cannot_be_caught(limit, body):
    with tml.limited(**{limit: 100_000}), pytest.raises(LimitExceeded) as caught:
        tml.parse(f"({body}) handle _ => 0").evaluate()
    assert caught.value.name == limit


@pytest.mark.parametrize(
    "command",
    [
        "rows --at it.shares", "impact --of secret", "view dependency", "view expression",
        "export --format dot", "explore -o page.html", "leaks --hide secret",
    ],
)  # fmt: skip
def test_every_command_takes_handlers(command, capfd, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "p.tml").write_text(PROGRAM)
    outcome = run_command(capfd, *command.split(), "p.tml")
    assert outcome.status == 0, outcome.err
    assert "fault" not in outcome.err and outcome.out + outcome.err
