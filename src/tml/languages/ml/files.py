"""Finds the files that a program names, with `use` or `input`."""

import os
from collections.abc import Callable
from pathlib import Path

from tml.core.files import read_source
from tml.errors import Source, Span
from tml.languages.ml.syntax.parser import parse_program
from tml.languages.ml.syntax.tree import Declaration


class UsedFile(Source):
    """A file that `use` brought in. The files that it names are found beside it."""

    __slots__ = ()


def path_beside(name: str, named_in: Source, folder: Path | None) -> Path:
    """The file that a program in `folder`, or a file that it uses, means by `name`."""
    if isinstance(named_in, UsedFile):
        return Path(named_in.name).parent / name
    return Path(name) if folder is None else folder / name


def file_finder(
    folder: Path | None, found: list[str] | None = None
) -> Callable[[str, Span], Source]:
    """What the parser needs for `use`, in a program that is in `folder`. It adds to `found`."""

    def use(name: str, span: Span) -> Source:
        source = read_source(path_beside(name, span.source, folder), span)
        if found is not None:
            found.append(os.path.normpath(source.name))
        return UsedFile(os.path.normpath(source.name), source.text)

    return use


def parse_source(source: Source, folder: Path | None, slice_file: bool) -> list[list[Declaration]]:
    """A slice's program may have holes and can name no file. It is one group, whatever its `;`s."""
    if slice_file:
        return [[each for group in parse_program(source, holes=True) for each in group]]
    return parse_program(source, use=file_finder(folder))
