"""A file, and all that can be asked of it, depends only on what the slice reveals."""

import json
import random
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tml
from tests.core.programs import Program
from tests.slicefile.kit import SALES, random_value, saved
from tml.provenance.inputs import InputValue as Given

REPORT = """
(* {comment} *)
val staff : {{name: string, dept: string, salary: int}} list = input "{file}"
val notes = [{notes}]
val bonus = {{flat = 100@Flat, extra = {extra}{label}}}
val unused = "{comment}"{gap}
fun secret x = x + {factor} + length [{notes}]@Notes
fun summary (dept, people) =
  {{dept = dept, total = bonus.flat + sum (map (fn p => p.salary) people),
    other = secret bonus.extra + size (concat notes) + length [7]@Seven}}
val report = map summary (groupBy (fn p => p.dept) staff)
"""
DEPARTMENTS = ["Sales", "Research", "Sales", "Support"]
COMMANDS = [
    ["run"],
    ["run", "--json"],
    ["verify"],
    ["verify", "--json"],
    ["why", "--at", SALES],
    ["why", "--json"],
    ["why", "--at", "it[0].other"],
    ["impact", "--of", "staff[0].salary"],
    ["impact", "--of", "nothing"],
    ["view", "where"],
    ["view", "expression"],
    ["view", "dependency", "--json"],
    ["replay"],
    ["disclose", "--at", SALES, "-o", "-"],
    ["disclose", "--at", SALES, "--hide", "staff", "-o", "-"],
    ["obfuscate", "--hide", "staff[0]", "-o", "-"],
    ["explore", "-o", "-"],
    ["export", "--format", "dot"],
    ["leaks", "--hide", "staff[0].salary"],
]

words = st.text("abcxyz", min_size=1, max_size=8)
numbers = st.integers(0, 10**20)
secrets = st.fixed_dictionaries(
    {
        "comment": words,
        "file": words,
        "notes": st.lists(words, max_size=3),
        "extra": numbers,
        "label": st.sampled_from(["", "@Extra", "@Other"]),
        "factor": numbers,
        "gap": st.sampled_from(["", "\n\n", ";"]),
        "names": st.lists(words, min_size=4, max_size=4),
        "salaries": st.lists(numbers, min_size=4, max_size=4),
    }
)


def report(secret):
    """The program, in files whose names, lines and undeclared columns are secrets too."""
    file, gap = secret["file"], "\n" * len(secret["gap"])
    rows = [
        f"{name},{dept},{50 if dept == 'Sales' else salary},{secret['comment']}\n{gap}"
        for name, dept, salary in zip(secret["names"], DEPARTMENTS, secret["salaries"], strict=True)
    ]
    Path(f"{file}.csv").write_text(f"name,dept,salary,{file}\n" + "".join(rows))
    notes = ", ".join(f'"{note}"' for note in secret["notes"])
    text = REPORT.format(**secret | {"file": f"{file}.csv", "notes": notes})
    Path(f"{file}.tml").write_text(text)
    return tml.load(f"{file}.tml")


def slices(program):
    run = program.trace()
    hidden = ["staff[*].name", "staff[1].salary", "staff[3].salary", "notes", "bonus.extra"]
    return [run.disclose(SALES, hide=["secret"]), run.obfuscate(*hidden, "secret")]


MARKED = {
    "comment": "MARKcomment",
    "file": "MARKfile",
    "notes": ["MARKnote"],
    "extra": 777000777000,
    "label": "@MARKlabel",
    "factor": 777000777001,
    "gap": "",
    "names": ["MARKname"] * 4,
    "salaries": [777000777002] * 4,
}


def test_the_file_is_the_same_whatever_it_hides():
    expected = [saved(one) for one in slices(report(MARKED))]

    @settings(max_examples=20)
    @given(secrets)
    def check(secret):
        assert [saved(one) for one in slices(report(secret))] == expected

    check()


def test_and_differs_with_what_it_reveals():
    files = {saved(report(MARKED | {"extra": n}).trace().obfuscate("staff")) for n in (1, 2)}
    assert len(files) == 2


