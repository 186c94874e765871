"""Random values of a type, and inputs and patterns near to a given one."""

from random import Random

from spec.generate.functions import Header, layered_group
from spec.generate.programs import Builder
from spec.generate.scope import Scope, Typed
from spec.generate.signature import CONSTANTS, SIGNATURE, related_type
from spec.paths import Path, lookup, paths, replace_at
from spec.types import BASE, Type, constructors, unrolled
from spec.values import (
    HOLE,
    KEEP,
    Code,
    Environment,
    Fields,
    Gap,
    Node,
    Pattern,
    Rolled,
    Shape,
    Value,
    closure,
    constant,
)
from tml.core.constructors import Constructor
from tml.core.terms import Variable


def random_value(random: Random, type_: Type, depth: int = 4) -> Value:
    shape: Shape
    match type_.head:
        case Fields() as fields:
            shape = fields
        case "mu":
            shape = Rolled()
        case "->":
            return _random_closure(random, type_, depth)
        case _ if type_ in BASE:
            return constant(random.choice(CONSTANTS[type_]))
        case _:
            choices = list(constructors(SIGNATURE, type_))
            weights = [1 + depth * constructor.arity for constructor in choices]
            shape = random.choices(choices, weights)[0] if depth > 0 else choices[0]
            depth -= 2 if type_.head == "tree" else 1
    return Node(shape, tuple(random_value(random, t, depth) for t in part_types(shape, type_)))


def _random_closure(random: Random, type_: Type, depth: int) -> Value:
    builder = Builder(random, may_declare=False)
    result = type_.parts[1]
    held = [builder.variable("k", related_type(random, type_.parts)) for _ in range(2)]
    sibling = result if result.head == "->" else type_
    headers = [
        Header(builder.variable("f", t), t.parts[:1], False, t.parts[1]) for t in (sibling, type_)
    ]
    group = layered_group(builder, headers[builder.chance(0.7) :], Scope(tuple(held)), 4)
    code = Code(group[-1], group)
    return closure(code, {x: random_value(random, _type_of(x), depth - 1) for x in code.captured})


def _type_of(variable: Variable) -> Type:
    assert isinstance(variable, Typed)
    return variable.type


def part_types(shape: Shape, type_: Type) -> tuple[Type, ...]:
    match shape:
        case Constructor():
            return constructors(SIGNATURE, type_)[shape]
        case Rolled():
            return (unrolled(type_),)
        case Code():
            return tuple(map(_type_of, shape.captured))
    return type_.parts


def type_at(environment: Environment, path: Path) -> Type:
    value, type_ = environment[path.variable], _type_of(path.variable)
    for position in path.steps:
        assert isinstance(value, Node)
        type_ = part_types(value.shape, type_)[position]
        value = value.parts[position]
    return type_


def random_path(random: Random, environment: Environment) -> Path:
    """Each input is as likely as another, however many parts it has."""
    variable = random.choice([x for x, value in environment.items() if value is not HOLE])
    return random.choice(paths({variable: environment[variable]}))


def changed_at(random: Random, environment: Environment, path: Path) -> Environment:
    """Another well-typed input, which differs at `path` if a few tries can make it."""
    old, type_ = lookup(environment, path), type_at(environment, path)
    tries = (random_value(random, type_) for _ in range(5))
    return replace_at(environment, path, next((new for new in tries if new != old), old))


def nearby(random: Random, environment: Environment) -> Environment:
    for _ in range(random.randint(1, 3)):
        environment = changed_at(random, environment, random_path(random, environment))
    return environment


def partial_input(random: Random, environment: Environment) -> Environment:
    """`environment` with one or two parts hidden."""
    for path in [random_path(random, environment) for _ in range(random.choice((1, 1, 2)))]:
        environment = replace_at(environment, path, HOLE)
    return environment


def fill(random: Random, pattern: Pattern, type_: Type) -> Value:
    """A random well-typed value that matches `pattern`."""
    if isinstance(pattern, Gap):
        return random_value(random, type_)
    parts = zip(pattern.parts, part_types(pattern.shape, type_), strict=True)
    return Node(pattern.shape, tuple(fill(random, *pair) for pair in parts))


def completion(random: Random, patterns: Environment) -> Environment:
    return {x: fill(random, pattern, _type_of(x)) for x, pattern in patterns.items()}


def matching_pattern(random: Random, value: Value, keep: bool = True) -> Pattern:
    """A pattern below `value`, never a bare hole unless that is. `keep` allows `KEEP` in it."""
    if isinstance(value, Gap):
        return value
    if keep and random.random() < 0.2:
        return KEEP
    parts = [
        HOLE if random.random() < 0.3 else matching_pattern(random, p, keep) for p in value.parts
    ]
    return Node(value.shape, tuple(parts))


def any_pattern(random: Random, value: Value, type_: Type) -> Pattern:
    """A well-typed pattern like `value`, which about half the time does not match it."""
    if random.random() < 0.75:
        value = fill(random, matching_pattern(random, value, keep=False), type_)
    if random.random() < 0.4:
        value = random_value(random, type_)
    return matching_pattern(random, value)
