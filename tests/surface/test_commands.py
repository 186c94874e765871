"""Pins the commands, their options and their JSON. Every later release must keep what is here."""

import json
import re
import shlex
from pathlib import Path

import click
import pytest

from tests.kit import ROOT
from tml.cli.group import command_line

INPUTS = "-i/--input... --set..."
COMMON = "--json --max-steps --limit..."
# `!` marks a required option, and `...` one that may be repeated.
COMMANDS = {
    "run": "SOURCE -o/--output --cluster",
    "check": "PROGRAM",
    "describe": "FILE",
    "why": "SOURCE --at --cluster",
    "impact": "SOURCE --of! --cluster",
    "view": "NAME=where|expression|dependency SOURCE --at",
    "rows": "SOURCE --at --from -o/--output --cluster",
    "trace": "PROGRAM -o/--output!",
    "replay": "SOURCE",
    "disclose": "SOURCE --at... --pattern --hide... --seal -o/--output! --cluster",
    "obfuscate": "SOURCE --hide!... --seal -o/--output!",
    "verify": "FILE --program --fingerprint --definition",
    "seal": "PROGRAM -o/--output! --summable...",
    "explore": "SOURCE --at -o/--output",
    "export": "SOURCE --format=prov-json|provn|dot --at -o/--output",
    "leaks": "SOURCE --hide!... --view=where|expression",
    "audit": "PROGRAM --view=result|where|expression|dependency|trace --vary!... --query!"
    " --hide... --at...",
}


def spelt(command):
    def word(each):
        choices = "=" + "|".join(each.type.choices) if isinstance(each.type, click.Choice) else ""
        if isinstance(each, click.Argument):
            return each.name.upper() + choices
        return "/".join(each.opts) + "!" * each.required + "..." * each.multiple + choices

    return " ".join(map(word, command.params))


def test_the_commands_and_their_options():
    assert spelt(command_line) == "--version --max-steps --limit..."
    names = command_line.list_commands(None)
    found = {name: spelt(command_line.get_command(None, name)) for name in names}
    expected = {name: f"{own} {INPUTS} {COMMON}" for name, own in COMMANDS.items()}
    assert found == expected | {"describe": f"FILE {COMMON}"}


@pytest.mark.parametrize("name", COMMANDS)
def test_the_manual_has_each_command_with_its_options(name):
    [usage] = re.findall(
        rf"^\| `tml {name} (.*?)` \|", (ROOT / "docs/commands.md").read_text(), re.M
    )
    flags = re.compile(r"(?<![\w/-])--?[a-z]+")
    assert set(flags.findall(usage)) == set(flags.findall(COMMANDS[name]))


def outline(data):
    """The keys of JSON, with a list's first item standing for all. Users' values are left out."""
    if isinstance(data, dict):
        return {k: ... if k in ("value", "result", "inputs") else outline(data[k]) for k in data}
    return [outline(each) for each in data[:1]] if isinstance(data, list) else type(data)


CELLS = [{"path": str, "value": ..., "role": str}]
IN_FILE = {"path": str, "file": str, "line": int}
WHY = {"value": ..., "rows": [IN_FILE], "cells": [CELLS[0] | IN_FILE], "shape": [str]}
ROW = {"path": str, "line": int, "cells": {"name": str, "dept": str, "salary": str}}
TABLE = {"input": str, "path": str, "file": str, "columns": [str], "rows": [ROW]}
SLICE = {"ok": bool, "kind": str, "inputs": ..., "result": ...}
NO_SLICE = SLICE | {"kind": type(None)}
PLACE = {"reason": str, "line": int, "column": int, "code": str}
FIELD = {"label": str, "header": str, "type": str, "notes": []}
INPUT = {"name": str, "file": str, "type": str, "fields": [FIELD], "notes": [], "text": str}
VERDICT = dict.fromkeys(
    ["disclosed", "positively_obfuscated", "negatively_obfuscated", "obfuscated"], bool
)


