"""Gives each input of a unit its value: from the caller, from its file, or from the program."""

import os
from collections.abc import Iterable, Mapping

from tml.core.inputs import Input
from tml.core.language import Unit
from tml.errors import Error
from tml.machine.values import NONE, Node, node
from tml.provenance.inputs import InputValue


def load_input(source: object, declared: Input) -> InputValue:
    """`source` is a file or a Python object."""
    from tml.data.load import load
    from tml.provenance.same_file import reading_of

    if isinstance(source, InputValue):
        return source
    value, origin = load(source, declared.shape, declared.name)
    if origin is None and declared.shape.is_dynamic and (source is None or type(value) is not Node):
        return InputValue(value, fresh=True)  # equal scalars are often one object by chance
    return InputValue(
        value, None, origin, fresh=True, reading=reading_of(source, origin, declared.shape)
    )


def load_inputs(unit: Unit, sources: Mapping[str, object]) -> dict[str, InputValue]:
    """Only the unit's own inputs are read."""
    return {one.name: given_for(one, sources) for one in unit.inputs}


def given_for(declared: Input, sources: Mapping[str, object]) -> InputValue:
    name = declared.name
    return load_input(sources[name], declared) if name in sources else _default(declared)


def check_names(names: Iterable[str], declared: Iterable[Input]) -> None:
    known = [one.name for one in declared]
    for name in names:
        if name not in known:
            hint = f"The inputs are: {', '.join(known)}." if known else "There are no inputs."
            raise Error(f"there is no input called {name}", hint=hint)


def _default(declared: Input) -> InputValue:
    if declared.literal is not None:
        from tml.provenance.literals import literal_input

        return InputValue(*literal_input(declared), fresh=True)
    if declared.file is not None:
        if declared.shape.may_be_absent and not os.path.exists(declared.file):
            return InputValue(node(NONE), fresh=True)
        return load_input(declared.file, declared)
    name = declared.name
    flag = f"--set {name}=VALUE" if declared.shape.is_cell else f"-i {name}=FILE"
    hint = f"Give it with {flag} (in Python: as the argument {name}=...)."
    raise Error(f"the input {name} has no data", declared.span, hint)
