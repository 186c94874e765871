"""Short ways to check, run and print a program."""

import pytest

from spec.evaluation import evaluate
from spec.primitives import Raised
from spec.show import show
from tml.core import terms
from tml.errors import Error, Source
from tml.languages.ml.scope import check_source
from tml.languages.ml.syntax.parser import parse_expression
from tml.languages.ml.syntax.printer import print_program
from tml.languages.ml.typecheck.show import type_text
from tml.recursion import deep_recursion


def scope(text, slice_file=False):
    return check_source(Source("test.tml", text), folder=None, slice_file=slice_file)


def unit(text, **options):
    return scope(text, **options).result()


def expression(text):
    return parse_expression(Source("test.tml", text))


def type_of(text, **options):
    return type_text(unit(text, **options).type)


def refusal(text, **options):
    with pytest.raises(Error) as caught:
        unit(text, **options)
    return caught.value


def names(made):
    return [each.name for each in made.inputs]


def data(made):
    """The value of each input's literal, by name."""
    return {each.name: evaluate({}, each.literal)[0] for each in made.inputs}


def outcome(made, given=None):
    """The result by the specification's evaluator, as text."""
    given = data(made) if given is None else given
    try:
        with deep_recursion():
            result = evaluate({each.variable: given[each.name] for each in made.inputs}, made.term)
    except Raised:
        return "raises"
    return show(result[0])


def printed(made):
    return print_program(made.declarations())


def one_line(made):
    return " ".join(printed(made).split())


def assert_well_formed(made):
    """The term is as `terms.py` says, and its free variables are the inputs."""
    seen, bound, waiting = set(), [], [made.term]
    uses = {}
    while waiting:
        term = waiting.pop()
        uses[term] = uses.get(term, 0) + 1
        if term in seen:
            assert isinstance(term, terms.Shared)
            continue
        seen.add(term)
        assert term.span is not None
        bound += terms.binders(term)
        waiting += terms.subterms(term)
    assert len(bound) == len(set(bound))
    assert all(count > 1 for term, count in uses.items() if isinstance(term, terms.Shared))
    assert set(terms.free_variables(made.term)) == {each.variable for each in made.inputs}
    assert len(set(names(made))) == len(made.inputs)
