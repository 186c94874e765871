"""Pins the Python API. Every later release must keep what is here."""

import inspect
import pickle
import pydoc
import re
import subprocess
import sys

import pytest

import tml
import tml.audit
from tests.kit import ROOT

PAYROLL = ROOT / "examples/payroll.tml"

NAMES = """DEPENDENCY EXPRESSION Error HOLE Program REST Refused Run View WHERE compile(function)
    limited(**limits)
    load(path,*,argv=()) on_cluster(program,client) parse(text)
    verify(path,program=None,fingerprint=None,*,definition=None)"""
AUDIT = """IN(test) OUT(test) Transducer Verdict decide(traces,query,view,via=None)
    decide_regular(traces,query,view,via=None) leaks(run,*hide,view=tml.EXPRESSION)"""
MEMBERS = {
    "program": "evaluate(**inputs) seal(path,/,**inputs) trace(**inputs) warnings",
    "run": """definition disclose(*at,pattern=None,hide=(),seal=None) impact(of) inputs
        obfuscate(*hide) replay(**inputs) result save(path,seal=None) sums
        view(view,at='it') why(at='it')""",
    "tml.View()": """blank call(function,result) case(constructor,subject,result) constant(value)
        field(label,record,field) function() label(name,value) primitive(name,arguments)
        unroll(rolled,inner)""",
    "run.why()": "cells rows shape value",
    "run.why().rows[0]": "file line path",
    "run.why().cells[0]": "file line path role value",
    "run.view(tml.WHERE)": "items() value",
    "run.view(tml.EXPRESSION)['it[0].total']": "arguments label operator value",
    "run.replay()": "diverged ok result",
    "tml.Refused('no')": "hint message span",
}
AUDIT_MEMBERS = {
    "tml.audit.decide([1], bool, bool)": """counterexamples disclosed negatively_disclosed
        negatively_obfuscated obfuscated positively_disclosed positively_obfuscated""",
    "tml.audit.leaks(run, 'staff[*].dept')": "determined undecided",
    "tml.audit.leaks(run, 'staff[*].dept').determined[0]": "figures path value",
    "tml.audit.Transducer({0: {}})": "",
}


@pytest.fixture
def evaluated(tmp_path, monkeypatch):
    """Evaluates a line of a user's script."""
    monkeypatch.chdir(tmp_path)
    program = tml.load(PAYROLL)
    names = {"tml": tml, "program": program, "run": program.trace(), "rows": [], "pickle": pickle}
    return lambda line: eval(line, names | {"PAYROLL": PAYROLL})


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    bare = inspect.Signature([each.replace(annotation=each.empty) for each in parameters])
    return str(bare).replace(" ", "")


def spelt(owner, names):
    found = {name: getattr(owner, name) for name in sorted(names)}
    return [name + signature(x) if inspect.isroutine(x) else name for name, x in found.items()]


def test_the_names():
    assert spelt(tml, tml.__all__) == NAMES.split()
    assert spelt(tml.audit, tml.audit.__all__) == AUDIT.split()
    assert signature(tml.audit.Transducer) == "(moves,endings=None)"
    assert issubclass(tml.Refused, tml.Error)


@pytest.mark.parametrize(("line", "members"), (MEMBERS | AUDIT_MEMBERS).items())
def test_the_members(evaluated, line, members):
    found = evaluated(line)
    inherited = dir(tuple if isinstance(found, tuple) else Exception)
    public = [name for name in dir(found) if name[0] != "_" and name not in inherited]
    assert spelt(found, public) == members.split()


def test_the_names_of_the_limits():
    with pytest.raises(tml.Error) as raised, tml.limited(size=1):
        pass
    assert raised.value.hint == (
        "Limits: source, nesting, type, steps, depth, memory, integer, decimal, string, file,"
        " print, combinations, solver, translation."
    )


