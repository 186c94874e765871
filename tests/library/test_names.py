"""The library's public names stay for ever, and the manual lists exactly those."""

import re
from functools import cache
from pathlib import Path

from tml.languages.ml import library
from tml.languages.ml.typecheck.environment import Structure, is_private, meaning
from tml.languages.ml.typecheck.environment import Symbol as Value
from tml.languages.ml.typecheck.show import type_text

HERE = Path(__file__).parent
EDITION = Path(library.__file__).parent / "edition1"
FORMS = ("input", "roll", "unroll")  # the language gives these their types


def declarations():
    """A line for each public name. One that `IntInf` shares with `Int` is listed under `Int`."""
    lines, structures = [], {"": library.environment(1).entries()}
    waiting = [""]
    for prefix in waiting:
        shared = structures["Int."] if prefix == "IntInf." else {}
        for key, entry in sorted(structures[prefix].items(), key=lambda item: len(item[0][1])):
            name, found = prefix + key[1], meaning(entry)
            if name in FORMS or shared.get(key) is entry:
                continue
            if isinstance(found, Value):
                lines.append(f"{name} : {type_text(found.type)}")
            elif not isinstance(found, Structure):
                lines.append(f"type {name}")
            elif same := [path for path in waiting if structures[path] == found.visible()]:
                lines.append(f"structure {name} = {same[0][:-1]}")
            else:
                structures[name + "."] = found.visible()
                waiting.append(name + ".")
    return sorted(lines)


@cache
def pinned():
    return (HERE / "edition1.txt").read_text().splitlines()


def test_the_public_names_and_their_types_are_pinned():
    assert declarations() == pinned()


def test_the_manual_lists_every_value_with_its_type():
    listed, prefix = [], ""
    for line in (HERE.parents[1] / "docs" / "library.md").read_text().splitlines():
        if line.startswith("#"):
            prefix = "".join(name + "." for name in re.findall(r"`(\w+)`", line))
        elif row := re.match(r"\| (`.*?`) \| `(.*?)` \|", line):
            listed += [f"{prefix}{name} : {row[2]}" for name in re.findall("`(.*?)`", row[1])]
    assert sorted(listed) == sorted(line for line in pinned() if " : " in line)


def test_private_names_are_sound_and_used():
    """Loading a declaration checks it, and refuses one that draws a warning."""
    top = library.Library(str(EDITION)).top
    structures = [meaning(entry) for key, entry in top.items() if key[0] == "structure"]
    code = "\n".join(file.read_text() for file in EDITION.glob("*.tml"))
    words = re.findall(r"\w+'?", code)
    for entries in [top, *[structure.members for structure in structures]]:
        for (_, name), entry in entries.items():
            meaning(entry)
            assert not is_private(name) or words.count(name) > 1, name
    primitives = meaning(top["structure", "Prim"]).members
    assert [name for _, name in primitives if f"Prim.{name}" not in code] == []
