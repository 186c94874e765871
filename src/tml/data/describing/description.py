"""What is found out about a file."""

from collections.abc import Sequence
from typing import NamedTuple


class Type(NamedTuple):
    kind: str  # a scalar type's name, or option, list, record or tuple
    parts: Sequence["Field"] = ()  # an option or a list has one, with no label
    notes: Sequence[str] = ()  # for the user, who may know better

    def within(self, kind: str) -> "Type":
        """An option or a list of this type, which takes over the notes."""
        return Type(kind, [Field("", self._replace(notes=()))], self.notes)

    def noting(self, note: str) -> "Type":
        return self._replace(notes=[*self.notes, note])


class Field(NamedTuple):
    label: str
    type: Type
    header: str | None = None  # or key, as the file spells it


class Description(NamedTuple):
    type: Type
    options: dict[str, str]  # for reading, with those that the user gave
    notes: Sequence[str] = ()
    needs_trial: bool = True  # whether to make sure by reading the file with this type


STRING = Type("string")
