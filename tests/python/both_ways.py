"""Runs a script with CPython and with tml."""

import contextlib
import io
from pathlib import Path

from tml.errors import Source
from tml.languages.python.effects import effects_in
from tml.languages.python.language import compile_script
from tml.program import Program, evaluated
from tml.provenance.load_inputs import load_inputs

SCRIPTS = Path(__file__).parent / "scripts"


def scripts_in(name):
    """The scripts in a file of `scripts/`, where a line `#--` parts them."""
    return (SCRIPTS / name).read_text(encoding="utf-8").split("\n#--\n")


def program_of(text, *arguments):
    return Program(compile_script(Source("script.py", text), arguments))


def tml_output(text, **inputs):
    unit = compile_script(Source("script.py", text)).performance()
    return effects_in(evaluated(unit, load_inputs(unit, inputs))).output


def cpython_output(text):
    output = io.StringIO()
    with contextlib.redirect_stdout(output), contextlib.suppress(SystemExit):
        exec(compile(text, "script.py", "exec"), {"__name__": "__main__"})
    return output.getvalue()
