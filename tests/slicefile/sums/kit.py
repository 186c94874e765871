"""Short ways to seal a small program and to disclose its sums."""

import json
import os
import warnings
from pathlib import Path

import pytest

import tml

FIXTURES = Path(__file__).parents[1] / "fixtures" / "sums"
SALARIES = "staff[*].salary"
PAY = [52311, 61753, 58207, 43901]


def sealed(source, summable, **inputs):
    """The run of a program whose data is in a new seal."""
    program = source if isinstance(source, tml.Program) else tml.parse(source)
    if os.path.exists("seal"):
        os.remove("seal")
    program.seal("seal", summable=summable, **inputs)
    return program.trace(**inputs)


def save(run, name="slice.json"):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        run.save(name)
    return json.loads(Path(name).read_text())


def proved(source, hide, at="it", **inputs):
    """What the reader gets, with the columns `hide` summable and hidden."""
    save(sealed(source, hide, **inputs).disclose(at, hide=hide, seal="seal"))
    return tml.verify("slice.json")


def of_list(expression, xs=PAY, kind="int"):
    return proved(f"val xs : {kind} list = input val it = {expression}", "xs[*]", xs=xs)


def refusal(attempt, *arguments, **named):
    with pytest.raises(tml.Refused) as caught:
        attempt(*arguments, **named)
    return str(caught.value)


def fixture(name):
    return json.loads((FIXTURES / f"{name}.json").read_text())
