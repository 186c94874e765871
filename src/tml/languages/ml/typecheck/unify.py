"""Unification, generalisation and instantiation. Every walk stops at the limit on a type's size."""

from __future__ import annotations

from collections.abc import Callable

from tml.languages.ml.typecheck.types import (
    GENERIC,
    Applied,
    Arrow,
    Mu,
    RecordType,
    Type,
    TypeConstructor,
    Variable,
    components,
    resolve,
    substitute,
    with_components,
)
from tml.limits import exceeded, limit


class Clash(Exception):
    """Why two types cannot be made equal: `reason` holds of their parts `one` and `other`.

    `label` is the field that is missing, or else the innermost one that those parts are in.
    """

    DIFFERENT, CIRCULAR, NO_EQUALITY, NO_FIELD, ESCAPE = range(5)

    def __init__(self, reason: int, one: Type, other: Type, label: str = "") -> None:
        self.reason = reason
        self.one = one
        self.other = other
        self.label = label


def parts(type_: Type) -> list[Type]:
    """`type_` and every type inside it, resolved, in the order written."""
    room = limit("type")
    found = []
    waiting = [type_]
    while waiting:
        found.append(part := resolve(waiting.pop()))
        waiting += reversed(components(part))
        if len(found) > room:
            raise exceeded("type")
    return found


def variables(type_: Type) -> list[Variable]:
    """The unsolved variables of `type_`, but for those that a `mu` binds."""
    inside = parts(type_)
    bound = {part.variable for part in inside if isinstance(part, Mu)}
    return list({p: None for p in inside if isinstance(p, Variable) and p not in bound})


def datatypes(type_: Type) -> list[TypeConstructor]:
    return list({part.constructor: None for part in parts(type_) if isinstance(part, Applied)})


def generalise(type_: Type, level: int) -> bool:
    """Makes the variables above `level` generic, and tells whether there were any."""
    found = False
    for part in parts(type_):
        if isinstance(part, Variable) and part.level > level:
            part.level = GENERIC
            found = True
    return found


def instantiate(scheme: Type, fresh: Callable[[Variable], Variable]) -> Type:
    """`scheme` with `fresh(v)` for each generic variable `v`, under the same constraints."""
    return _copy(scheme, fresh, {})


def _copy(
    type_: Type, fresh: Callable[[Variable], Variable], made: dict[Variable, Variable]
) -> Type:
    type_ = resolve(type_)
    if isinstance(type_, Variable):
        if type_.level != GENERIC:
            return type_
        if type_ not in made:
            made[type_] = copy = fresh(type_)
            copy.equality, copy.choices = type_.equality, type_.choices
            if type_.fields is not None:
                copy.fields = {label: _copy(t, fresh, made) for label, t in type_.fields.items()}
                copy.selections = type_.selections
        return made[type_]
    copies = [_copy(part, fresh, made) for part in components(type_)]
    return with_components(type_, copies) if copies else type_


def outline(type_: Type, level: int, bound: tuple[Variable, ...] = ()) -> Type:
    """`type_` with a new variable for each part that has no `mu`, and nothing that one binds."""
    type_ = resolve(type_)
    if isinstance(type_, Variable):
        return type_ if type_ in bound else Variable(level)
    if isinstance(type_, Mu):
        return Mu(type_.variable, outline(type_.body, level, (*bound, type_.variable)))
    inside = [outline(part, level, bound) for part in components(type_)]
    is_blank = all(isinstance(part, Variable) and part not in bound for part in inside)
    return Variable(level) if is_blank else with_components(type_, inside)


def rigid_variable(name: str, level: int) -> Variable:
    variable = Variable(level)
    variable.rigid = name
    return variable


