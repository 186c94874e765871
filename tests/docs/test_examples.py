"""Runs every example in the README and the manual, each page in a folder of its own.

A fence's language says what it is: `tml` a toplevel transcript, `sml` a program, `console` shell
commands with their output, `pycon` a doctest, `text` no example. One with a title is also a file.
"""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import tml
from tests.kit import ROOT
from tml.limits import LIMITS
from tml.repl.session import Toplevel

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r'^```(\w*)(?: title="([^"]+)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)


def matches(expected, actual):
    """A line `...` stands for any lines, and `...` in a line for any text in it."""
    lines = [
        r"(?:.*\n)*?" if line == "..." else ".*".join(map(re.escape, line.split("..."))) + r"\n"
        for line in expected.splitlines()
    ]
    return re.fullmatch("".join(lines), actual) is not None


class Page:
    def __init__(self):
        self.toplevel = Toplevel()
        self.python = {}

    def tml(self, text, title):
        for typed, expected in re.findall(r"^- (.*\n(?:= .*\n)*)((?:(?!- ).*\n)*)", text, re.M):
            try:
                answer = self.toplevel.answer(typed.replace("\n= ", "\n"))
            except tml.Error as error:
                assert expected, f"{typed}{error}"
                answer = f"error: {error}"
            assert not expected or matches(expected, answer + "\n"), f"{typed}{answer}"

    def sml(self, text, title):
        if title:  # its data, or its failure, is in the commands that follow
            assert title in self.later, f"no example uses {title}"
        else:
            tml.parse(text).evaluate()

    def console(self, text, title):
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        commands = re.findall(r"^\$ ((?:.*\\\n)*.*\n)((?:(?!\$ ).*\n)*)", text, re.M)
        assert commands
        for command, expected in commands:
            done = subprocess.run(
                ["bash", "-c", command],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                text=True,
                env=os.environ | {"PATH": path, "PYTHONUNBUFFERED": "1"},
            )
            expected = expected.rstrip("\n")
            as_shown = matches(expected, done.stdout) if expected else done.returncode == 0
            assert as_shown, f"$ {command}{done.stdout}"

    def pycon(self, text, title):
        test = doctest.DocTestParser().get_doctest(text, self.python, "example", None, 0)
        report = []
        runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
        outcome = runner.run(test, out=report.append, clear_globs=False)
        assert outcome.attempted and not outcome.failed, "".join(report)
        self.python = test.globs


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_examples(path, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    page, text = Page(), path.read_text()
    for fence in FENCE.finditer(text):
        language, title, body = fence.groups()
        page.later = text[fence.end() :]
        if title:
            Path(title).write_text(body)
        if language in ("tml", "sml", "console", "pycon"):
            getattr(page, language)(body, title)
        else:
            assert title or language == "text", f"a {language!r} block is never run:\n{body}"


@pytest.mark.parametrize("path", [*PAGES, ROOT / "examples" / "README.md"], ids=lambda p: p.name)
def test_links(path):
    prose = re.sub("`[^`]*`", "", FENCE.sub("", path.read_text()))
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = path.parent / file if file else path
        assert target.exists(), file
        if anchor:
            headings = re.findall("^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_architecture_names_files_and_tests_that_exist():
    names = re.findall("`([^`]+)`", (ROOT / "docs" / "architecture.md").read_text())
    theorems = "".join(path.read_text() for path in (ROOT / "tests" / "theorems").glob("*.py"))
    tops = ".", "spec", "src/tml", "src/tml/languages/python"
    for name in names:
        if name.startswith("test_"):
            assert f"def {name}(" in theorems, name
        elif re.fullmatch(r"[\w./]+(\.py|/)", name):
            assert any((ROOT / top / name).exists() for top in tops), name


def test_the_table_of_limits_has_every_default():
    text = (ROOT / "docs" / "performance.md").read_text().partition("## Limits")[2]
    stated = re.findall(r"^\| `(\w+)` \| ([\d,]+) \|", text, re.M)
    assert stated == [(name, f"{each.default:,}") for name, each in LIMITS.items()]
