"""The program's text, cut into pieces that fade one by one."""

from __future__ import annotations

from typing import Any

from tml.core import terms
from tml.core.language import Unit
from tml.core.terms import Term, users_span
from tml.errors import Source, Span
from tml.text import printable


def under_bindings(term: Term) -> Term:
    """The term whose value `term` passes on."""
    while isinstance(term, terms.Let | terms.LetRec | terms.Shared | terms.Mark):
        term = terms.subterms(term)[-1]
    return term


class Listing:
    """A site is a stretch of the user's text, numbered from 1, that some term or input stands for.

    A piece of text is in a slice if the innermost site around it is, and a site is if one of its
    steps is. Some sites have no steps. A binding `follows` the sites of what it binds. A `case`,
    `let` or structure is a `frame`, in the slice if anything inside it is. A type is `always` in.
    """

    def __init__(self, unit: Unit) -> None:
        self._notation = unit.notation
        self._sites: dict[Span, int] = {}
        self._follows: list[tuple[int, int]] = []
        self._holes: set[tuple[Source, int]] = set()
        self._inputs = [self._site(one.span) for one in unit.inputs]
        seen: set[Term] = set()
        waiting = [unit.term]
        while waiting:
            term = waiting.pop()
            if term not in seen:
                seen.add(term)
                self._add(term)
                waiting += reversed(terms.subterms(term))
        layout = unit.layout()
        for declaration, own in layout.declarations:
            if own in self._sites:
                self._follows.append((self._site(declaration), self._site(own)))
        # A script's statement may have terms of its own, and is still used if anything in it is.
        with_terms = [self._sites[s] for s in layout.frames if s in self._sites]
        self._frames = with_terms * self._notation.is_dynamic + self._new_sites(layout.frames)
        self._always = self._new_sites(layout.always)

    def _new_sites(self, spans: list[Span]) -> list[int]:
        return [self._site(s) for s in spans if s not in self._sites and not s.source.library]

    def _site(self, span: Span | None) -> int:
        return 0 if span is None else self._sites.setdefault(span, len(self._sites) + 1)

    def site(self, term: Term) -> int:
        """0 for a term of the library."""
        return self._site(users_span(term))

    def site_at(self, span: Span) -> int:
        """0 if no term of the user's has just this span."""
        return self._sites.get(span, 0)

    def _add(self, term: Term) -> None:
        span, site = users_span(term), self.site(term)
        if span is not None and isinstance(term, terms.Let | terms.LetRec):
            bound = terms.subterms(term)[:-1]
            self._follows += [(site, self.site(under_bindings(one))) for one in bound]
        elif span is not None and isinstance(term, terms.Hole):
            self._holes.add((span.source, span.end))

    def contents(self) -> dict[str, Any]:
        files = []
        pieces: list[list[Any]] = []
        extents = [[0, 0] for _ in range(len(self._sites) + 1)]
        for source in dict.fromkeys(span.source for span in self._sites):
            file: dict[str, Any] = {"name": printable(source.name), "piece": len(pieces)}
            if source.written:
                file["lines"] = [[printable(each.file), each.line] for each in source.written]
            files.append(file)
            pieces += self._pieces(source, len(pieces), extents)
        return {
            "files": files,
            "pieces": pieces,
            "extents": extents,
            "follows": self._follows,
            "frames": self._frames,
            "always": self._always,
            "inputs": self._inputs,
        }

    def _pieces(self, source: Source, first: int, extents: list[list[int]]) -> list[list[Any]]:
        """Each piece's text, style and site. Notes in `extents` which pieces each site has."""
        spans = [span for span in self._sites if span.source is source]
        styled = self._styled(source)
        edges = [edge for _, start, end in [*spans, *styled] for edge in (start, end)]
        cuts = sorted({0, len(source.text), *edges})
        index = {cut: position for position, cut in enumerate(cuts)}
        sites, styles = [0] * len(cuts), [""] * len(cuts)
        for span in sorted(spans, key=lambda span: span.start - span.end):
            low, high = index[span.start], index[span.end]
            sites[low:high] = [self._sites[span]] * (high - low)
            extents[self._sites[span]] = [first + low, first + high]
        for style, start, end in styled:
            styles[index[start] : index[end]] = [style] * (index[end] - index[start])
        return [
            [_lines(source.text[start:end]), style, site]
            for start, end, style, site in zip(cuts, cuts[1:], styles, sites, strict=False)
        ]

    def _styled(self, source: Source) -> list[tuple[str, int, int]]:
        return [
            ("redacted" if style == "hole" else style, start, end)
            for style, (_, start, end) in self._notation.highlights(source)
            if style != "hole" or (source, end) in self._holes
        ]


def _lines(text: str) -> list[str]:
    return [printable(line.removesuffix("\r").replace("\t", "    ")) for line in text.split("\n")]
