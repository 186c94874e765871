"""The library's public names stay for ever, and the manual lists exactly those."""

import re
from functools import cache
from pathlib import Path

import pytest

import tml
from tml.core.tables import OPERATIONS
from tml.languages.ml import library
from tml.languages.ml.library.editions import EDITIONS
from tml.languages.ml.typecheck.environment import (
    EDITION,
    FIXITY,
    Structure,
    is_constructor,
    is_private,
    meaning,
)
from tml.languages.ml.typecheck.environment import Symbol as Value
from tml.languages.ml.typecheck.show import TypeWriter

HERE = Path(__file__).parent
FORMS = ("input", "roll", "unroll")  # the language gives these their types

CLASSES = {"real decimal": "'frac"}


class Writer(TypeWriter):
    """Tells apart the sets of types that the manual does."""

    def name(self, variable):
        choices = " ".join(choice.name for choice in variable.choices or ())
        return CLASSES.get(choices) or super().name(variable)


@cache
def declarations(edition):
    """A line for each public name. One that `IntInf` shares with `Int` is listed under `Int`."""
    lines, structures = [], {"": library.environment(edition).entries()}
    waiting = [""]
    for prefix in waiting:
        shared = structures["Int."] if prefix == "IntInf." else {}
        for key, entry in sorted(structures[prefix].items(), key=lambda item: len(item[0][1])):
            name, found = prefix + key[1], meaning(entry)
            if name in FORMS or key[0] == EDITION or shared.get(key) is entry:
                continue
            if isinstance(found, Value):
                lines.append(f"{name} : {Writer(found.type).text(found.type)}")
            elif not isinstance(found, Structure):
                lines.append(f"type {name}")
            elif same := [path for path in waiting if structures[path] == found.visible()]:
                lines.append(f"structure {name} = {same[0][:-1]}")
            else:
                structures[name + "."] = found.visible()
                waiting.append(name + ".")
    return sorted(lines)


def pinned(edition):
    return (HERE / f"edition{edition}.txt").read_text().splitlines()


def test_the_public_names_and_their_types_are_pinned():
    """The second file has what is new, or has a wider type."""
    assert declarations(1) == pinned(1)
    assert [line for line in declarations(2) if line not in pinned(1)] == pinned(2)
    assert names(1) < names(2)


def names(edition):
    return {line.split(" : ")[0] for line in declarations(edition)}


def test_no_new_name_could_change_what_an_older_program_means():
    """A constructor changes patterns, an infix parsing, and a structure's member an `open`."""
    old, new = (library.environment(edition).entries() for edition in (1, 2))
    added = {key: new[key] for key in new.keys() - old.keys()}
    assert [key for key in added if key[0] == FIXITY or is_constructor(added[key])] == []
    assert ("value", "like") in added
    changed = [line.removeprefix("type ").split()[0] for line in pinned(2)]
    members = [name for name in changed if "." in name]
    assert {name.split(".")[0] for name in members} == {"Date", "DateTime", "Decimal"}


NEW = [name for line in pinned(2) if (name := line.split(" : ")[0]).isalpha()]


@pytest.mark.parametrize(
    "text",
    [
        "val NAME = 3; NAME + 1",
        'fun NAME s = size s; NAME "abcd"',
        "fun f NAME = NAME.n; f {n = 4}",
        "case 4 of NAME => NAME",
        "infix 5 NAME fun a NAME b = a - b; 6 NAME 2",
        "datatype NAME = NAME of int; case NAME 4 : NAME of NAME n => n",
        "val NAME = 4 open List String Real Int Char Option Map Set Math General; NAME",
    ],
)
def test_a_programs_own_names_win(text):
    assert {"date", "year", "decimal", "like", "member"} < set(NEW)
    for name in NEW:
        if name not in names(1) and not (name == "member" and "open" in text):  # as in edition 1
            assert tml.parse(text.replace("NAME", name)).evaluate() == 4, name


def test_the_manual_lists_every_value_with_its_type():
    listed, prefix = [], ""
    for line in (HERE.parents[1] / "docs" / "library.md").read_text().splitlines():
        if line.startswith("#"):
            prefix = "".join(name + "." for name in re.findall(r"`(\w+)`", line))
        elif row := re.match(r"\| (`.*?`) \| `(.*?)` \|", line):
            listed += [f"{prefix}{name} : {row[2]}" for name in re.findall("`(.*?)`", row[1])]
    assert sorted(listed) == sorted(line for line in declarations(2) if " : " in line)


@pytest.mark.parametrize("edition", EDITIONS.values(), ids=EDITIONS)
def test_private_names_are_sound_and_used(edition):
    """Loading a declaration checks it, and refuses one that draws a warning."""
    top = library.Library(*edition.folders, built_in=edition).top
    structures = [meaning(entry) for key, entry in top.items() if key[0] == "structure"]
    files = [file for folder in edition.folders for file in Path(folder).glob("*.tml")]
    code = "\n".join(file.read_text() for file in files)
    types = [each.type for name, each in OPERATIONS.items() if name in edition.primitives]
    words = re.findall(r"\w+'?", "\n".join([code, *types]))
    for entries in [top, *[structure.members for structure in structures]]:
        for (_, name), entry in entries.items():
            meaning(entry)
            assert not is_private(name) or words.count(name) > 1, name
    primitives = meaning(top["structure", "Prim"]).members
    assert [name for _, name in primitives if f"Prim.{name}" not in code] == []
