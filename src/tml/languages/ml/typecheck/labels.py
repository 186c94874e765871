"""Checks that a label stands where one can, and is not an append in disguise."""

from __future__ import annotations

from tml.errors import Error
from tml.languages.ml.syntax import tree
from tml.languages.ml.syntax.walk import unannotated
from tml.languages.ml.typecheck.context import Context
from tml.languages.ml.typecheck.environment import VALUE, Environment, Symbol
from tml.languages.ml.typecheck.types import LIST, Applied, Variable, resolve

_APPEND = "To append lists, put spaces around `@`."


def check_label(context: Context, env: Environment, syntax: tree.Labelled, on_data: bool) -> None:
    label = syntax.label
    if not on_data:
        raise Error(
            f"the label {label} is on something that is not literal data",
            syntax.span,
            "Labels go on constants, and on tuples, records, lists and constructors made of them."
            f"\n{_APPEND}",
        )
    if isinstance(inner := unannotated(syntax.expression), tree.Labelled):
        raise Error(
            f"this has two labels, {inner.label} and {label}, and a part can have only one",
            syntax.span,
            f"To label a constructor with its argument, enclose both: `(SOME 1@A)@{label}`.",
        )
    if _may_be_list(env.find((VALUE, label))):
        message = f"`@{label}` is a label here, and does not append the variable `{label}`"
        context.warn(message, syntax.span, _APPEND)


def _may_be_list(entry: object) -> bool:
    if not isinstance(entry, Symbol):
        return False
    type_ = resolve(entry.type)
    return isinstance(type_, Variable) or (isinstance(type_, Applied) and type_.constructor is LIST)
