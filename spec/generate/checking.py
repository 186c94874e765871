"""Turns a check on one example into a property test, and breaks rules to see checks notice."""

import inspect
import textwrap
from collections.abc import Callable
from types import CodeType, FunctionType

import hypothesis

from spec.generate import SIZES, Example, example, examples

Check = Callable[[Example], object]  # asserts its conclusion; returns whether its premise held

CHECKS: dict[Callable[[], None], tuple[Check, bool]] = {}


def holds(
    premise: float, count: int = 140, holes: bool = False
) -> Callable[[Check], Callable[[], None]]:
    """A test of `count` examples, which fails unless the premise held in that share of them."""

    def make_test(check: Check) -> Callable[[], None]:
        def test() -> None:
            held = []

            @hypothesis.seed(check.__name__)
            @hypothesis.settings(max_examples=max(count, hypothesis.settings().max_examples))
            @hypothesis.given(examples(holes))
            def each(program: Example) -> None:
                held.append(bool(check(program)))

            each()
            summary = f"{check.__name__}: the premise held in {sum(held)} of {len(held)} examples"
            print(summary)
            assert sum(held) >= premise * len(held), summary

        test.__name__, test.__doc__ = check.__name__, check.__doc__
        CHECKS[test] = check, holes
        return test

    return make_test


def replaced(source: str, old: str, new: str) -> str:
    if source.count(old) != 1:
        raise ValueError(f"{old!r} occurs {source.count(old)} times, not once")
    return source.replace(old, new)


def mutant(function: FunctionType, old: str, new: str) -> CodeType:
    """The code of `function` with one piece of its text replaced, to patch in as `__code__`."""
    source = replaced(textwrap.dedent(inspect.getsource(function)), old, new)
    module = compile(source, "<mutant>", "exec")
    codes = [code for code in module.co_consts if isinstance(code, CodeType)]
    return next(code for code in codes if code.co_name == function.__name__)


def counterexample(
    test: Callable[[], None], failures: tuple[type[Exception], ...] = (AssertionError,)
) -> Example | None:
    """The first example on which a test made by `holds` ends in one of `failures`."""
    check, holes = CHECKS[test]
    for seed in range(1500):
        try:
            check(example(SIZES[seed % len(SIZES)], seed, holes))
        except failures:
            return example(SIZES[seed % len(SIZES)], seed, holes)
    return None


def recheck(test: Callable[[], None], program: Example) -> None:
    CHECKS[test][0](program)
