"""Refusals, and the terms that end a run."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from tml.core.dynamic import Opaque
from tml.core.primitives import Failure, Primitive
from tml.core.terms import Const, Prim, Term
from tml.errors import Span


class Problem(NamedTuple):
    """Something in a script that is refused before it runs."""

    message: str
    span: Span | None
    hint: str | None = None


def _fail(name: str, *arguments: Any) -> None:
    if name == "FileNotFoundError" and len(arguments) == 3:
        raise Failure(name, f"there is no file {_cut(arguments[2], str)}")
    shown = repr if name == "KeyError" or len(arguments) > 1 else str
    texts = [
        f"a {each.name}" if isinstance(each, Opaque) else _cut(each, shown) for each in arguments
    ]
    raise Failure(name.rpartition("__main__.")[2], ", ".join(texts))


def _cut(value: Any, shown: Any) -> str:
    is_vast = isinstance(value, int) and value.bit_length() > 1000
    return "a long integer" if is_vast else str(shown(value)[:500])


_FAIL = Primitive("py.fail", 1, "", _fail, can_fail=True, dynamic=True)


def uncaught(name: Term, arguments: Sequence[Term], span: Span | None) -> Term:
    return Prim(_FAIL, (name, *arguments), span)


def refusal(message: str, span: Span | None) -> Term:
    return uncaught(Const("refused"), [Const(message)], span)
