import pytest

import tml
from tml.repl.session import Toplevel


@pytest.mark.parametrize(
    ("text", "python"),
    [
        ('Map.fromList [("a", 1), ("b", 2), ("c", 3)]', [("a", 1), ("b", 2), ("c", 3)]),
        ("Set.fromList [1, 2, 3, 4, 5]", [1, 2, 3, 4, 5]),
        ("SOME (vector [vector [3, 1, 2], vector []])", [[3, 1, 2], []]),
    ],
)
def test_a_container_shows_its_items(text, python):
    assert tml.parse(text).evaluate() == python
    assert Toplevel().answer(text + ";").startswith(f"val it = {text} : ")


def test_a_programs_own_constructor_is_left_alone():
    assert tml.parse("datatype t = Map' of int * int; Map' (1, 2)").evaluate() == {"Map'": (1, 2)}


def test_a_hidden_item_is_a_hole_in_its_place():
    run = tml.parse("val xs = [1, 2, 3]; vector xs").trace()
    assert run.obfuscate("xs[1]").result == [1, tml.HOLE, 3]
