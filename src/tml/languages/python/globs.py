"""The files that a script finds with `glob.glob` or `Path.glob`. CPython's own code lists them."""

from __future__ import annotations

import posixpath
import re
from typing import NamedTuple


class Glob(NamedTuple):
    """`within` is the path whose method it is, or None for the function."""

    pattern: str
    within: str | None = None
    is_recursive: bool = False

    @property
    def path(self) -> str:
        """It stands for each of the files, wherever a name is worked out before the run."""
        return posixpath.join(self.within or "", self.pattern)

    @property
    def word(self) -> str:
        """For its input's name: `flights` for `flights/*.csv`, `day` for `logs/day-*.txt`."""
        parts = re.sub(r"\[.*?\]", "*", posixpath.splitext(self.path)[0]).split("/")
        words = ["_".join(re.findall(r"[^\W_]+", part)) for part in parts]
        return next(filter(None, words[:-3:-1]), "files")

    def names(self, folder: str) -> tuple[str, ...]:
        """In order. CPython promises none."""
        from glob import glob
        from pathlib import Path

        if self.within is None:
            return tuple(sorted(glob(self.pattern, root_dir=folder, recursive=self.is_recursive)))
        root = Path(folder, self.within)
        found = [Path(self.within, each.relative_to(root)) for each in root.glob(self.pattern)]
        return tuple(sorted(map(str, found)))


def joined(names: tuple[str, ...], are_tidied: bool = False) -> str:
    """As the library takes them: one text, so that finding a name is one step."""
    from pathlib import PurePosixPath

    return "\0".join(["", *[str(PurePosixPath(n)) if are_tidied else n for n in names], ""])
