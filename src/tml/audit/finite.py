"""Disclosure and obfuscation on a finite set of traces, straight from their definitions."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from tml.audit.keys import Keys
from tml.errors import Error

T = TypeVar("T")
V = TypeVar("V")

PROPERTIES = ("disclosed", "positively_obfuscated", "negatively_obfuscated", "obfuscated")


class Verdict:
    """Which properties hold. `counterexamples` has traces under the name of each that does not.

    Against `disclosed` there are two with one view, of which the first alone satisfies the query.
    Against the others there is one. Positive and negative disclosure are None without `via`.
    """

    def __init__(self, counterexamples: dict[str, tuple[Any, ...]], has_via: bool) -> None:
        self.counterexamples = counterexamples
        self.disclosed = "disclosed" not in counterexamples
        self.obfuscated = "obfuscated" not in counterexamples
        self.positively_obfuscated = "positively_obfuscated" not in counterexamples
        self.negatively_obfuscated = "negatively_obfuscated" not in counterexamples
        self.positively_disclosed: bool | None = None
        self.negatively_disclosed: bool | None = None
        if has_via:
            self.positively_disclosed = "positively_disclosed" not in counterexamples
            self.negatively_disclosed = "negatively_disclosed" not in counterexamples

    def __repr__(self) -> str:
        holding = [name.replace("_", " ") for name, holds in vars(self).items() if holds is True]
        return f"<verdict: {', '.join(holding) or 'neither disclosed nor obfuscated'}>"


def decide(
    traces: Iterable[T],
    query: Callable[[T], object],
    view: Callable[[T], V],
    via: Callable[[V], object] | None = None,
) -> Verdict:
    """What `view` tells of `query` on these traces. `via` is a query on views.

    Traces are any objects. Each counterexample is the earliest.
    """
    for name, function in ("query", query), ("view", view), ("via", via or bool):
        if not callable(function):
            hint = "For a view of runs, pass lambda run: run.view(tml.WHERE)."
            raise Error(f"{name} must be a function, not {function!r}", None, hint)
    if not isinstance(traces, Iterable):
        raise Error(f"traces must be a list or another iterable, not {type(traces).__name__}")
    tally = Tally()
    for trace in traces:
        seen = view(trace)
        tally.add(trace, bool(query(trace)), seen, None if via is None else bool(via(seen)))
    return Verdict(tally.counterexamples(), via is not None)


class Tally:
    """Keeps, for each view, the first trace with each answer to the query."""

    def __init__(self) -> None:
        self._keys = Keys()
        self._views: dict[int, dict[bool, Any]] = {}
        self._misjudged: dict[str, tuple[Any, ...]] = {}

    def add(self, trace: object, holds: bool, view: object, claimed: bool | None = None) -> None:
        self._views.setdefault(self._keys(view), {}).setdefault(holds, trace)
        if claimed is not None and claimed != holds:
            name = "positively_disclosed" if claimed else "negatively_disclosed"
            self._misjudged.setdefault(name, (trace,))

    def counterexamples(self) -> dict[str, tuple[Any, ...]]:
        found: dict[str, tuple[Any, ...]] = {}
        for answers in self._views.values():
            if len(answers) == 2:
                found.setdefault("disclosed", (answers[True], answers[False]))
                continue
            [(holds, trace)] = answers.items()
            found.setdefault(PROPERTIES[1 if holds else 2], (trace,))
            found.setdefault("obfuscated", (trace,))
        return {name: found[name] for name in PROPERTIES if name in found} | self._misjudged
