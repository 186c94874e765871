"""`Program`: checked source text, ready to run on any input. And the ways to open a file."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from io import BytesIO
from typing import TYPE_CHECKING, Any, NoReturn

from tml.argument_errors import NoSuchMethod, called_as, path_text, refuse_pickling
from tml.core.files import decoded_source, is_gzipped, source_bytes
from tml.core.inputs import Input
from tml.core.language import CheckedProgram, Language, Runnable, SliceReader, Unit
from tml.core.terms import Variable
from tml.errors import Error, Source
from tml.machine.values import HOLE, Value
from tml.provenance.inputs import InputValue, RunFailed
from tml.provenance.load_inputs import check_names, given_for, load_inputs
from tml.provenance.recording import evaluate
from tml.slicefile.contents import Original, Slice
from tml.slicefile.file_kinds import head_in, head_of, is_document, is_seal

if TYPE_CHECKING:
    from tml.run import Run


class Program:
    """A program that has passed the type checker. `load`, `parse` and `compile` make one.

    Its methods take inputs by name: a file's path, a list of dicts or dataclasses, a data frame,
    or any Python value of the declared type. The others have the data that the program gives.
    """

    def __init__(self, checked: CheckedProgram) -> None:
        if not hasattr(checked, "source_files"):
            raise Error("a Program is made by tml.load(path) or tml.parse(text)")
        self._checked = checked

    @property
    def warnings(self) -> list[str]:
        """What the type checker noticed, such as a match that leaves out a case."""
        return list(self._checked.warnings)

    @called_as("program.evaluate(staff=rows)")
    def evaluate(self, /, **inputs: object) -> Any:
        """The result, as Python data. Every declaration runs, and nothing is recorded."""
        from tml.data.python_values import to_python

        checked = fitted_program(self, inputs)
        return to_python(result_of(checked, inputs), checked.whole.shape)

    @called_as("program.trace(staff=rows)")
    def trace(self, /, **inputs: object) -> Run:
        """Runs the definitions that the result uses, and records how they made it."""
        return run_for(self, inputs, ())

    @called_as('program.seal("march.seal", staff=rows)')
    def seal(self, path: str | os.PathLike[str], /, **inputs: object) -> str:
        """Commits to the inputs in a new file, which holds a secret key. Returns the fingerprint.

        Publish that: a slice saved with this seal can then be checked against it. With
        `summable=["staff[*].salary"]`, sums of those columns can be proved without their cells.
        """
        is_input = any(one.name == "summable" for one in self._checked.whole.inputs)
        paths = () if is_input else inputs.pop("summable", ())
        if not isinstance(paths, Iterable):
            raise Error(f"summable is a list of paths, not {type(paths).__name__}")
        return seal_inputs(self, path, inputs, [paths] if isinstance(paths, str) else list(paths))

    @property
    def _unit(self) -> Unit:
        return self._checked.unit

    def __repr__(self) -> str:
        return "<tml.Program>"

    def __reduce__(self) -> NoReturn:
        refuse_pickling("Program", "Pass its path or its text, and load it again.")

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> NoReturn:
            from tml.run import Run

            on_a_run = hasattr(Run, name) and not name.startswith("_")
            hint = f"Run it first: program.trace().{name}" if on_a_run else None
            raise NoSuchMethod(f"a Program has no attribute {name!r}", hint=hint)


def checked_program(program: Program) -> CheckedProgram:
    """For tml's own front ends."""
    return program._checked


def fitted_program(program: Program, inputs: Mapping[str, object]) -> CheckedProgram:
    """A compiled function also needs the classes of the objects that it is given."""
    fit = getattr(program._checked, "fitted_to", None)
    return program._checked if fit is None else fit(inputs)


def seal_inputs(
    program: Program, path: object, inputs: Mapping[str, object], summable: Sequence[str]
) -> str:
    from tml.slicefile.seals.sealing import check_seal_name, write_seal
    from tml.slicefile.seals.summable import routes_of

    name = path_text(path, "a seal to write")
    check_seal_name(name)
    checked = fitted_program(program, inputs)
    unit, whole = checked.unit, checked.whole
    check_names(inputs, whole.inputs)
    others = [one for one in whole.inputs if one.name not in {each.name for each in unit.inputs}]
    # An input that the result does not use is sealed too, unless it has no data.
    with_data = [one for one in others if one.name in inputs or one.literal or one.file]
    routes = routes_of(summable, [*unit.inputs, *with_data], unit.notation)
    used = load_inputs(unit, inputs)
    absent = {one.name: InputValue(HOLE) for one in others if one not in with_data}
    input_values = load_inputs(whole, {**absent, **inputs, **used})
    return write_seal(name, [*unit.inputs, *with_data], used | input_values, routes)


