"""A translated script: its inputs, and a term for each thing that can be asked of it."""

from __future__ import annotations

import ast
from functools import cached_property
from typing import NamedTuple

from tml.core.inputs import Input
from tml.core.shapes import DYNAMIC, Shape
from tml.core.terms import Const, Term, Var, Variable
from tml.errors import Error, Span, report
from tml.languages.lock import checking
from tml.languages.python.failures import Problem
from tml.languages.python.files import File, Files
from tml.languages.python.lowering.binding import Linker, tuple_term
from tml.languages.python.lowering.statements import Assign, Call, Name, Routine, Statement
from tml.languages.python.options import GIVEN, Options
from tml.languages.python.reading import FileShape, FilesShape
from tml.languages.python.scopes import Module
from tml.languages.python.translation.compilation import Compilation
from tml.languages.python.translation.meanings import Function
from tml.languages.python.translation.statements import Statements

_MOST_PROBLEMS = 50


class Root(NamedTuple):
    """`kind` is lines, variable, file, or effects for all that `tml run` must do."""

    kind: str
    name: str = ""


LINES, EFFECTS = Root("lines"), Root("effects")
_ENDINGS = {
    "lines": "_lines_of",
    "effects": "_status",
    "variable": "_exported",
    "file": "_file_lines",
}


class Script:
    """`known` are inputs to use again, by name: those of the script that this one comes from.

    With `exports` it is translated at once for questions about its variables, and not again later.
    """

    def __init__(
        self,
        module: Module,
        options: Options,
        known: dict[str, Input] | None = None,
        exports: bool = False,
    ) -> None:
        self.module = module
        self.options = options
        self._known = known or {}
        self.given = Variable(GIVEN)  # free in its terms, if its options have a stage
        self._compilations: dict[bool, tuple[Compilation, Linker]] = {}
        with checking():
            self.files = Files(module, options)
        self.compilation = self._compiled(exports or options.result is not None)[0]

    def _compiled(self, exports: bool) -> tuple[Compilation, Linker]:
        """Most runs ask only for lines, and need not translate the export of variables."""
        exports |= True in self._compilations
        if exports not in self._compilations:
            program = Compilation(self.module, self.options, self.files, _translate)
            with checking():
                program.settle(*self._endings(program, exports))
            _refuse_problems(program)
            self._compilations[exports] = program, Linker()
        return self._compilations[exports]

    def unused_problems(self) -> list[Problem]:
        """What is unsupported in the functions that the script never calls."""
        module, used = self.module, {function.node for function in self.compilation.functions}
        unused = [
            node
            for node, parent in module.parents.items()
            if isinstance(node, ast.FunctionDef) and isinstance(parent, ast.Module | ast.ClassDef)
            if node not in used
        ]
        if not unused:
            return []
        program = Compilation(module, self.options, self.files, _translate)
        with checking():
            program.settle(*[program.function(node, module) for node in unused])
        return program.all_problems()

    def _endings(self, program: Compilation, exports: bool) -> list[Function]:
        """The functions that a term may call when the script has ended."""
        kinds = ["lines", "effects", *["variable", "file"] * exports]
        return [_ending(program, kind) for kind in kinds]

    @cached_property
    def inputs(self) -> tuple[Input, ...]:
        """In the order of the source."""
        made = [self._input(key) for key in self._input_keys(self.compilation)]
        made = [self._as_known(one) for one in made]
        return tuple(sorted(made, key=lambda one: one.span.start))

    def _as_known(self, one: Input) -> Input:
        known = self._known.get(one.name, one)
        if self.options.is_slice:  # nothing of it may lead back to the data or the source
            return Input(
                one.name, known.variable, known.shape, one.span, is_incidental=one.name == "argv"
            )
        return known

    def _input_keys(self, program: Compilation) -> list[object]:
        files = self.files.read.values()
        return [*files, *program.literals, *["argv"] * ("argv" in program.inputs)]

    def _input(self, key: object) -> Input:
        name = _input_name(key)
        span = Span(self.module.parsed.source, 0, 0)
        if isinstance(key, File):
            from pathlib import Path

            path, folder = Path(key.path), self.options.folder
            if folder != "/" and path.is_relative_to(folder):  # shorter in answers
                path = path.relative_to(folder)
            return Input(name, Variable(name), self._file_shape(key), key.span or span, file=path)
        data: object = list(self.options.arguments)
        if isinstance(key, Name):
            node = self.compilation.literals[key]
            span = self.module.parsed.span(node) or span
            data = ast.literal_eval(node)
        if data is Ellipsis or self.options.declares_inputs:
            return Input(name, Variable(name), self.options.shapes.get(name, DYNAMIC), span)
        return Input(name, Variable(name), DYNAMIC, span, Const(data, span))  # type: ignore[arg-type]

    def _file_shape(self, file: File) -> Shape:
        form, options, is_split = file.reading
        identifiers = self.compilation.guesses_in(self.module).identifiers
        needs_header = "fieldnames" in identifiers and "fieldnames" not in dict(options)
        settings = file.settings or {}
        shape = (FilesShape if file.glob else FileShape)(
            form, **settings, options=dict(options), needs_header=needs_header, is_split=is_split
        )
        if file.glob and isinstance(shape, FilesShape):
            return shape.of(file.glob, self.files.matches[file.glob], self.options.folder)
        return shape

    def root_called(self, name: str) -> Root | None:
        with checking():
            meaning = self.compilation.own(self.module.scope, name)
        files = [file for file in self.files.written.values() if name in file.root_names]
        if isinstance(meaning, Name) and not (files and self._holds_a_file(name)):
            return Root("variable", name)
        return Root("file", files[0].stem) if files else None

    def _holds_a_file(self, name: str) -> bool:
        binders = [self.module.parents[site] for site in self.module.scope.sites[name]]
        given = [getattr(b, "context_expr", None) or getattr(b, "value", None) for b in binders]
        return any(each in self.files.sites for each in given)

    def term(self, *roots: Root) -> Term:
        """Gives the value at the one root, or a tuple of those at several."""
        program, linker = self._compiled(any(root.kind in ("variable", "file") for root in roots))
        script = program.main
        main = Routine("script")
        main.body = [Call([Name("start", script)], program.start, [], None), *script.body]
        results = [self._result(program, root, main.body) for root in roots]
        main.body.append(
            Assign(main.result, results[0] if len(roots) == 1 else tuple_term(results))
        )
        variables = {one.name: one.variable for one in self.inputs}
        inputs = {program.input(k): variables[_input_name(k)] for k in self._input_keys(program)}
        if self.options.stage:
            inputs[program.input(GIVEN)] = self.given
        with checking():
            return linker.program(main, inputs)

    def _result(self, program: Compilation, root: Root, body: list[Statement]) -> Term:
        printed, warned, written = [_log(program, n) for n in ("_printed", "_warned", "_written")]
        if root.kind == "variable":
            variable = program.own(self.module.scope, root.name)
            assert isinstance(variable, Name)
            arguments: list[Term] = [Var(variable)]
        elif root.kind == "file":
            arguments = [written, Const(root.name)]
        else:
            arguments = [printed if root == LINES else Var(program.exit)]
        result = called(program, _ending(program, root.kind), arguments, body)
        return tuple_term([printed, warned, written, result]) if root == EFFECTS else result


