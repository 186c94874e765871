"""Random well-typed programs with their inputs, and patterns and inputs near to those.

Hypothesis draws only a size and a seed; plain Python builds the rest, which is far quicker. A
failing `Example` prints as its program, after the call to `example` that makes it again.
"""

from dataclasses import dataclass
from functools import cached_property
from random import Random

from hypothesis import strategies

from spec.evaluation import evaluate
from spec.generate.inputs import random_value
from spec.generate.programs import Builder
from spec.generate.scope import Scope
from spec.generate.signature import random_type, result_type
from spec.primitives import Raised
from spec.show import show_environment, show_term
from spec.traces import Trace
from spec.types import Type
from spec.unification import Context
from spec.values import Environment, Value
from tml.core.terms import Term

SIZES = (14, 30, 45, 60)


@dataclass(repr=False)
class Example:
    size: int
    seed: int
    holes: bool
    context: Context
    environment: Environment
    term: Term
    type: Type

    @cached_property
    def outcome(self) -> tuple[Value, Trace] | None:
        return attempt(self.environment, self.term)

    def random(self) -> Random:
        """For a test's further choices."""
        return Random(f"after {self.seed}")

    def __repr__(self) -> str:
        program = f"{show_environment(self.environment)} {show_term(self.term)}"
        return f"example({self.size}, {self.seed}, {self.holes})  # {program}"


def example(size: int, seed: int, holes: bool = False) -> Example:
    """A program of about `size` choices. With `holes`, some of its definitions may be hidden."""
    random = Random(f"{size} {seed}")
    builder = Builder(random, holes)
    inputs = [builder.variable("in", random_type(random, 2)) for _ in range(random.randint(2, 4))]
    environment: Environment = {x: random_value(random, x.type) for x in inputs}
    type_ = result_type(random, [x.type for x in inputs])
    term = builder.term(type_, Scope(tuple(inputs)), size)
    return Example(size, seed, holes, {x: x.type for x in inputs}, environment, term, type_)


def examples(holes: bool = False) -> strategies.SearchStrategy[Example]:
    seeds = strategies.integers(0, 2**32)
    return strategies.builds(example, strategies.sampled_from(SIZES), seeds, strategies.just(holes))


def attempt(environment: Environment, term: Term) -> tuple[Value, Trace] | None:
    """The value and trace of a run, or None if it raises."""
    try:
        return evaluate(environment, term)
    except Raised:
        return None
