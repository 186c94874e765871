"""Short ways to write core terms by hand."""

from spec.values import tuple_labels
from tml.core import terms
from tml.core.constructors import CONS, NIL
from tml.core.primitives import PRIMITIVES
from tml.core.terms import Variable


def variables(names):
    return [Variable(name) for name in names.split()]


def term(part):
    if isinstance(part, Variable):
        return terms.Var(part)
    if isinstance(part, tuple):
        return terms.Record(tuple_labels(len(part)), tuple(map(term, part)))
    return part if isinstance(part, terms.Term) else terms.Const(part)


def op(name, *arguments):
    return terms.Prim(PRIMITIVES[name], tuple(map(term, arguments)))


def let(variable, bound, body):
    return terms.Let(variable, term(bound), term(body))


def fun(name, parameter, body):
    return terms.Fun(name, parameter, term(body))


def call(function, *arguments):
    for argument in arguments:
        function = terms.App(term(function), term(argument))
    return function


def when(condition, then, otherwise):
    return terms.If(term(condition), term(then), term(otherwise))


def fst(pair):
    return terms.Field("1", term(pair))


def snd(pair):
    return terms.Field("2", term(pair))


def make(constructor, *fields):
    return terms.Con(constructor, tuple(map(term, fields)))


def map_over(function, items):
    name, inner, f, xs, head, tail = variables("map inner f xs head tail")
    more = terms.Arm(CONS, (head, tail), make(CONS, call(f, head), call(name, f, tail)))
    body = terms.Case(term(xs), (terms.Arm(NIL, (), make(NIL)), more), None)
    return call(fun(name, f, fun(inner, xs, body)), function, items)