def run_for(program: Program, inputs: Mapping[str, object], at: Sequence[str]) -> Run:
    """The run of what the paths `at` start at: the result, or else a definition."""
    from tml.provenance.roots import root_unit
    from tml.provenance.trace import Trace, Whole
    from tml.run import Run

    checked = fitted_program(program, inputs)
    if inputs:
        check_names(inputs, checked.whole.inputs)
    known: dict[Variable, InputValue] = {}
    whole = Whole(lambda: checked.whole, input_reader(checked, inputs, known))
    unit = root_unit(checked.unit, whole, at)
    trace = Trace(unit, load_inputs(unit, inputs), whole=whole)
    admit = getattr(checked, "admit", None)
    run = Run(trace, Original(trace, files_of(checked, inputs), read=whole.read, admit=admit))
    known |= {one.variable: trace.input_values[one.name] for one in unit.inputs}
    return run


def input_reader(
    program: CheckedProgram, inputs: Mapping[str, object], known: dict[Variable, InputValue]
) -> Callable[[Input], InputValue]:
    """Reads an input when it is first wanted, and adds it to `known`: a pipe can be read once."""
    folder = os.path.abspath("")

    def read(wanted: Input) -> InputValue:
        if wanted.variable not in known:
            [one] = [each for each in program.whole.inputs if each.variable is wanted.variable]
            if os.path.abspath("") != folder and one.literal is None:
                raise Error("the current folder has changed since the run")
            known[one.variable] = given_for(one, inputs)
        return known[wanted.variable]

    return read


def pinned_files(
    program: CheckedProgram, inputs: Mapping[str, object]
) -> dict[str, os.PathLike[str]]:
    """By input, the files that can be read again for the cells that no input declares."""
    from tml.data.reading.source import PinnedFile

    # A file that a script reads is all in the run, and need not exist.
    declared = program.whole.inputs
    own = {one.name: one.file for one in declared if one.file and not one.shape.may_be_absent}
    given = {**own, **inputs}
    return {name: PinnedFile(file) for name, file in given.items() if isinstance(file, os.PathLike)}


def result_of(program: CheckedProgram, inputs: Mapping[str, object]) -> Value:
    check_names(inputs, program.whole.inputs)
    return evaluated(program.whole, load_inputs(program.whole, inputs))


def evaluated(unit: Runnable, input_values: dict[str, InputValue]) -> Value:
    try:
        return evaluate(unit, input_values)
    except RunFailed as error:
        from tml.reports.errors import worded

        raise worded(error) from None


def files_of(program: CheckedProgram, inputs: Mapping[str, object]) -> Callable[[], list[str]]:
    """Lists, when called, the files of a program and its data, for no output to replace."""
    here = os.path.abspath("")
    given = [os.fsdecode(each) for each in inputs.values() if isinstance(each, str | os.PathLike)]

    def files() -> list[str]:
        from tml.data.many_files import matching

        named = [str(one.file) for one in program.whole.inputs if one.file]
        found = given + named + program.source_files()
        # Standard input may be a file too, as in `< staff.csv`.
        piped = any(name.partition("#")[0] == "-" for name in found)
        found = [os.path.join(here, name) for name in found]
        found += [file for name in found if _names_many(name) for file in matching(name)]
        return found + ["/dev/stdin"] * piped

    return files


def _names_many(name: str) -> bool:
    from tml.data.many_files import is_pattern

    try:
        return is_pattern(name)
    except Error:  # it is an input's text, and no name at all
        return False


@called_as('tml.load("payroll.tml").trace(staff=rows)')
def load(path: str | os.PathLike[str], *, argv: Sequence[str | os.PathLike[str]] = ()) -> Program:
    """The program in a file: a Python script if its name ends in `.py`, and otherwise ML.

    A script finds `argv` in `sys.argv[1:]`, and its files from the current folder. ML's files are
    found relative to the program.
    """

    def refuse() -> None:
        hint = "tml verify checks one (in Python: tml.verify). This needs the program's own file."
        raise Error(f"{name} is a slice file or other JSON, not a program", hint=hint)

    name = path_text(path, "a program")
    is_text = ("\n" in name or " = " in name) and not name.endswith((".tml", ".py"))
    if is_text and not os.path.lexists(name):
        hint = "In Python, tml.parse takes the text of a program."
        raise Error("expected the path of a program, not its text", hint=hint)
    if isinstance(argv, str) or (argv and not name.endswith(".py")):
        raise Error("argv is a list of the arguments of a Python script")
    program = load_either(name, refuse, [path_text(each, "an argument") for each in argv])
    assert isinstance(program, Program)
    return program


