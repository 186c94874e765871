"""Values and terms as text, for reading a counterexample."""

from collections.abc import Iterable

from spec.values import Code, Constant, Environment, Fields, Gap, Node, Value, captures, shape_name
from tml.core import terms
from tml.core.terms import Term


def show(value: Value) -> str:
    match value:
        case Gap():
            return str(value.value)
        case Node(Constant(scalar)):
            return repr(scalar)
        case Node(Fields(labels), parts):
            return _record(labels, map(show, parts))
        case Node(Code() as code, parts):
            group = " and ".join(map(show_term, code.group))
            inside = show_environment(captures(code, parts))
            return f"<{code.function.name.name} of {group}, {inside}>"
    return _applied(shape_name(value.shape), map(show, value.parts))


def show_environment(environment: Environment) -> str:
    return "[" + ", ".join(f"{x.name} = {show(value)}" for x, value in environment.items()) + "]"


def show_term(term: Term) -> str:
    parts = [show_term(part) for part in terms.subterms(term)]
    match term:
        case terms.Const(scalar):
            return repr(scalar)
        case terms.Var(variable):
            return variable.name
        case terms.Prim(primitive) | terms.Access(primitive):
            return _applied(primitive.name, parts)
        case terms.Let(variable):
            return f"(let {variable.name} = {parts[0]} in {parts[1]})"
        case terms.Record(labels):
            return _record(labels, parts)
        case terms.Field(label):
            return f"{parts[0]}.{label}"
        case terms.Con(constructor):
            return _applied(constructor.name, parts)
        case terms.Case(_, arms):
            heads = [_applied(a.constructor.name, (x.name for x in a.variables)) for a in arms]
            clauses = map("{} => {}".format, [*heads, "_"], parts[1:])
            return f"(case {parts[0]} of {' | '.join(clauses)})"
        case terms.If():
            return "(if {} then {} else {})".format(*parts)
        case terms.Fun(name, parameter):
            return f"(fun {name.name}({parameter.name}). {parts[0]})"
        case terms.LetRec():
            return f"(let rec {' and '.join(parts[:-1])} in {parts[-1]})"
        case terms.App():
            return f"({parts[0]} {parts[1]})"
        case terms.Handle(_, variable):
            return f"({parts[0]} handle {variable.name} => {parts[1]})"
        case terms.Mark(kind) | terms.Stamp(kind):
            return _applied(kind, parts)
    return _applied(type(term).__name__.lower(), parts)


def _applied(name: str, parts: Iterable[str]) -> str:
    inside = ", ".join(parts)
    return f"{name}({inside})" if inside else name


def _record(labels: Iterable[str], parts: Iterable[str]) -> str:
    return "{" + ", ".join(map("{} = {}".format, labels, parts)) + "}"
