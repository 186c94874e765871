"""A slice has no file's name or folder, and nothing in it is worked out from a stand-in."""

import json

import pytest

import tml
from tests.python.slices.kit import document, script, verified
from tests.slicefile.kit import is_false

HEAD = "import os, sys\nfrom pathlib import Path\n"
LOAD = "def load(path):\n    print(path)\n    return len(open(path).readlines())\n"
BOTH = [tml.HOLE, "4", tml.HOLE, "2"]


@pytest.mark.parametrize(
    ("text", "argv", "result"),
    [
        ('p = Path(__file__).parent / "private"\nprint(p)\n'
         'print((p / "staff.csv").read_text()[0])', [], [tml.HOLE, "n"]),
        ('f = open("private/staff.csv")\nprint(f.name)\nprint(os.getcwd())', [], [tml.HOLE] * 2),
        (LOAD + 'print(load("private/staff.csv"))\nprint(load("private/temps.csv"))', [], BOTH),
        (LOAD + 'DATA = Path(__file__).resolve().parents[0] / "private"\n'
         'for n in ["staff", "temps"]:\n    print(load(DATA / f"{n}.csv"))', [], BOTH),
        ('FILES = {"A": "private/staff.csv", "B": "private/temps.csv"}\n'
         "for key, name in FILES.items():\n"
         "    print(key, len(open(os.path.join(os.getcwd(), name)).read()))\n    print(name)",
         [], ["A 52", tml.HOLE, "B 25", tml.HOLE]),
        ("class Table:\n    def __init__(self, path):\n        self.path = path\n"
         "    def size(self):\n        print(self.path)\n"
         "        return len(open(self.path).readlines())\n"
         'print(Table("private/staff.csv").size())\nprint(Table("private/temps.csv").size())',
         [], BOTH),
        ('path = sys.argv[1] if len(sys.argv) > 1 else "private/other.csv"\n'
         "print(len(open(path).readlines()))", ["private/staff.csv"], ["4"]),
        ('OUT = Path("private/out")\nOUT.mkdir(exist_ok=True)\nfor n in range(2):\n'
         '    (OUT / f"{n}.txt").write_text("x")\n    print(n)', [], ["0", "1"]),
        ('print(os.path.exists("private/absent.csv"))', [], ["False"]),
    ],
)  # fmt: skip
def test_names_are_left_out(text, argv, result, folder):
    content = document(script(HEAD + text, *argv).trace())
    for word in ("private", ".csv", "other", "report", folder.name):
        assert word not in json.dumps(content)
    assert verified(content, program=tml.load("report.py")).result == result


def test_a_figure_that_is_made_from_a_name_is_refused():
    text = 'PATH = "private/staff.csv"\nopen(PATH)\nprint(2 if PATH.endswith(".csv") else 1)\n'
    program = script(text)
    with pytest.raises(tml.Refused, match="needs the name of a file"):
        document(program.trace().disclose("it[0]"))
    content = document(program.trace())
    is_false(content | {"result": ["1"]})
    is_false(content | {"result": ["2"]})


def test_an_argument_is_revealed_only_if_the_figure_needs_it():
    text = HEAD + "print(open(sys.argv[1]).read()[0], sys.argv[2])\n"
    content = document(script(text, "private/staff.csv", "shown", "unused").trace())
    assert content["language"]["arguments"] == ["", "staff", "", ""]
    assert verified(content).inputs["argv"] == [tml.HOLE, tml.HOLE, "shown", tml.HOLE]
    assert verified(content, program=script(text, "staff.csv", "shown", "x")).result == ["n shown"]
    is_false(content, program=script(text, "staff.csv", "another", "x"))
    is_false(content, program=script(text, "temps.csv", "shown", "x"))


@pytest.mark.parametrize(
    "text",
    [
        'FILES = ["private/staff.csv", "private/temps.csv"]\nFILES.reverse()\n'
        "for name in FILES:\n    print(len(open(name).read()))",
        "class Table:\n    def __init__(self, path):\n        self.path = path\n"
        "        print(vars(self), open(self.path).read())\n"
        'Table("private/staff.csv")\nTable("private/temps.csv")',
    ],
)
def test_a_name_that_cannot_be_followed_is_refused(text):
    with pytest.raises(tml.Error, match="cannot follow where this one goes"):
        document(script(text).trace())


def test_a_variable_that_holds_a_stand_in_cannot_be_shown():
    program = script('for p in ["private/staff.csv", "private/temps.csv"]:\n    open(p)\n')
    content = document(program.trace())
    content["language"]["definition"] = "p"
    assert "holds the name" in is_false(
        content | {"result": "temps"}, program=program, definition="p"
    )
