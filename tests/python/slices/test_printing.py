"""The spelling of a slice's script: it parses to the same tree, and printing that gives itself."""

import ast
import sys
from pathlib import Path

import pytest

from tests.kit import ROOT
from tml.languages.python.slicing.statement_text import script_text

SPELLINGS = Path(__file__).with_name("spellings.txt")


def printed(text):
    return script_text(ast.parse(text).body)


class Plain(ast.NodeTransformer):
    """Drops what a slice does."""

    def generic_visit(self, node):
        super().generic_visit(node)
        for field in ("body", "orelse", "finalbody"):
            if isinstance(body := getattr(node, field, None), list):
                body[:] = [each for each in body if not self.is_idle(each)]
        if isinstance(node, ast.arg | ast.FunctionDef):
            node.annotation = node.returns = None
        return node

    def is_idle(self, node):
        return type(node) is ast.Pass or (
            type(node) is ast.Expr and type(node.value) is ast.Constant
        )


def tree(text):
    return ast.dump(Plain().visit(ast.parse(text)))


def test_each_construct_has_its_frozen_spelling():
    text = SPELLINGS.read_text(encoding="utf-8")
    assert printed(text) == text
    assert printed(ast.unparse(ast.parse(text.partition("\nf_strings")[0]))) in text


def test_real_scripts_keep_their_trees():
    for path in (ROOT / "tests" / "python" / "reports").glob("*.py"):
        text = printed(path.read_text(encoding="utf-8"))
        assert tree(text) == tree(path.read_text(encoding="utf-8"))
        assert printed(text) == text


@pytest.mark.parametrize(
    ("text", "expected", "version"),
    [
        ("""f'{d["a"]:>{n}} {x=}'""", """f"{d['a']:>{n}} x={x!r}\"""", 11),
        ('''f"""{d["it's"]!r:>4}{{"""''', """"{!r:>4}{{".format(d["it's"])""", 11),
        ('''f"""{f'{d["a"]}'}"""''', """f"{'{}'.format(d['a'])}\"""", 11),
        ('f"{"\\n".join(d):{n}}"', '"{:{}}".format("\\n".join(d), f"{n}")', 12),
        ('f"{d["a"]}"', """f"{d['a']}\"""", 12),
    ],
)
def test_an_f_string_is_spelt_as_python_3_11_can_parse_it(text, expected, version):
    if sys.version_info.minor >= version:
        assert printed(text) == expected + "\n"
    assert printed(expected) == expected + "\n"
    scope = {"d": {"a": 1, "it's": 2}, "n": 9, "x": "y"}
    if version == 11:
        assert eval(expected, scope) == eval(text, scope)
