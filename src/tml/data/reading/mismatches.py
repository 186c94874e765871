"""How a reader says that data does not fit its type."""

from tml.core.shapes import Shape
from tml.data.reading.source import DataFile, over_limit
from tml.errors import Error

_QUOTED_LENGTH = 60


class Mismatch(Exception):
    """Data that does not fit its type. Whoever catches it knows the place."""

    def __init__(self, problem: str, hint: str | None = None) -> None:
        self.problem = problem
        self.hint = hint

    def at(self, place: str) -> Error:
        return Error(f"{place}: {self.problem}", hint=self.hint)


class Ambiguous(Mismatch):
    """Data that any one of the reading `options` would settle."""

    def __init__(
        self, problem: str, file: DataFile, options: list[str], request: str = "Say which:"
    ) -> None:
        super().__init__(problem, f"{request} {' or '.join(map(file.with_option, options))}.")
        self.options = options


class TooLong(Mismatch):
    """A number or string past the limit that `problem` names."""

    def at(self, place: str) -> Error:
        return over_limit(self.problem, place)


def expected(shape: Shape, found: str, hint: str | None = None) -> Mismatch:
    return Mismatch(f"expected {shape.name}, but found {found}", hint)


def absent(shape: Shape, found: str) -> Mismatch:
    name = f"({shape.name})" if shape.kind == "record" and shape.is_tuple else shape.name
    return expected(shape, found, f"If it can be missing, declare it as {name} option.")


def quoted(text: str) -> str:
    shown = text[:_QUOTED_LENGTH].replace("\n", "\\n")
    return f'"{shown}{"..." * (len(text) > _QUOTED_LENGTH)}"'


def listed(texts: list[str], most: int = 12) -> str:
    more = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(map(quoted, texts[:most])) + more
