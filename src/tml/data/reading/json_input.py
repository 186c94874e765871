"""JSON and JSON Lines files as values, with the line of each item of a list."""

from array import array
from collections.abc import Iterator, MutableSequence
from itertools import islice
from json import JSONDecodeError
from typing import Any

from tml import progress
from tml.core.shapes import Shape
from tml.data.origin import Loaded, Origin
from tml.data.reading.decoding import Text
from tml.data.reading.json_parser import Parser
from tml.data.reading.mismatches import quoted
from tml.data.reading.objects import Converter
from tml.data.reading.python_scalars import is_marker
from tml.data.reading.source import DataFile
from tml.errors import Error, Source, Span
from tml.machine.values import HOLE, Value, make_list

_BATCH = 500  # items parsed at a time, so that undeclared keys never pile up in memory
_MOST_SHAPES = 1000  # a datatype may unfold into new types without end


def read_json(file: DataFile, decoded: Text, shape: Shape, name: str) -> Loaded:
    lines = array("I")
    origin = Origin(file.name, lines, "line", {})
    converter = Converter(name, origin, file)
    parser = Parser(decoded.whole(), keeps_digits=_may_hold_decimals(shape))
    return Loaded(converter.settled(lambda: _value(file, parser, converter, shape, lines)), origin)


def _may_hold_decimals(root: Shape) -> bool:
    seen, waiting = {root}, [root]
    while waiting:
        shape = waiting.pop()
        if shape.kind == "decimal" or len(seen) > _MOST_SHAPES:
            return True
        parts = {shape.item, *map(shape.inside, [*shape.fields, *shape.constructors()])} - seen
        seen |= parts
        waiting += parts
    return False


def _value(
    file: DataFile, parser: Parser, converter: Converter, shape: Shape, lines: MutableSequence[int]
) -> Value:
    text = parser.text
    del lines[:]
    start = _start(file, parser)
    try:
        items = _items(parser, start, file.format, shape) if shape.kind == "list" else None
        if items is None:
            return converter.value(parser.document(start), shape)
        values: list[Value] = []
        batch: list[Any] = []
        for following in _batches(file, text, items, lines):
            values += converter.items(batch, shape.item, len(values))
            batch = following
    except JSONDecodeError as error:
        raise _syntax_error(file, text, error) from None
    rest = None
    if batch and is_marker(batch[-1], "$rest"):
        rest = HOLE
        del batch[-1], lines[-1]
    values += converter.items(batch, shape.item, len(values))
    converter.check_columns(shape.item)
    return make_list(values, rest)


def raw_json(file: DataFile, decoded: Text, shape: Shape) -> tuple[Any, Origin]:
    """The whole document as it is parsed, with the lines of its items if it is a list."""
    text = decoded.whole()
    lines = array("I")
    origin = Origin(file.name, lines, "line", {})
    parser = Parser(text, raw=True)
    try:
        start = _start(file, parser)
        items = _items(parser, start, file.format, shape) if shape.kind == "list" else None
        if items is None:
            return parser.document(start), origin
        objects = []
        for batch in _batches(file, text, items, lines):
            objects += batch
    except JSONDecodeError as error:
        raise _syntax_error(file, text, error) from None
    if objects and is_marker(objects[-1], "$rest"):
        del objects[-1], lines[-1]
    return objects, origin


def _start(file: DataFile, parser: Parser) -> int:
    start = parser.skip(0)
    if start == len(parser.text) and file.format != "jsonl":
        raise Error(f"{file.name} is empty")
    return start


def _batches(
    file: DataFile, text: str, items: Iterator[tuple[Any, int]], lines: MutableSequence[int]
) -> Iterator[list[Any]]:
    """The items, a few at a time. Their lines are added to `lines`."""
    line, counted_to = 1, 0
    while more := list(islice(items, _BATCH)):
        for _, position in more:
            line += text.count("\n", counted_to, position)
            lines.append(line)
            counted_to = position
        progress.tick(f"reading {file.name}", counted_to, len(text))
        yield [obj for obj, _ in more]


def _items(
    parser: Parser, start: int, format_: str | None, shape: Shape
) -> Iterator[tuple[Any, int]] | None:
    """A list's items with their offsets, from one array or from a value on each line."""
    # An array that was saved under the name of JSON Lines cannot be taken for a record.
    misnamed = shape.item.has_headers and parser.text.startswith("[", start)
    if format_ == "jsonl" and not misnamed:
        return parser.sequence(start)
    if parser.text[start] == "[":
        return parser.array(start)
    obj, end = parser.value(start)
    if parser.skip(end) < len(parser.text):
        return parser.sequence(start)
    # With no extension to go by, one line that holds one row is a JSON Lines file.
    if format_ is None and shape.item.has_headers and "\n" not in parser.text[start:end]:
        return None if is_marker(obj, "$hole") else parser.sequence(start)
    return None


def _syntax_error(file: DataFile, text: str, error: JSONDecodeError) -> Error:
    at = error.pos
    here = text[at : at + 2]
    hint = None
    if at >= len(text.rstrip()):
        at, hint = max(len(text.rstrip()) - 1, 0), "The file ends here: it may have been cut short."
    elif here[0] in "]}" and text[:at].rstrip().endswith(","):
        hint = "JSON allows no comma after the last item."
    elif here in ("//", "/*") or here[0] == "#":
        hint = "JSON has no comments."
    elif here == "``":
        hint = "Remove the Markdown fence around the data."
    elif here[0] in "'“”‘":
        hint = f"JSON's strings go in straight double quotes, not {quoted(here[0])}."
    elif error.msg == "Extra data":
        hint = f"For a list with one item on each line, write {file.with_option('format=jsonl')}."
    problem = error.msg.removesuffix(" at").removesuffix(" starting")
    span = Span(Source(file.name, text), at, at + 1)
    return Error(f"this is not valid JSON: {problem[0].lower()}{problem[1:]}", span, hint)
