"""A slice names the earliest edition that means the same, so that older releases can open it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from tml.core.language import SliceProgram, Unit
from tml.errors import Error, LimitExceeded
from tml.languages.ml.slicing.compare_terms import paired_inputs
from tml.languages.ml.slicing.program_text import read_slice_program
from tml.languages.ml.syntax.tree import Declaration
from tml.languages.ml.typecheck.types import EXN

_Read = Callable[[int, str], tuple[Unit, list[Declaration]]]  # `unit.read_unit`


def in_earliest_edition(code: SliceProgram, read: _Read) -> SliceProgram:
    """The choice goes by the slice's text alone, so it tells nothing of hidden code."""
    for edition in range(1, code.unit.edition):
        try:
            earlier = read_slice_program(code.text, partial(read, edition))
        except LimitExceeded:
            raise
        except Error:  # it uses something newer
            continue
        names = {each.name for each in list(EXN.constructors)}  # another thread may add to them
        pairs = paired_inputs(earlier.unit, code.unit, names)
        is_same_code = pairs is not None and all(one.name == other.name for one, other in pairs)
        if is_same_code and _types(earlier.unit) == _types(code.unit):
            return earlier
    return code


def _types(unit: Unit) -> list[str]:
    return [*(one.shape.sealed_name for one in unit.inputs), unit.shape.sealed_name]
