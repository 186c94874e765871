"""Attributes, methods and constructors. Each use branches over the classes that have the name."""

from __future__ import annotations

import ast
from collections import Counter, OrderedDict, defaultdict, deque
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial

from tml.core import tables
from tml.core.constructors import CONS, NIL, SOME, Constructor
from tml.core.dynamic import NOTE
from tml.core.terms import Con, Const, Var
from tml.languages.python import objects, primitives
from tml.languages.python.lowering.statements import Name
from tml.languages.python.translation.builder import NOTHING, Arm, Place, Value, Writer
from tml.languages.python.translation.calls import Arguments, Calls
from tml.languages.python.translation.meanings import (
    Class,
    Expression,
    Function,
    Member,
    Parameter,
)

# The library's classes that hold the methods of the built-in containers.
_CONTAINERS = {
    objects.LIST: "_ListMethods",
    objects.DICT: "_DictMethods",
    objects.SET: "_SetMethods",
    objects.TUPLE: "_TupleMethods",
    objects.RANGE: "_RangeMethods",
    objects.VIEW: "_ViewMethods",
}
_FORMS = {"object": objects.OBJECT, "frozen": objects.FROZEN, "tuple": objects.TUPLE}
_BUILT_IN_CLASSES: list[type] = [str, int, float, list, tuple, range, bytes, slice, deque]
_BUILT_IN_CLASSES += [dict, Counter, OrderedDict, defaultdict, type({}.keys()), type({}.items())]
_BOUNDS = ["start", "stop", "step"]
_GIVE_LISTS = {"split", "rsplit", "splitlines"}
_MOST_SPREAD = 3  # arguments of a scalar's method that are counted only when it runs

_Choice = tuple[list[Class], Writer]


def attribute_key(name: str) -> Value:
    """How a place's path tells an attribute from an item."""
    return Value(Con(NOTE, (Const(name),)))


