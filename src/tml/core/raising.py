"""Which steps decide whether a handler runs.

With handlers, not raising is a dependency. So inside the body of a `Handle`, and all that it calls,
some steps are guards: each call, each primitive that can fail, and each test with a branch that
can raise. The result of the `Handle` depends on what its guards inspected, and is a hole if one of
them meets a hole. A `Handle` whose handler can raise is a guard of the one around it.

The rule reads only a term's own text, so hiding a definition never changes what is a guard.
"""

from tml.core import terms
from tml.core.terms import Term, subterms


class Raising:
    """Remembers its answers, as terms nest and may be shared."""

    def __init__(self) -> None:
        self._known: dict[Term, bool] = {}

    def can_raise(self, term: Term) -> bool:
        if term not in self._known:
            parts = subterms(term)
            if isinstance(term, terms.Fun | terms.Handle):  # neither lets its body raise here
                parts = ()
            self._known[term] = self.is_guard(term) or any(map(self.can_raise, parts))
        return self._known[term]

    def is_guard(self, term: Term) -> bool:
        match term:
            case terms.Prim(primitive):
                return primitive.can_fail
            case terms.If() | terms.Case() | terms.Handle():
                return any(map(self.can_raise, subterms(term)[1:]))
        return isinstance(term, terms.App | terms.Raise)
