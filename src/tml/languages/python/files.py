"""Finds the files that a script opens, and how it reads each, so that they can be its inputs."""

from __future__ import annotations

import ast
import os
import re
from fnmatch import fnmatchcase
from typing import Any, NamedTuple

from tml.errors import Span
from tml.languages.python.failures import Problem
from tml.languages.python.file_names import Possibilities, Unknown
from tml.languages.python.globs import Glob
from tml.languages.python.options import Options
from tml.languages.python.scopes import Module, arguments_of

_OPEN = ("mode", "buffering", "encoding", "errors", "newline")
_METHODS = {
    "open": _OPEN,
    "read_text": ("encoding", "errors"),
    "write_text": ("data", "encoding", "errors", "newline"),
    "exists": (),
    "is_file": (),
}
_PARSERS = {"csv.DictReader": "dicts", "csv.reader": "rows", "json.load": "json"}
_CSV_OPTIONS = {"delimiter", "quotechar", "escapechar", "doublequote", "skipinitialspace"}
_CSV_OPTIONS |= {"quoting", "strict", "fieldnames", "restval", "dialect"}
_RESERVED = ("it", "argv")


class Reading(NamedTuple):
    """`form` is what the input holds: dicts, rows, json, lines or text."""

    form: str
    options: tuple[tuple[str, Any], ...] = ()
    is_split: bool = False  # the parser is given the lines that `splitlines` finds


class Site(NamedTuple):
    """A call that opens a file. `action` is open, exists, read_text or write_text."""

    action: str
    path: ast.expr
    settings: dict[str, Any]
    files: list[File]
    data: ast.expr | None = None

    @property
    def mode(self) -> str:
        return "w" if self.action == "write_text" else str(self.settings.get("mode", "r"))


class File:
    def __init__(self, path: str, name: str, span: Span | None) -> None:
        self.path = path
        self.stem = stem_of(path)
        self.name = name  # as an input, or as the start of a path
        self.span = span
        self.glob: Glob | None = None  # if it is all the files that this finds
        self.readings: set[Reading] = set()
        self.settings: dict[str, Any] | None = None

    @property
    def root_names(self) -> tuple[str, str]:
        """A variable may have the first, so there is a second: `summary_csv`."""
        return self.name, self.name + re.sub(r"\W", "_", os.path.splitext(self.path)[1])

    @property
    def reading(self) -> Reading:
        """One that is read in two ways is given as its lines, for the script to parse."""
        return next(iter(self.readings)) if len(self.readings) == 1 else Reading("lines")


def stem_of(path: str) -> str:
    return os.path.splitext(os.path.basename(path))[0]


