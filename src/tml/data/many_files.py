"""An input that names many files, as `flights/*.parquet` does."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Sequence
from itertools import accumulate

from tml import progress
from tml.data.origin import Loaded, Origin
from tml.data.reading.source import PinnedFile, path_and_options
from tml.errors import Error
from tml.machine.values import list_items, make_list

File = str | os.PathLike[str]

_WILDCARD = re.compile(r"[*?]|\[.+\]")


def is_pattern(source: File) -> bool:
    """A file or a folder that exists is itself, whatever its name has in it."""
    spelled = os.fsdecode(source)
    return bool(_WILDCARD.search(spelled) and _WILDCARD.search(_split(spelled)[1]))


def _split(spelled: str) -> tuple[str, str, str]:
    """The start of a name that exists, the rest of its path, and its reading options."""
    path = path_and_options(spelled)[0]
    if not os.path.lexists(path):
        name = os.path.basename(path)
        path = path[: len(path) - len(name)] + name.partition("#")[0]
    folder = path
    while folder and not os.path.lexists(folder) and folder != os.path.dirname(folder):
        folder = os.path.dirname(folder)
    return folder, path[len(folder) :].lstrip("/" + os.sep), spelled[len(path) :]


def matching(source: File) -> list[str]:
    """In order of name, each with the pattern's reading options."""
    from glob import glob

    folder, rest, options = _split(os.fsdecode(source))
    try:
        found = set(glob(rest, root_dir=folder or None, recursive=True))
    except ValueError:  # a name that no file can have
        return []
    paths = sorted([os.path.join(folder, name) for name in found])
    return [path + options for path in paths if not os.path.isdir(path)]


def files_named(pattern: File) -> list[File]:
    if not (names := matching(pattern)):
        raise Error(f"there is no file that matches {pattern_text(pattern)}")
    return list(map(pattern.member, names) if isinstance(pattern, PinnedFile) else names)


def pattern_text(pattern: File) -> str:
    spelled = os.fsdecode(pattern)
    return spelled.removesuffix(_split(spelled)[2])


def load_many(
    pattern: File,
    read: Callable[[File, int], Loaded],
    one_table_each: bool,
    files: Sequence[File] = (),
) -> Loaded:
    """`read` is given each file with its position. Unless `one_table_each`, it gives a list."""
    files = files or files_named(pattern)
    values, origins = [], []
    for at, file in enumerate(files):
        progress.tick(f"reading {pattern_text(pattern)}, {at:,} of {len(files):,} files done")
        value, origin = read(file, at)
        assert origin is not None
        values.append(value)
        origins.append(origin)
    if one_table_each:
        return Loaded(make_list(values), origin_of_many(pattern_text(pattern), origins))
    tables = [list_items(value)[0] for value in values]
    starts = tuple(accumulate(map(len, tables), initial=0))
    origin = origin_of_many(pattern_text(pattern), origins)._replace(starts=starts)
    return Loaded(make_list([row for table in tables for row in table]), origin)


def origin_of_many(pattern: str, files: Sequence[Origin]) -> Origin:
    return Origin(pattern, (), files[0].unit, files[0].headers, files=tuple(files))