def load_either(path: str, on_slice: Callable[[], None], argv: Sequence[str] = ()) -> Program | Run:
    """A program or a slice file, told apart by content. `on_slice` may refuse the latter."""
    if not path:
        raise Error("expected the name of a file, but it is empty")
    data = None if is_document(head := head_of(path)) else source_bytes(_tidied(path))
    if data is not None and is_gzipped(data):
        head = head_in(data)
    elif data is not None:
        source = decoded_source(_tidied(path), data)
        if path.endswith(".py") and not is_document(source.text):
            from tml.languages.python.language import compile_script

            return Program(compile_script(source, argv))
        if not is_document(head := source.text):
            return Program(_ml().compile(source, os.path.dirname(source.name)))
        data = source.text.encode()
    if is_seal(head):
        hint = "Give it with --seal when you make a slice, and never send it."
        raise Error(f"{path} is a seal, not a program or a slice file", hint=hint)
    on_slice()
    return open_slice(path, data=data)[1]


def _ml() -> Language:
    from tml.languages.ml.language import ML

    return ML


def _slice_reader(language: Mapping[str, Any] | None) -> SliceReader:
    if language is None:
        return _ml()
    if language.get("name") != "python":
        raise Error("its program is in a language that this tml does not know")
    from tml.languages.python.slicing.reader import PythonReader

    return PythonReader(language)


def _tidied(path: str) -> str:
    """Without `./` and doubled slashes. Most paths need no pathlib, which is slow to import."""
    if path == os.path.normpath(path):
        return path
    from pathlib import Path

    return str(Path(path))


@called_as('tml.parse("1 + 2").trace()')
def parse(text: str) -> Program:
    """The program that `text` spells. The files that it names are found in the current folder."""
    hint = "tml.load takes the path of a file."
    if not isinstance(text, str):
        raise Error(f"expected the text of a program, not {type(text).__name__}", hint=hint)
    if text.endswith(".tml") and os.path.isfile(text):
        raise Error(f"expected the text of a program, not the path {text}", hint=hint)
    return Program(_ml().compile(Source("program", text), None))


@called_as("tml.compile(payroll).trace(staff=rows)")
def compile(function: Callable[..., object]) -> Program:
    """The program that a Python function is. Its inputs are the parameters, and the data it uses.

    The function is never called. The functions, classes and constants that it uses are taken as
    they are now.
    """
    from tml.languages.python.functions.compiled import compile_function

    return Program(compile_function(function))


@called_as('tml.verify("share.json", program="payroll.tml")')
def verify(
    path: str | os.PathLike[str],
    program: Program | str | os.PathLike[str] | None = None,
    fingerprint: str | None = None,
    *,
    definition: str | None = None,
) -> Run:
    """The run in a slice file, once its program has given its result again.

    `program` is the code that it should have, and `fingerprint` that of the sealed data it
    should come from. Raises `tml.Refused` if it is false, and `tml.Error` if it is unreadable.
    What the slice leaves open about `program`, such as its checks, is given as warnings, and
    so is look-alike text. A slice of anything but the result of `program` is refused, unless
    `definition` names what it shows.
    """
    from tml.slicefile.cautions import warn
    from tml.slicefile.lookalikes import lookalike_warnings

    expected = program if program is None or isinstance(program, Program) else load(program)
    if fingerprint is not None and not isinstance(fingerprint, str):
        raise Error(f"a fingerprint is a string, not {type(fingerprint).__name__}")
    if definition is not None and not isinstance(definition, str):
        raise Error(f"a definition's name is a string, not {type(definition).__name__}")
    name = path_text(path, "a slice file")
    opened, run = open_slice(name, expected, fingerprint, definition=definition)
    claims = opened.unchecked.claims if opened.unchecked else []
    warn(
        [f"not established: {claim}" for claim in claims]
        + lookalike_warnings(opened.trace, opened.program)
    )
    return run


def open_slice(
    path: str,
    program: Program | None = None,
    fingerprint: str | None = None,
    data: bytes | None = None,
    definition: str | None = None,
) -> tuple[Slice, Run]:
    from tml.data.reading.source import unpacked
    from tml.run import Run
    from tml.slicefile.strict_json import read_bytes
    from tml.slicefile.verification import verified

    data = read_bytes(path) if data is None else data
    if is_gzipped(data):
        data = unpacked(BytesIO(data), path).read()
    fingerprint = fingerprint and fingerprint.strip().lower()
    mine = program._checked if program else None
    opened, checked = verified(data, path, _slice_reader, mine, fingerprint, definition)
    files = [os.path.abspath(path)]
    return opened, Run(opened.trace, Original(opened.trace, lambda: files, checked))
