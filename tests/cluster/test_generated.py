"""Generated programs of two stages give the same answers on a cluster as in one process."""

import os
import runpy
from pathlib import Path
from random import Random

import tml
from tests.cluster import two_stages
from tests.cluster.both_ways import assert_alike, disclosure, impact, lists, why

_IS_THOROUGH = os.environ.get("HYPOTHESIS_PROFILE") == "thorough"
_AT = ["it", "it[0]", "it[1].total", "it[*].total", 'it[key="a"].total', "all[0].total", "floor"]
_OF = [
    "parts", "parts[1:]", "parts[0]", "parts[1][0].n", "parts[*][*].note", "parts[*][5]",
    'parts[*][shop="c"].n', "parts[0][1:]", "parts[*][*].wrong", "rates[0].rate", "least",
]  # fmt: skip
_HIDE = ["parts[*][*].note", 'parts[*][shop="c"].n', "parts[1]", "rates[2].rate", "parts[*][3].n"]


def questions(random):
    return [
        (why, "it[0].total"),
        (random.choice([why, lists]), random.choice(_AT)),
        *[(impact, of) for of in random.sample(_OF, 2)],
        (disclosure, random.choice(_AT), random.sample(_HIDE, random.randrange(2))),
    ]


def test_ml(client):
    seen = ""
    for seed in range(1000 if _IS_THOROUGH else 12):
        random = Random(seed)
        two_stages.write_data(random)
        text = two_stages.ml_program(random)
        print(seed, text[text.index("fun stage") :])
        seen += repr(assert_alike(tml.parse(text), client, questions(random)))
    for sign in "formula: ", "more files", "rates.csv", "looked at for", "the lengths of":
        assert sign in seen


def python_case(random):
    two_stages.write_data(random, ["csv"])
    is_script, text = two_stages.python_program(random)
    name = Path(f"report_{random.getrandbits(40)}.py").absolute()
    name.write_text(text)
    root, tables = ("rows", "part") if is_script else ("it", "parts")
    at = [root, f"{root}[0]", f'{root}[*]["total"]', f'{root}[key="a"]["total"]', "it[0]"]
    of = [tables, f"{tables}[0][1]", f"{tables}[*][*]", f"{tables}[-1][0]", 'rates[0]["rate"]']
    asked = [(why, f'{root}[0]["total"]'), (lists, random.choice(at)), (impact, random.choice(of))]
    if is_script:
        return tml.load(name), text[text.index("def stage") :], {}, asked
    asked.append((disclosure, random.choice(at), random.choice([[], ["parts[*][*].note"]])))
    program = tml.compile(runpy.run_path(str(name))["report"])
    return program, text[text.index("def stage") :], {"parts": Path("part*.csv")}, asked


def test_python(client):
    seen = ""
    for seed in range(200) if _IS_THOROUGH else [3, 5]:  # a script and a function
        program, text, inputs, asked = python_case(Random(seed))
        print(seed, text)
        seen += repr(assert_alike(program, client, asked, **inputs))
    assert "Rows that went into it" in seen and "part1.csv" in seen
