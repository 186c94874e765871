"""Scripts and compiled functions over many files."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import tml
from tests.cluster.both_ways import assert_alike, lists, why

START = """import csv, glob, sys
from pathlib import Path
seen = []

def total(path):
    with open(path, newline="") as file:
        return sum(10 // int(row["n"]) for row in csv.DictReader(file))

paths = sorted(glob.glob("data/*.csv"))
print(len(paths), "files")
"""


@pytest.fixture(autouse=True)
def files(folder):
    Path("data").mkdir()
    Path("data/a.csv").write_text("n\n1\n2\n")
    Path("data/b.csv").write_text("n\n\n5\n")


def script(text):
    Path("s.py").write_text(START + text)
    return tml.load("s.py")


def test_a_loop_over_a_pattern_gives_what_python_does(command):
    program = script(
        "for path in paths:\n    print(path, total(path))\n"
        'print([each.name for each in sorted(Path("data").glob("[!a]*"))], glob.glob("none*"))\n'
    )
    expected = subprocess.check_output([sys.executable, "s.py"], text=True)
    assert command("run", "s.py") == (0, expected, "")
    assert program.trace().why("it[2]").rows == [("data[1][0]", "data/b.csv", 3)]
    with pytest.raises(tml.Error, match="cannot hold a script that looks for them"):
        program.trace().save("slice.json")
    with pytest.raises(tml.Error, match="the files that the script finds"):
        program.evaluate(data=Path("data/a*.csv"))
    Path("data/c.csv").write_text("n\n")
    with pytest.raises(tml.Error, match="have changed since the script was loaded"):
        program.evaluate()


def test_a_strangers_slice_cannot_look_for_files():
    Path("s.py").write_text("print(1)\n")
    tml.load("s.py").trace().save("slice.json")
    document = json.loads(Path("slice.json").read_text())
    document["program"] = ["import glob", 'print(glob.glob("data/*"))']
    Path("slice.json").write_text(json.dumps(document))
    with pytest.raises(tml.Error, match="a slice cannot look for files"):
        tml.verify("slice.json")


@pytest.mark.parametrize("last", ["5", "0"])
def test_commands_answer_as_in_one_process(client, command, last):
    Path("data/b.csv").write_text(f"n\n\n{last}\n")
    script("print(sum([total(path) for path in paths]))\n")
    for arguments in ["run"], ["rows", "--at", "it[1]", "-o", "-"]:
        here = command(*arguments, "s.py")
        assert command(*arguments, "s.py", "--cluster", client.scheduler.address) == here
        assert here[0] == (last == "0") and (here[1] or "data/b.csv, line 3" in here[2])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("for path in paths:\n    print(total(path))", "must be one list comprehension"),
        ("print([total(path) for path in paths if path])", "one `for` and no `if`"),
        ("print([print(total(path)) for path in paths])", "this may print"),
        ("print([seen.append(total(path)) for path in paths])", "this may change seen"),
        ("print([(total(path), seen) for path in paths])", "that was made before it"),
        ("print([total(path) + total(paths[0]) for path in paths])", "round for it"),
        ("def f():\n    return [total(p) for p in paths]\nprint(f(), f())", "just once"),
        (
            "try:\n    print([total(p) for p in paths])\nexcept ValueError:\n    pass",
            "caught outside it",
        ),
    ],
)
def test_what_cannot_go_to_the_workers_says_why(client, text, message):
    with pytest.raises(tml.Error, match=message):
        tml.on_cluster(script(text + "\n"), client).trace()


def large_rows(parts, least):
    kept = [[row for row in part if int(row["n"]) >= least] for part in parts]
    kept[0][0]["seen"] = len(parts)
    return kept


def test_a_function_can_give_back_rows_of_its_own_file(client):
    questions = [(why, "it[0][0]"), (lists, "it[1]")]
    inputs = {"parts": Path("data/*.csv"), "least": 2}
    answers = assert_alike(tml.compile(large_rows), client, questions, **inputs)
    assert answers[1][1] == [("parts[1][0]", "data/b.csv", 3)]