def view(annotation):
    return {"value": ..., "annotations": [{"path": str, "annotation": annotation}], "terms": {}}


@pytest.mark.parametrize(
    ("line", "status", "form"),
    [
        ("run payroll.tml", 0, [{"dept": str, "total": int}]),
        ("check choice.tml", 0, {"ok": bool, "type": str, "warnings": []}),
        ("why payroll.tml", 0, WHY),
        ("describe staff.csv", 0, {"declarations": [INPUT], "warnings": []}),
        ("rows payroll.tml", 0, {"tables": [TABLE]}),
        ("impact choice.tml --of z", 0, {"paths": [str]}),
        ("view where choice.tml", 0, view(str)),
        ("view expression choice.tml", 0, view(str)),
        ("view dependency choice.tml", 0, view([str])),
        ("trace choice.tml -o new.json", 0, SLICE),
        ("replay run.json -i z=1", 0, {"ok": bool, "result": ...}),
        (
            "replay run.json -i x=2",
            3,
            {"ok": bool, "diverged": PLACE | {"cells": CELLS, "shape": []}},
        ),
        ("disclose choice.tml --at it.1 -o new.json", 0, SLICE),
        ("disclose choice.tml --at it.1 --hide z -o new.json", 3, NO_SLICE),
        ("obfuscate choice.tml --hide z -o new.json", 0, SLICE),
        ("verify run.json", 0, SLICE),
        ("verify run.json --program payroll.tml", 3, NO_SLICE),
        ("seal choice.tml -o new.seal", 0, {"fingerprint": str}),
        ("explore choice.tml", 0, {"file": str, "kind": str}),
        ("leaks choice.tml --hide y", 0, {"determined": [], "undecided": []}),
        (
            "leaks choice.tml --hide z",
            3,
            {"determined": [{"path": str, "value": ...}], "undecided": []},
        ),
        (
            "audit choice.tml --view result --vary x=0,1 --query x=1",
            0,
            VERDICT | {"counterexamples": {"disclosed": [{"x": int}]}},
        ),
    ],
)
def test_json(cli, line, status, form):
    cli("trace", "choice.tml", "-o", "run.json")
    got, out, _ = cli(*line.split(), "--json")
    answer = json.loads(out)
    assert (got, outline(answer)) == (status, form)
    assert "ok" not in answer or answer["ok"] is (status == 0)


def test_a_false_source_is_no_answer(cli):
    cli("trace", "payroll.tml", "-o", "run.json")
    Path("false.json").write_text(Path("run.json").read_text().replace("172250", "1"))
    for line in "run", "replay", "leaks --hide staff", "disclose --at it -o new.json":
        status, out, err = cli(*line.split(), "false.json", "--json")
        assert (status, out) == (3, "") and "does not verify" in err


def status_of(cli, line):
    program, *arguments = shlex.split(line)
    assert program == "tml"
    return cli(*arguments)[0]


@pytest.mark.parametrize("name", ["", *COMMANDS])
def test_the_example_in_help_works(cli, name):
    _, out, _ = cli(*name.split(), "--help")
    [example] = re.findall(r"Example:\n(.*?)\n\n", out, re.S)
    lines = example.replace("\\\n", "").splitlines()
    assert f"tml {name}" in lines[-1] and "..." not in out.partition("Options:")[2]
    assert {status_of(cli, line) for line in lines} == {3 if name == "leaks" else 0}


def test_every_example_is_listed_and_its_command_works(cli):
    text = (ROOT / "examples/README.md").read_text()
    files = {path.name for path in (ROOT / "examples").glob("*.*")} - {"README.md"}
    assert set(re.findall(r"^\| `(\S+)` \|", text, re.M)) == files
    commands = dict(re.findall(r"^\| `(\S+)` \|.*`(tml .*)` \|$", text, re.M))
    assert set(commands) == {name for name in files if name.endswith(".tml")} | {"penguins.py"}
    for name, line in commands.items():
        assert f"examples/{name}" in line
        assert status_of(cli, line) == (3 if name == "bonuses.tml" else 0)
