"""Constants whose type their text does not settle: `0.01`, and `date "2024-01-31"`."""

from __future__ import annotations

from tml.core.primitives import PRIMITIVES, Failure
from tml.core.scalars import Scalar
from tml.errors import Error, LimitExceeded
from tml.languages.ml.syntax import tree
from tml.languages.ml.syntax.literals import decimal_of
from tml.languages.ml.syntax.walk import unannotated
from tml.languages.ml.typecheck.environment import Facts
from tml.languages.ml.typecheck.types import DECIMAL, STRING, Applied, resolve

_READERS = ("date", "datetime", "Prim.decimal")  # the primitives that make a constant of a string


def is_decimal(syntax: tree.Syntax, facts: Facts) -> bool:
    """Whether `syntax` is a number with a fraction whose uses have made it a decimal."""
    if not isinstance(syntax, tree.Constant) or syntax not in facts.overloads:
        return False
    type_ = resolve(facts.overloads[syntax][0])
    return isinstance(type_, Applied) and type_.constructor is DECIMAL


def constant_value(syntax: tree.Constant, facts: Facts) -> Scalar:
    return decimal_of(syntax.span) if is_decimal(syntax, facts) else syntax.value


def spelt_constant(syntax: tree.Apply, facts: Facts) -> Scalar | None:
    """The value of `date "2024-01-31"` and its like, which are literal data. None for all else."""
    head, text = unannotated(syntax.function), syntax.argument
    if not (isinstance(head, tree.Name) and isinstance(text, tree.Constant)):
        return None
    symbol = facts.references[head]
    symbol = (symbol.alternatives or {}).get(STRING, symbol)
    if symbol.primitive not in _READERS or type(text.value) is not str:
        return None
    try:
        value: Scalar = PRIMITIVES[symbol.primitive].function(text.value)
    except Failure as failure:
        raise Error(failure.cause, text.span) from None
    except LimitExceeded as error:
        error.span = text.span
        raise
    return value
