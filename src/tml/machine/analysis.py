"""What the compiler finds out about a function so that calling it allocates nothing."""

from typing import NamedTuple

from tml.core.terms import (
    Field,
    Fun,
    Shared,
    Term,
    Var,
    Variable,
    free_variables,
    subterms,
)

Projections = dict[Variable, tuple[str, ...]]


class Worker(NamedTuple):
    """A function taking its curried arguments at once, and records as the fields that it uses."""

    parameters: tuple[Variable, ...]
    body: Term
    projections: Projections


def projected_only(body: Term) -> Projections:
    """The variables that `body` only takes fields of, with those fields."""
    fields: dict[Variable, dict[str, None]] = {}
    whole: set[Variable] = set()
    seen: set[Term] = set()
    waiting = [body]
    while waiting:
        match term := waiting.pop():
            case Field(label, Var(variable)):
                fields.setdefault(variable, {})[label] = None
            case Var(variable):
                whole.add(variable)
            case Fun():
                whole.update(free_variables(term))
            case Shared() if term in seen:
                pass
            case _:
                seen.add(term)
                waiting += reversed(subterms(term))
    return {name: tuple(labels) for name, labels in fields.items() if name not in whole}


def worker_of(function: Fun) -> Worker:
    parameters = [function.parameter]
    body = function.body
    if isinstance(body, Fun):
        innermost: Term = body
        while isinstance(innermost, Fun):
            innermost = innermost.body
        used = set(free_variables(innermost))
        while isinstance(body, Fun) and body.name not in used:
            parameters.append(body.parameter)
            body = body.body
    return Worker(tuple(parameters), body, projected_only(body))
