"""The `%%tml` cell of IPython and Jupyter, which `%load_ext tml` adds."""

from __future__ import annotations

import keyword
import sys
from collections.abc import Mapping
from typing import Any

from tml.errors import Error, Source
from tml.languages.ml.bound_names import BoundName
from tml.languages.ml.files import file_finder
from tml.languages.ml.language import MlProgram
from tml.languages.ml.scope import Scope
from tml.languages.ml.syntax.parser import default_fixities, parse_program
from tml.languages.ml.typecheck.show import type_text
from tml.languages.ml.unit import Unit
from tml.program import Program
from tml.run import Run
from tml.text import printable


class CellError(Error):
    """Stops the notebook as any exception does, but IPython shows only its message."""

    def _render_traceback_(self) -> list[str]:
        return [f"error: {self}"]


class _Cells:
    def __init__(self) -> None:
        self.scope = Scope()
        self.fixities = default_fixities()

    def run(self, name: str, text: str, variables: dict[str, Any]) -> Run | None:
        """A cell that fails declares nothing and sets no variable."""
        if name and (not name.isidentifier() or keyword.iskeyword(name)):
            hint = "The program starts on the next line. `%%tml report` keeps its run as report."
            raise Error(f"expected one Python name after %%tml, not {name}", hint=hint)
        scope, fixities = self.scope.without_result(), dict(self.fixities)
        source = Source("cell", "\n" + text)  # the first line is `%%tml`
        declared: list[BoundName] = []
        files: list[str] = []
        use = file_finder(None, files)
        for group in parse_program(source, fixities, use=use, variables=scope.capitalised):
            scope = scope.declare(group)
            declared += scope.bindings
            for warning in scope.warnings:
                print(f"warning: {warning}", file=sys.stderr)
        run = None
        if name or scope.has_result:
            program = MlProgram(scope, files)
            run = Program(program).trace(**_inputs(program.unit, variables))
        else:
            for each in declared:
                value = each.type and f"val {each.name} : {type_text(each.type)}"
                print(printable(value or each.text or ""))
        self.scope, self.fixities = scope, fixities
        if name:
            variables[name] = run
        return run


def _inputs(unit: Unit, variables: Mapping[str, Any]) -> dict[str, Any]:
    """A variable for each bare `input`. Data that the program gives is never replaced unasked."""
    found = {}
    for one in unit.inputs:
        if one.literal is None and one.file is None:
            name = one.variable.name
            if name not in variables:
                hint = f'Set {name} in a Python cell first, or name a file: input "{name}.csv".'
                raise Error(f"there is no Python variable called {name}", one.span, hint)
            found[one.name] = variables[name]
    return found


def register(shell: Any) -> None:
    from IPython.core.magic import no_var_expand

    cells = _Cells()

    @no_var_expand
    def tml(line: str, cell: str) -> Run | None:
        """Runs the cell as TML and shows its run. `%%tml NAME` also keeps the run as NAME.

        `val staff : ... = input` reads the Python variable `staff`. Later cells see what this one
        declares.
        """
        try:
            return cells.run(line.strip(), cell, shell.user_ns)
        except Error as error:
            raise CellError(error.message, error.span, error.hint) from None
        except KeyboardInterrupt:
            raise CellError("interrupted") from None

    shell.register_magic_function(tml, "cell")
