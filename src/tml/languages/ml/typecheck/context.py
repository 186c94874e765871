"""The state of the checker as it moves through a group of declarations."""

from __future__ import annotations

from tml.core.nodes import node
from tml.errors import Error, Source, Span, report
from tml.languages.ml.syntax import tree
from tml.languages.ml.typecheck.environment import (
    EDITION,
    FIXITY,
    STRUCTURE,
    TYPE,
    VALUE,
    DeclaredFixity,
    Definition,
    Entry,
    Environment,
    Facts,
    Opened,
    Structure,
    Symbol,
    TypeName,
    is_constructor,
    is_private,
    meaning,
)
from tml.languages.ml.typecheck.items import Block, TopLevelItem
from tml.languages.ml.typecheck.types import (
    DEFAULTED,
    INT,
    REAL,
    Applied,
    Classes,
    Mu,
    Type,
    TypeConstructor,
    Variable,
    is_fraction,
    resolve,
    unrolled,
)
from tml.languages.ml.typecheck.unify import Clash, Unifier, instantiate, parts

# Why a type is expected: a sentence, or the application whose argument is being checked.
Why = str | tree.Apply | None


@node
class Rolling:
    """A `roll` or `unroll` that waits for `recursive` to be known."""

    name: tree.Name
    recursive: Type
    body: Type


@node
class Implication:
    """A use of a name such as `mean`, where the type `second` follows from `first` by a table."""

    name: tree.Syntax
    first: Variable
    second: Variable
    table: dict[TypeConstructor, TypeConstructor]


@node
class Binder:
    """A `val` or `fun` being checked, with the type variables that are scoped at it."""

    syntax: tree.Val | tree.Fun
    level: int
    variables: dict[str, Variable]
    unguarded: set[str] | None = None


class UnknownRecursiveType(Error):
    def __init__(self, name: tree.Name) -> None:
        super().__init__(
            f"the recursive type of this `{name.name}` is not known",
            name.span,
            "Annotate the rolled value, as in (roll (inl ()) : mu 'a. unit + 'a),"
            " or fun f (n : nat) = unroll n.",
        )
        self.name = name


