"""A script's files, arguments, output and exit status are what CPython's would be."""

import json
import os
import subprocess
import sys

import pytest

import tml
from tests.kit import run_command
from tests.python.both_ways import scripts_in

FILES = {
    "staff.csv": b'name,dept,salary\r\nAnn,Sales,52\r\n"Bo, B",Ops,41\r\n\r\nCy,Sales,61\r\n',
    "ragged.csv": b'a;b\n1\n2;"two\nlines";3\n',
    "data/q1-sales.csv": b"\xef\xbb\xbfn\n1\n2\n",
    "data/q2-sales.csv": b"n\n5\n",
    "notes.txt": b"# head\none 1\ntwo 2",
    "config.json": b'{"rate": 0.5, "tags": ["a", {"b": null}]}',
    "log.txt": b"old\n",
}


@pytest.fixture
def command(tmp_path, monkeypatch, capfdbinary):
    """Runs tml among the files, where `text` is s.py. Gives its output, errors and status."""
    monkeypatch.chdir(folder_with(tmp_path / "ours"))

    def run(text, *arguments):
        with open("s.py", "w") as file:
            file.write(text)
        status, output, errors = run_command(capfdbinary, *arguments)
        return output, errors, status

    return run


def folder_with(folder):
    (folder / "data").mkdir(parents=True)
    for name, data in FILES.items():
        (folder / name).write_bytes(data)
    return folder


def contents(folder):
    found = {path.relative_to(folder): path for path in folder.rglob("*")}
    return {name: path.is_dir() or path.read_bytes() for name, path in found.items()}


@pytest.mark.parametrize("text", scripts_in("files.txt"), ids=lambda text: text.split("\n")[0])
def test_a_script_does_what_cpython_does(text, command, tmp_path):
    theirs = folder_with(tmp_path / "theirs")
    (theirs / "s.py").write_text(text)
    arguments = ["staff.csv", "--top", "2"]
    done = subprocess.run([sys.executable, "s.py", *arguments], cwd=theirs, capture_output=True)
    assert b"Traceback" not in done.stderr
    ours = command(text, "run", "s.py", "--", *arguments)
    assert ours == (done.stdout, done.stderr, done.returncode)
    assert contents(tmp_path / "ours") == contents(theirs)


WRITER = """
import csv
RATE = 2
with open("staff.csv") as f, open("out.csv", "w", newline="") as out:
    table = csv.writer(out)
    for row in csv.DictReader(f):
        table.writerow([row["name"], int(row["salary"]) * RATE])
print("done", RATE)
"""


def test_only_run_writes_a_file_and_a_path_can_start_at_it(command):
    output, _, status = command(WRITER, "why", "s.py", "--at", "out[1]", "--json")
    answer = json.loads(output)
    assert (status, answer["value"], os.path.exists("out.csv")) == (0, '"Bo, B",82', False)
    assert [row["path"] for row in answer["rows"]] == ["staff[1]"]
    assert command(WRITER, "run", "s.py", "--json", "--set", "RATE=3")[0] == b'["done 3"]\n'
    assert os.path.exists("out.csv")


def test_an_input_replaces_a_file_that_need_not_exist(command):
    text = 'import csv\nprint(len(list(csv.reader(open("gone/people.csv")))))'
    assert command(text, "run", "s.py", "-i", "people=data/q2-sales.csv") == (b"2\n", b"", 0)
    assert b"there is no file gone/people.csv" in command(text, "run", "s.py")[1]


def test_a_failing_script_shows_what_it_printed_and_writes_nothing(command):
    text = WRITER + 'print(int(row["name"]))'
    output, errors, status = command(text, "run", "s.py")
    assert (output, status, os.path.exists("out.csv")) == (b"done 2\n", 1, False)
    assert b"s.py:9:7: ValueError: invalid literal for int() with base 10: 'Cy'" in errors
    assert b"staff[2].name" in errors


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('open("s.py", "w").write("x")', "it holds the program or an input"),
        ('open("log.txt", "w"); open("log.txt").read()', "which the script writes"),
        ('open("notes.txt", "rb")', "this way of opening a file"),
        ('open("notes.txt".upper())', "cannot tell which file this is"),
        ('with open("notes.txt") as f: pass\nf.read()', "this file has been closed"),
        ('import csv\nr = csv.reader(open("staff.csv"))\nlist(r); list(r)', "used before"),
        ('names = ["notes.txt"]; other = names; other[0] = "log.txt"\nopen(names[0])', "not known"),
    ],
)
def test_what_cannot_be_done_with_a_file_is_refused(text, message, command):
    output, errors, status = command(text, "run", "s.py")
    assert (output, status) == (b"", 1) and message in errors.decode()


def test_a_literal_is_an_input_unless_it_changes_or_names_a_file(command):
    command(
        'A = [1]\nB = {"n": 0}\nB["n"] += 1\nC = "notes.txt"\nD = 1\nD = 2\nprint(open(C).read())',
        *("check", "s.py"),
    )
    assert list(tml.load("s.py").trace().inputs) == ["A", "notes"]
