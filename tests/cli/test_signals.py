"""A signal ends a command wherever it is, and leaves no draft of a file."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from tml.data.output import write_whole
from tml.machine.loop import COMPILED

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs signals")

COMMAND = "from tml.cli import main; main()"
NO_UNNAMED_FILES = "vars(os).pop('O_TMPFILE', None)"
# The process signals itself right after a call, which is as if the signal came during it.
SIGNAL_AFTER = """
def signalling(*arguments, call=os.{0}, **options):
    call(*arguments, **options)
    os.kill(os.getpid(), {1})
os.{0} = signalling
"""


def run(folder, script, *arguments):
    def as_in_a_terminal():
        for number in (signal.SIGINT, signal.SIGHUP):
            signal.signal(number, signal.SIG_DFL)

    (folder / "p.tml").write_text("val xs = [1, 2]; xs")
    command = [sys.executable, "-c", "import os\n" + "\n".join(script), *arguments]
    options = {"capture_output": True, "text": True, "timeout": 120}
    return subprocess.run(command, cwd=folder, preexec_fn=as_in_a_terminal, **options)


@pytest.fixture
def unnamed_files(tmp_path):
    try:
        os.close(os.open(tmp_path, os.O_TMPFILE | os.O_WRONLY))
    except (AttributeError, OSError):
        pytest.skip("needs O_TMPFILE")


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP, signal.SIGINT])
@pytest.mark.parametrize("system", ["", NO_UNNAMED_FILES], ids=["unnamed", "named"])
@pytest.mark.parametrize(
    ("command", "call"), [("trace", "fsync"), ("trace", "chmod"), ("seal", "link")]
)
def test_a_file_is_whole_or_as_it_was(tmp_path, command, call, system, number):
    out = tmp_path / "out.json"
    if command == "trace":
        assert run(tmp_path, [COMMAND], "trace", "p.tml", "-o", out).returncode == 0
    script = [system, SIGNAL_AFTER.format(call, int(number)), COMMAND]
    done = run(tmp_path, script, command, "p.tml", "-o", out)
    assert done.returncode == (130 if number == signal.SIGINT else -number)
    assert sorted(os.listdir(tmp_path)) == ["out.json", "p.tml"]
    assert out.read_text().endswith("}\n")


def test_a_signal_between_naming_a_draft_and_moving_it(tmp_path, unnamed_files):
    (tmp_path / "out").write_text("old")
    write = "from tml.data.output import write_whole; write_whole('out', 'new')"
    done = run(tmp_path, [SIGNAL_AFTER.format("link", int(signal.SIGTERM)), write])
    assert done.returncode == -signal.SIGTERM
    assert sorted(os.listdir(tmp_path)) == ["out", "p.tml"]
    assert (tmp_path / "out").read_text() == "new"


def test_a_host_killed_while_a_thread_saves(tmp_path, unnamed_files):
    save = "import tml, threading as t; t.Thread(target=tml.load('p.tml').seal, args=['s']).start()"
    done = run(tmp_path, [SIGNAL_AFTER.format("fsync", int(signal.SIGKILL)), save])
    assert (done.returncode, os.listdir(tmp_path)) == (-signal.SIGKILL, ["p.tml"])


@pytest.mark.parametrize("has_unnamed_files", [True, False])
def test_the_host_keeps_its_handlers(tmp_path, monkeypatch, has_unnamed_files):
    if not has_unnamed_files:
        monkeypatch.delattr(os, "O_TMPFILE", raising=False)
    received = []
    before = signal.signal(signal.SIGHUP, lambda number, _: received.append(number))
    try:
        handlers = {number: signal.getsignal(number) for number in signal.valid_signals()}
        with ThreadPoolExecutor() as pool:
            for text in ("new", "replaced"):
                pool.submit(write_whole, tmp_path / "f", text).result()
        monkeypatch.setattr(os, "fsync", lambda _: signal.raise_signal(signal.SIGHUP))
        write_whole(tmp_path / "f", "last")
        assert handlers == {number: signal.getsignal(number) for number in handlers}
    finally:
        signal.signal(signal.SIGHUP, before)
    assert received == [signal.SIGHUP]
    assert (os.listdir(tmp_path), (tmp_path / "f").read_text()) == (["f"], "last")


@pytest.mark.skipif(not COMPILED, reason="only C can stop C")
def test_ctrl_c_ends_c_code_that_never_looks_for_it(tmp_path):
    stuck = """
import ctypes, functools, itertools, operator, signal, tml.cli.results
def deliver_result(*_, **__):
    interrupt = functools.partial(ctypes.CDLL(None)["raise"], int(signal.SIGINT))
    endless = functools.partial(sum, itertools.repeat(0))
    list(map(operator.call, [interrupt, endless]))
tml.cli.results.deliver_result = deliver_result
"""
    done = run(tmp_path, [stuck, COMMAND], "run", "p.tml")
    assert (done.returncode, done.stderr) == (130, "interrupted\n")
