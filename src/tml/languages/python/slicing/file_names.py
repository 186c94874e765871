"""Takes the names of files out of a script, and keeps its meaning.

    with open(DATA / "staff.csv") as f:     with open("staff") as f:
    DATA = Path("/home/ann/data")           DATA = Path(__path__)

A call that can open just one file gets that input's name. Each constant that a name was made from
becomes `__path__`, which is a hole, so that nothing else can be worked out from it.

A call that can open several chooses by the stem. What it is given keeps the stem and loses the
rest, and there the holes stand at each other use of the variables that carry it.
"""

from __future__ import annotations

import ast
import posixpath
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Any

from tml.errors import Error
from tml.languages.python.file_names import Possibilities, Unknown
from tml.languages.python.files import Site, stem_of
from tml.languages.python.options import FILE_NAME, Options
from tml.languages.python.scopes import Module, Scope
from tml.languages.python.script import Script
from tml.languages.python.syntax import text_of

Edits = dict[ast.AST, ast.expr]

_CURRENT = {"os.getcwd", "pathlib.Path.cwd"}
_ABSOLUTE = {"os.path.abspath", "os.path.realpath"}
_JOINS = {"os.path.join", "pathlib.Path"}
_REFLECTION = {"vars", "__dict__", "getattr", "dataclass", "dataclasses"}
_ARGUMENTS = 20  # that a script is supposed to have, to find its defaults whatever it was given


class _Text(str):
    """A text with what it was made from: nodes, and positions in `sys.argv`."""

    origins: frozenset[ast.AST | int] = frozenset()


def _made(text: str, origins: Iterable[ast.AST | int]) -> _Text:
    made = _Text(text)
    made.origins = frozenset(origins)
    return made


def _origins(value: Any) -> set[ast.AST | int]:
    """Of a text, or of all that is in a list."""
    found: set[ast.AST | int] = set()
    seen, waiting = set(), [value]
    while waiting:
        if isinstance(top := waiting.pop(), tuple | list) and id(top) not in seen:
            seen.add(id(top))
            waiting += top
        found.update(getattr(top, "origins", ()))
    return found


class _Tracer(Possibilities):
    """With `takes_all`, it also looks at code that these arguments do not reach."""

    def __init__(self, module: Module, options: Options, takes_all: bool = False) -> None:
        given = [*options.arguments, *["."] * _ARGUMENTS * takes_all]
        arguments = tuple([_made(text, [at]) for at, text in enumerate(given)])
        super().__init__(module, options._replace(arguments=arguments))
        self.takes_all = takes_all
        self.values: dict[ast.AST, list[Any]] = {}
        self.parameters: dict[ast.AST, set[ast.arg]] = {}  # that each argument is given for

    def texts(self, node: ast.expr) -> list[_Text] | None:
        try:
            return [each for each in self.of(node) if isinstance(each, _Text)]
        except Unknown:
            return None

    def _never_runs(self, node: ast.AST) -> bool:
        return not self.takes_all and super()._never_runs(node)

    def _applied(self, function: Callable[..., Any], nodes: list[ast.expr]) -> list[Any]:
        return super()._applied(lambda *given: _made(function(*given), _origins(given)), nodes)

    def _of(self, node: ast.expr) -> list[Any]:
        found = super()._of(node)
        inner: set[ast.AST | int] = set()
        if type(node) is ast.Subscript and getattr(node.value, "attr", "") == "parents":
            inner = _origins(self.values[node.value.value])  # type: ignore[attr-defined]
        if type(node) is ast.Constant or inner or _is_hosts(self.module, node):
            found = [
                _made(each, {node, *inner, *_origins(each)}) if isinstance(each, str) else each
                for each in found
            ]
        self.values[node] = found
        return found

    def _entries(self, node: ast.expr) -> list[tuple[list[Any], list[Any]]]:
        entries = super()._entries(node)
        self.values[node] = [tuple(entries)]
        for display in self.sources:
            if type(display) is ast.Dict and display.values[:1] and display not in self.values:
                self.values[display] = [tuple(entries)]
        return entries

    def given_to(self, parameter: ast.arg, function: ast.FunctionDef) -> list[ast.expr]:
        given = super().given_to(parameter, function)
        for each in given:
            self.parameters.setdefault(each, set()).add(parameter)
        return given


