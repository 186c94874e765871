import subprocess
import sys

import pytest

from spec.show import show_term
from tests.core.kit import assert_well_formed, expression, outcome, unit
from tml.errors import Error
from tml.languages.ml.library import Library
from tml.languages.ml.scope import Scope
from tml.languages.ml.typecheck.environment import STRUCTURE, VALUE, meaning
from tml.languages.ml.typecheck.show import type_text


def test_every_library_value_elaborates():
    scope = Scope()
    checked = 0
    for name in scope.names():
        try:
            made = scope.unit(expression(f"op {name}"))
        except Error as error:  # a type, a structure, or a form that cannot stand alone
            assert not error.span.source.library
            continue
        assert_well_formed(made)
        checked += 1
    assert checked > 300


def test_an_alias_leaves_no_step():
    assert show_term(unit("hd").term) == show_term(unit("List.hd").term)
    assert show_term(unit('LargeInt.+ (1, String.size "")').term) == "+(1, size(''))"


def test_a_structure_that_extends_another():
    assert outcome(unit("LargeInt.max (IntInf.pow (2, 3), #1 (IntInf.divMod (9, 2)))")) == "8"


def test_the_library_keeps_its_own_meanings():
    assert outcome(unit("fun op + _ = 0 fun rev x = x datatype t = SOME; sum (sort [2, 1])")) == "3"


def test_only_what_is_named_is_parsed():
    script = (
        "import tml.languages.ml.library as library, tml.languages.ml.scope as scope\n"
        "import tml.errors as errors\n"
        "parse = library.parse_program\n"
        "library.parse_program = lambda s: print(s.text.split()[1]) or parse(s)\n"
        "text = 'open List; fn (length, map) => null [length]'\n"
        "scope.check_source(errors.Source('t', text), folder=None).result()\n"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert done.stdout.split() == ["null"]


@pytest.fixture
def look_up(tmp_path):
    def look_up(prelude, name, structure=""):
        (tmp_path / "prelude.tml").write_text(prelude)
        (tmp_path / "S.tml").write_text(structure)
        entries = Library(str(tmp_path)).top
        if structure:
            entries = meaning(entries[STRUCTURE, "S"]).members
        return type_text(meaning(entries[VALUE, name]).type)

    return look_up


def test_how_declarations_are_found(look_up):
    text = (
        "(* A comment,\nfun not this *)\nfun op ++ (a, b) = odd a\n"
        "fun even 0 = true\n  | even n = odd (n - 1)\nand odd n = even n\n"
        "datatype ('a, 'b) t =\n    A of 'a (* | C *)\n  | B of 'b u\nand 'c u = D\n"
    )
    assert look_up(text, "++") == "int * 'a -> bool"
    assert look_up(text, "B") == "'a u -> ('b, 'a) t"
    assert look_up(text, "D") == "'a u"
    assert look_up(text, "not") == "bool -> bool"
    assert look_up(text, "odd", "val odd = (odd, even)\nval even = 1") == "(int -> bool) * int"


def test_library_functions_stay_overloaded(look_up):
    assert look_up("fun twice x = x + x", "twice") == "'num -> 'num"
    assert look_up("fun low (a : 'ord, b) = a < b", "low") == "'ord * 'ord -> bool"


def test_faults_in_a_library(look_up):
    with pytest.raises(Error, match="depends on itself"):
        look_up("fun f x = g x\nfun g x = f x", "f")
    with pytest.raises(Error, match="one base type"):
        look_up("val f = overloaded (size, real, not, floor, explode)", "f")
