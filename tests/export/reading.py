"""Reads an export back, as its user would, and compares it with `why`."""

import json
import os
import shutil
import subprocess
from collections import defaultdict

import pytest
from prov.model import ProvDocument

from tml.export.building import graph_of
from tml.export.w3c import prov_text
from tml.reports.why import Explanation

PAY = """
val staff : {name: string, dept: string, salary: int} list = input "staff.csv"
val rate = 3
val report =
  map (fn p => {name = p.name, bonus = p.salary * rate div 100})
    (filter (fn p => p.dept = "Sales") staff)
"""
STAFF = "Name,Dept,Salary\nAna,Sales,1100\nBodhi,Operations,8642\n\nCyrus,Sales,1200\n"


def reached(links, start):
    found, waiting = set(), list(start)
    while waiting:
        if (name := waiting.pop()) not in found:
            found.add(name)
            waiting += links[name]
    return found


class Provenance:
    """`entities` and `activities` are attributes by identifier; links go to what came earlier."""

    def __init__(self, text, notation="json"):
        self.entities, self.activities = {}, {}
        self.links = defaultdict(lambda: defaultdict(list))
        self.document = ProvDocument.deserialize(content=text, format=notation)
        for record in self.document.get_records():
            kind = record.get_type().localpart
            attributes = {key.localpart: value for key, value in record.extra_attributes}
            if "type" in attributes:
                attributes["type"] = attributes["type"].localpart
            if record.is_element():
                table = self.entities if kind == "Entity" else self.activities
                table[record.identifier] = attributes
            else:
                (_, later), (_, earlier), *_ = record.formal_attributes
                self.links[attributes.get("type", kind)][later].append(earlier)

    def of_type(self, kind):
        return {one["path"]: name for name, one in self.entities.items() if one["type"] == kind}

    def at(self, path):
        [found] = [one for one in self.entities.values() if one.get("path") == path]
        return found

    def operators(self):
        return sorted(
            one["label"] for one in self.activities.values() if one["type"] == "Operation"
        )

    def why(self, result):
        """The cells with their roles, and the shape."""
        links = self.links
        copied = set(links["Quotation"][result])
        computed = reached(links["Derivation"], [result]) - copied
        control = reached(links["Membership"], links["Influence"][result])
        roles = {"copied": copied, "computed": computed, "control": control}
        found = [(self.entities[name], role) for role, names in roles.items() for name in names]
        cells = [(one["path"], role) for one, role in found if one["type"] == "Cell"]
        return sorted(cells), sorted(one["path"] for one, _ in found if one["type"] == "Shape")


def exported(trace, at="it"):
    return Provenance(prov_text(graph_of(trace, at), "prov-json"))


def check_against_why(trace, at="it"):
    """Returns the roles that were seen."""
    provenance = exported(trace, at)
    roles = set()
    for path, result in provenance.of_type("Result").items():
        why = Explanation(trace, path)
        cells = sorted((cell.path, cell.role) for cell in why.cells)
        assert provenance.why(result) == (cells, sorted(why.shape)), path
        roles |= {role for _, role in cells}
    assert set(provenance.of_type("Cell")) == {cell.path for cell in Explanation(trace, at).cells}
    return roles


def graphviz(text, notation):
    if shutil.which("dot") is None and not os.environ.get("CI"):
        pytest.skip("Graphviz's dot is not installed")
    done = subprocess.run(["dot", f"-T{notation}"], input=text.encode(), capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    return json.loads(done.stdout) if notation == "json" else done.stdout
