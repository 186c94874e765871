"""Values in the toplevel's notation, with the annotations of a view."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from tml.data.columns import converted, flat_columns
from tml.data.containers import MAKERS, items_of
from tml.languages.ml.syntax.literals import is_applied, literal_text
from tml.limits import exceeded, limit
from tml.machine.values import CLOSURE, CONS, HOLE, NIL, RECORD, SOME, Node, Value, list_items
from tml.text import visible

Annotate = Callable[[int], str]

# Where a part stands, which decides whether it needs parentheses.
_ALONE, _ARGUMENT = 0, 1
_SHORTEST_CUT = 24  # a scalar keeps this many characters however little budget is left
_WORTH_MEASURING = 1_000_000

# A part to write: its value, its annotation and where it stands.
_Part = tuple[Value, str, int]


def ml_text_cut(
    value: Value, *, step: int = 0, annotate: Annotate | None = None, budget: int | None = None
) -> tuple[str, bool]:
    """`value` as ML, and whether it was cut with `...`, as it is after about `budget` characters.

    `annotate(step)` gives the suffix of a printed part that this step produced. Holes, and parts
    that no step produced, have none.
    """
    writer = _Writer(annotate, budget)
    return writer.write(value, step), writer.cut


def ml_text(value: Value, **options: Any) -> str:
    return ml_text_cut(value, **options)[0]


def _table_text(value: Value) -> str | None:
    """A whole list of flat records, written a column at a time. None for any other list."""
    if value.tag is NIL or type(value.first) is not Node or value.first.tag.kind != RECORD:
        return None
    rows, whole = list_items(value)
    columns = flat_columns(rows) if whole else None
    if columns is None:
        return None
    tag = rows[0].tag
    names = ["" if tag.is_tuple else f"{label} = " for label in tag.labels]
    room = limit("print")
    texts = []
    for name, column in zip(names, columns, strict=True):
        texts.append(converted(column, partial(_cell_text, name)))
        room -= sum(map(len, texts[-1]))
        if room < 0:
            raise exceeded("print")
    opener, closer = "()" if tag.is_tuple else "{}"
    inside = f"{closer}, {opener}".join(map(", ".join, zip(*texts, strict=True)))
    return f"[{opener}{inside}{closer}]"


def _cell_text(before: str, cell: Value) -> str:
    if type(cell) is not Node:
        return before + ("_" if cell is HOLE else literal_text(cell))
    if cell.tag is not SOME:
        return before + cell.tag.name
    inner = _cell_text("", cell.first)
    return f"{before}SOME ({inner})" if _is_applied(cell.first) else f"{before}SOME {inner}"


def _is_applied(scalar: Value) -> bool:
    return scalar is not HOLE and is_applied(scalar)


class _Writer:
    """Each open node is a generator that writes its own punctuation and yields its children."""

    def __init__(self, annotate: Annotate | None, budget: int | None) -> None:
        self.annotate = annotate
        self.budget = budget
        self.out: list[str] = []
        self.used = 0
        self.cut = False
        # The pieces that open and close the last `a :: b` written without parentheses.
        self.bare_cons = (-1, -1)

    def write(self, root: Value, step: int) -> str:
        most = limit("print")
        checkpoint = min(most, _WORTH_MEASURING)
        stack = [iter([(root, self.suffix(root, step), _ALONE)])]
        while stack:
            for value, suffix, position in stack[-1]:
                self.used += len(suffix)
                if self.used > checkpoint and self.budget is None:
                    if self.used > most:
                        raise exceeded("print")
                    from tml.data.printed_size import check_printable

                    check_printable(root)
                    checkpoint = most
                if type(value) is not Node:
                    text = self.scalar(value)
                    is_enclosed = (suffix or position == _ARGUMENT) and _is_applied(value)
                    self.out.append((f"({text})" if is_enclosed else text) + suffix)
                    continue
                if value.tag is CONS or value.tag is NIL:
                    stack.append(self.items(value, suffix, position))
                elif value.tag.kind == RECORD:
                    stack.append(self.record(value, suffix))
                else:
                    stack.append(self.constructed(value, suffix, position))
                break
            else:
                stack.pop()
        text = visible("".join(self.out))  # names can hold invisible characters too
        if self.budget is None and len(text) > most:
            raise exceeded("print")
        return text

    def suffix(self, value: Value, step: int) -> str:
        return self.annotate(step) if self.annotate and step and value is not HOLE else ""

    def put(self, text: str) -> None:
        self.out.append(text)
        self.used += len(text)

    def elide(self) -> bool:
        """Write `...` in place of what comes next, if the budget is spent."""
        if self.budget is None or self.used < self.budget:
            return False
        self.cut = True
        self.put("...")
        return True

    def scalar(self, value: Value) -> str:
        room = None if self.budget is None else max(self.budget - self.used, _SHORTEST_CUT)
        if value is HOLE:
            text = "_"
        elif room is not None and type(value) is str and len(value) > room:
            text, self.cut = literal_text(value[:room])[:-1] + '..."', True
        else:
            text = literal_text(value)
            if (
                room is not None
                and len(text) > room
                and not (type(value) is str or is_applied(value))
            ):
                text, self.cut = text[:room] + "...", True
        self.used += len(text)
        return text

    def record(self, value: Node, suffix: str) -> Iterator[_Part]:
        tag = value.tag
        self.put("(" if tag.is_tuple else "{")
        parts = zip(tag.labels, value.children(), value.steps(), strict=True)
        for position, (label, child, step) in enumerate(parts):
            if position:
                self.put(", ")
            if self.elide():
                break
            if not tag.is_tuple:
                self.put(f"{label} = ")
            yield child, self.suffix(child, step), _ALONE
        self.put(")" if tag.is_tuple else "}")
        self.out.append(suffix)

    def constructed(self, value: Node, suffix: str, position: int) -> Iterator[_Part]:
        tag = value.tag
        if tag.kind == CLOSURE or not tag.size:
            self.put("fn" if tag.kind == CLOSURE else tag.name)
        else:
            enclosed = bool(suffix) or position == _ARGUMENT
            # A view annotates the tree that a container is, so it shows that.
            items = items_of(value) if tag in MAKERS and not self.annotate else None
            self.put("(" * enclosed + (tag.name if items is None else MAKERS[tag]) + " ")
            if not self.elide():
                argument = value.first if items is None else items
                yield argument, self.suffix(argument, value.first_step), _ARGUMENT
            self.put(")" * enclosed)
        self.out.append(suffix)

    def items(self, link: Value, suffix: str, position: int) -> Iterator[_Part]:
        """Starts as `[a, b`, and is rewritten to `a :: b` on meeting a tail that calls for it."""
        if self.annotate is None and self.budget is None and (text := _table_text(link)):
            self.put(text)
            return
        out = self.out
        opener = len(out)
        self.put("[")
        commas = []
        bare_items = []
        tail_suffix = ""
        while link is not HOLE and link.tag is CONS and not tail_suffix:
            if len(out) > opener + 1:
                commas.append(len(out))
                self.put(", ")
            if self.elide():
                break
            start = len(out)
            yield link.first, self.suffix(link.first, link.first_step), _ALONE
            if self.bare_cons[0] == start:
                bare_items.append(self.bare_cons)
            link, step = link.second, link.second_step
            spent = self.budget is not None and self.used + len(", ") >= self.budget
            if link is not HOLE and not (spent and link.tag is CONS):
                tail_suffix = self.suffix(link, step)
        if link is not HOLE and not tail_suffix:
            self.put("]")
            out.append(suffix)
            return
        for comma in commas:
            out[comma] = " :: "
        for start, end in bare_items:
            out[start], out[end] = "(", ")"
        self.used += 2 * len(commas)
        self.put(" :: ")
        yield link, tail_suffix, _ALONE
        enclosed = bool(suffix) or position == _ARGUMENT
        out[opener] = "(" * enclosed
        if not enclosed:
            self.bare_cons = opener, len(out)
        out.append(")" * enclosed + suffix)
