"""A later edition is laid over edition 1, which must not notice."""

import json

import pytest

import tml
from tml.core.primitives import PRIMITIVES, Primitive
from tml.core.scalars import SCALARS
from tml.core.tables import OPERATIONS
from tml.errors import Source
from tml.languages.ml.files import parse_source
from tml.languages.ml.library.editions import EDITIONS, FIRST
from tml.languages.ml.scope import Scope
from tml.languages.ml.typecheck import builtins, types
from tml.languages.ml.typecheck.show import type_text
from tml.provenance.recording import evaluate


@pytest.fixture
def overlay(tmp_path, monkeypatch):
    """Makes an edition of these files, which is then the default. Gives its number."""

    def overlay(scalars="", primitives="", **files):
        number = max(EDITIONS) + 1
        folder = tmp_path / f"edition{number}"
        folder.mkdir()
        for name, text in files.items():
            (folder / f"{name}.tml").write_text(text)
        monkeypatch.setitem(EDITIONS, number, FIRST.extended(str(folder), scalars, primitives))
        return number

    return overlay


def unit(edition, text):
    parsed = parse_source(Source("test", text), None, slice_file=False)
    return Scope(edition).declare_program(parsed).result()


def value(edition, text):
    return evaluate(unit(edition, text), {})


def test_earlier_declarations_see_the_replacements(overlay):
    later = overlay(prelude="fun twice n = 2 * n\n", Int="fun base' _ = twice 1\n")
    for structure in ("Int", "IntInf"):
        text = f"{structure}.fmt StringCvt.DEC 5"
        assert (value(later, text), value(1, text)) == ("101", "5")
    assert value(later, "twice (Int.max (3, 4))") == 8
    with pytest.raises(tml.Error, match="`twice` is not defined"):
        unit(1, "twice 1")


def test_a_declaration_is_replaced_whole(overlay):
    later = overlay(prelude="datatype order = LESS | EQUAL\n")
    with pytest.raises(tml.Error, match="replaces a declaration, but not its `GREATER`"):
        Scope(later)


def test_a_primitive_is_only_in_the_editions_that_list_it(overlay, monkeypatch):
    double = Primitive("Int.double", 1, "int -> int", lambda n: 2 * n)
    monkeypatch.setitem(PRIMITIVES, double.name, double)
    assert value(overlay(primitives=double.name), "Int.double 4") == 8
    with pytest.raises(tml.Error, match="has no `double`"):
        unit(overlay(), "Int.double 4")


def test_a_scalar_type_joins_the_classes_of_its_editions_only(overlay, monkeypatch):
    coin = types.TypeConstructor("coin")
    monkeypatch.setitem(SCALARS, "coin", SCALARS["int"])  # a number, and ordered
    monkeypatch.setitem(types.SCALAR_TYPES, "coin", coin)
    monkeypatch.setitem(builtins.SCALAR, "coin", types.Applied(coin))
    later, without = overlay("coin", prelude="fun twice x = x + x\n"), overlay()
    assert type_text(unit(later, "fn (c : coin) => twice c < ~c").type) == "coin -> bool"
    assert type_text(unit(later, "twice").type) == "int -> int"
    with pytest.raises(tml.Error, match="expected int, real or coin, but"):
        unit(later, "true + true")
    for edition in (1, without):
        with pytest.raises(tml.Error, match="expected int or real, but"):
            unit(edition, "true + true")
        with pytest.raises(tml.Error, match="the type `coin` is not defined"):
            unit(edition, "fn (c : coin) => c")


def test_every_primitive_and_scalar_type_is_in_an_edition():
    listed = {name for each in EDITIONS.values() for name in each.primitives}
    assert listed - OPERATIONS.keys() == set(PRIMITIVES)
    assert {name for each in EDITIONS.values() for name in each.scalars} == set(SCALARS)


def saved(tmp_path, text):
    path = tmp_path / "slice.json"
    tml.parse(text).trace().save(path)
    return path


def edition_of(path):
    return json.loads(path.read_text())["library"]


def test_an_older_slice_verifies_against_the_same_source(overlay, tmp_path):
    text = "val xs = [3, 4] open List fun twice n = n + 1; twice (Int.max (hd xs, sum xs))"
    path = saved(tmp_path, text)
    later = overlay(List="fun twice n = 2 * n\n", Int="val max = fn (a : int, b : int) => b\n")
    assert tml.verify(path, tml.parse(text)).result == 8
    with pytest.raises(tml.Refused, match="its program is not yours"):
        tml.verify(path, tml.parse(text.replace("n + 1", "1 + n")))
    assert edition_of(saved(tmp_path, text)) == later
    assert tml.verify(path, tml.parse(text)).result == 8


@pytest.mark.parametrize(
    ("text", "edition"),
    [
        ("val xs = [1.5, 2.0]; roundTo (mean xs / 2.0 + sum xs, 1)", 1),
        ("val unused = decimal 1 val date = 2; date + 1", 1),
        ("val xs = [1, 2]; floor (decimal (sum xs) / 2.0)", 2),
        ("val x = 1.5; roundHalfUp (x, 0)", 2),
    ],
)
def test_a_slice_names_the_earliest_edition_that_means_the_same(tmp_path, text, edition):
    path = saved(tmp_path, text)
    assert edition_of(path) == edition
    assert tml.verify(path, tml.parse(text)).result == tml.parse(text).evaluate()


def test_the_edition_tells_nothing_of_hidden_code(tmp_path):
    text = "val n = 3 fun secret x = floor (decimal x / 2.0); (secret n, n)"
    tml.parse(text).trace().obfuscate("secret").save(path := tmp_path / "slice.json")
    assert edition_of(path) == 1
    assert tml.verify(path, tml.parse(text)).result[1] == 3


@pytest.mark.parametrize(
    ("text", "files"),
    [
        ("fun twice n = n + 1 open List; twice 5", {"List": "fun twice n = 2 * n\n"}),
        ("open List; sum [5, 1]", {"List": "val sum = overloaded (realSum', intSum')\n"}),
        ("fun f Low = 6; (fn _ => 6) f", {"prelude": "datatype level = Low\n"}),
    ],
)
def test_a_source_that_means_something_else_there_is_refused(overlay, tmp_path, text, files):
    path = saved(tmp_path, text)
    overlay(**files)
    with pytest.raises(tml.Refused, match="where your program means something else"):
        tml.verify(path, tml.parse(text))


def test_a_source_that_needs_the_later_edition_is_refused(overlay, tmp_path):
    path = saved(tmp_path, "6")
    overlay(prelude="fun twice n = 2 * n\n")
    with pytest.raises(tml.Refused, match="where your program is not valid: `twice`"):
        tml.verify(path, tml.parse("twice 3"))
