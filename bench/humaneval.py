"""Runs HumanEval's solutions with CPython and with tml, and lists those that do not agree."""

import contextlib
import gzip
import io
import json
import random

from bench import files
from tml.errors import Error, Source
from tml.languages.python.effects import effects_in
from tml.languages.python.language import compile_script
from tml.program import evaluated
from tml.provenance.load_inputs import load_inputs


def problems():
    package = files.installed("humaneval", "human-eval==1.0.3", "--no-deps")
    with gzip.open(package / "human_eval" / "data" / "HumanEval.jsonl.gz", "rt") as lines:
        return [json.loads(line) for line in lines]


def script_of(problem):
    """The solution and its test, and then a line that prints the answer to each call in the test.

    A test that draws random arguments is left out, as those lines repeat what it drew.
    """
    solution, name = problem["prompt"] + problem["canonical_solution"], problem["entry_point"]
    lines, names = [], {}

    def recording(*arguments):
        lines.append(f"print(repr({name}({', '.join(map(repr, arguments))})))")
        return names[name](*arguments)

    exec(solution + problem["test"], names)
    random.seed(0)
    with contextlib.redirect_stdout(io.StringIO()):
        names["check"](recording)
    test = "" if "random" in problem["test"] else f"{problem['test']}\ncheck({name})"
    return "\n".join([solution, test, *lines])


def verdict(script):
    """Same, different or refused; and why."""
    with contextlib.redirect_stdout(io.StringIO()) as expected:
        exec(script, {"__name__": "__main__"})
    try:
        unit = compile_script(Source("script.py", script)).performance()
        output = effects_in(evaluated(unit, load_inputs(unit, {}))).output
    except Error as error:
        return "different" if "AssertionError" in error.message else "refused", error.message
    return "same" if output == expected.getvalue() else "different", ""


def measure():
    """The problems with each verdict."""
    found = {"same": [], "refused": [], "different": []}
    for problem in problems():
        kind, cause = verdict(script_of(problem))
        found[kind].append(f"{problem['task_id']}: {cause}")
    return found


if __name__ == "__main__":
    for kind, listed in measure().items():
        print(f"{kind}: {len(listed)}", *listed * (kind != "same"), sep="\n  ")
