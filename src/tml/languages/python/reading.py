"""The shapes of Python's inputs: a file that a script opens, and an annotated parameter."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any, Self

from tml.core.dynamic import MAPPING
from tml.data.dynamic.files import Opening, read_file
from tml.data.dynamic.forms import NOTHING
from tml.data.load import ReadsItself
from tml.data.many_files import File, load_many
from tml.data.origin import Loaded
from tml.errors import Error
from tml.languages.python.globs import Glob
from tml.machine.values import CONS, HOLE, NIL, NONE, Node, Value, list_items

# What may stand in for a file of each form: its class, its items' class, and how to say so.
_STAND_INS: dict[str, tuple[type, type, str]] = {
    "dicts": (list, dict, "a list of dicts or a data frame"),
    "rows": (list, list, "a list of lists"),
    "lines": (list, str, "a list of lines"),
    "text": (str, object, "its text"),
    "json": (object, object, "the data"),
}


class FileShape(ReadsItself):
    """A file that a script opens with these arguments, and reads in one `form`.

    That is "dicts" (`csv.DictReader`), "rows" (`csv.reader`), "json", "lines" or "text".
    `options` are those of `csv`. With `needs_header`, the first dict's keys are the `fieldnames`.
    """

    may_be_absent = True

    def __init__(
        self,
        form: str,
        encoding: str | None = None,
        newline: str | None = None,
        errors: str | None = None,
        options: Mapping[str, Any] | None = None,
        needs_header: bool = False,
        is_split: bool = False,
    ) -> None:
        if form not in _STAND_INS:
            raise ValueError(f"there is no form called {form}")
        super().__init__(unshared=True)
        self.form = form
        self.opening = Opening(encoding, newline, errors, is_split)
        self.options = dict(options or {})
        self.needs_header = needs_header
        self.is_grid = form == "rows"
        self.reading = repr((form, self.opening, sorted(self.options.items())))

    def load(self, source: object, name: str) -> Loaded:
        """A `str` is a file's name, unless the file is read as one text."""
        if isinstance(source, os.PathLike) or (isinstance(source, str) and self.form != "text"):
            loaded = read_file(source, self.form, self.opening, self.options, self.needs_header)
            if loaded.value is NOTHING:  # which stands for a file that does not exist
                raise Error(f"{os.fspath(source)} holds only null, which is not supported")
            return loaded
        from tml.data.dynamic.objects import from_python

        self._check_stand_in(source, name)
        return Loaded(from_python(source, name, self.unshared), None)

    def misfit(self, value: Value) -> str | None:
        """What a slice file should have for it, if the library could not take `value` for that."""
        if value is HOLE or self.form == "json" or _class_of(value) == "NoneType":
            return None
        whole, item, wanted = _STAND_INS[self.form]
        if _class_of(value) != whole.__name__:
            return wanted
        items = list_items(value)[0] if whole is list else []
        return wanted if set(map(_class_of, items)) - {item.__name__, None} else None

    def _check_stand_in(self, source: Any, name: str) -> None:
        from tml.data.reading.frames import frame_of
        from tml.data.rest import REST

        whole, item, wanted = _STAND_INS[self.form]
        if source is HOLE or source is None:  # hidden, or a file that does not exist
            return
        if self.form == "dicts" and not isinstance(source, list) and frame_of(source):
            return
        hint = f"Give the path of a file, or {wanted}."
        if not isinstance(source, whole):
            found = type(source).__name__
            raise Error(f"input {name}: an object of class {found} cannot be this file", hint=hint)
        for position, each in enumerate(source if isinstance(source, list) else ()):
            if not (isinstance(each, item) or each is HOLE or each is REST):
                found = f"expected a {item.__name__}, not an object of class {type(each).__name__}"
                raise Error(f"input {name}[{position}]: {found}", hint=hint)
        if self.needs_header and not source:
            raise Error(f"input {name} has no rows to take `fieldnames` from")


def _class_of(value: Value) -> str | None:
    if type(value) is not Node:
        return None if value is HOLE else type(value).__name__
    tag = value.tag
    if tag is CONS or tag is NIL:
        return "list"
    return "NoneType" if tag is NONE else "dict" if tag.name == MAPPING.name else str(tag.name)


class FilesShape(FileShape):
    """The files that a script finds with a `glob`: a table for each of `names`, each read alike."""

    may_be_absent = False

    def of(self, glob: Glob, names: tuple[str, ...], folder: str) -> Self:
        self._glob, self._names, self._folder = glob, names, folder
        return self

    def names_for(self, source: object, name: str) -> tuple[str, ...]:
        """The names are part of the translated script, so no other files can stand in."""
        pattern = self._glob.path
        given = os.fsdecode(source) if isinstance(source, os.PathLike) else ""
        if os.path.abspath(given) != os.path.normpath(os.path.join(self._folder, pattern)):
            hint = "To choose other files, have it take the pattern from sys.argv."
            raise Error(f"{name} is the files that the script finds with {pattern}", hint=hint)
        if not self._names:
            raise Error(f"there is no file that matches {pattern}")
        if self._glob.names(self._folder) != self._names:
            message = f"the files that match {pattern} have changed since the script was loaded"
            raise Error(message, hint="Load it again.")
        return self._names

    def load(self, source: object, name: str) -> Loaded:
        names = self.names_for(source, name)
        assert isinstance(source, os.PathLike)
        return load_many(source, lambda file, _: self.load_table(file, name), True, names)

    def load_table(self, file: File, name: str) -> Loaded:
        from pathlib import Path  # slow to import

        return super().load(file if isinstance(file, os.PathLike) else Path(file), name)
