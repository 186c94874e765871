"""Turns a check on one example into a property test, and breaks rules to see checks notice."""

import inspect
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import CodeType, FunctionType

import hypothesis

from spec.generate import SIZES, Example, example, examples
from spec.replay import Diverged
from spec.unification import IllTyped
from tml.errors import LimitExceeded
from tml.limits import limited

Check = Callable[[Example], object]  # asserts its conclusion; returns whether its premise held

CHECKS: dict[Callable[[], None], tuple[Check, bool]] = {}


def holds(
    premise: float, count: int = 140, holes: bool = False
) -> Callable[[Check], Callable[[], None]]:
    """A test of `count` examples, which fails unless the premise held in that share of them."""

    def make_test(check: Check) -> Callable[[], None]:
        def test() -> None:
            held = []
            most = max(count, hypothesis.settings().max_examples)

            # A smaller seed is no smaller a program, so there is nothing to shrink.
            @hypothesis.seed(check.__name__)
            @hypothesis.settings(max_examples=most, phases=[hypothesis.Phase.generate])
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


def notices(function: FunctionType, old: str, new: str, test: Callable[[], None]) -> bool:
    """Whether `test`, made by `holds`, fails while `function` is `broken`.

    The example that it fails on must pass with the function as it was.
    """
    check, holes = CHECKS[test]
    with broken(function, old, new):
        programs = (example(SIZES[seed % len(SIZES)], seed, holes) for seed in range(1000))
        found = next((program for program in programs if _differs(check, program)), None)
    return found is not None and not _fails(check, example(found.size, found.seed, holes))


def _differs(check: Check, program: Example) -> bool:
    """A broken rule may also make a run crash or never end, which shows nothing of the check."""
    try:
        with limited(steps=10_000_000):
            return _fails(check, program)
    except (TypeError, AttributeError, LimitExceeded):
        return False


def _fails(check: Check, program: Example) -> bool:
    try:
        check(program)
    except (AssertionError, Diverged, IllTyped):
        return True
    return False


@contextmanager
def broken(function: FunctionType, old: str, new: str) -> Iterator[None]:
    """Within the block, `function` runs as if it had `new` for `old` in its text."""
    source = textwrap.dedent(inspect.getsource(function))
    if source.count(old) != 1:
        raise ValueError(f"{function.__name__} has {old!r} {source.count(old)} times, not once")
    module = compile(source.replace(old, new), "<mutant>", "exec")
    codes = [code for code in module.co_consts if isinstance(code, CodeType)]
    original = function.__code__
    function.__code__ = next(code for code in codes if code.co_name == function.__name__)
    try:
        yield
    finally:
        function.__code__ = original
