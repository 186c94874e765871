"""The graph as DOT, for Graphviz to draw: inputs on the left, flowing to the result."""

from __future__ import annotations

from collections.abc import Iterator

from tml.data.origin import Origin
from tml.export.graph import InputPart, Operation, ProvenanceGraph, Room
from tml.reports.places import files_text
from tml.text import counted, printable

_MOST_DRAWN_SINGLY = 6
_VALUE_BUDGET = 60
_LONGEST_PIECE = 2000  # characters; Graphviz refuses a token of over 16,384 bytes
_SYMMETRIC = frozenset(("+", "*", "=", "<>", "==", "!="))
# In a label, Graphviz reads backslash escapes and HTML entities.
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;", "\n": "\\n"})

_COPY = 'color="#1a7f37", fontcolor="#1a7f37", penwidth=2.5, label="copied"'
_INFLUENCE = 'color="#cc8844", style=dashed, arrowhead=empty, weight=1'
_OPENING = """\
digraph provenance {{
  graph [rankdir=LR, nodesep=0.2, ranksep=0.6, pad=0.2, fontname=Helvetica, fontsize=11,
    label="{title}\\nthick: copied     thin: computed     dashed: only steered"];
  node [fontname=Helvetica, fontsize=11, shape=box, style=filled, color="#57606a", height=0.3];
  edge [fontname=Helvetica, fontsize=9, color="#0b5cad", fontcolor="#0b5cad", arrowsize=0.7,
    weight=8, tailport=e, headport=w];"""
_TITLES = {
    "trace": "A run",
    "disclosure": "A disclosure slice",
    "obfuscation": "An obfuscation slice",
}

_Edge = tuple[str, str]  # where it leads, and its attributes


def dot_text(graph: ProvenanceGraph) -> str:
    room = Room()
    lines = []
    for line in _lines(graph):
        room.take(characters=len(line) + 1)
        lines.append(line)
    return "\n".join(lines)


def _lines(graph: ProvenanceGraph) -> Iterator[str]:
    edges = _edges(graph)
    yield _OPENING.format(title=_TITLES[graph.kind])
    yield '  { rank=source; node [fillcolor="#fff8dc"];'
    alike: dict[tuple[str, bool, tuple[_Edge, ...]], list[InputPart]] = {}
    for part in graph.inputs:
        key = part.column, part.is_cell, tuple(edges.get(part.name, ()))
        alike.setdefault(key, []).append(part)
    for parts in alike.values():
        if len(parts) > _MOST_DRAWN_SINGLY:
            yield from _stack(graph, parts)
            for part in parts[1:]:
                edges.pop(part.name, None)
        else:
            for part in parts:
                yield f"    {part.name} [label={_quoted(_about(graph, part))}];"
    yield '  }\n  { rank=sink; node [fillcolor="#dafbe1", style="filled,rounded"];'
    for name, path, value in graph.results:
        label = _quoted([f"{path} = {graph.text(value, _VALUE_BUDGET)}"])
        yield f"    {name} [label={label}];"
    yield '  }\n  node [shape=plaintext, style="", width=0.3];'
    for name, value in graph.constants.items():
        yield f"  {name} [label={_quoted([graph.text(value, _VALUE_BUDGET)])}];"
    yield '  node [shape=ellipse, style=filled, fillcolor="#ddf4ff", width=0.45];'
    for operation in graph.operations:
        text = operation.operator
        if operation.grouping:
            text = f"{text} ... {text}"
        yield f"  {operation.output} [label={_quoted([text])}];"
    yield '  node [shape=folder, fillcolor="#fff1e5", color="#b35900", label="all of"];'
    yield from (f"  {name};" for name in graph.collections)
    for source, leaving in edges.items():
        for target, attributes in leaving:
            yield f"  {source} -> {target}" + (f" [{attributes}];" if attributes else ";")
    yield "}"


def _edges(graph: ProvenanceGraph) -> dict[str, list[_Edge]]:
    """By source. An operation and its output are one node."""
    edges: dict[str, list[_Edge]] = {}
    members = [(name, one) for name, members in graph.collections.items() for one in members]
    for operation in graph.operations:
        for position, operand in operation.operands:
            label = f"label={position}" if _is_ordered(graph, operation) else ""
            edges.setdefault(operand, []).append((operation.output, label))
    for links, attributes in (
        (graph.copies, _COPY),
        (graph.derivations, ""),
        (graph.influences, _INFLUENCE),
        (members, _INFLUENCE),
    ):
        for later, earlier in links:
            edges.setdefault(earlier, []).append((later, attributes))
    return edges


def _is_ordered(graph: ProvenanceGraph, operation: Operation) -> bool:
    may_join_texts = graph.notation.is_dynamic and operation.operator == "+"
    is_symmetric = operation.operator in _SYMMETRIC and not may_join_texts
    return 1 < len(operation.operands) <= _MOST_DRAWN_SINGLY and not is_symmetric


def _about(graph: ProvenanceGraph, part: InputPart) -> list[str]:
    label = f" @{part.label}" if part.label else ""
    return [f"{part.path} = {graph.text(part.value, _VALUE_BUDGET)}{label}", *_place([part])]


def _place(parts: list[InputPart]) -> list[str]:
    origin, header = parts[0].origin, parts[0].header
    if origin is None:
        return []
    files: dict[str, tuple[Origin, list[int]]] = {}
    for part in parts:
        file = part.origin or origin
        files.setdefault(file.file, (file, []))[1].extend([part.line] if part.line else [])
    text = files_text(list(files.values()))
    is_renamed = header and not parts[0].column.endswith(f".{header}")
    return [f"{text}, column {header}" if is_renamed else text]


def _stack(graph: ProvenanceGraph, parts: list[InputPart]) -> Iterator[str]:
    """One box for many parts of a column that have the same edges.

    Comments list them, since Graphviz takes quadratic time to read so long an attribute.
    """
    count = counted(len(parts), "cell" if parts[0].is_cell else "part")
    label = _quoted([f"{parts[0].column}: {count}", *_place(parts)])
    yield f"    {parts[0].name} [shape=box3d, margin=0.12, label={label}];"
    for part in parts:
        for piece in _pieces(printable("  ".join(_about(graph, part)))):
            yield f"      // {piece}"


def _quoted(lines: list[str]) -> str:
    """A DOT string that Graphviz shows as exactly these lines."""
    pieces = _pieces("\n".join(map(printable, lines)))
    return " + ".join([f'"{piece.translate(_ESCAPES)}"' for piece in pieces])


def _pieces(text: str) -> list[str]:
    return [text[start : start + _LONGEST_PIECE] for start in range(0, len(text), _LONGEST_PIECE)]
