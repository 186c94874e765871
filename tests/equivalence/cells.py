"""Cells and shape as the manual defines them, from the specification's paths."""

from spec.generate.inputs import type_at
from spec.generate.scope import Typed
from spec.paths import Path, lookup
from spec.types import BASE
from spec.values import Constant, Node
from tests.equivalence.bridge import input_text
from tml.core.constructors import NONE, SOME


def is_filled_cell(value):
    """Whether this is `SOME` of a scalar, which counts as one cell."""
    match value:
        case Node(shape, (Node(Constant()),)):
            return shape == SOME
    return False


def cell_of(environment, path):
    """The path of the cell that `path` is or is in, or None for structure."""
    value, parent = lookup(environment, path), Path(path.variable, path.steps[:-1])
    if isinstance(value.shape, Constant):
        return parent if is_filled_cell(lookup(environment, parent)) else path
    if value.shape == NONE and isinstance(path.variable, Typed):
        return path if type_at(environment, path).parts[0] in BASE else None
    return path if value.shape == NONE or is_filled_cell(value) else None


def cells_and_shape(environment, needed):
    """The text of each cell among the paths `needed`, and of structure with nothing beneath."""
    cells = {cell_of(environment, path) for path in needed} - {None}
    parents = {Path(path.variable, path.steps[:-1]) for path in needed if path.steps}
    shape = {path for path in set(needed) - parents if not cell_of(environment, path)}
    return [{input_text(environment, path) for path in found} for found in (cells, shape)]
