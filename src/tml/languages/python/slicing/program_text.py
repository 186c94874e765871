"""A slice's program: the text to write, and the check that a file's text holds nothing else."""

from __future__ import annotations

import ast
import re
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from tml.errors import Error, LimitExceeded, Refused, Source, Span
from tml.languages.python.options import HIDDEN, Options
from tml.languages.python.scopes import Module
from tml.languages.python.script import Script
from tml.languages.python.slicing.excerpt import definitions_in, excerpt
from tml.languages.python.slicing.file_names import Renaming
from tml.languages.python.slicing.statement_text import script_text
from tml.languages.python.translation.guesses import Guesses
from tml.limits import changed, limited
from tml.recursion import deep_recursion
from tml.slicefile.strict_json import described, members, strings

_ROUNDS = 6
_LONGEST = 500_000  # characters
_DEEPEST = 300  # levels of a tree that every version of Python parses


class Code(NamedTuple):
    """A script as a slice has it, and the variable or written file that it shows, if any."""

    script: Script
    definition: str | None

    @property
    def text(self) -> str:
        return self.script.module.parsed.source.text

    @property
    def hidden(self) -> list[str]:
        definitions = definitions_in(self.script.module).items()
        return [n for n, d in definitions if getattr(getattr(d, "value", 0), "id", 0) == HIDDEN]

    @property
    def settings(self) -> dict[str, Any]:
        """The file's member `language`."""
        options = self.script.options
        settings = {
            "name": "python",
            "version": f"3.{options.version}",
            "result": options.result,
            "definition": self.definition,
            "arguments": list(options.arguments),
            "multiline": sorted(options.multiline),
        }
        return {name: value for name, value in settings.items() if value}


def for_slice(code: Code, hidden: Collection[str] = ()) -> Code:
    """The code to write: a text that, read and printed, gives itself. Its inputs stay the same."""
    for _ in range(_ROUNDS):
        script = code.script
        text, arguments = _printed(code, hidden)
        if script.options.is_slice and text == code.text:
            return code
        module = _parsed(text)
        guesses = Guesses(module)
        before = script.compilation.guesses_in(script.module).multiline
        options = script.options._replace(
            arguments=arguments,
            path=Options().path,
            folder=Options().folder,
            declares_inputs=True,
            is_slice=True,
            multiline=frozenset(before & guesses.identifiers - guesses.multiline),
        )
        code = code._replace(script=_translated(module, options, code))
        _check_same_files(script, code)
    raise Error("a fault in tml itself: this program does not read back as it is printed")


def _printed(code: Code, hidden: Collection[str]) -> tuple[str, tuple[str, ...]]:
    script = code.script
    roots = list(filter(None, [code.definition, script.options.result]))
    with deep_recursion():
        renaming = Renaming(script, code.definition)
        return script_text(excerpt(script, renaming.edits, roots, hidden)), renaming.arguments


def _parsed(text: str) -> Module:
    # Nothing can stop the parser once it has begun, and it takes 200 bytes for each character.
    with limited(source=changed().get("source", _LONGEST)):
        module = Module("__main__", Source("program", text))
    level: list[ast.AST] = [module.parsed.tree]
    for _ in range(_DEEPEST):
        level = [part for node in level for part in ast.iter_child_nodes(node) if part._fields]
    if level:
        span = next(filter(None, map(module.parsed.span, level)), None)
        raise Error(f"a slice's program may nest at most {_DEEPEST} levels deep", span)
    return module


def _translated(module: Module, options: Options, before: Code) -> Script:
    """Each input keeps its variable and its shape, and loses its data and its file."""
    try:
        known = {one.name: one for one in before.script.inputs}
        return Script(module, options, known, exports=bool(before.definition))
    except LimitExceeded:
        raise
    except Error as error:
        message = f"this script cannot be saved without its data and file names: {error.message}"
        raise Error(message, error.span) from None


def _check_same_files(before: Script, code: Code) -> None:
    forms = {file.name: file.reading for file in before.files.read.values()}
    for file in code.script.files.read.values():
        if file.name not in forms:
            hint = "Give the files different stems."
            raise Error(f"a slice could not tell {file.name} from another file", hint=hint)
        if forms[file.name] != file.reading:
            hint = (
                "Read it in just one way, with constants for options, in code that is not hidden."
            )
            raise Error(f"a slice would read {file.name} in another way than the script", hint=hint)
    if {one.name for one in code.script.inputs} - {one.name for one in before.inputs}:
        raise Error("a slice would take a variable that is given `...` for an input")
    if code.definition and not code.script.root_called(code.definition):
        raise Error(f"a slice could not tell {code.definition} from another file")


def read_code(text: str, settings: Mapping[str, Any]) -> Code:
    """Refuses any text that `for_slice` would not write, as it could mislead a person."""
    options, definition = _options(settings)
    code = Code(Script(_parsed(text), options, exports=bool(definition)), definition)
    for name in filter(None, [options.result, definition]):
        root = code.script.root_called(name)
        if root is None or (name == options.result and root.kind != "variable"):
            raise Error(f"it shows {described(name)}, which its program does not define")
    hint = "tml writes a script in just one way, with no comments, data or unused definitions."
    if span := first_difference(text, _printed(code, ())[0]):
        raise Refused("its program has been edited", span, hint)
    module = code.script.module
    holes = [node for node in module.parents if getattr(node, "id", None) == HIDDEN]
    if len(holes) != len(code.hidden):
        hint = "Only a whole top-level definition can be hidden."
        raise Refused("its program has been edited", module.parsed.span(holes[0]), hint)
    names = [one.name for one in code.script.inputs]
    if len(set(names)) < len(names) or ("it" in names and options.result is None):
        raise Refused("its program has been edited", hint="Each input needs a name of its own.")
    if options.multiline - code.script.compilation.guesses_in(module).identifiers:
        raise Error('"multiline" has a name that its program lacks')
    return code


def _options(settings: Mapping[str, Any]) -> tuple[Options, str | None]:
    optional = ("result", "definition", "arguments", "multiline")
    members(settings, '"language"', ("name", "version"), optional)
    version = settings["version"]
    if type(version) is not str or not re.fullmatch(r"3\.(1[1-9]|[2-9][0-9])", version):
        raise Error(f"its Python should be 3.11 or later, not {described(version)}")
    for name in ("result", "definition"):
        if name in settings and not (type(settings[name]) is str and settings[name]):
            raise Error(f'"{name}" in "language" should be a name, not {described(settings[name])}')
    options = Options(
        arguments=tuple(strings(settings.get("arguments", []), '"arguments"')),
        version=int(version[2:]),
        result=settings.get("result"),
        declares_inputs=True,
        is_slice=True,
        multiline=frozenset(strings(settings.get("multiline", []), '"multiline"')),
    )
    return options, settings.get("definition")


def first_difference(text: str, other: str) -> Span | None:
    """The first character of `text` that differs."""
    if text == other:
        return None
    pairs = enumerate(zip(text, other, strict=False))
    at = next((at for at, (a, b) in pairs if a != b), min(len(text) - 1, len(other)))
    return Span(Source("program", text), max(at, 0), at + 1)
