"""The calls and branches of the user's own code, in the post-order of the tape.

The library's calls to itself are left out, so a library function has as children just the calls
that it made to the user's functions.
"""

from __future__ import annotations

from array import array
from bisect import bisect_left
from typing import Any, NamedTuple

from tml.core import terms
from tml.core.language import Construct, Unit
from tml.core.terms import Term, awaits_arguments, users_span
from tml.errors import Span
from tml.explorer.listing import Listing, under_bindings
from tml.explorer.sizes import clipped
from tml.machine.bytecode import Bytecode
from tml.text import printable, visible

_EXCERPT = 48
_PATTERNS = {"nil": "[]", "::": "_ :: _"}


class Event(NamedTuple):
    """A line of the outline. Calls of functions that recurse into each other share a `family`."""

    kind: str  # definition, call, library, branch, round or hole
    text: str = ""
    outcome: str = ""
    site: int = 0
    family: int = 0


HIDDEN = Event("hole")


class Events:
    """The event, if any, that evaluating a term adds to the outline."""

    def __init__(self, program: Term, bytecode: Bytecode, listing: Listing) -> None:
        self._group_of = bytecode.group_of
        self._site = listing.site
        self.definitions: dict[Term, Event] = {}
        while isinstance(program, terms.Let | terms.LetRec):
            site = self._site(program)
            if site and isinstance(program, terms.Let) and not isinstance(program.bound, terms.Fun):
                name = program.variable.name
                self.definitions[program.bound] = Event("definition", name, site=site)
            program = program.body

    def call(self, function: terms.Fun) -> Event | None:
        if not users_span(function) or awaits_arguments(function):
            return None
        name = function.name.name
        family = self._site(self._group_of(function)[0])
        text = _excerpt(function) if name == "fn" else name
        return Event("call", text, site=self._site(function), family=family)

    def library_call(self, call: terms.App) -> Event | None:
        head: Term = call
        while isinstance(head, terms.App):
            head = head.function
        return Event("library", _excerpt(head), site=self._site(call)) if users_span(call) else None

    def branch(self, term: terms.If | terms.Case, taken: int) -> Event | None:
        if not users_span(term):
            return None
        tested, *arms = terms.subterms(term)
        site = self._site(under_bindings(arms[taken]))
        is_pattern = tested.span == term.span  # a clause's test has no text of its own
        if isinstance(term, terms.Case):
            found = "something else"
            if taken < len(term.arms):
                name, _, arity = term.arms[taken].constructor
                found = _PATTERNS.get(name, name + " _" * arity)
            text = "match" if is_pattern else f"case {_excerpt(tested)}"
            return Event("branch", text, found, site)
        if is_pattern and isinstance(tested, terms.Prim):
            return Event("branch", f"match {_excerpt(term)}", "no" if taken else "yes", site)
        text = "match" if is_pattern else f"if {_excerpt(tested)}"
        return Event("branch", text, "false" if taken else "true", site)


class ScriptEvents(Events):
    """For a language whose terms are mostly bookkeeping: only what its user wrote is an event."""

    def __init__(self, unit: Unit, bytecode: Bytecode, listing: Listing) -> None:
        super().__init__(unit.term, bytecode, listing)
        self.definitions = {}
        self._notation = unit.notation
        self._rounds: dict[Span, Term] = {}  # a loop's first branch says whether it goes on
        waiting = [unit.term]
        while waiting:
            term = waiting.pop()
            if isinstance(term, terms.If | terms.Case) and (span := users_span(term)):
                self._rounds.setdefault(span, term)
            waiting += reversed(terms.subterms(term))

    def _construct(self, term: Term) -> Construct:
        span = users_span(term)
        return (span and self._notation.construct(span)) or Construct("code")

    def call(self, function: terms.Fun) -> Event | None:
        kind, name, _ = self._construct(function)
        if kind != "function":
            return None
        site = self._site(function)
        return Event("call", printable(name or _excerpt(function)), site=site, family=site)

    def library_call(self, call: terms.App) -> Event | None:
        """One call in the source may make several, of which one has its name."""
        kind, name, _ = self._construct(call)
        callee = call.function.variable.name if isinstance(call.function, terms.Var) else ""
        if kind not in ("call", "sort") or callee.removeprefix("_") != name:
            return None
        return Event("library", _excerpt(call), site=self._site(call))

    def branch(self, term: terms.If | terms.Case, taken: int) -> Event | None:
        kind, _, word = self._construct(term)
        if kind == "test" and isinstance(term, terms.If):
            text = f"{word} {_excerpt(term)}"
            return Event("branch", text, "False" if taken else "True", self._site(term))
        if kind == "loop" and term.span and self._rounds[term.span] is term and not taken:
            return Event("round", _excerpt(term, first_line=True), site=self._site(term))
        return None


def _excerpt(term: Term, first_line: bool = False) -> str:
    text = term.span.text[: 10 * _EXCERPT] if term.span else ""
    text = text.partition("\n")[0].removesuffix(":") if first_line else text
    return printable(clipped(" ".join(visible(text).split()), _EXCERPT))


class Outline:
    """Events in order, each with a count of descendants and the nodes of its value and argument."""

    def __init__(self) -> None:
        self._numbers: dict[Event, int] = {}
        self._steps: list[int] = []
        self._words = array("i")

    def add(self, event: Event, start: int, step: int, node: int, argument: int = 0) -> None:
        """An event that took the steps from `start` to `step`."""
        size = len(self._steps) - bisect_left(self._steps, start)
        number = self._numbers.setdefault(event, len(self._numbers))
        self._words.extend((number, size, node, argument))
        self._steps.append(step)

    def add_hole(self, start: int, step: int) -> None:
        """A hole in place of all that happened in those steps."""
        kept = bisect_left(self._steps, start)
        del self._steps[kept:], self._words[4 * kept :]
        self.add(HIDDEN, start, step, 0)

    def contents(self) -> dict[str, Any]:
        names = ("events", "sizes", "nodes", "arguments")
        columns = {name: self._words[at :: len(names)] for at, name in enumerate(names)}
        return {"descriptions": [event._asdict() for event in self._numbers], **columns}
