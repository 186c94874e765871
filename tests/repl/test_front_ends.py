"""The `tml` command, through a pipe and in a terminal."""

import os
import subprocess
import sys

import pexpect
import pytest
from pygments.token import Comment, Keyword, Name, Number, String

from tml.repl.highlighting import TmlLexer
from tml.repl.history import history

TML = [sys.executable, "-m", "tml"]


def piped(data, *options):
    done = subprocess.run([*TML, *options], input=data, capture_output=True, timeout=120)
    return done.returncode, done.stdout.decode(), done.stderr.decode()


def test_a_pipe_gets_answers_alone():
    script = '\ufeffval a = "é";\r\nfun f x =\r\n  x ^ a;\r\nf a'.encode()
    answers = 'val a = "é" : string\nval f = fn : string -> string\nval it = "éé" : string\n'
    assert piped(script) == (0, answers, "")


def test_a_pipe_goes_on_after_errors():
    script = b'val a = 1;\n\n1;  a + "";\n(a +;\n"\xff";\nfun f x = f x; f 1;\na;\n:quit\n2;'
    status, output, errors = piped(script, "--max-steps", "1000")
    assert status == 1
    assert output.endswith("val f = fn : 'a -> 'b\nval it = 1 : int\n")
    places = [line.split(": ")[1] for line in errors.splitlines() if line.startswith("error: ")]
    assert places == ["toplevel:3:9", "toplevel:4:5", "toplevel:5:2", "toplevel:6:11"]


def test_a_pipe_is_answered_before_it_closes():
    with subprocess.Popen(TML, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as process:
        process.stdin.write(b"1 + 1;\n")
        assert process.stdout.readline() == b"val it = 2 : int\n"


@pytest.mark.parametrize("no_color", ["", "1"])
def test_a_terminal(tmp_path, no_color):
    settings = {"TERM": "xterm", "XDG_STATE_HOME": str(tmp_path), "PROMPT_TOOLKIT_NO_CPR": "1"}

    def start():
        environment = os.environ | settings | {"NO_COLOR": no_color}
        return pexpect.spawn(TML[0], TML[1:], env=environment, encoding="utf-8", timeout=60)

    def send(keys, expected):
        child.expect_exact("\x1b[?2004h")  # the line editor has the keyboard
        child.send(keys)
        child.expect_exact(expected)

    with start() as child:
        send("fun twice x =\r  x + x;\r", "val twice = fn : int -> int")
        assert ("\x1b[0;34;1mfun" in child.before) == (not no_color)
        if no_color:
            return
        send("val t = trace (twi\t", "ce")
        child.send(" (4@L));\r")
        child.expect_exact("({L:int}, int) trace")
        send('1 + "";\r', "expected int")
        send("half a phra\x03", "\x1b[?2004l")
        send("fun loop x = loop x; loop 1;\r", "running, steps so far")
        child.sendintr()
        child.expect_exact("interrupted")
        send("expression t\r\r", "val it = 8@{L + L} : int")
        send("\x04", "\x1b[?2004l")
        child.expect(pexpect.EOF)
    assert child.exitstatus == 0
    saved = tmp_path / "tml" / "history"
    assert saved.stat().st_mode & 0o777 == 0o600
    assert "+fun twice x =\n+  x + x;" in saved.read_text()


def test_history_lasts_and_fails_quietly(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    history().store_string("1;")
    assert list(history().load_history_strings()) == ["1;"]
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "tml" / "history"))
    history().store_string("2;")
    assert list(history().load_history_strings()) == []


def test_highlighting_keeps_the_text():
    text = 'val t = trace (2@L, "é") (* note *) \x00 "open'
    found = list(TmlLexer().get_tokens_unprocessed(text))
    assert "".join(piece for _, _, piece in found) == text
    kinds = {piece: kind for _, kind, piece in found}
    wanted = [Keyword, Name.Builtin, Number, Name.Label, Comment, String]
    assert [kinds[piece] for piece in ("val", "trace", "2", "L", "(* note *)", '"open')] == wanted
