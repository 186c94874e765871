"""The paper's queries on runs: about the input, and about the output."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

from tml.data.rest import REST
from tml.errors import Error
from tml.linear.decimals import decimal
from tml.machine.values import HOLE
from tml.provenance.patterns import same_scalar
from tml.provenance.trace import Trace, Traced, trace_of


def IN(test: Callable[[dict[str, Any]], object] | dict[str, Any]) -> Callable[[Traced], bool]:
    """The query that holds where `run.inputs` passes a test, or matches a pattern: `{"x": 1}`."""
    if not callable(test) and not isinstance(test, dict):
        raise Error(f"IN takes a function or a dict of inputs, not {type(test).__name__}")

    def query(run: Traced) -> bool:
        inputs = _trace_in(run).python_inputs()
        for name in test.keys() - inputs.keys() if isinstance(test, dict) else ():
            hint = f"It uses: {', '.join(inputs)}." if inputs else "It uses no input."
            raise Error(f"the result uses no input called {name}", hint=hint)
        return _passes(test, inputs)

    return query


def OUT(test: Any) -> Callable[[Traced], bool]:
    """The query that holds where `run.result` passes a test, or matches `(42, tml.HOLE)`."""
    return lambda run: _passes(test, _trace_in(run).python_result())


def _trace_in(trace: object) -> Trace:
    if not isinstance(trace, Traced):
        message = f"IN and OUT ask about a run, not {type(trace).__name__}"
        raise Error(message, hint="Make each trace with program.trace(...).")
    return trace_of(trace)


def _passes(test: Any, data: Any) -> bool:
    if callable(test):
        return bool(test(data))
    waiting = [(test, data)]
    while waiting:
        pattern, part = waiting.pop()
        if pattern is HOLE:
            continue
        if isinstance(pattern, dict) and isinstance(part, dict):
            if not pattern.keys() <= part.keys():
                return False
            waiting += [(inner, part[name]) for name, inner in pattern.items()]
        elif isinstance(pattern, list | tuple) and isinstance(part, list | tuple):
            if pattern and pattern[-1] is REST:
                pattern, part = pattern[:-1], part[: len(pattern) - 1]
            if len(pattern) != len(part):
                return False
            waiting += zip(pattern, part, strict=True)
        elif type(part) is Decimal and isinstance(pattern, Decimal | float):
            if decimal(pattern) != part:  # by size, as `=` compares them
                return False
        elif not same_scalar(pattern, part):
            return False
    return True
