"""Finds the files that a program names, with `use` or `input`."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from typing import TYPE_CHECKING

from tml.core.files import read_source
from tml.errors import Error, Source, Span
from tml.languages.ml.syntax.parser import parse_program
from tml.languages.ml.syntax.tree import Constant, Declaration

if TYPE_CHECKING:
    from pathlib import Path

_PYTHON = r"(?m)^(import \w|from \S+ import |def \w+\(|for .*:$|print\(.*\)$)"


class UsedFile(Source):
    """A file that `use` brought in. The files that it names are found beside it."""

    __slots__ = ()


def path_beside(name: str, named_in: Source, folder: str | None) -> Path:
    """The file that a program in `folder`, or a file that it uses, means by `name`."""
    from pathlib import Path  # slow to import, and many programs name no file

    if isinstance(named_in, UsedFile):
        return Path(named_in.name).parent / name
    return Path(folder or "", name)


def input_path(file: Constant, folder: str | None) -> Path:
    return path_beside(str(file.value), file.span.source, folder)


def file_finder(
    folder: str | None, found: list[str] | None = None
) -> Callable[[str, Span], Source]:
    """What the parser needs for `use`, in a program that is in `folder`. It adds to `found`."""

    def use(name: str, span: Span) -> Source:
        source = read_source(path_beside(name, span.source, folder), span)
        if name.endswith(".py") and re.search(_PYTHON, source.text):
            hint = f"A script is a program of its own: try tml why {name}"
            raise Error(f"{name} is Python, and `use` takes ML", span, hint)
        if found is not None:
            found.append(os.path.normpath(source.name))
        return UsedFile(os.path.normpath(source.name), source.text)

    return use


def parse_source(source: Source, folder: str | None, slice_file: bool) -> list[list[Declaration]]:
    """A slice's program may have holes and can name no file. It is one group, whatever its `;`s."""
    if slice_file:
        return [[each for group in parse_program(source, holes=True) for each in group]]
    return parse_program(source, use=file_finder(folder))
