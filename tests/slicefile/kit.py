"""Short ways to save, edit and open slice files in the current folder."""

import json
from functools import cache
from importlib.resources import files
from pathlib import Path

import jsonschema
import pytest

import tml
from tml.core.scalars import Char
from tml.errors import Source
from tml.languages.ml.scope import check_source
from tml.languages.ml.syntax.printer import print_program
from tml.machine import values
from tml.machine.values import node

HOLE = {"$hole": True}
REST = {"$rest": True}
SALES = 'it[dept="Sales"].total'


def payroll():
    return tml.load("payroll.tml")


def saved(run, seal=None, name="slice.json"):
    run.save(name, seal)
    return Path(name).read_text(encoding="utf-8")


def sales(seal=None):
    """The disclosure of one department's total, parsed."""
    return json.loads(saved(payroll().trace().disclose(SALES), seal))


def written(document, name="edited.json"):
    text = document if isinstance(document, str) else json.dumps(document)
    Path(name).write_text(text, encoding="utf-8", newline="")
    return name


def forged(program, result, kind="trace", **inputs):
    """A well-formed file with any claim."""
    scope = check_source(Source("test", program), folder=None, slice_file=True)
    lines = print_program(scope.result().declarations()).splitlines()
    head = {"format": "tml-slice", "version": 1, "kind": kind, "library": 1}
    return head | {"program": lines, "inputs": inputs, "result": result}


def is_false(document, **expected):
    """Why a readable file does not verify."""
    with pytest.raises(tml.Refused) as caught:
        tml.verify(written(document), **expected)
    return str(caught.value)


def is_unreadable(document):
    with pytest.raises(tml.Error) as caught:
        tml.verify(written(document))
    assert not isinstance(caught.value, tml.Refused), caught.value
    return str(caught.value)


def random_value(chance, shape, holes=0, depth=0):
    def inner(own):
        return random_value(chance, own, holes, depth + 1)

    if chance.random() < holes or depth > 12:
        return tml.HOLE
    match shape.kind:
        case "list":
            items = [inner(shape.item) for _ in range(chance.randrange(3))]
            return values.make_list(items, tml.HOLE if chance.random() < 2 * holes else None)
        case "option" if chance.random() < 0.3:
            return node(values.NONE)
        case "option" | "roll":
            tag = values.SOME if shape.kind == "option" else values.ROLLED
            return node(tag, [inner(shape.item)])
        case "record":
            return node(
                values.record_tag(shape.labels), [inner(shape.fields[x]) for x in shape.labels]
            )
        case "datatype":
            tag, argument = shape.arm(chance.choice(shape.constructors()))
            return node(values.constructor_tag(tag), [inner(argument)] if argument else [])
    return {"int": 7, "real": 2.0, "bool": False, "string": "Z", "char": Char("c")}[shape.kind]


@cache
def schema():
    content = json.loads((files("tml.slicefile") / "slice.schema.json").read_text())
    jsonschema.Draft202012Validator.check_schema(content)
    return jsonschema.Draft202012Validator(content)
