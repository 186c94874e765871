"""The errors for types that do not agree."""

from __future__ import annotations

from difflib import get_close_matches

from tml.core.constructors import is_tuple, sorted_labels
from tml.errors import Error, Span
from tml.languages.ml.syntax import tree
from tml.languages.ml.typecheck.environment import Facts
from tml.languages.ml.typecheck.show import TypeWriter, type_text
from tml.languages.ml.typecheck.types import (
    CHAR,
    DECIMAL,
    DEFAULTED,
    INT,
    LIST,
    OPTION,
    REAL,
    SCALAR_TYPES,
    STRING,
    Applied,
    Arrow,
    Mu,
    RecordType,
    Type,
    Variable,
    is_fraction,
    resolve,
)
from tml.languages.ml.typecheck.unify import Clash, variables

_LONGEST = 400
_DATE, _DATETIME = SCALAR_TYPES["date"], SCALAR_TYPES["datetime"]
_DATE_LITERAL = 'A date is written `date "2024-01-31"`, and a column of them is declared as `date`.'
_MIXES = {
    frozenset({INT, REAL}): "int and real never mix: write 2.0 for 2, or convert with `real n`"
    " or `round x`.\n`/` divides reals, and `div` divides ints.",
    frozenset({INT, DECIMAL}): "int and decimal never mix: write 2.0 for 2, or convert with"
    " `decimal n` or `round d`.",
    frozenset({REAL, DECIMAL}): "real and decimal never mix: declare both as decimal, or convert"
    " with `decimal x` or `Decimal.toReal d`.",
    frozenset({DECIMAL, STRING}): "`Decimal.toString d` makes a string of a decimal.",
    frozenset({_DATE, STRING}): 'A date is written `date "2024-01-31"`, and'
    " `Date.toString d` makes a string of one.",
    frozenset({_DATETIME, STRING}): 'Write `datetime "2024-01-31 14:30:00"`.',
    frozenset({_DATE, _DATETIME}): "Convert with `DateTime.toDate t` or `DateTime.fromDate d`.",
    frozenset({INT, STRING}): "`Int.toString n` makes a string of an int.",
    frozenset({REAL, STRING}): "`Real.toString x` makes a string of a real.",
    frozenset({CHAR, STRING}): '#"a" is a char and "a" is a string. `str c` converts.',
}


def mismatch(
    clash: Clash, expected: Type, found: Type, place: tree.Syntax, purpose: str | None, within: Span
) -> Error:
    """`purpose` says why the type is expected, and `within` is the declaration being checked."""
    writer = TypeWriter(expected, found, clash.one, clash.other)
    if clash.reason == Clash.NO_FIELD:
        return _no_field(clash, writer, place.span, within)
    this = "this pattern" if isinstance(place, tree.Pattern) else "this"
    wanted, has = _described(writer, expected), _described(writer, found)
    hints = [_in_field(clash, writer), _advice(clash, writer), purpose]
    if clash.reason == Clash.NO_EQUALITY and resolve(expected) is clash.one:
        wanted = "a type that `=` works on"
    elif clash.reason == Clash.ESCAPE and resolve(expected) is clash.one:
        wanted = "a type that is known outside this declaration"
    message = f"expected {wanted}, but {this} has type {has}"
    return Error(message, place.span, "\n".join(filter(None, hints)) or None)


def not_a_function(syntax: tree.Apply, type_: Type) -> Error:
    head, given = syntax.function, 1
    while isinstance(head, tree.Apply) and head.fixity is None:
        head, given = head.function, given + 1
    has = _described(TypeWriter(type_), type_)
    if given > 1 and isinstance(head, tree.Name):
        return Error(
            f"`{head.name}` is given too many arguments: without this one it has type {has}",
            syntax.argument.span,
            "An argument of more than one word needs parentheses: `f (g x)`.",
        )
    message = f"this is given an argument, but it is not a function: it has type {has}"
    hint = "Is an operator, a comma or a `;` missing after it?"
    if isinstance(syntax.argument, tree.List) and len(syntax.argument.items) == 1:
        hint = "For a list's element, write `List.nth (xs, 0)`."
    return Error(message, syntax.function.span, hint)


def not_general(clash: Clash, expression: tree.Expression) -> Error:
    if not isinstance(clash.other, Variable):
        message = f"the type `{type_text(clash.other)}` cannot leave the `let` that declares it"
        return Error(message, expression.span, "Declare the datatype further out.")
    return Error(
        f"this is computed, so it cannot have every type {clash.other.rigid}",
        expression.span,
        "Only values are polymorphic. If it is a function, declare it with `fun` and an argument.",
    )


def _described(writer: TypeWriter, type_: Type) -> str:
    type_ = resolve(type_)
    if isinstance(type_, Variable) and type_.choices is not None and not is_fraction(type_):
        *others, last = [choice.name for choice in type_.choices]
        return f"{', '.join(others)} or {last}"
    return _shortened(writer.text(type_))


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST else text[:_LONGEST] + " ..."


