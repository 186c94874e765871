"""Short ways to slice scripts in the current folder."""

import json
import warnings
from pathlib import Path

import tml
from tests.slicefile.kit import saved, schema, written

PAYROLL = '''"""Totals by department. A docstring that is secret."""
import csv

BONUS = 3  # a secret comment
UNUSED = "a secret constant"


def forgotten():
    return "secret code"


def pay(row: "a secret annotation") -> int:
    """Another secret."""
    return int(row["pay"]) + BONUS


totals: "secret" = {}
with open("private/staff.csv", newline="") as f:
    for row in csv.DictReader(f):
        totals[row["dept"]] = totals.get(row["dept"], 0) + pay(row)
for dept, total in totals.items():
    print(f"{dept}: {total}")
'''


def script(text, *argv, name="report.py"):
    Path(name).write_text(text, encoding="utf-8")
    return tml.load(name, argv=argv)


def document(run, seal=None):
    """The saved slice, parsed, once it has passed the schema."""
    content = json.loads(saved(run, seal))
    schema().validate(content)
    return content


def verified(content, **expected):
    with warnings.catch_warnings(action="ignore"):
        return tml.verify(written(content), **expected)


def forged(program, result, kind="trace", language=None, **inputs):
    """A well-formed file with any program and any claim."""
    head = {"format": "tml-slice", "version": 2, "kind": kind, "library": 2}
    language = {"name": "python", "version": "3.11"} | (language or {})
    body = {"program": program.splitlines(), "inputs": inputs, "result": result}
    return head | {"language": language} | body