class Members(Calls):
    def is_among(self, name: Value, names: Collection[str]) -> Value:
        listed = Value(Const(" ".join(sorted(names))))
        return self.plain("==" if len(names) == 1 else "among", name, listed)._replace(kind="test")

    def by_class(
        self,
        subject: Value,
        choices: Sequence[_Choice],
        otherwise: Writer,
        others: Mapping[Constructor, Writer] | None = None,
    ) -> None:
        """Writes the choice for the subject's class; or else what `others` has for its kind."""
        others = others or {}

        def chain(name: Value, left: list[_Choice], last: Writer) -> None:
            if not left:
                last()
                return
            test = self.is_among(name, [each.name for each in left[0][0]])
            self.branch(test, left[0][1], lambda: chain(name, left[1:], last))

        def arm(constructor: Constructor, own: list[_Choice], _: Value, second: Value) -> None:
            last = others.get(constructor, otherwise)
            if constructor == objects.TUPLE:
                self.match(second, [(NOTE, lambda name: chain(name, own, last))], last)
            else:
                chain(second, own, last)

        arms: dict[Constructor, Callable[..., object]] = {
            constructor: partial(_ignoring, write) for constructor, write in others.items()
        }
        for form, constructor in _FORMS.items():
            own = [([c for c in classes if c.form == form], write) for classes, write in choices]
            if own := [choice for choice in own if choice[0]]:
                arms[constructor] = partial(arm, constructor, own)
        listed: list[Arm] = [
            (constructor, write)
            for constructor, write in arms.items()
            if subject.kind in (None, constructor.name)
        ]
        self.match(subject, listed, otherwise)

    def is_defined(self, name: str) -> bool:
        """Whether any class in use has such a member."""
        return bool(self.program.holders(self.function, name))

    def has(self, subject: Value, name: str) -> Value:
        classes = [c for each in self.program.holders(self.function, name).values() for c in each]
        if not classes or subject.kind is not None:
            return Value(Const(False), "bool")
        found = self.name()
        choice = classes, lambda: self.set(found, Const(True))
        self.by_class(subject, [choice], lambda: self.set(found, Const(False)))
        return Value(Var(found), "bool")

    def lacks(self, subject: Value, name: str) -> None:
        kind = self.library("_class_name", subject)
        if having := [each.__name__ for each in _BUILT_IN_CLASSES if hasattr(each, name)]:
            message = f"{name} is not supported for a value of this type"
            self.branch(self.is_among(kind, having), lambda: self.refuse(message))
        text = self.constant(f"' object has no attribute '{name}'")
        self.raise_new("AttributeError", self.plain("concat", self.constant("'"), kind, text))

    # Methods

    def container_methods(self, name: str) -> dict[Constructor, Function]:
        found = {}
        for constructor, holder in _CONTAINERS.items():
            if method := self._library_method(holder, name):
                found[constructor] = method
        return found

    def _library_method(self, holder: str, name: str) -> Function | None:
        methods = self.program.built_in(holder)
        assert isinstance(methods, Class)
        member = methods.member(name)
        return member.meaning if member and isinstance(member.meaning, Function) else None

    def is_method(self, name: str) -> bool:
        members = self.program.holders(self.function, name)
        is_own = any(member.kind in ("method", "static") for member in members)
        return is_own or name in primitives.METHODS or bool(self.container_methods(name))

    def is_attribute(self, name: str) -> bool:
        """Whether an object of the script's may hold a value under this name."""
        classes = self.program.classes(self.function, name)
        is_field = any(name in each.field_names() for each in classes)
        members = self.program.holders(self.function, name)
        is_value = any(member.kind in ("value", "property") for member in members)
        return (
            is_field or is_value or name in self.program.guesses_in(self.module).stored_attributes
        )

    def method_call(self, receiver: Value, name: str, arguments: Arguments) -> Value:
        result, kinds, places = self.name(), set(), []

        def deliver(value: Value) -> None:
            kinds.add(value.kind)
            places.append(value.place)
            self.set(result, value.term)

        def through(method: Function, is_bound: bool = True) -> Writer:
            given = [receiver] * is_bound + arguments.given
            return lambda: deliver(self.call(method, arguments._replace(given=given)))

        def scalar() -> None:
            if text_method := self._library_method("_StrMethods", name):
                through(text_method)()
            elif name in primitives.METHODS and receiver.kind not in ("list", "dict", "set"):
                deliver(self.scalar_method(receiver, name, arguments))
            else:
                self.lacks(receiver, name)

        def stored() -> None:
            deliver(self.call_value(self.attribute(receiver, name), arguments))

        others = {kind: through(method) for kind, method in self.container_methods(name).items()}
        choices = [
            (classes, through(member.meaning, member.kind == "method"))
            for member, classes in self.program.holders(self.function, name).items()
            if isinstance(member.meaning, Function) and member.kind != "property"
        ]
        sure = next((write for kind, write in others.items() if kind.name == receiver.kind), None)
        is_stored = self.is_attribute(name)
        if sure:
            sure()
        elif is_stored:
            others |= {form: stored for form in _FORMS.values() if form not in others}
            # An object's own attribute comes before its class's method.
            is_own = self.library("_has_own", receiver, Value(Const(name)))
            self.branch(is_own, stored, lambda: self.by_class(receiver, choices, scalar, others))
        else:
            self.by_class(receiver, choices, scalar, others)
        place = next(filter(None, places), None)
        return Value(Var(result), kinds.pop() if len(kinds) == 1 else None, place)

    def scalar_method(self, receiver: Value, name: str, arguments: Arguments) -> Value:
        if arguments.spread:
            return self._spread_method(receiver, name, arguments.given, *arguments.spread)
        given = [*arguments.given, *arguments.named.values()]
        if name in ("startswith", "endswith") and given and not given[0].is_scalar:
            given[0] = self.library("_alternatives", given[0])
        result = self.primitive(f".{name}", receiver, *given, keywords=tuple(arguments.named))
        return self.library("_list", result) if name in _GIVE_LISTS else result

    def _spread_method(
        self, receiver: Value, name: str, given: list[Value], rest: Value, named: Value
    ) -> Value:
        result = self.name()
        refuse = partial(self.refuse, f"giving these arguments to {name} by * is not supported")

        def more(item: Value, others: Value) -> None:
            self.set(
                result, self._spread_method(receiver, name, [*given, item], others, named).term
            )

        def done() -> None:
            self.match(named, [(NIL, tuple)], refuse)
            self.set(result, self.scalar_method(receiver, name, Arguments(given, {})).term)

        self.match(rest, [(NIL, done), *[(CONS, more)] * (len(given) < _MOST_SPREAD)], refuse)
        return Value(Var(result))

    def method_value(self, name: str, receiver: Value | None) -> Value:
        """A bound method; or with no receiver, one such as `str.lower` that is given it."""
        held = receiver and self.stable(("receiver", self.span, name))

        def build(inner: Members) -> None:
            given, named = [Value(Var(each)) for each in inner.function.parameters]

            def call(first: Value, rest: Value) -> None:
                inner.give(inner.method_call(first, name, Arguments([], {}, (rest, named))))

            if held is None:
                inner.match(given, [(CONS, call)], lambda: inner.refuse(f"{name} needs an object"))
            else:
                call(inner.read(held)._replace(place=None), given)

        if held and receiver:
            self.program.snapshots.add(held)
            self.set(held, receiver.term)
        return self.function_value(self.program.synthetic((name, held), "args named", build), None)

    # Attributes

    def attribute(self, subject: Value, name: str) -> Value:
        getter = self.program.synthetic(("get", name), "object", lambda b: b.getter_body(name))
        arguments = [subject]
        value = self.run(getter, arguments)
        return value._replace(place=self.inside(arguments[0], attribute_key(name)))

    def getter_body(self, name: str) -> None:
        subject = self.read(self.function.parameters[0])
        holders = self.program.holders(self.function, name)

        def of_class() -> None:
            choices = [(c, partial(self.give_member, subject, name, m)) for m, c in holders.items()]
            methods = dict.fromkeys(self.container_methods(name), bound)
            self.by_class(subject, choices, of_scalar, methods)

        def bound() -> None:
            self.give(self.method_value(name, subject))

        def of_scalar() -> None:
            if name in primitives.ATTRIBUTES:
                self.give(self.primitive(f"@{name}", subject))
            elif name in primitives.METHODS:
                is_text = self.is_among(self.plain("kind", subject), ["str"])
                self.branch(is_text, bound, lambda: self.lacks(subject, name))
            else:
                self.lacks(subject, name)

        def own(table: Value, _: Value) -> None:
            self.match(self.access(tables.FIND, table, Value(Const(name))), [(SOME, self.give)])

        def field(position: int) -> None:
            self.give(self.library("_field", subject, Value(Const(position))))

        self.match(subject, [(objects.OBJECT, own)])
        if name in _BOUNDS:
            position = Value(Const(_BOUNDS.index(name)))
            arm = (
                objects.RANGE,
                lambda *_: self.give(self.library("_range_bound", subject, position)),
            )
            self.match(subject, [arm])
        fields = [
            ([each], partial(field, each.field_names().index(name)))
            for each in self.program.classes(self.function, name)
            if each.form != "object" and name in each.field_names()
        ]
        self.by_class(subject, fields, tuple)
        of_class()

    def give_member(self, subject: Value, name: str, member: Member) -> None:
        match member:
            case Member(Function() as getter, "property"):
                self.give(self.call(getter, Arguments([subject], {})))
            case Member(Name() as variable):
                self.give(self.read(variable))
            case Member(Expression() as constant):
                self.give(self.evaluated(constant))
            case Member(Function() as method, kind):
                self.give(self.bound_method(method, subject if kind == "method" else None))

    def bound_method(self, method: Function, receiver: Value | None) -> Value:
        if receiver is None:
            return self.function_value(self.adapter(method), None)
        return self.library("_bound", self.function_value(self.adapter(method), None), receiver)

    def set_attribute(self, subject: Value, name: str, value: Value) -> Value:
        """Gives the subject as it then is."""
        build = lambda inner: inner.setter_body(name)  # noqa: E731
        arguments = [subject, value]
        self.run(self.program.synthetic(("set", name), "object value", build), arguments)
        return arguments[0]

    def setter_body(self, name: str) -> None:
        subject, value = [self.read(each) for each in self.function.parameters]
        refuse = partial(self.refuse, f"this object's attribute {name} cannot be assigned")

        def through(setter: Function) -> None:
            self.give(self.call(setter, Arguments([subject, value], {})))

        holders = self.program.holders(self.function, name)
        choices: list[_Choice] = [
            (classes, partial(through, member.meaning))
            for member, classes in self.program.holders(self.function, f"{name}=").items()
            if isinstance(member.meaning, Function)
        ]
        choices += [
            (classes, refuse)
            for member, classes in holders.items()
            if member.kind == "property" and not classes[0].member("._is_raised")
        ]
        closed = [each for each in self.program.classes(self.function) if each.forbids(name)]
        choices.append((closed, lambda: self.lacks(subject, name)))
        self.by_class(subject, choices, tuple)
        self.library("_set_attribute", subject, Value(Const(name)), value)
        self.give(NOTHING)

    # Constructors

    def constructor(self, made: Class) -> Function:
        self.program.use(made)
        function = self.program.synthetic(made, "", lambda inner: inner.constructor_body(made))
        if not function.is_begun:
            first = self.initializer(made)
            function.name, function.module = made.name.rpartition(".")[2], made.module
            function.signature = first.signature[1:] if first else _taken_fields(made)
            if made.choices is not None:
                function.signature = [Parameter("value")]
            function.parameters = [Name(each.name, function) for each in function.signature]
        return function

    def choices_of(self, made: Class) -> Value:
        """The tuple of an Enum's members."""
        variables = [made.members[name].meaning for name in made.choices or ()]
        return self.tuple_of(self.raw([self.read(v) for v in variables if isinstance(v, Name)]))

    def initializer(self, made: Class, after: Class | None = None) -> Function | None:
        """The class's `__init__`, which may be the one that a dataclass is given."""
        start = made.ancestors.index(after) + 1 if after else 0
        for each in made.ancestors[start:] if made.form == "object" else ():
            member = each.members.get("__init__")
            if member and isinstance(member.meaning, Function):
                return member.meaning
            if each.fields is not None:
                build = lambda inner, each=each: inner.initializer_body(each)  # noqa: E731
                function = self.program.synthetic(("init", each), "", build)
                if not function.signature:
                    function.signature = [Parameter("", "positional"), *_taken_fields(each)]
                    function.parameters = [Name(p.name, function) for p in function.signature]
                return function
        return None

    def constructor_body(self, made: Class) -> None:
        values, name = [self.read(each) for each in self.function.parameters], Const(made.name)
        if made.is_abstract():
            self.raise_new("TypeError", self.constant("this class has abstract methods"))
        if made.choices is not None:
            subject = self.library("_with_value", self.choices_of(made), values[0], Value(name))
        elif made.form == "tuple":
            subject = self.tuple_of(self.raw(values), made.name)
        elif made.form == "frozen":
            subject = self.built(objects.FROZEN, self.raw(values), Value(name))
            self.after_init(made, subject)
        else:
            held = self.name()
            self.set(held, Con(objects.OBJECT, (self.access(tables.STRICT_TABLE).term, name)))
            subject = Value(Var(held), None, Place(held, (), (), self.time))
            if first := self.initializer(made):
                if "_Raised" in [each.name for each in made.ancestors]:
                    self.note_arguments(subject, values)
                self.run(first, [subject, *values])
        self.give(subject)

    def note_arguments(self, exception: Value, values: list[Value]) -> None:
        """An exception keeps its arguments even if its `__init__` does not pass them on."""
        kinds = [each.kind for each in self.function.signature]
        listed = values[0] if kinds == ["*"] else NOTHING
        self.library("_set_attribute", exception, Value(Const("._args")), listed)

    def initializer_body(self, made: Class) -> None:
        subject, *values = [self.read(each) for each in self.function.parameters]
        given = dict(zip([each.name for each in _taken_fields(made)], values, strict=True))
        for field in made.fields or ():
            if field.name in given or field.default is not None:
                value = given.get(field.name) or self.default(field)
                self.library("_set_attribute", subject, Value(Const(field.name)), value)
        if made.member("__post_init__"):
            self.method_call(subject, "__post_init__", Arguments([], {}))
        self.give(NOTHING)

    def after_init(self, made: Class, subject: Value) -> None:
        member = made.member("__post_init__")
        if member and isinstance(member.meaning, Function):
            self.call(member.meaning, Arguments([subject], {}))

    def super_call(self, node: ast.Call, name: str, arguments: Arguments) -> Value:
        method = self.function.node
        made = self.program.class_of_method.get(method) if method else None
        if made is None or method is None or not self.function.signature:
            return self.unsupported(node, "super() is supported only directly in a method")
        member = made.member(name, made)
        found = self.initializer(made, made) if name == "__init__" else member and member.meaning
        if not isinstance(found, Function):
            is_empty = name == "__init__" and arguments == Arguments([], {})
            return NOTHING if is_empty else self.unsupported(node, f"no base class has {name}")
        own = self.program.own(self.module.inner(method), self.function.signature[0].name)
        assert isinstance(own, Name)
        return self.call(found, arguments._replace(given=[self.read(own), *arguments.given]))


def _taken_fields(made: Class) -> list[Parameter]:
    fields = next((each.fields for each in made.ancestors if each.fields is not None), [])
    taken = [field for field in fields if field.name not in made.unset]
    return taken if made.form != "object" else sorted(taken, key=lambda f: f.kind == "keyword")


def _ignoring(write: Writer, *_: Value) -> None:
    write()