def callee_type(call: tree.Apply, facts: Facts) -> str | None:
    """A sentence on the type of the function called, if it has a name."""
    head = call.function
    while isinstance(head, tree.Apply):
        head = head.function
    if not isinstance(head, tree.Name) or head in facts.selections or head in facts.rolls:
        return None
    type_ = facts.references[head].type
    writer = TypeWriter(type_)
    text = _shortened(writer.text(type_))
    classes = {writer.name(v): _described(writer, v) for v in variables(type_) if v.choices}
    classes.pop("real", None)
    where = [f", where {name} is {classes[name]}" for name in sorted(classes) if name in text]
    places = " For decimal places, write `roundTo (x, 2)`." * (head.name == "round")
    return f"`{head.name}` has type {text}{''.join(where)}.{places}"


def _in_field(clash: Clash, writer: TypeWriter) -> str | None:
    if not clash.label or clash.reason != Clash.DIFFERENT:
        return None
    one, other = _described(writer, clash.one), _described(writer, clash.other)
    return f"They differ in the field `{clash.label}`: it is used as {one}, but it is {other}."


def _advice(clash: Clash, writer: TypeWriter) -> str | None:
    one, other = clash.one, clash.other
    name = _shortened(writer.text(other))
    if clash.reason == Clash.CIRCULAR:
        return "The type would have to contain itself. Is an argument missing or out of place?"
    if clash.reason == Clash.NO_EQUALITY:
        if isinstance(other, Variable):
            return f"`=` may not work on {name}. Write it with two quotes, as in ''a."
        return f"`=` does not work on {name}: functions and exceptions cannot be compared."
    if clash.reason == Clash.ESCAPE:
        if isinstance(other, Variable):
            return f"{name} stands for every type, but this has one type, fixed further out."
        return f"The type {name} would be used outside the scope of its declaration."
    if isinstance(one, RecordType) and isinstance(other, RecordType):
        return _field_differences(one, other)
    return _one_sided_advice(one, other) or _one_sided_advice(other, one)


def _one_sided_advice(one: Type, other: Type) -> str | None:
    if isinstance(one, Variable) and one.rigid is not None:
        if one.rigid.startswith("_"):
            return f"{one.rigid} is the type of a computed `val` that was left open. Annotate that."
        return f"The annotation's {one.rigid} stands for every type, not for one in particular."
    if isinstance(one, Arrow):
        return "One of the two is a function. Is an argument missing?"
    if isinstance(one, Mu) and not isinstance(other, Mu):
        return "`roll` makes a value of a recursive type, and `unroll` opens one."
    if not isinstance(one, Applied):
        return None
    if (
        one is DEFAULTED
        and isinstance(other, Applied)
        and other.constructor in (REAL, STRING, CHAR)
    ):
        return (
            "Arithmetic or a comparison whose type is still open at a `;` is taken to be on ints."
            f"\nAnnotate the function's argument, as in `(x : {other.constructor.name})`."
        )
    if one.constructor is LIST and isinstance(other, Variable) and other.fields:
        return f"A list has no fields. For a column, write `map #{next(iter(other.fields))} rows`."
    if one.constructor is OPTION:
        return "An option may be NONE. Open it with `case`, `getOpt (x, default)` or `valOf`."
    if isinstance(other, Variable) and other.choices:
        if one.constructor is STRING:
            return _DATE_LITERAL if _DATE in other.choices else "Strings are joined with `^`."
        if one.constructor in (_DATE, _DATETIME):
            return "Dates have `addDays (d, n)`, `addMonths (d, n)` and `daysBetween (from, to)`."
    if not isinstance(other, Applied):
        return None
    if one.constructor.name == other.constructor.name:
        return f"These are two types called {one.constructor.name}: one was declared again."
    return _MIXES.get(frozenset({one.constructor, other.constructor}))


def _field_differences(one: RecordType, other: RecordType) -> str | None:
    if is_tuple(one.fields) or is_tuple(other.fields):
        return None
    odd = sorted_labels(one.fields.keys() ^ other.fields.keys())
    return _shortened(f"Only one of the two records has {', '.join(odd)}.")


def _no_field(clash: Clash, writer: TypeWriter, span: Span, declaration: Span) -> Error:
    assert isinstance(clash.one, Variable) and isinstance(clash.other, Variable | RecordType)
    labels = sorted_labels(clash.other.fields or ())
    hints = [f"Did you mean `{near}`?" for near in get_close_matches(clash.label, labels, 1)]
    if not is_tuple(labels):
        hints.append(_shortened(f"Its fields are {', '.join(labels)}."))
    selection = (clash.one.selections or {}).get(clash.label, span)
    is_here = declaration.start <= selection.start < declaration.end
    if selection.source is declaration.source and is_here:
        span = selection
    elif not selection.source.library:
        hints.append(f"The field is needed at {selection.place}.")
    message = f"there is no field `{clash.label}` in {_shortened(writer.text(clash.other))}"
    return Error(message, span, "\n".join(hints) or None)
