"""Random programs that reuse a few names for everything, so that much is shadowed.

A program is a template. Each filling has other data, labels, comments and unused declarations.
"""

import re

from tml.errors import Error, Source
from tml.languages.ml.scope import Scope
from tml.languages.ml.syntax.parser import default_fixities, parse_program

_WORDS = {
    "x": ["a", "b", "a'", "arg1", "input", "it"],
    "v": [
        "a",
        "b",
        "a'",
        "arg1",
        "it",
        "input",
        "S.a",
        "S.b",
        "T.a",
        "S.T.b",
        "A",
        "B",
        "S.A",
        "1",
    ],
    "t": ["t", "t", "t'", "list", "int"],
    "S": ["S", "T"],
    "C": ["A", "B"],
}
_DECLARATIONS = [
    "val $x = $e", "val $x = $e", "val $x = ?data", "val $x = $C", "val ($x, $x) = (?data, ?data)",
    "val $x = ?data and $x = $e", "val ($x, $x) = ($e, $e)", "val $x : $t = $e",
    "val $x : {m: int, n: int option} list = $v",
    "datatype $t = $C", "datatype $t = A | B", "type $t = $t", "type 'p $t = 'p * $t",
    "datatype $t = datatype $S.$t", "exception $C",
    "structure $S = struct $d $d $d end", "structure $S = struct $d $d end", "structure $S = $S",
    "local $d $d in $d end", "local $d in $d $d end", "open $S", "open $S $S", "open List Int",
    "local $d val $x = $e in val $x = $e $d end", "structure $S = struct $d val $x = $e end",
    "val a = ?data and b = $e", "val b = $e and a = ?data",
    "local val $x = ?data $d in val a = $e $d end",
    "local datatype $t = $C in val b = [$v] end",
    "infixr 8 ++", "nonfix ++",
]  # fmt: skip
_EXPRESSIONS = [
    "$v", "$v", "($v, $e)", "[$e]", "($e ++ $e)", "(op ++ ($v, $v))", "(hd [$v, $v])",
    "(fn $x => ($v, $e)) $v", "(length ?labelled + 1)", "(let $d in $e end)", "(0.5 + sum ?reals)",
]  # fmt: skip
_FILLINGS = {
    "data": ["[{m = 1, n = NONE}]", "[{n = SOME 2, m = 3@L}, {m = 4, n = NONE}]@M"],
    "labelled": ["[]@L", "[1@A, 2]", "[3]@B"],
    "reals": ["[]@L", "[1.5@A]"],
    "gap": [
        " ",
        "\n",
        " (* secret *) ",
        " val unused = 1 ",
        " datatype u = U fun ignored () = 2@Z ",
    ],
}


class Program:
    def __init__(self, chance):
        self._chance = chance
        self._template = ""
        self._scope, self._fixities = Scope(), default_fixities()
        self._try("infix 3 ++ fun p ++ q = (q, p) val result = 0")
        for _ in range(14):
            tries = (" ?gap " + self._expand("$d") + chance.choice(["", ";"]) for _ in range(3))
            any(map(self._try, tries))
            for part in ("$v", "$v", "$v", "$e"):
                self._try(self._expand(f" val result = (result, {part})"))
        self._try(" val result = [result]")

    def _expand(self, template, depth=0):
        def choose(match):
            nested = {"d": _DECLARATIONS, "e": _EXPRESSIONS}.get(match[1])
            options = _WORDS[match[1]] if nested is None else nested[: 4 if depth > 2 else None]
            return self._expand(self._chance.choice(options), depth + 1)

        return re.sub(r"\$(\w)", choose, template)

    def _try(self, more):
        """Adds `more` if the program still checks. Data that is code is never varied."""
        if "struct" in more or "(let" in more:
            more = more.replace("?data", _FILLINGS["data"][0])
        fixities = dict(self._fixities)
        try:
            text = _filled(more, lambda options: options[1])
            [group] = parse_program(Source("test.tml", text), fixities)
            self._scope = self._scope.declare(group)
        except Error:
            return False
        self._fixities = fixities
        self._template += more
        return True

    def text(self, chance):
        return _filled(self._template, chance.choice)


def _filled(template, choose):
    return re.sub(r"\?(\w+)", lambda match: choose(_FILLINGS[match[1]]), template)
