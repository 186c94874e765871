"""Invisible characters are shown as escapes, and are kept in data."""

import json
import subprocess
import sys
import unicodedata
from pathlib import Path

import pexpect
import pytest

import tml
from tests.kit import run_command
from tml.languages.ml.syntax.literals import literal_text, token_text
from tml.text import printable, visible_json, width

UNSEEN = "\xa0\u034f\u115f\u180b\u200b\u200d\u2800\u3000\u3164\ufe0f\U000e0041\U000e0100"
ESCAPED = r"\u00a0\u034f\u115f\u180b\u200b\u200d\u2800\u3000\u3164\ufe0f\U000e0041\U000e0100"
FIELD = "n\ufe0f\U000e0100"
PROGRAM = f"""datatype kind = K\ufe0f
val rows : {{key: string, {FIELD}: int}} list = input "r\u3164.csv"
fun mark "{UNSEEN}" = K\ufe0f | mark _ = K\ufe0f
val it = map (fn r => {{key = r.key ^ "{UNSEEN}", {FIELD} = r.{FIELD} + 1, k = mark r.key}}) rows
"""


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("p.tml").write_text(PROGRAM, "utf-8")
    Path("r\u3164.csv").write_text(f"key,{FIELD}\na{UNSEEN}b,1\n", "utf-8")


def assert_shown(text):
    assert not set(text) & set(UNSEEN)
    assert "\\u" in text


def test_every_control_format_character_and_blank_is_escaped():
    kinds = {"Cc", "Cf", "Cs", "Co", "Zl", "Zp", "Zs"}
    found = [c for c in map(chr, range(sys.maxunicode + 1)) if unicodedata.category(c) in kinds]
    found += [unicodedata.lookup(f"VARIATION SELECTOR-{n}") for n in range(1, 257)]
    shown = printable("".join(found))
    assert shown.isascii() and shown.isprintable()


def test_what_can_be_seen_is_left():
    text = "é e\u0301 東京 한글 नमस्ते عربي 😀 𠀀 \\"
    assert printable(text) == visible_json(text) == text


def test_escapes_read_back():
    assert literal_text(UNSEEN) == f'"{ESCAPED}"'
    assert tml.parse(literal_text(UNSEEN)).trace().result == UNSEEN
    written = visible_json(f'"{UNSEEN}\x7f"')
    assert written.isascii() and json.loads(written) == UNSEEN + "\x7f"


@pytest.mark.parametrize(
    ("text", "columns"),
    [("é", 1), ("e\u0301", 1), ("東京", 4), ("\u1112\u1161\u11ab", 2), ("กิน", 2), ("😀", 2)],
)
def test_widths(text, columns):
    assert width(text) == columns


@pytest.mark.parametrize(
    "command",
    [
        "run p.tml",
        "run p.tml --json",
        "check p.tml",
        "why p.tml --at it[0].key",
        "why p.tml --at it[*] --json",
        f"why p.tml --at it[0].{FIELD}",
        "why p.tml --at it[0].missing",
        'why p.tml --at it[key="a"]',
        "impact p.tml --of rows[0]",
        "impact p.tml --of rows[0] --json",
        "view where p.tml",
        "view expression p.tml",
        "view dependency p.tml --json",
        "export p.tml --format dot",
        "export p.tml --format prov-json",
        "trace p.tml -o t.json",
    ],
)
def test_commands(capfd, command):
    _, out, err = run_command(capfd, *command.split())
    assert_shown(out + err)
    if command.endswith("-json"):
        json.loads(out)


def test_an_excerpt_keeps_its_carets_in_place():
    with pytest.raises(tml.Error) as raised:
        tml.parse('(* a\rb *) "東\ufe0f" ^ missing\r\n')
    _, line, carets = str(raised.value).split("\n")[:3]
    assert line == r'  1 | (* a\rb *) "東\ufe0f" ^ missing'
    assert carets.index("^") == line.index("missing") + 1


def test_data_keeps_its_value(capfd):
    key = f"a{UNSEEN}b{UNSEEN}"
    assert json.loads(run_command(capfd, "run", "p.tml", "--json").out)[0]["key"] == key
    assert key in run_command(capfd, "run", "p.tml", "-o", "-").out
    assert key in run_command(capfd, "export", "p.tml", "--format", "provn").out
    run_command(capfd, "run", "p.tml", "-o", "out.csv")
    assert key in Path("out.csv").read_text("utf-8")


@pytest.mark.parametrize("command", ["run p.tml -o -", "export p.tml --format provn"])
def test_a_terminal_gets_escapes_even_in_data(command):
    shown = pexpect.run(f"{sys.executable} -m tml {command}").decode()
    assert_shown(shown)
    assert ESCAPED in shown


def test_the_api_shows_escapes_and_its_paths_work():
    run = tml.load("p.tml").trace()
    why = run.why(f"it[0].{FIELD}")
    views = [run.view(view) for view in (tml.WHERE, tml.EXPRESSION, tml.DEPENDENCY)]
    formulas = [formula for _, formula in run.view(tml.EXPRESSION, f"it[0].{FIELD}").items()]
    for shown in (run, why, why.cells, run.why("it[*]"), run.replay(), *views, *formulas):
        assert_shown(str(shown))
        assert_shown(repr(shown))
    assert_shown(why._repr_html_())
    [cell] = why.cells
    assert cell.path == f"rows[0].{FIELD}"
    assert run.impact(cell.path) == run.impact(printable(cell.path)) == [f"it[0].{FIELD}"]
    assert run.why(printable(f"it[{FIELD}=2].{FIELD}")).value == 2


def test_a_slice_file_keeps_its_tokens_and_shows_escapes(capfd):
    assert token_text("\xa0\xad\u200b\u200d\ufe0f") == '"\xa0\\u00ad\\u200b\u200d\ufe0f"'
    run = tml.load("p.tml").trace()
    run.save("t.json")
    text = Path("t.json").read_text("utf-8")
    assert_shown(text)
    # Release 1.0.0 wrote the same JSON, with most of these characters bare.
    older = json.dumps(json.loads(text), ensure_ascii=False)
    for character in "\u034f\u200b\u200d\U000e0041":
        older = older.replace(character, json.dumps(character)[1:-1])
    Path("older.json").write_text(older, "utf-8")
    assert UNSEEN.replace("\u200b", r"\u200b") in "".join(json.loads(text)["program"])
    for name in ("t.json", "older.json"):
        status, out, err = run_command(capfd, "verify", name)
        assert status == 0 and f'mark "{ESCAPED}"' in out
        assert_shown(out + err)
        assert tml.verify(name).result == run.result


def test_the_toplevel():
    phrases = f"""val x\ufe0f = "{UNSEEN}"; datatype t\ufe0f = K\ufe0f;
        val t = trace (let val ("{UNSEEN}", n) = (x\ufe0f, 1) in (K\ufe0f, n) end);
        steps t; program t; expression t;"""
    done = subprocess.run(
        [sys.executable, "-m", "tml"], input=phrases, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stderr
    assert_shown(done.stdout + done.stderr)
    assert f'val ("{ESCAPED}", n)' in done.stdout
