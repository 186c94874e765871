"""Gives each input of a unit its value: from the caller, from its file, or from the program."""

from collections.abc import Iterable, Mapping

from tml.core.unit import Input, Unit
from tml.errors import Error
from tml.provenance.inputs import Given


def given_from(source: object, declared: Input) -> Given:
    """`source` is a file or a Python object."""
    from tml.data.load import load
    from tml.provenance.same_file import reading_of

    if isinstance(source, Given):
        return source
    value, origin = load(source, declared.type, declared.name)
    return Given(value, None, origin, fresh=True, reading=reading_of(source, origin, declared.type))


def givens_for(unit: Unit, sources: Mapping[str, object]) -> dict[str, Given]:
    """Only the unit's own inputs are read."""
    return {one.name: given_for(one, sources) for one in unit.inputs}


def given_for(declared: Input, sources: Mapping[str, object]) -> Given:
    name = declared.name
    return given_from(sources[name], declared) if name in sources else _default(declared)


def check_names(names: Iterable[str], declared: Iterable[Input]) -> None:
    known = [one.name for one in declared]
    for name in names:
        if name not in known:
            hint = f"The inputs are: {', '.join(known)}." if known else "There are no inputs."
            raise Error(f"there is no input called {name}", hint=hint)


def _default(declared: Input) -> Given:
    if declared.literal is not None:
        from tml.provenance.literals import literal_input

        return Given(*literal_input(declared), fresh=True)
    if declared.file is not None:
        return given_from(declared.file, declared)
    name = declared.name
    hint = f"Give it with -i {name}=FILE (in Python: as the argument {name}=...)."
    raise Error(f"the input {name} has no data", declared.span, hint)