def called(
    program: Compilation, ending: Function, arguments: list[Term], body: list[Statement]
) -> Term:
    """Adds a call to the end of the script's `body`, and gives its result."""
    count = len(ending.outcome()) - len(ending.writes)
    targets = [Name("result", program.main) for _ in range(count)]
    body.append(Call(targets, ending, arguments, None))
    return Var(targets[0])


def _translate(program: Compilation, function: Function) -> None:
    Statements(program, function).translate()


def _ending(program: Compilation, kind: str) -> Function:
    function = program.built_in(_ENDINGS[kind])
    assert isinstance(function, Function)
    return function


def _log(program: Compilation, name: str) -> Term:
    variable = program.built_in(name)
    assert isinstance(variable, Name)
    return Var(variable)


def _input_name(key: object) -> str:
    return key.name if isinstance(key, File | Name) else "argv"


def _refuse_problems(program: Compilation) -> None:
    """All in one error, so that a script is put right in one go."""
    if not (problems := program.all_problems()):
        return
    first, *others = problems
    rest = [report(*each) for each in others[:_MOST_PROBLEMS]]
    rest += [f"And {len(others) - _MOST_PROBLEMS} more."] * (len(others) > _MOST_PROBLEMS)
    hint = "\n".join([*filter(None, [first.hint]), *[f"\n{each}" for each in rest]])
    raise Error(first.message, first.span, hint or None)
