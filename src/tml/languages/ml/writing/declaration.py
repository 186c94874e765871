"""An `input` declaration for a described file."""

import re
from collections.abc import Container, Sequence

from tml.data.describing.description import Field, Type
from tml.data.describing.labels import is_name
from tml.data.reading.headers import field_for
from tml.errors import Error, Source
from tml.languages.ml.language import ML
from tml.languages.ml.syntax.lexer import KEYWORDS
from tml.text import printable, width

RESERVED = KEYWORDS | {"true", "false"}
_SPECIAL = ("it", "input", "fst", "snd", "inl", "inr", "roll", "unroll", "signature", "functor")
_INDENT = "  "


def input_name(title: str, taken: Container[str]) -> str:
    """A name for a file or a sheet, which hides nothing in the library."""
    name = field_for(title)
    name = name if is_name(name) else "data"
    if name in RESERVED or name in _SPECIAL or _is_defined(name):
        name += "_data"
    first, count = name, 1
    while name in taken:
        count += 1
        name = f"{first}_{count}"
    return name


def _is_defined(name: str) -> bool:
    try:
        ML.compile(Source("name", f"val _ = fn () => (op {name}; ())"), None)
    except Error:
        return False
    return True


def declaration(name: str, declared: Type, file: str | None, notes: Sequence[str]) -> str:
    """With a line for each field, so that one is easy to change or remove."""
    lines = _lines(declared, f"val {name} : ", " = input" + (f" {_quoted(file)}" if file else ""))
    margin = max([width(code) for code, note in lines[1:] if note], default=0)
    texts = [
        f"{code}{' ' * (margin - width(code))}  {comment(note)}" if note else code
        for code, note in lines
    ]
    return "\n".join([*map(comment, notes), *texts])


def comment(text: str) -> str:
    """Comments nest, so a bracket in `text` is parted from a star beside it."""
    return f"(* {re.sub(r'(?<=[(])(?=[*])|(?<=[*])(?=[)])', ' ', printable(text))} *)"


def _quoted(text: str) -> str:
    return '"' + printable(text.replace("\\", "\\\\").replace('"', '\\"')) + '"'


def _lines(declared: Type, before: str, after: str, more: Sequence[str] = ()) -> list[list[str]]:
    """The code and the note of each line."""
    notes = [*more, *declared.notes]
    if declared.kind in ("option", "list"):
        return _lines(declared.parts[0].type, before, f" {declared.kind}{after}", notes)
    if not declared.parts:
        return [[before + type_text(declared) + after, "; ".join(notes)]]
    opening, between, closing = ("{", ",", "}") if declared.kind == "record" else ("(", " *", ")")
    lines = [[before + opening, "; ".join(notes)]]
    for count, field in enumerate(declared.parts, 1):
        label = f"{field.label}: " if field.label else ""
        inner = _lines(field.type, label, between * (count < len(declared.parts)), _source(field))
        lines += [[_INDENT + code, note] for code, note in inner]
    return [*lines, [closing + after, ""]]


def _source(field: Field) -> list[str]:
    """Quotes the header, where the label does not show which it is."""
    if field.header is None or field.label.rstrip("'") in (field.header, field_for(field.header)):
        return []
    return [f'headed "{field.header}"' if field.header else "has no header"]


def type_text(declared: Type) -> str:
    """On one line, with no notes."""
    parts = [type_text(field.type) for field in declared.parts]
    if declared.kind == "record":
        fields = [f"{f.label}: {text}" for f, text in zip(declared.parts, parts, strict=True)]
        return "{" + ", ".join(fields) + "}"
    return (
        f"({' * '.join(parts)})" if declared.kind == "tuple" else " ".join([*parts, declared.kind])
    )