class Context:
    def __init__(self, level: int = 0, *, library: bool = False, slice_file: bool = False) -> None:
        self.level = level
        self.library = library
        self.slice_file = slice_file
        self.classes: Classes = {}  # only the library can write `'num` and `'ord`
        self.unifier = Unifier()
        self.warnings: list[str] = []
        self.items: list[TopLevelItem] = []  # those finished, in order
        self.last_val: list[Symbol] | None = None
        self.blocks: tuple[Block, ...] = ()
        self.in_expression = False
        # Types to take on trust: for earlier definitions, and for inputs inside expressions.
        self.assumed: dict[Symbol | tree.Expression, Type] = {}
        self.known_rolls: dict[tree.Name, Type] = {}  # those that code left out had decided
        self.instances: dict[Variable, list[Type]] = {}  # of the generic variables being watched
        self.overloads: list[Variable] = []
        self.implications: list[Implication] = []
        self.rollings: list[Rolling] = []
        self.binders: list[Binder] = []
        # Of the item being checked:
        self.item = TopLevelItem(tree.Declaration(Span(Source("", ""), 0, 0)), (), 0, library)
        self.facts = Facts()
        self.literals: list[tuple[tree.Expression, Type]] = []

    @property
    def exporter(self) -> TopLevelItem | None:
        """The item that a name bound here belongs to, if that name is a top-level one."""
        return None if self.in_expression else self.item

    def definitions(self) -> list[Definition]:
        return [item for item in self.items if isinstance(item, Definition)]

    def warn(self, message: str, span: Span, hint: str | None = None) -> None:
        self.warnings.append(report(message, span, hint))

    # Types

    def fresh(self) -> Variable:
        return Variable(self.level)

    def having(self, fields: dict[str, Type], span: Span) -> Variable:
        """The type of records with at least these fields."""
        record = self.fresh()
        record.fields = fields
        record.selections = dict.fromkeys(fields, span)
        return record

    def instance(self, symbol: Symbol, name: tree.Name | tree.Constant | None = None) -> Type:
        """The type of one use of `symbol`."""
        if symbol in self.assumed:
            return self.instantiate(self.assumed[symbol])
        if not symbol.polymorphic:
            return symbol.type

        def fresh(generic: Variable) -> Variable:
            variable = Variable(self.level)
            if generic.choices is not None and name is not None:
                if not self.library or symbol.alternatives is not None:
                    variable.level = 0  # which is never generalised
                self.overloads.append(variable)
                self.facts.overloads.setdefault(name, []).append(variable)
            return variable

        type_ = instantiate(symbol.type, fresh)
        if symbol.implied and name is not None:
            first, second = self.overloads[-2:]
            self.implications.append(Implication(name, first, second, symbol.implied))
        return type_

    def instantiate(self, scheme: Type) -> Type:
        """The type of one use of what has been assumed to have this scheme."""

        def fresh(generic: Variable) -> Variable:
            variable = Variable(self.level)
            self.instances.get(generic, []).append(variable)
            return variable

        return instantiate(scheme, fresh)

    def fits(self, expected: Type, found: Type) -> bool:
        try:
            self.unifier.unify(expected, found)
        except Clash:
            return False
        return True

    def expect(self, expected: Type, found: Type, place: tree.Syntax, why: Why = None) -> None:
        try:
            self.unifier.unify(expected, found)
        except Clash as clash:
            from tml.languages.ml.typecheck.mismatches import callee_type, mismatch

            if fractions := list(filter(is_fraction, map(resolve, (clash.one, clash.other)))):
                self.unifier.unify(fractions[0], Applied(REAL))  # so that the message is of reals
                return self.expect(expected, found, place, why)
            purpose = callee_type(why, self.facts) if isinstance(why, tree.Apply) else why
            raise mismatch(clash, expected, found, place, purpose, self.item.syntax.span) from None

    def solve_rollings(self, start: int = 0) -> None:
        """Relates the sides of each `roll` and `unroll` whose recursive type is now known."""
        while True:
            waiting = self.rollings[start:]
            unknown = [each for each in waiting if not self._solve(each)]
            self.rollings[start:] = unknown
            if len(unknown) == len(waiting):
                return

    def _solve(self, rolling: Rolling) -> bool:
        recursive = resolve(rolling.recursive)
        if isinstance(recursive, Variable) and recursive.rigid is None:
            return False
        if not isinstance(recursive, Mu):
            from tml.languages.ml.typecheck.show import type_text

            name = rolling.name
            message = f"`{name.name}` needs a recursive type, mu 'a. t, but here it has"
            raise Error(f"{message} {type_text(recursive)}", name.span)
        parts(recursive)  # to refuse one that is too large to unroll
        why = f"`{rolling.name.name}` converts between mu 'a. t and t, with the whole type for 'a."
        self.expect(unrolled(recursive), rolling.body, rolling.name, why)
        return True

    def solve_implications(self) -> None:
        """Relates the two types of each implication of which one is now known."""
        while known := [each for each in self.implications if _is_decided(each)]:
            self.implications = [each for each in self.implications if each not in known]
            for each in known:
                first, second = resolve(each.first), resolve(each.second)
                if isinstance(first, Applied):
                    implied = Applied(each.table[first.constructor])
                    why = f"Of {first.constructor.name}s, it gives a {implied.constructor.name}."
                    self.expect(second, implied, each.name, why)
                elif isinstance(second, Applied):
                    choices = [one for one, to in each.table.items() if to is second.constructor]
                    narrowed = Variable()
                    narrowed.choices = tuple(choices)
                    self.expect(first, narrowed if choices[1:] else Applied(choices[0]), each.name)

    def default_overloads(self) -> None:
        self.solve_implications()
        for overload in self.overloads:
            variable = resolve(overload)
            if isinstance(variable, Variable) and variable.choices and variable.level == 0:
                choice = variable.choices[0]
                variable.link = DEFAULTED if choice is INT else Applied(choice)
                self.solve_implications()

    # Names

    def use(self, entry: Entry) -> Entry:
        """What `entry` stands for. The current item depends on it, and on any `open` of it."""
        while isinstance(entry, Opened):
            self._depend(entry.item)
            entry = entry.entry
        entry = meaning(entry)
        if isinstance(entry, Symbol) and entry.definition is not None:
            self.item.uses.append(entry)
        else:
            self._depend(entry.item)
        return entry

    def _depend(self, item: TopLevelItem | None) -> None:
        if item is not None:
            self.item.uses.append(item)

    def use_fixity(self, environment: Environment, name: str) -> None:
        if isinstance(entry := environment.find((FIXITY, name)), DeclaredFixity):
            self.use(entry)

    def reference(
        self, environment: Environment, name: str, span: Span
    ) -> tuple[Symbol, list[str]]:
        """The value that `name` starts with, and the fields that it goes on to select."""
        symbol, labels = self._look_up(environment, VALUE, name, span)
        assert isinstance(symbol, Symbol)
        return symbol, labels

    def type_name(self, environment: Environment, name: str, span: Span) -> TypeName:
        found = self._look_up(environment, TYPE, name, span)[0]
        assert isinstance(found, TypeName)
        return found

    def structure(self, environment: Environment, name: str, span: Span) -> Structure:
        found = self._look_up(environment, STRUCTURE, name, span)[0]
        assert isinstance(found, Structure)
        return found

    def _look_up(
        self, environment: Environment, namespace: str, name: str, span: Span
    ) -> tuple[Entry, list[str]]:
        path = name.split(".")
        inside: Structure | None = None
        step = 0
        while step < len(path) - 1:
            entry = self._find(environment, inside, STRUCTURE, path[step])
            if entry is None or (not step and _is_own_record(environment, namespace, path[0])):
                break
            found = self.use(entry)
            assert isinstance(found, Structure)
            inside = found
            step += 1
        labels = path[step + 1 :]
        entry = self._find(environment, inside, namespace, path[step])
        if entry is None or (labels and namespace != VALUE):
            from tml.languages.ml.typecheck.unbound import unbound

            visible = environment.entries() if inside is None else inside.visible()
            raise unbound(self.item.syntax, visible, namespace, path, step, span)
        return self.use(entry), labels

    def _find(
        self, environment: Environment, inside: Structure | None, namespace: str, name: str
    ) -> Entry | None:
        if inside is None:
            return environment.find((namespace, name))
        if inside.library and is_private(name) and not self.library:
            return None
        return inside.members.get((namespace, name))


def _is_decided(implication: Implication) -> bool:
    return any(
        isinstance(resolve(each), Applied) for each in (implication.first, implication.second)
    )


def _is_own_record(environment: Environment, namespace: str, name: str) -> bool:
    """Whether `name.x` selects a field, as it did before an edition had a structure so called."""
    newer = environment.find((EDITION, name))
    if namespace != VALUE or newer is None or newer is not environment.find((STRUCTURE, name)):
        return False
    value = environment.find((VALUE, name))
    return value is not None and not is_constructor(value)