def test_the_manual_names_them_all():
    code = " ".join(re.findall("`([^`\n]+)`", (ROOT / "docs/python.md").read_text()))
    pinned = {word.partition("(")[0] for word in " ".join([NAMES, *MEMBERS.values()]).split()}
    assert pinned - set(re.findall(r"\w+", code)) == {"span"}  # which is internal


def test_star_and_help():
    names = {}
    exec("from tml import *", names)
    assert names.keys() - {"__builtins__"} == set(tml.__all__)
    assert {name for name in dir(tml) if name[0] != "_"} == {*tml.__all__, "audit"}
    page = pydoc.plain(pydoc.render_doc(tml))
    text = "".join(page.replace("|", " ").split())  # Python 3.13 wraps signatures
    assert "classRun" in text and "load(path" in text and "disclose(self,*at" in text


@pytest.mark.parametrize(
    ("line", "says"),
    [
        ("tml.load('val x = 1')", "tml.parse"),
        ("tml.load('')", "it is empty"),
        ("tml.load(None)", "not NoneType"),
        ("tml.load(PAYROLL, staff=rows)", ".trace(staff=rows)"),
        ("tml.parse(PAYROLL)", "tml.load"),
        ("tml.parse(str(PAYROLL))", "tml.load"),
        ("tml.verify(run)", "not Run"),
        ("tml.verify('a.json', seal='b')", "tml.verify("),
        ("tml.Program('1 + 1')", "tml.parse"),
        ("tml.Run(program)", "program.trace()"),
        ("program.evaluate(rows)", "program.evaluate(staff=rows)"),
        ("program.trace({'staff': rows})", "program.trace(staff=rows)"),
        ("program.trace(staf=rows)", "The inputs are: staff."),
        ("program.seal()", "program.seal("),
        ("program.why('it')", "program.trace().why"),
        ("run.why(0)", "a path is a string"),
        ("run.why('it[0]', 'it[1]')", "run.why("),
        ("run.impact()", "run.impact("),
        ("run.view('where')", "tml.WHERE"),
        ("run.view(tml.View)", "an instance"),
        ("run.replay(rows)", "run.replay(staff=rows)"),
        ("run.disclose(at='it')", "run.disclose("),
        ("run.disclose('it', ['staff'])", "hide=["),
        ("run.disclose('it', hide=None)", "hide is a list of paths"),
        ("run.obfuscate(['staff'])", "run.obfuscate(*paths)"),
        ("run.obfuscate(hide=['staff'])", "run.obfuscate("),
        ("run.save()", "run.save("),
        ("pickle.dumps(program)", "load it again"),
        ("pickle.dumps(run)", "tml.verify"),
    ],
)
def test_misuse_says_what_to_write(evaluated, line, says):
    with pytest.raises(tml.Error) as raised:
        evaluated(line)
    assert says in str(raised.value)


def test_a_program_lacks_attributes_as_any_object_does(evaluated):
    assert not hasattr(evaluated("program"), "why")


def test_a_users_own_exception_passes_through(evaluated):
    class Faulty(tml.View):
        def label(self, name, value):
            return len(1)

    run = evaluated("run")
    with pytest.raises(TypeError, match="has no len"):
        run.view(Faulty())["it[0].dept"]
    with pytest.raises(TypeError, match="has no len"):
        run.disclose("it", hide=map(len, [1]))


SCRIPT = """import tml
from tml.audit import leaks

run: tml.Run = tml.load("p.tml").trace(staff=[])
roles: list[str] = [cell.role for cell in run.why("it[0]").cells]
ok: bool = run.disclose("it", hide=["x"]).replay(x=1).ok
open_questions: list[str] = leaks(run, "x").undecided
run.view(tml.WHERE).items()
run.why(0)
count: int = run.impact("x")
tml.parse("1").why
tml.lode
"""


def test_mypy_checks_a_users_script(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    command = [sys.executable, "-m", "mypy", "--strict", "script.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    wrong_lines = re.findall(r"^(\S+): error", done.stdout, re.M)
    assert wrong_lines == [f"script.py:{line}" for line in (9, 10, 11, 12)], done.stdout