def _is_hosts(module: Module, node: ast.expr) -> bool:
    """Whether it asks where the script is, or where it runs."""
    if not isinstance(node, ast.Call):
        return module.dotted(node) == "__file__"
    is_method = getattr(node.func, "attr", "") in ("resolve", "absolute")
    return is_method or module.dotted(node.func) in _CURRENT | _ABSOLUTE


def _hole() -> ast.expr:
    return ast.Name(FILE_NAME, ast.Load())


def _stand_in(text: str, stems: set[str]) -> str:
    """For a piece of the names of files with these `stems`: just its share of the stem."""
    last = posixpath.basename(text)
    slash = "/" * text.startswith("/")
    for share in (last.rpartition(".")[0], last):
        if share and any(share in stem for stem in stems):
            return slash + share + "." * ("." in share and share != last)
    if last.startswith(".") and "/" not in text and last.strip("."):  # an extension
        return "." * any("." in stem for stem in stems)
    return "./" if text.endswith("/") else slash + "." * bool(text)


class Renaming:
    """`edits` are the nodes to replace, and `arguments` stand in for `sys.argv` in the slice."""

    def __init__(self, script: Script, definition: str | None) -> None:
        self.script = script
        self.module = script.module
        self.edits: Edits = {}
        self._definition = definition
        self._stems: dict[ast.AST | int, set[str]] = {}  # of the names that each goes into
        self._private: set[ast.AST | int] = set()  # the origins that have more than a stem
        self._chosen = _Tracer(self.module, script.options)  # follows the names that choose a file
        sites = list(script.files.sites.values())
        self._find_origins(sites)
        choosing = [site for site in sites if site.files and not self._name_input(site)]
        for site in choosing:
            self._chosen.texts(site.path)
        for origin in self._private:
            if isinstance(origin, ast.expr):
                self._replace(origin)
        self._stop_other_uses({site.path for site in choosing})
        self._check_stems(choosing)
        self.arguments = self._arguments(sites)

    def _find_origins(self, sites: list[Site]) -> None:
        tracer = _Tracer(self.module, self.script.options, takes_all=True)
        actual = _Tracer(self.module, self.script.options)
        for site in sites:
            public = {file.stem for file in site.files}
            for text in [*(actual.texts(site.path) or ()), *(tracer.texts(site.path) or ())]:
                for origin in text.origins:
                    self._stems.setdefault(origin, set()).update(public & {stem_of(text)})
            if tracer.texts(site.path) is None:
                self._note_folders(tracer, site.path, False)
        for node in self.module.parents:
            match node:
                case ast.Call(ast.Attribute(path, "mkdir")) if self.script.files.has_paths:
                    self._note_folders(tracer, path, True)
                case ast.Call(callee, [path, *_]) if self.module.dotted(callee) == "os.makedirs":
                    self._note_folders(tracer, path, True)
        for origin, stems in self._stems.items():
            text = None if isinstance(origin, int) else text_of(origin)
            is_public = text in ("", "/") or any(text in stem for stem in stems if text)
            if not (isinstance(origin, int) or is_public):
                self._private.add(origin)

    def _note_folders(self, tracer: _Tracer, path: ast.expr, is_folder: bool) -> None:
        """Finds what it can of a name that only the run knows, as in `OUT / f"{dept}.txt"`."""
        waiting, seen = [(path, is_folder)], set()
        while waiting:
            node, is_folder = waiting.pop()
            if node in seen:
                continue
            seen.add(node)
            if (texts := tracer.texts(node)) is not None:
                for text in texts:
                    if is_folder or "/" in text:
                        self._stems |= {o: set() for o in text.origins if o not in self._stems}
                continue
            match node:
                case ast.BinOp(left, ast.Div() | ast.Add() as operator, right):
                    waiting += [(left, type(operator) is ast.Div), (right, False)]
                case ast.Call(callee, [*folders, last]) if self.module.dotted(callee) in _JOINS:
                    waiting += [*[(each, True) for each in folders], (last, False)]
                case ast.JoinedStr(parts):
                    waiting += [
                        (getattr(p, "value", p) if _is_field(p) else p, False) for p in parts
                    ]
                case ast.Name(name) if scope := self.module.scope_of[node].holder(name):
                    bindings = [self.module.parents[site] for site in scope.sites[name]]
                    waiting += [(b.value, is_folder) for b in bindings if type(b) is ast.Assign]

    def _name_input(self, site: Site) -> bool:
        """Gives a call the name of its file, if it has just one and its argument has no effect."""
        module = self.module
        tests = [each.test for each in ast.walk(site.path) if isinstance(each, ast.IfExp)]
        calls = [
            n for test in tests for n in ast.walk(test) if type(n) in (ast.Call, ast.NamedExpr)
        ]
        if len(site.files) > 1 or any(
            module.dotted(c.func) != "len" if type(c) is ast.Call else True for c in calls
        ):
            return False
        [file] = site.files
        sites = self.script.files.sites.values()
        is_chosen = any(len(other.files) > 1 and file in other.files for other in sites)
        name: ast.expr = ast.Constant(file.name)
        if is_chosen or site.mode[0] != "r":
            name = ast.Constant(file.stem + "." * ("." in file.stem[1:]))
        if isinstance(module.parents[site.path], ast.Attribute):
            name = ast.Call(self._path_class(), [name], [])
        self.edits[site.path] = name
        return True

    def _path_class(self) -> ast.expr:
        calls = [node for node in self.module.parents if isinstance(node, ast.Call)]
        return next(call.func for call in calls if self.module.dotted(call.func) == "pathlib.Path")

    def _replace(self, origin: ast.expr) -> None:
        edit: ast.expr = ast.Constant(".")
        match origin:
            case _ if origin in self.edits:
                return
            case ast.Constant(str(text)) if origin in self._chosen.values:
                edit = ast.Constant(_stand_in(text, self._stems[origin]))
            case ast.Constant() if isinstance(self.module.parents[origin], ast.JoinedStr):
                edit = ast.FormattedValue(_hole(), -1, None)
            case ast.Constant():
                edit = _hole()
            case _ if origin not in self._chosen.values:
                return  # a slice has holes for `__file__` and the current folder
            case ast.Call(ast.Attribute(holder, "cwd")):
                edit = ast.Call(holder, [edit], [])
            case ast.Call(_, [path]) | ast.Call(ast.Attribute(path, "resolve" | "absolute")):
                edit = path
            case ast.Subscript(ast.Attribute(path)):
                edit = ast.Attribute(path, "parent", ast.Load())
        self.edits[origin] = edit

    # The variables that carry a stand-in

    def _stop_other_uses(self, paths: set[ast.expr]) -> None:
        carriers: dict[ast.AST, None] = {}
        for node, values in self._chosen.values.items():
            if node not in paths and self._is_altered(values):
                carriers |= dict.fromkeys(self._receivers(node))
        variables: set[tuple[Scope | None, str]] = set()
        attributes = {each.attr for each in carriers if isinstance(each, ast.Attribute)}
        for each in carriers:
            if isinstance(each, ast.arg):
                variables.add((self.module.inner(self.module.parents[each]), each.arg))
            elif isinstance(each, ast.Name):
                scope = self.module.scope_of[each].holder(each.id)
                if scope is None or isinstance(scope.node, ast.ClassDef):
                    raise self._untraced(each)
                variables.add((scope, each.id))
        identifiers = self.script.compilation.guesses_in(self.module).identifiers
        if attributes and identifiers & _REFLECTION:
            raise self._untraced(next(each for each in carriers if type(each) is ast.Attribute))
        if (self.module.scope, self._definition) in variables:
            raise Error(f"{self._definition} holds the name of a file, which a slice leaves out")
        tracer = _Tracer(self.module, self.script.options)
        for node, scope in self.module.scope_of.items():
            if type(getattr(node, "ctx", None)) is not ast.Load or node in self._chosen.values:
                continue
            if isinstance(node, ast.Name) and (scope.holder(node.id), node.id) in variables:
                self._stop(tracer, node, self.script.compilation.static(node, self.module))
            elif isinstance(node, ast.Attribute) and node.attr in attributes:
                self._stop(tracer, node, None)

    def _is_altered(self, values: list[Any]) -> bool:
        return not self._private.isdisjoint(_origins(values))

    def _receivers(self, node: ast.AST) -> Iterator[ast.AST]:
        """The targets and parameters that a value is given to, unless it goes into a name."""
        parents, chosen = self.module.parents, self._chosen
        parent = parents[node]
        if node in chosen.parameters:
            function = parents[next(iter(chosen.parameters[node]))]
            name = getattr(function, "name", "")
            namesakes = [n for n in parents if isinstance(n, ast.FunctionDef) and n.name == name]
            if len(namesakes) > 1 and name != "__init__":
                raise self._untraced(node)
            yield from chosen.parameters[node]
        elif isinstance(parent, ast.Assign | ast.AnnAssign | ast.For | ast.comprehension):
            targets = parent.targets if isinstance(parent, ast.Assign) else [parent.target]
            waiting = list(targets)
            while waiting:
                if isinstance(target := waiting.pop(), ast.Tuple | ast.List):
                    waiting += target.elts
                elif isinstance(target, ast.Name | ast.Attribute):
                    yield target
                else:
                    raise self._untraced(node)
        elif not (parent in chosen.values or parents.get(parent) in chosen.values):
            raise self._untraced(node)

    def _stop(self, tracer: _Tracer, use: ast.expr, variable: object) -> None:
        """A hole may stand for a text, but not for a list that the script changes."""
        is_text = False
        with suppress(Unknown):
            values = tracer.of(use)
            if not self._is_altered(values):
                return
            is_text = not any(type(each) is tuple for each in values)
        program = self.script.compilation
        if not is_text and (variable is None or program.has_heap or variable in program.changed):
            raise self._untraced(use)
        self.edits.setdefault(use, _hole())

    def _untraced(self, node: ast.AST) -> Error:
        return Error(
            "a slice leaves out the names of files, and tml cannot follow where this one goes",
            self.module.parsed.span(node),
            "Give each file an open() of its own, or pass its name straight to a function.",
        )

    def _check_stems(self, choosing: list[Site]) -> None:
        """Each stand-in must choose the file that its name did."""
        edited = _Edited(self.module, self.script.options, self.edits)
        for site in choosing:
            before = [stem_of(text) for text in self._chosen.texts(site.path) or ()]
            if [stem_of(text) for text in edited.texts(site.path) or ()] != before:
                raise self._untraced(site.path)

    def _arguments(self, sites: list[Site]) -> tuple[str, ...]:
        """None at all, unless the script would open other files without them."""
        options = self.script.options
        if options.is_slice:
            return options.arguments
        given, bare = (
            _Tracer(self.module, options._replace(arguments=arguments))
            for arguments in (options.arguments, options.arguments[:1])
        )
        if all(given.texts(site.path) == bare.texts(site.path) for site in sites):
            return ()
        texts = enumerate(options.arguments)
        used = _origins([given.texts(site.path) for site in sites])
        return tuple(
            [_stand_in(t, self._stems[at]) if at and at in used else "" for at, t in texts]
        )


class _Edited(_Tracer):
    """Finds the names that the edited script would make."""

    def __init__(self, module: Module, options: Options, edits: Edits) -> None:
        super().__init__(module, options)
        self._edits = edits

    def _of(self, node: ast.expr) -> list[Any]:
        match edit := self._edits.get(node):
            case ast.Constant(str(text)) | ast.Call(_, [ast.Constant(str(text))]) if (
                edit not in self.module.parents
            ):
                return [_Text(text)]
        return super()._of(node)


def _is_field(part: ast.expr) -> bool:
    return isinstance(part, ast.FormattedValue)
