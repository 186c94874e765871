"""The errors for names that stand for nothing, and the hint for a forgotten `;`."""

from __future__ import annotations

import re
from difflib import get_close_matches

from tml.errors import Error, LimitExceeded, Span
from tml.languages.ml.syntax import tree
from tml.languages.ml.syntax.walk import bound_names, descendants
from tml.languages.ml.typecheck.environment import (
    STRUCTURE,
    VALUE,
    Entries,
    Structure,
    meaning,
)
from tml.languages.ml.typecheck.synonyms import ours_for, plain

_REFERENCES = "references are not supported: values never change, so pass the new one along"
_ARRAYS = "arrays are not supported: use a list, a Vector or a Map"
_OUTPUT = "input and output are not supported: a program reads with `input` and gives a result"
_SIZED = "words and sized integers are not supported: use int, which has no bound"
_TEXT = "this structure is not supported: use String, or `explode` and a list"
_UNSUPPORTED = {
    **dict.fromkeys(("ref", "!", ":="), _REFERENCES),
    **dict.fromkeys(("array", "Array", "Array2", "ArraySlice"), _ARRAYS),
    **dict.fromkeys(("print", "TextIO", "BinIO", "OS"), _OUTPUT),
    **dict.fromkeys(("Word", "Word8", "Word32", "Word64", "Int32", "Int64"), _SIZED),
    **dict.fromkeys(("Substring", "CharVector"), _TEXT),
}
_ASSIGNMENT = re.compile(r"(\w+) *=(?![=>])")
_LONGEST_NAME = 100  # comparing longer ones is slow


def unbound(
    within: tree.Declaration,
    visible: Entries,
    namespace: str,
    path: list[str],
    step: int,
    span: Span,
) -> Error:
    """`path[step]` is not among the names that are `visible` in the declaration `within`."""
    name, is_last = path[step], step == len(path) - 1
    if step == 0 and name in _UNSUPPORTED:
        return Error(f"`{'.'.join(path)}`: {_UNSUPPORTED[name]}", span)
    spaces = [namespace] if is_last else [STRUCTURE, VALUE] if namespace == VALUE else [STRUCTURE]
    noun = "" if VALUE in spaces else spaces[0] + " "
    message = f"the {noun}`{name}` is not defined" if noun else f"`{name}` is not defined"
    if step > 0:
        message = f"the structure `{'.'.join(path[:step])}` has no {noun}`{name}`"
    is_bare = isinstance(within, tree.Val) and within.bare
    if step == 0 and VALUE in spaces and not is_bare and name in bound_names(within):
        return Error(message, span, "A `val` cannot use itself. A recursive function needs `fun`.")
    names = [key[1] for key in visible if key[0] in spaces]
    prefix = "".join(each + "." for each in path[:step])
    near = [prefix + each for each in names if plain(each) == plain(name)]
    ours = ours_for(namespace, name) if is_last else []
    elsewhere = _qualified(visible, (namespace, name)) if is_last and step == 0 else []
    if not (near or elsewhere) and len(name) <= _LONGEST_NAME:
        closeness = 0.9 if ours else 0.7  # `total` may be a slip for `totals`, and not for `sum`
        near = [prefix + each for each in get_close_matches(name, names, 3, closeness)]
    near += ours + elsewhere
    options = " or ".join(f"`{each}`" for each in list(dict.fromkeys(near))[:3])
    return Error(message, span, f"Did you mean {options}?" if near else None)


def _qualified(visible: Entries, key: tuple[str, str]) -> list[str]:
    """The members of structures that are called so, those of List first."""
    found = []
    for (namespace, name), entry in visible.items():
        structure = meaning(entry) if namespace == STRUCTURE else None
        if isinstance(structure, Structure) and key in structure.visible():
            found.append(f"{name}.{key[1]}")
    return sorted(found, key=lambda name: (not name.startswith("List."), len(name), name))


def add_semicolon_hint(error: Error, declaration: tree.Declaration) -> None:
    """A line that starts at the margin, yet is read as an argument, was meant to stand alone."""
    if isinstance(error, LimitExceeded) or error.span is None:
        return
    text = declaration.span.source.text
    for part in descendants(declaration):
        if isinstance(part, tree.Apply) and part.fixity is None:
            argument = part.argument.span
            _, line_break, margin = text[part.function.span.end : argument.start].rpartition("\n")
            if line_break and not margin.strip("(") and error.span.end >= part.span.start:
                if binding := _ASSIGNMENT.match(text, argument.start):
                    error.hint = f"Line {argument.line} needs `val`: `val {binding[1]} = ...`."
                    return
                error.hint = (
                    f"Line {argument.line} is read as an argument of what comes before it."
                    " If it starts an expression of its own, put `;` before it."
                )
                return
