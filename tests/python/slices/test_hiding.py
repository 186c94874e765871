"""A slice hides a definition only if it does nothing but give a value."""

import json

import pytest

import tml
from tests.python.slices.kit import document, script, verified
from tests.slicefile.kit import is_false, written

BONUSES = """
RATE = 7777
BANDS = [5555, 1]
BANDS.sort()
def scale(x):
    return x * RATE + len(open("private/temps.csv").read())
def bonus(x):
    return scale(x) + 3333
most = max(bonus(1), 4444)
print(bonus(2))
print(BANDS[1], most)
print("end")
"""


def test_a_hidden_definition_takes_with_it_what_only_it_uses(cli):
    program = script(BONUSES)
    content = document(program.trace().obfuscate("bonus", "BANDS", "most"))
    assert content["program"][:3] == ["BANDS = __hidden__", "BANDS.sort()", "bonus = __hidden__"]
    assert content["inputs"] == {}
    assert not any(word in json.dumps(content) for word in ("7777", "5555", "3333", "4444"))
    assert verified(content, program=program).result == [tml.HOLE, tml.HOLE, "end"]
    assert "only gives a value" in cli("verify", written(content)).out
    in_steps = verified(document(program.trace().obfuscate("scale", "most")))
    assert document(in_steps.obfuscate("bonus", "BANDS")) == content
    with pytest.raises(tml.Refused, match="needs bonus"):
        program.trace().disclose("it[0]", hide=["bonus"])


def test_the_sender_is_told_of_data_that_is_code(cli):
    script(BONUSES)
    assert "all that is written in BANDS:" in cli("trace", "report.py", "-o", "run.json").out


def test_your_own_function_must_be_one_that_could_be_hidden():
    text = "def f():\n    return 1\nf()\nprint(2)\n"
    content = document(script(text).trace().obfuscate("f"))
    assert "as it prints" in is_false(content, program=script(text.replace("return 1", "print(1)")))


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("def f():\n    global n\n    n = 2\nn = 1\nf()\nprint(n)", "may change n"),
        ("def f(xs):\n    xs.append(1)\na = []\nf(a)\nprint(a)", "may change its argument xs"),
        ("import sys\ndef f():\n    sys.exit()\nf()\nprint(1)", "may exit"),
        (
            "def f(x):\n    return int(x)\ntry:\n    f('1')\nexcept ValueError:\n    print(1)",
            "may raise an exception",
        ),
        ("def f():\n    return lambda: print(1)\nf()()", "a function or a generator that prints"),
        ("def f():\n    print(1)\n    yield 2\nlist(f())", "a function or a generator that prints"),
        (
            "class C:\n    def m(self):\n        print(1)\ndef f():\n    return C()\nf().m()",
            "an object of the class C",
        ),
        (
            "import sys\ndef f():\n    return sys.stdout\nprint(1, file=f())",
            "an object of the class",
        ),
        ("def f(d):\n    return d[0]\na = [[]]\nf(a).append(1)\nprint(a)", "a part of a"),
        ("a = []\nf = a\nf.append(1)\nprint(a)", "may be changed in place"),
        ("f = print(1)\nprint(f)", "prints"),
        ("f = 1\nf += 1\nprint(f)", "just once"),
        ("class f:\n    pass\nf()", "is a class"),
    ],
)
def test_code_with_an_effect_cannot_be_hidden(text, reason):
    with pytest.raises(tml.Error, match=f"f cannot be hidden, as it .*{reason}"):
        script(text).trace().obfuscate("f")
