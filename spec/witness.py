"""The witness function: enough of a value to show that it does not match a pattern."""

from spec.patterns import below
from spec.values import HOLE, Code, Node, Pattern, Value


def witness(pattern: Pattern, value: Value) -> Pattern:
    match pattern, value:
        case _ if below(pattern, value):
            return HOLE

        case Node(Code() as code, patterns), Node(shape, parts) if code == shape:
            return Node(code, tuple(map(witness, patterns, parts)))

        # Records, constructors and rolls alike: the first part that fails.
        case Node(expected, patterns), Node(shape, parts) if expected == shape:
            first = list(map(below, patterns, parts)).index(False)
            shown: list[Pattern] = [HOLE] * len(parts)
            shown[first] = witness(patterns[first], parts[first])
            return Node(shape, tuple(shown))

        # The paper's "otherwise" clauses, and constants.
        case _, Node(shape, parts):
            return Node(shape, (HOLE,) * len(parts))

    raise ValueError("a hole neither matches nor fails a pattern")
