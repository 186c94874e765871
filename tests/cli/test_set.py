"""`--set NAME=VALUE`."""

import json

import pytest

from tml.cli.exploring import _repeating
from tml.cli.sources import Setting


def test_every_scalar(tml):
    given = {
        "int": ("-12", -12),
        "real": ("1.5", 1.5),
        "bool": ("yes", True),
        "string": (" p.tml=#- ", " p.tml=#- "),
        "char": (" ", " "),
        "decimal": ("10.50", "10.50"),
        "date": ("31/01/2024", "2024-01-31"),
        "datetime": ("2024-01-31 09:30", "2024-01-31T09:30:00"),
        "int option": ("", None),
        "string option": ("NA", "NA"),
        "char option": ("", None),
    }
    names = [f"x{count}" for count in range(len(given))]
    lines = [f"val {name} : {kind} = input\n" for name, kind in zip(names, given, strict=True)]
    flags = [f"--set={name}={text}" for name, (text, _) in zip(names, given.values(), strict=True)]
    done = tml("run", "p.tml", "--json", *flags, program=f"{''.join(lines)};({', '.join(names)})")
    assert json.loads(done.stdout) == [value for _, value in given.values()]


PROGRAM = 'val who = "Ana"\nval day = date "2024-01-31"\nval xs = [1]\n;(who, day, xs)'


def test_a_literal_is_replaced_and_a_slice_is_replayed(tml):
    done = tml("trace", "p.tml", "--set", "who=", "-o", "t.json", "--json", program=PROGRAM)
    assert json.loads(done.stdout)["result"] == ["", "2024-01-31", [1]]
    done = tml("replay", "t.json", "--set", "who=p.tml", "-i", "day=2025-02-03", "--json")
    assert json.loads(done.stdout)["result"] == ["p.tml", "2025-02-03", [1]]
    done = tml("why", "t.json", "--set", "who=Bo")
    assert done.returncode == 2 and "--set does not apply" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("--set day=01/02/2024", 1, '--set day: "01/02/2024" is ambiguous'),
        ("--set day=soon", 1, '--set day: expected date, but found "soon"'),
        ("--set xs=1", 1, "with -i xs=FILE"),
        ("--set whom=Bo", 1, "The inputs are: who, day, xs"),
        ("--set who", 2, "expected NAME=VALUE"),
        ("--set who=a -i who=b", 2, "both -i and --set"),
        ("-i who=Bo", 1, "--set who="),
    ],
)
def test_mistakes(tml, arguments, status, message):
    done = tml("run", "p.tml", *arguments.split(), program=PROGRAM)
    assert done.returncode == status and message in done.stderr


def test_the_explorer_repeats_it():
    words = _repeating("p.tml", {"a": "a.csv", "b": Setting("x")})
    assert words[:5] == ["p.tml", "-i", "a=a.csv", "--set", "b=x"]
