"""The rows in a figure: evaluation in which each value carries three sets of input parts.

    made_of     what it was copied or computed from, and what those stand for
    stands_for  what an aggregate takes in with it, when it is an element of a list
    lends       what a field that is taken from it gains

A test passes on nothing. It is for whole inputs, and programs with no hole that give a value.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from spec import tables, traces
from spec.evaluation import Stuck, branch
from spec.inspection import opened_by, parts_seen, seen
from spec.paths import Path, Steps, lookup
from spec.primitives import Raised, apply
from spec.raising import Thrown, stamping
from spec.values import (
    Array,
    Code,
    Constant,
    Environment,
    Fields,
    Node,
    Rolled,
    Shape,
    Table,
    Value,
    captures,
    members,
    sort_fields,
)
from tml.core import terms
from tml.core.constructors import CONS, FAILURES, NIL, Constructor
from tml.core.tables import FROM_RECORD, Operation
from tml.core.terms import Term, Variable


class Inputs:
    """A union of input parts. It is read only at the end, since an `also` mark may add to it."""

    def __init__(self, *sets: Inputs | Path, unless: Inputs | None = None) -> None:
        self.sets = list(sets)
        self.unless = unless  # it is empty if that is not

    def paths(self, with_fallbacks: bool = False) -> set[Path]:
        found: set[Inputs | Path] = set()
        waiting: list[Inputs | Path] = [self]
        while waiting:
            if (one := waiting.pop()) in found:
                continue
            found.add(one)
            if isinstance(one, Inputs) and (
                with_fallbacks or not one.unless or not one.unless.paths(True)
            ):
                waiting += one.sets
        return {one for one in found if isinstance(one, Path)}


NOTHING = Inputs()


@dataclass(frozen=True, eq=False)
class Rowed:
    shape: Shape
    parts: tuple[Rowed, ...] = ()
    made_of: Inputs = NOTHING
    stands_for: Inputs = NOTHING
    lends: Inputs = NOTHING

    def gaining(self, more: Inputs) -> Rowed:
        sets = [Inputs(own, more) for own in (self.made_of, self.stands_for, self.lends)]
        return Rowed(self.shape, self.parts, *sets)

    def standing_for(self, rows: Inputs) -> Rowed:
        return Rowed(self.shape, self.parts, Inputs(self.made_of, rows), rows, rows)


Scope = Mapping[Variable, Rowed]


def evaluate(environment: Environment, term: Term) -> Rowed:
    def given(path: Path, value: Value) -> Rowed:
        assert isinstance(value, Node)
        parts = tuple(given(path.then(position), part) for position, part in enumerate(value.parts))
        return Rowed(value.shape, parts).gaining(Inputs(path))

    return _evaluate({x: given(Path(x), value) for x, value in environment.items()}, NOTHING, term)


def _evaluate(scope: Scope, folding: Inputs, term: Term) -> Rowed:
    """`folding` is what the elements stand for that the folds in progress are taking in."""

    def of(inner: Term, bindings: Scope | None = None) -> Rowed:
        return _evaluate({**scope, **(bindings or {})}, folding, inner)

    def closure(code: Code) -> Rowed:
        return Rowed(code, tuple(scope[variable] for variable in code.captured))

    match term:
        case terms.Const(scalar):
            return Rowed(Constant(scalar))
        case terms.Var(variable):
            return scope[variable]
        case terms.Prim(primitive, arguments):
            operands = [of(argument) for argument in arguments]
            parts = [
                x for one in operands for x in parts_seen(one, seen(one, opened_by(primitive)))
            ]
            used = Inputs(folding, *[x.made_of for x in parts if isinstance(x.shape, Constant)])
            try:
                return _computed(apply(primitive, [erase(operand) for operand in operands]), used)
            except Raised as raised:
                raise Thrown(_computed(Node(FAILURES[raised.name]), used), traces.Hole()) from None
        case terms.Let(variable, bound, body):
            return of(body, {variable: of(bound)})
        case terms.Record(labels, fields):
            return Rowed(*sort_fields(labels, [of(field) for field in fields]))
        case terms.Field(label, inner):
            record = of(inner)
            assert isinstance(record.shape, Fields)
            return record.parts[record.shape.labels.index(label)].gaining(record.lends)
        case terms.Con(constructor, fields):
            return Rowed(constructor, tuple(map(of, fields)))
        case terms.Case(subject) | terms.If(subject):
            tested = of(subject)
            variables, body = branch(term, tested.shape)
            return of(body, dict(zip(variables, tested.parts, strict=False)))
        case terms.Roll(inner):
            return Rowed(Rolled(), (of(inner),))
        case terms.Unroll(inner):
            rolled = of(inner)
            return rolled.parts[0].gaining(rolled.lends)
        case terms.Fun():
            return closure(Code(term, (term,)))
        case terms.App(function, argument):
            callee, value = of(function), of(argument)
            assert isinstance(code := callee.shape, Code)
            group = {name: replace(callee, shape=member) for name, member in code.members.items()}
            inside = {**captures(code, callee.parts), **group, code.function.parameter: value}
            return _evaluate(inside, folding, code.function.body)
        case terms.LetRec(functions, body):
            return of(body, {name: closure(code) for name, code in members(functions).items()})
        case terms.Shared(inner):
            return of(inner)
        case terms.Access(operation, arguments):
            return _access(operation, [of(argument) for argument in arguments])
        case terms.Stamp(kind, arguments):
            operands = [of(argument) for argument in arguments]
            shape = stamping(kind, [operand.shape for operand in operands])
            if kind == "same":
                return _computed(Node(shape), Inputs(folding, *[one.made_of for one in operands]))
            return replace(operands[0], shape=shape) if operands else Rowed(shape)
        case terms.Raise(exception):
            raise Thrown(of(exception), traces.Hole())
        case terms.Handle(body, variable, handler):
            try:
                return of(body)
            except Thrown as thrown:
                return of(handler, {variable: thrown.value})
        case terms.Mark():
            return _marked(scope, folding, term, [of(source) for source in term.sources])
    raise Stuck(f"no rule for {term}")


def _access(operation: Operation, operands: list[Rowed]) -> Rowed:
    """A table stands for the record that it was made from, through all its updates and lookups."""
    made = tables.access(operation, operands, tables.inspects(operation, operands), Rowed)
    if operation == FROM_RECORD:
        return made.standing_for(operands[0].stands_for)
    if not operands or operation in (*tables.ANSWERS, *tables.CONVERSIONS):
        return made
    return replace(operands[0], shape=made.shape, parts=made.parts)


def _marked(scope: Scope, folding: Inputs, mark: terms.Mark, sources: list[Rowed]) -> Rowed:
    elements = _standing(sources[:-1] if mark.kind == "fold" else sources)
    if mark.kind in ("fold", "during"):
        folding = Inputs(folding, elements)
    try:
        value = _evaluate(scope, folding, mark.term)
    except Thrown:  # a mark whose term raises says nothing
        elements.sets.clear()
        raise
    match mark.kind:
        case "during":
            return value
        case "for" if not sources:
            return value.gaining(folding)
        case "for":
            return value.standing_for(_standing(sources))
        case "over":
            rows = _standing(item for source in sources for item in _items(source))
            if isinstance(value.shape, Constructor) and len(value.parts) == 1:
                value = replace(value, parts=(value.parts[0].standing_for(rows),))
            return value.standing_for(rows)
        case "each":
            return _with_fallback(value, _standing(sources))
        case "fold":
            if value.shape == CONS and _is_same_list(value.parts[1], sources[-1]):
                item = value.parts[0].standing_for(_standing(sources[:-1]))
                value = replace(value, parts=(item, value.parts[1]))
            return replace(value.standing_for(_standing(sources)), lends=value.lends)
        case "also":
            sources[0].parts[0].stands_for.sets.append(_standing(sources[1:]))
            return value
    raise Stuck(f"no mark {mark.kind}")


def _standing(elements: Iterable[Rowed]) -> Inputs:
    return Inputs(*[element.stands_for for element in elements])


def _with_fallback(items: Rowed, rows: Inputs) -> Rowed:
    if items.shape != CONS:
        return items
    item, rest = items.parts
    item = item.gaining(Inputs(rows, unless=item.stands_for))
    return replace(items, parts=(item, _with_fallback(rest, rows)))


def _is_same_list(one: Rowed, other: Rowed) -> bool:
    """Not only equal: handed on. There is one empty list."""
    return one.shape == other.shape and (one.shape == NIL or one.parts is other.parts)


def _items(items: Rowed) -> Iterator[Rowed]:
    if isinstance(items.shape, Array | Table):
        yield from items.parts if isinstance(items.shape, Array) else items.parts[1::2]
    while items.shape == CONS:
        item, items = items.parts
        yield item


def _computed(result: Value, used: Inputs) -> Rowed:
    assert isinstance(result, Node)
    return Rowed(result.shape, tuple(_computed(part, used) for part in result.parts), used, used)


def erase(value: Rowed) -> Value:
    return Node(value.shape, tuple(map(erase, value.parts)))


def inputs_in(result: Rowed, steps: Steps) -> set[Path]:
    """Those in the part at `steps`, and in what holds it, as far out as the nearest element."""
    part, element, holders = result, NOTHING, []
    for position in steps:
        holder, part = part, part.parts[position]
        holders = [] if holder.shape == CONS else [*holders, holder.lends]
        if holder.shape == CONS and position == 0 and part.stands_for.paths():
            element = part.stands_for
    return Inputs(element, *holders, *_contents(part)).paths()


def _contents(part: Rowed) -> Iterator[Inputs]:
    if part.shape == CONS:
        yield part.parts[0].stands_for
    elif part.shape != NIL:
        yield part.lends if part.parts else part.made_of
    for inner in () if isinstance(part.shape, Code) else part.parts:
        yield from _contents(inner)


def rows_holding(environment: Environment, inputs: set[Path]) -> set[Path]:
    """The innermost list element around each. A list's own links are in no row."""
    rows = set()
    for variable, steps in inputs:
        for end in range(len(steps), 0, -1):
            holder = lookup(environment, Path(variable, steps[: end - 1]))
            if isinstance(holder, Node) and holder.shape == CONS:
                if steps[end - 1] == 0:
                    rows.add(Path(variable, steps[:end]))
                break
    return rows