@pytest.mark.parametrize("kind", [0, 1])
def test_every_command_says_the_same_of_it(cli, folder, monkeypatch, kind):
    other = MARKED | {"file": "f", "notes": [], "label": "", "gap": "\n\n", "salaries": [1] * 4}
    outcomes = []
    for name, secret in (("first.json", MARKED), ("second.tml", other)):
        monkeypatch.chdir(folder)
        (folder / name).mkdir()
        saved(slices(report(secret))[kind], name=f"{name}/{name}")
        monkeypatch.chdir(name)  # where it is alone
        found = [cli(*command, name) for command in COMMANDS]
        outcomes.append([(status, out, err.replace(name, "")) for status, out, err in found])
    assert outcomes[0] == outcomes[1]
    failed = [command for command, each in zip(COMMANDS, found, strict=True) if each.status == 1]
    assert failed == [COMMANDS[6], COMMANDS[8]]
    assert "MARK" not in repr(outcomes) and "777000777" not in repr(outcomes)


@pytest.mark.parametrize("seal", [None, "seal"])
def test_no_marker_reaches_a_file(seal):
    program = report(MARKED)
    program.seal("seal")
    everything = saved(program.trace(), seal)
    assert all(word in everything for word in ("MARKname", "MARKnote", "MARKlabel", "777000777001"))
    assert "MARKcomment" not in everything and "MARKfile" not in everything
    texts = [Path("seal").read_text()]
    for part in slices(program):
        texts.append(saved(part, seal))
        texts.append(saved(tml.verify("slice.json", program).obfuscate("bonus"), name="less.json"))
    for text in texts:
        assert "MARK" not in text and "777000777" not in text


def test_a_sealed_slice_does_not_name_or_count_the_inputs_that_it_drops():
    sizes = set()
    for more in ("val MARKa = 1 fun f x = MARKa", "val MARKa = 1 val MARKb = 2 fun f x = MARKb"):
        program = tml.parse(f"{more} val n = 3; (n, f 1)")
        Path("seal").unlink(missing_ok=True)
        fingerprint = program.seal("seal")
        text = saved(program.trace().obfuscate("f"), "seal")
        assert "MARK" not in text
        assert tml.verify("slice.json", program, fingerprint).result == (3, tml.HOLE)
        sizes.add(len(text))
    assert len(sizes) == 1


def test_labels_of_revealed_parts_survive():
    program = tml.parse("val xs = (1@A :: [2@B]@T)@L val p = {a = SOME 3@C, b = 4@D}; (xs, p)")
    run = program.trace().obfuscate("B", "p.b")
    labels = json.loads(saved(run))["labels"]
    assert labels == {"xs": "L", "xs[0]": "A", "xs[1:]": "T", "p.a.SOME": "C"}
    assert str(tml.verify("slice.json").view(tml.WHERE)) == str(run.view(tml.WHERE))


def test_labels_follow_an_input_that_is_renamed():
    run = tml.parse("fun f x = x + 1@A; (f 1, 2@B + 1)").trace().obfuscate("f")
    assert json.loads(saved(run))["labels"] == {"arg1": "B"}
    assert tml.verify("slice.json").impact("B") == ["it.2"]


def traced(program, chance):
    """With data for each bare `input`."""
    bare = [one for one in program._unit.inputs if one.literal is None]
    data = {one.name: Given(random_value(chance, one.shape)) for one in bare}
    return program.trace(**data), data


@pytest.mark.parametrize("seed", range(8))
def test_random_programs_with_other_data_comments_and_unused_code(seed):
    chance = random.Random(seed)
    template = Program(chance)
    program, other = (tml.parse(template.text(chance)) for _ in range(2))
    unit = program._unit
    hidden = [one.name for one in unit.inputs] + [chance.choice(unit.definitions)]
    run, data = traced(program, chance)
    assert saved(run.obfuscate(*hidden)) == saved(traced(other, chance)[0].obfuscate(*hidden))
    assert repr(tml.verify("slice.json", program)) == repr(run.obfuscate(*hidden))
    fingerprint = program.seal("seal", **data) if unit.inputs else None
    saved(run, fingerprint and "seal")
    saved(tml.verify("slice.json").obfuscate(hidden[-1]), name="less.json")
    tml.verify("less.json", program, fingerprint)
