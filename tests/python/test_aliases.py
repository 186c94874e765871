"""Only a script that shares objects in ways that links cannot follow gets a heap."""

from pathlib import Path

import pytest

from tml.errors import Source
from tml.languages.python.scopes import Module
from tml.languages.python.translation.aliases import Aliases

SHARING = [
    "while node.next:\n  node = node.next\nnode.next = 1",
    "grid = [[0]] * 2\ngrid[0][0] = 1",
    "row = [0]\ngrid = [row for _ in 'ab']\ngrid[0][0] = 1",
    "now = [0]\nfor n in 'ab':\n  now[0] = n\n  before = now",
    "while queue:\n  node = queue.pop()\n  node.seen = 1\n  queue.extend(node.children)",
    "items = iter('ab')\nprint(list(zip(items, items)))",
    "seen = set()\nadd = seen.add",
    "print({frozenset(pair) for pair in pairs})",
    "side = low if flag else high\nside.append(1)",
]
PLAIN = [
    "grid = [[0]] * 2\nprint(grid[0][0])",
    "entry = stats.get(key) or {}\nentry['n'] = 1\nstats[key] = entry",
    "for key in keys:\n  row = [key]\n  rows.append(row)\nrows[0][0] = 1",
    "lines = iter(file)\nnext(lines)\nfor line in lines:\n  print(line)",
    *[path.read_text("utf-8") for path in sorted((Path(__file__).parent / "reports").glob("*.py"))],
]


@pytest.mark.parametrize("text", SHARING + PLAIN, ids=lambda text: text[:20])
def test_a_script_gets_a_heap_just_when_it_shares_objects(text):
    module = Module("__main__", Source("script.py", text))
    assert Aliases(module).need_heap() == (text in SHARING)
