"""The library's modules share one space of private names, with the translator's intrinsics too."""

import ast
import re
from collections import Counter

from tests.kit import ROOT
from tml.languages.python.objects import CONSTRUCTORS

PYTHON = ROOT / "src" / "tml" / "languages" / "python"


def defined_in(path):
    nodes = ast.parse(path.read_text()).body
    return [node.name for node in nodes if isinstance(node, ast.FunctionDef | ast.ClassDef)]


def test_no_function_hides_an_intrinsic_or_another_shared_function():
    text = (PYTHON / "translation" / "intrinsics.py").read_text()
    cases = "".join(re.findall(r'^ *(?:case "_.*|"_\w+": tables.*)', text, re.M))
    intrinsics = {*re.findall(r'"(_\w+)"', cases), *CONSTRUCTORS}
    assert {"_find", "_become", "_over", "_List"} <= intrinsics
    files = list((PYTHON / "library").glob("*.py"))
    assert not intrinsics & {name for path in files for name in defined_in(path)}
    shared = [path for path in files if path.name.startswith(("_", "builtins"))]
    counts = Counter(name for path in shared for name in defined_in(path))
    assert [name for name, count in counts.items() if count > 1] == []
