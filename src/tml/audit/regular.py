"""Disclosure and obfuscation where traces are strings, exactly.

The views of the traces that satisfy the query form a regular language, and so do those of the
others. The query is disclosed if these two images are disjoint, positively obfuscated if the
first is inside the second, and negatively if the second is inside the first.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Hashable, Iterator, Mapping
from typing import Any, NamedTuple

from tml.audit.extras import extra
from tml.audit.finite import PROPERTIES, Verdict
from tml.errors import Error


class Transducer:
    """A deterministic finite transducer: `moves[state][letter]` is `(next state, output)`.

    It starts in the first state of `moves`. `endings[state]` is written if the input ends there.
    """

    def __init__(
        self,
        moves: Mapping[Any, Mapping[str, tuple[Any, str]]],
        endings: Mapping[Any, str] | None = None,
    ) -> None:
        hint = 'This one deletes every a: Transducer({0: {"a": (0, ""), "b": (0, "b")}}).'
        if not isinstance(moves, Mapping) or not moves:
            raise Error("a transducer needs a dict of at least one state's moves", hint=hint)
        for state, row in moves.items():
            for move in row.items() if isinstance(row, Mapping) else [row]:
                match move:
                    case (str(letter), (Hashable() as target, str())) if len(letter) == 1:
                        if target not in moves:
                            raise Error(f"state {state!r} moves to {target!r}, which is no state")
                    case _:
                        message = f"expected letter: (state, output) in state {state!r}: {move!r}"
                        raise Error(message, hint=hint)
        self._moves = {state: dict(row) for state, row in moves.items()}
        self._start = next(iter(moves))
        self._endings = dict.fromkeys(moves, "") | dict(endings or {})
        for state, ending in self._endings.items():
            if state not in moves or not isinstance(ending, str):
                raise Error(f"expected state: output in endings, not {state!r}: {ending!r}")

    def __call__(self, trace: str) -> str:
        state, written = self._start, []
        for letter in trace:
            if letter not in self._moves[state]:
                message = f"the transducer cannot read {trace!r}: state {state!r} has no move"
                raise Error(f"{message} on {letter!r}")
            state, output = self._moves[state][letter]
            written.append(output)
        return "".join(written) + self._endings[state]


def decide_regular(traces: Any, query: Any, view: Transducer, via: Any = None) -> Verdict:
    """What `view` tells of `query` on a regular language of traces. `via` is a query on views.

    A language is a DFA, an NFA or a regular expression of automata-lib. Each counterexample is a
    shortest one; against disclosure, a pair of the least total length.
    """
    if not isinstance(view, Transducer):
        raise Error(f"view must be a Transducer, not {type(view).__name__}")
    rows = view._moves.values()
    read = {letter for row in rows for letter in row}
    written = set("".join([*view._endings.values(), *(m[1] for r in rows for m in r.values())]))
    language = _automaton("traces", traces, read)
    system = _System(language, _automaton("query", query, read), view)
    images = {holds: system.image(holds, written) for holds in (True, False)}
    found: dict[str, tuple[str, ...]] = {}
    if (pair := system.shortest_mistaken()) is not None:
        found["disclosed"] = pair

    def look(name: str, holds: bool, views: Any, inside: bool) -> None:
        if (trace := system.shortest(holds, views, inside)) is not None:
            found[name] = (trace,)

    look("positively_obfuscated", True, images[False], False)
    look("negatively_obfuscated", False, images[True], False)
    if exposed := [found[name][0] for name in PROPERTIES[1:3] if name in found]:
        found["obfuscated"] = (min(exposed, key=len),)
    if via is not None:
        claimed = _automaton("via", via, written)
        look("positively_disclosed", False, claimed, True)
        look("negatively_disclosed", True, claimed, False)
    return Verdict(found, via is not None)


def _automaton(name: str, language: Any, letters: set[str]) -> Any:
    """A DFA. In a regular expression, `.` is any of `letters`."""
    dfa, nfa = extra("automata.fa.dfa").DFA, extra("automata.fa.nfa").NFA
    if isinstance(language, str):
        failures = extra("automata.base.exceptions")
        try:
            letters = letters | nfa.from_regex(language).input_symbols
            language = nfa.from_regex(language, input_symbols=letters)
        except (failures.AutomatonException, failures.RegexException, IndexError) as error:
            raise Error(f"{name} is not a regular expression: {language!r} ({error})") from None
    if isinstance(language, nfa):
        language = dfa.from_nfa(language)
    if not isinstance(language, dfa):
        wanted = "a DFA, an NFA or a regular expression"
        raise Error(f"{name} must be {wanted}, not {type(language).__name__}")
    if any(len(letter) != 1 for letter in language.input_symbols):
        raise Error(f"each symbol of {name} must be one character")
    return language


_DEAD = object()


def _after(dfa: Any, state: Any, word: str) -> Any:
    for letter in word:
        state = dfa.transitions.get(state, {}).get(letter, _DEAD)
    return state


class _State(NamedTuple):
    traces: Any
    query: Any
    view: Any


class _System:
    """The three machines, reading one trace together."""

    def __init__(self, traces: Any, query: Any, view: Transducer) -> None:
        self.traces, self.query, self.view = traces, query, view
        self.letters = sorted(traces.input_symbols)
        self.start = _State(traces.initial_state, query.initial_state, view._start)
        stuck = _shortest(
            self.start,
            lambda state: ((letter, after) for letter, _, after in self.moves(state)),
            lambda state: state.view is _DEAD and state.traces in traces.final_states,
        )
        if stuck is not None:
            view("".join(stuck))  # raises

    def moves(self, state: _State) -> Iterator[tuple[str, str, _State]]:
        for letter in self.letters:
            inside = _after(self.traces, state.traces, letter)
            target, output = self.view._moves.get(state.view, {}).get(letter, (_DEAD, ""))
            if inside is not _DEAD:
                yield (
                    letter,
                    output,
                    _State(inside, _after(self.query, state.query, letter), target),
                )

    def ends(self, state: _State, holds: bool) -> bool:
        is_trace = state.traces in self.traces.final_states
        return is_trace and (state.query in self.query.final_states) == holds

    def image(self, holds: bool, written: set[str]) -> Any:
        """A DFA for the views of the traces on which the query has this answer."""
        arrows: list[dict[str, set[int]]] = [{}, {}]  # state 0 accepts, and state 1 starts
        numbers = {self.start: 1}

        def connect(source: int, word: str, target: int) -> None:
            for letter in word[:-1]:
                arrows[source].setdefault(letter, set()).add(len(arrows))
                source = len(arrows)
                arrows.append({})
            arrows[source].setdefault(word[-1:], set()).add(target)

        waiting = [self.start]
        while waiting:
            state = waiting.pop()
            if self.ends(state, holds):
                connect(numbers[state], self.view._endings[state.view], 0)
            for _, output, after in self.moves(state):
                if after not in numbers:
                    numbers[after] = len(arrows)
                    arrows.append({})
                    waiting.append(after)
                connect(numbers[state], output, numbers[after])
        nfa = extra("automata.fa.nfa").NFA(
            states=set(range(len(arrows))),
            input_symbols=written,
            transitions=dict(enumerate(arrows)),
            initial_state=1,
            final_states={0},
        )
        return extra("automata.fa.dfa").DFA.from_nfa(nfa)

    def shortest(self, holds: bool, views: Any, inside: bool) -> str | None:
        """The shortest trace with this answer whose view is, or is not, `inside` `views`."""

        def moves(pair: tuple[_State, Any]) -> Iterator[tuple[str, Any]]:
            for letter, output, after in self.moves(pair[0]):
                yield letter, (after, _after(views, pair[1], output))

        def wanted(pair: tuple[_State, Any]) -> bool:
            if not self.ends(pair[0], holds):
                return False
            last = _after(views, pair[1], self.view._endings[pair[0].view])
            return (last in views.final_states) == inside

        letters = _shortest((self.start, views.initial_state), moves, wanted)
        return None if letters is None else "".join(letters)

    def shortest_mistaken(self) -> tuple[str, str] | None:
        """Two traces with one view, of which the first alone satisfies the query.

        Each is at a state, or at None once it has ended, with the output that it is ahead by.
        """

        def moves(both: tuple[tuple[Any, str], ...]) -> Iterator[tuple[Any, Any]]:
            for side, (state, ahead) in enumerate(both):
                if state is None or ahead:
                    continue
                steps: list[tuple[str, str, _State | None]] = list(self.moves(state))
                if self.ends(state, holds=not side):
                    steps.append(("", self.view._endings[state.view], None))
                other, owed = both[1 - side]
                for letter, output, after in steps:
                    if output.startswith(owed) or owed.startswith(output):
                        pair = (after, output[len(owed) :]), (other, owed[len(output) :])
                        yield (side, letter), pair[::-1] if side else pair

        path = _shortest(((self.start, ""),) * 2, moves, lambda both: both == ((None, ""),) * 2)
        if path is None:
            return None
        yes, no = ("".join(letter for by, letter in path if by == side) for side in (0, 1))
        return yes, no


def _shortest(
    start: Any, moves: Callable[[Any], Iterator[tuple[Any, Any]]], wanted: Callable[[Any], bool]
) -> list[Any] | None:
    """The labels on a shortest path to a wanted state."""
    reached: dict[Any, tuple[Any, Any]] = {start: (None, None)}
    waiting = deque([start])
    while waiting:
        state = waiting.popleft()
        if wanted(state):
            labels = []
            while state != start:
                state, label = reached[state]
                labels.append(label)
            return labels[::-1]
        for label, after in moves(state):
            if after not in reached:
                reached[after] = state, label
                waiting.append(after)
    return None