class Unifier:
    def __init__(self) -> None:
        self._limit = self._room = limit("type")

    def unify(self, one: Type, other: Type) -> None:
        """Solves variables to make the two equal, or raises `Clash`."""
        self._room = self._limit
        self._unify(one, other)

    def lower(self, type_: Type, level: int) -> None:
        """Keeps the variables of `type_` from being generalised above `level`."""
        self._room = self._limit
        self._admit(type_, Variable(level))

    def _spend(self) -> None:
        self._room -= 1
        if self._room < 0:
            raise exceeded("type")

    def _unify(self, one: Type, other: Type) -> None:
        one, other = resolve(one), resolve(other)
        if one is other:
            return None
        if isinstance(other, Variable) and other.rigid is None:
            return self._solve(other, one)
        if isinstance(one, Variable) and one.rigid is None:
            return self._solve(one, other)
        self._spend()
        if isinstance(one, Applied) and isinstance(other, Applied):
            if one.constructor is other.constructor:
                for left, right in zip(one.arguments, other.arguments, strict=True):
                    self._unify(left, right)
                return None
        elif isinstance(one, RecordType) and isinstance(other, RecordType):
            if one.fields.keys() == other.fields.keys():
                for label, field in one.fields.items():
                    self._unify_field(label, field, other.fields[label])
                return None
        elif isinstance(one, Arrow) and isinstance(other, Arrow):
            self._unify(one.parameter, other.parameter)
            return self._unify(one.result, other.result)
        elif isinstance(one, Mu) and isinstance(other, Mu):
            return self._unify_recursive(one, other)
        raise Clash(Clash.DIFFERENT, one, other)

    def _unify_field(self, label: str, one: Type, other: Type) -> None:
        try:
            self._unify(one, other)
        except Clash as clash:
            if not clash.label and not label.isdecimal():
                clash.label = label
            raise

    def _unify_recursive(self, one: Mu, other: Mu) -> None:
        self._room -= len(parts(one)) + len(parts(other))
        # No variable is of so high a level, so none can carry the bound one out of its `mu`.
        bound = rigid_variable("'self", GENERIC - 1)
        left = substitute(one.body, {one.variable: bound})
        try:
            self._unify(left, substitute(other.body, {other.variable: bound}))
        except Clash:
            raise Clash(Clash.DIFFERENT, one, other) from None

    def _solve(self, variable: Variable, type_: Type) -> None:
        if variable.choices is not None:
            _restrict(type_, variable, variable.choices)
        self._admit(type_, variable)
        if variable.fields is not None:
            self._require_fields(type_, variable, variable.fields)
        if variable.equality:
            self._require_equality(type_, variable)
        variable.link = type_

    def _admit(self, type_: Type, variable: Variable) -> None:
        """Checks that `type_` can be part of the solution of `variable`, and lowers its levels."""
        waiting = [type_]
        while waiting:
            self._spend()
            part = resolve(waiting.pop())
            if isinstance(part, Variable):
                if part is variable:
                    raise Clash(Clash.CIRCULAR, variable, type_)
                if part.level > variable.level:
                    if part.rigid is not None:
                        raise Clash(Clash.ESCAPE, variable, part)
                    part.level = variable.level
            elif isinstance(part, Applied) and part.constructor.level > variable.level:
                raise Clash(Clash.ESCAPE, variable, part)
            waiting += components(part)

    def _require_fields(self, type_: Type, variable: Variable, wanted: dict[str, Type]) -> None:
        if isinstance(type_, Variable) and type_.rigid is None and type_.choices is None:
            for field in wanted.values():
                self._admit(field, type_)
                if type_.equality:
                    self._require_equality(field, type_)
            present = type_.fields or {}
            type_.fields = present | {k: t for k, t in wanted.items() if k not in present}
            type_.selections = (variable.selections or {}) | (type_.selections or {})
        if not isinstance(type_, Variable | RecordType) or type_.fields is None:
            raise Clash(Clash.DIFFERENT, variable, type_)
        for label, field in wanted.items():
            if label not in type_.fields:
                raise Clash(Clash.NO_FIELD, variable, type_, label)
            self._unify_field(label, field, type_.fields[label])

    def _require_equality(self, type_: Type, variable: Variable) -> None:
        inside = parts(type_)
        bound = {part.variable for part in inside if isinstance(part, Mu)}
        for part in inside:
            if isinstance(part, Variable):
                if part.rigid is None:
                    part.equality = True
                admits = part.equality or part.choices is not None or part in bound
            elif isinstance(part, Applied):
                admits = part.constructor.equality
            else:
                admits = not isinstance(part, Arrow)
            if not admits:
                raise Clash(Clash.NO_EQUALITY, variable, part)


def _restrict(type_: Type, variable: Variable, choices: tuple[TypeConstructor, ...]) -> None:
    """Checks that `type_` is, or can become, one of the `choices` of an overloaded variable."""
    if isinstance(type_, Applied):
        if type_.constructor in choices:
            return
    elif isinstance(type_, Variable) and type_.fields is None:
        shared = tuple([choice for choice in type_.choices or choices if choice in choices])
        if shared and (type_.rigid is None or shared == type_.choices):
            type_.choices = shared
            return
    raise Clash(Clash.DIFFERENT, variable, type_)