class Files:
    def __init__(self, module: Module, options: Options) -> None:
        self.module = module
        self.options = options
        self.values = Possibilities(module, options)
        self.problems: list[Problem] = []
        self.sites: dict[ast.AST, Site] = {}
        self.read: dict[str, File] = {}  # by full path
        self.written: dict[str, File] = {}
        self.parsed_texts: set[ast.AST] = set()  # each json.loads of a whole file's text
        self.whole_reads: set[ast.AST] = set()  # each call that lists all of a file's lines
        self._parsers: set[ast.AST] = set()  # the calls that are given an open file
        calls = [node for node in module.parents if isinstance(node, ast.Call)]
        self.has_paths = any(module.dotted(call.func) == "pathlib.Path" for call in calls)
        self.globs: dict[ast.AST, Glob | None] = {}  # by call; None for one that never runs
        self.matches = dict(options.matches)
        for call in filter(self.values.is_glob, calls):
            self._find_matches(call)
        for call in calls:
            self._visit(call)
        for glob in self.matches:
            for path, file in self.written.items():
                if fnmatchcase(path, self._full(glob.path)):
                    message = f"writing {file.path}, which {glob.path} may find, is not supported"
                    self.problems.append(Problem(message, file.span, "Write it somewhere else."))
        for path in self.read.keys() & self.written.keys():
            if self.read[path].readings:
                message = (
                    f"reading {self.read[path].path}, which the script writes, is not supported"
                )
                self.problems.append(Problem(message, self.read[path].span))

    def parses_text(self, parser: str) -> bool:
        """Whether `csv.reader` or the like may be given anything but a file that is parsed."""
        module = self.module
        uses = [n for n in module.parents if isinstance(n, ast.expr) and module.dotted(n) == parser]
        is_direct = bool(uses) and all(module.parents[use] in self._parsers for use in uses)
        return not is_direct or any(file.reading.form == "lines" for file in self.read.values())

    def _refuse(self, node: ast.AST, message: str, hint: str | None = None) -> None:
        self.problems.append(Problem(message, self.module.parsed.span(node), hint))

    def _full(self, path: str) -> str:
        return os.path.normpath(os.path.join(self.options.folder, path))

    def _find_matches(self, call: ast.Call) -> None:
        self.globs[call] = None
        if self.options.is_slice:  # a stranger's code must not look at the reader's folders
            self._refuse(call, "a slice cannot look for files")
            return
        try:
            found = list(dict.fromkeys(self.values.globs(call)))
            if len(found) > 1:
                raise Unknown
            for glob in found:
                self.globs[call] = glob
                if glob not in self.matches:
                    self.matches[glob] = glob.names(self.options.folder)
        except (Unknown, ValueError, NotImplementedError, OSError):
            hint = "Give it one pattern that is plain to see, and no option but `recursive`."
            self._refuse(call, "cannot tell which files these are before the run", hint)

    def opening_loops(self) -> list[tuple[ast.For | ast.comprehension, set[object]]]:
        """The loops whose items are the names of files that are opened, with those names."""
        loops = [n for n in self.module.parents if isinstance(n, ast.For | ast.comprehension)]
        return [
            (loop, {path for each in self.values.of(loop.iter) for item in each for path in item})
            for loop in loops
            if loop.iter in self.values.sources
        ]

    def _new_file(self, path: str, files: dict[str, File], call: ast.Call) -> File:
        found = [glob for glob in self.matches if self._full(glob.path) == self._full(path)]
        glob = found[0] if found and files is self.read else None
        file = File(
            path, _new_name(glob.word if glob else path, files), self.module.parsed.span(call)
        )
        if glob:
            file.glob, file.stem = glob, path
        return file

    def _visit(self, call: ast.Call) -> None:
        dotted, given = self.module.dotted(call.func), call.args
        if dotted in ("open", "os.path.exists", "os.path.isfile") and given:
            action, path, given = "open" if dotted == "open" else "exists", given[0], given[1:]
        elif isinstance(call.func, ast.Attribute) and call.func.attr in _METHODS and self.has_paths:
            action, path = call.func.attr, call.func.value
        else:
            return
        nodes = dict(zip(_METHODS[action], given, strict=False))
        nodes |= {str(each.arg): each.value for each in call.keywords}
        data = nodes.pop("data", None)
        try:
            settings = {name: self.values.one(node) for name, node in nodes.items()}
        except Unknown:
            settings = {"unknown": None}
        site = Site("exists" if action == "is_file" else action, path, settings, [], data)
        self.sites[call] = site
        is_text = all(type(v) in (str, type(None)) for k, v in settings.items() if k != "buffering")
        if not (is_text and set(settings) <= set(_OPEN) and re.fullmatch("[rwa]t?", site.mode)):
            hint = "Open it as text, to read, write or append, with settings that are constants."
            self._refuse(call, "this way of opening a file is not supported", hint)
        else:
            self._find_files(call, site)

    def _find_files(self, call: ast.Call, site: Site) -> None:
        is_read = site.mode[0] == "r"
        try:
            paths = [each for each in self.values.of(site.path) if each is not None]
            if not all(type(each) is str for each in paths):
                raise Unknown
        except Unknown:
            if is_read:
                hint = (
                    "Each file is an input, so its name must be plain to see: a constant or one of"
                    " sys.argv, perhaps joined to a folder or passed to a function."
                )
                self._refuse(site.path, "cannot tell which file this is before the run", hint)
            return
        files = self.read if is_read else self.written
        for path in paths:
            full = self._full(path)
            if self.options.is_slice:  # which has only stems
                full = f"{stem_of(path)} {is_read}"
            if full not in files:
                files[full] = self._new_file(path, files, call)
            if files[full] not in site.files:
                site.files.append(files[full])
        if is_read and len({each.stem for each in site.files}) < len(site.files):
            self._refuse(site.path, "this may open two files with the same stem", "Rename one.")
        if is_read and site.action != "exists":
            self._note_reading(call, site)

    def _note_reading(self, call: ast.Call, site: Site) -> None:
        is_whole = site.action == "read_text"
        readings = {self._whole(call)} if is_whole else set(self._readings(call, set()))
        settings = {name: site.settings.get(name) for name in ("encoding", "errors", "newline")}
        for file in site.files:
            file.readings |= readings
            if file.settings not in (None, settings):
                self._refuse(call, f"{file.path} is opened twice, with different settings")
            file.settings = settings

    def _whole(self, text: ast.AST) -> Reading:
        match parent := self.module.parents[text]:
            case ast.Call(callee, [_], []) if self.module.dotted(callee) == "json.loads":
                self.parsed_texts.add(parent)
                return Reading("json")
            case ast.Attribute(_, "splitlines") if _is_called(self.module, parent):
                return self._listed(self.module.parents[parent], is_split=True)
        return Reading("text")

    def _listed(self, lines: ast.AST, is_split: bool) -> Reading:
        self.whole_reads.add(lines)
        match parent := self.module.parents[lines]:
            case ast.Call(callee, [first, *_]) if first is lines:
                if (form := _PARSERS.get(self.module.dotted(callee) or "", "json")) != "json":
                    self._parsers.add(parent)
                    return self._parser(parent, form)._replace(is_split=is_split)
        return Reading("lines")

    def _readings(self, file: ast.AST, seen: set[ast.AST]) -> list[Reading]:
        """What becomes of the open file that an expression gives."""
        module = self.module
        if file in seen:
            return []
        seen.add(file)
        uses: list[ast.Name] | None = None
        match parent := module.parents[file]:
            case ast.withitem(_, ast.Name() as target):
                inside = set(ast.walk(module.parents[parent]))
                uses = [use for use in self._uses(target, target.id) if use in inside]
            case ast.withitem(_, None) | ast.Attribute(_, "close" | "name" | "closed"):
                return []
            case ast.Assign([ast.Name() as target]):
                uses = self._uses_before_next(target)
            case ast.Attribute(_, "readlines") if _is_called(module, parent):
                return [self._listed(module.parents[parent], is_split=False)]
            case ast.Attribute(_, "read") if _is_called(module, parent):
                return [self._whole(module.parents[parent])]
            case ast.Call(callee, [first, *_]) if (
                first is file and module.dotted(callee) in _PARSERS
            ):
                self._parsers.add(parent)
                return [self._parser(parent, _PARSERS[str(module.dotted(callee))])]
            case ast.Call(ast.Name(name) as callee, given) if file in given:
                scope = module.scope_of[callee].holder(name)
                function = scope.sites[name][0] if scope else None
                if isinstance(function, ast.FunctionDef):
                    position = given.index(file)
                    for parameter in arguments_of(function.args)[position : position + 1]:
                        uses = module.uses(module.inner(function), parameter.arg)
        if uses is None:
            return [Reading("lines")]
        return [reading for use in uses for reading in self._readings(use, seen)]

    def _uses(self, target: ast.AST, name: str) -> list[ast.Name]:
        scope = self.module.scope_of[target].holder(name)
        return self.module.uses(scope, name) if scope else []

    def _uses_before_next(self, target: ast.Name) -> list[ast.Name]:
        scope = self.module.scope_of[target].holder(target.id)
        lines = [getattr(site, "lineno", 0) for site in scope.sites[target.id]] if scope else []
        end = min([line for line in lines if line > target.lineno], default=2**31)
        start = target.lineno if len(lines) > 1 else 0
        return [use for use in self._uses(target, target.id) if start <= use.lineno < end]

    def _parser(self, call: ast.Call, form: str) -> Reading:
        nodes = {str(each.arg): each.value for each in call.keywords}
        nodes |= zip(["fieldnames" if form == "dicts" else "dialect"], call.args[1:], strict=False)
        if not set(nodes) <= _CSV_OPTIONS or len(call.args) > 2:
            return Reading("lines")
        try:
            options = {name: self.values.one(node) for name, node in nodes.items()}
            if type(names := options.get("fieldnames")) is tuple:
                options["fieldnames"] = tuple([only for [only] in names])
        except (Unknown, ValueError):
            return Reading("lines")
        return Reading(form, tuple(sorted(options.items())))


def _is_called(module: Module, method: ast.AST) -> bool:
    """With no arguments."""
    call = module.parents[method]
    return isinstance(call, ast.Call) and call.func is method and not (call.args or call.keywords)


def _new_name(path: str, others: dict[str, File]) -> str:
    stem = re.sub(r"\W+", "_", stem_of(path))
    stem = stem if stem.isidentifier() and stem not in _RESERVED else f"file_{stem}"
    taken = {each.name for each in others.values()}
    names = [stem, *[f"{stem}_{number + 2}" for number in range(len(taken))]]
    return next(name for name in names if name not in taken)
