"""What a script's meaning depends on, apart from its text and its inputs."""

import ast
import sys
from collections.abc import Mapping
from typing import NamedTuple

from tml.core.shapes import DYNAMIC, Shape
from tml.languages.python.globs import Glob

# In a slice these names are holes: a definition that it hides, and a piece of a file's name.
HIDDEN, FILE_NAME = "__hidden__", "__path__"
GIVEN = "given"  # the key of the input that `Stages.given` is


class Stage(NamedTuple):
    """A comprehension over the files of an `input`, and which side of a cluster this is."""

    node: ast.AST
    input: str
    is_each: bool


class Options(NamedTuple):
    arguments: tuple[str, ...] = ()  # sys.argv
    path: str = "/script.py"  # __file__
    folder: str = "/"  # the current one, in which the script's own file names are found
    version: int = sys.version_info.minor  # of the Python 3 to agree with
    result: str | None = None  # a top-level variable that is the result, in place of the lines
    result_shape: Shape = DYNAMIC
    declares_inputs: bool = False  # just the top-level names that are given `...` are inputs
    shapes: Mapping[str, Shape] = {}  # of those inputs, where they are not just dynamic
    shows_all: bool = False  # an uncaught exception ends the script as sys.exit does
    is_slice: bool = False  # it has no files, and holes for their names and for what it hides
    multiline: frozenset[str] = frozenset()  # names whose text may have line breaks that it lacks
    matches: Mapping[Glob, tuple[str, ...]] = {}  # the names that patterns are known to give
    stage: Stage | None = None
