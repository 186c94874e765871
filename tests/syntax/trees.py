"""Shorthand for parsing and comparing trees, and a maker of random ones."""

from tml.core.scalars import Char
from tml.errors import Source, Span
from tml.languages.ml.syntax import tree as t
from tml.languages.ml.syntax.parser import parse_expression, parse_program

NOWHERE = Span(Source("nowhere", ""), 0, 0)


def program(text, **options):
    return [d for group in parse_program(Source("p.tml", text), **options) for d in group]


def expression(text, **options):
    return parse_expression(Source("p.tml", text), **options)


def shape(part, fixities=False):
    """A tree as nested tuples without spans. Without `fixities`, `a + b` is `op + (a, b)`."""
    if isinstance(part, t.Syntax):
        keeps_fixity = fixities or isinstance(part, t.Infix)
        fields = [f for f in part.__match_args__[1:] if f != "fixity" or keeps_fixity]
        return (type(part).__name__, *[shape(getattr(part, f), fixities) for f in fields])
    if isinstance(part, list | tuple):
        return tuple(shape(item, fixities) for item in part)
    return part if type(part) is str else f"{type(part).__name__} {part!r}"


NAMES = ["x", "y", "Some", "o", "div", "+", "-", "*", "::", "@", "~", "++", "==", "<-", "é", "use"]
NAMES += ["mu", "inl", "*-", "--", "signature", "functor", "where"]
LABELS = ["a", "b", "x", "o", "1", "2", "10", "type", "true", "inl", "e3"]
SCALARS = [0, 1, -1, 10**30, 0.5, -0.0, 1e-7, -1e300, float("inf"), True, False]
SCALARS += ["", 'a "b"\n\\', "(* é\u202e\x00", Char("a"), Char('"')]


class RandomTrees:
    """Trees that ignore scope, types and fixity, as a caller's own nodes may."""

    def __init__(self, random):
        self.random = random
        self.pick = random.choice

    def some(self, make, least=0, most=3):
        return [make() for _ in range(self.random.randint(least, most))]

    def flag(self):
        return self.random.random() < 0.3

    def name(self):
        return self.pick(NAMES)

    def fields(self, make):
        if self.flag():
            return t.numbered(self.some(make))
        labels = self.random.sample([*LABELS, "+"], self.random.randint(0, 3))
        return [(label, make()) for label in labels]

    def one_of(self, depth, leaves, branches):
        kind, *parts = self.pick(branches if depth > 0 and not self.flag() else leaves)()
        return kind(NOWHERE, *parts)

    def type(self, depth):
        def inner():
            return self.type(depth - 1)

        names = ["int", "S.t", "mu", "**"]
        leaves = [lambda: (t.TypeVariable, "'a"), lambda: (t.NamedType, self.pick(names), [])]
        branches = [
            lambda: (t.NamedType, self.pick(names), self.some(inner)),
            lambda: (t.RecordType, self.fields(inner), self.flag()),
            lambda: (self.pick([t.ArrowType, t.SumType]), inner(), inner()),
            lambda: (t.MuType, "'a", inner()),
        ]
        return self.one_of(depth, leaves, branches)

    def pattern(self, depth):
        def inner():
            return self.pattern(depth - 1)

        def pair():
            return t.RecordPattern(NOWHERE, t.numbered([inner(), inner()]))

        leaves = [
            lambda: (t.Wildcard,),
            lambda: (t.ConstantPattern, self.pick(SCALARS)),
            lambda: (t.NamePattern, self.name()),
        ]
        branches = [
            lambda: (t.ConstructorPattern, self.name(), inner()),
            lambda: (t.ConstructorPattern, self.name(), pair(), t.Fixity(5, True)),
            lambda: (t.RecordPattern, self.fields(inner), self.flag()),
            lambda: (t.RecordPattern, pair().fields),
            lambda: (t.ListPattern, self.some(inner)),
            lambda: (t.LayeredPattern, self.name(), inner()),
            lambda: (t.TypedPattern, inner(), self.type(1)),
        ]
        return self.one_of(depth, leaves, branches)

    def rules(self, depth, arguments=1, most=3):
        def rule():
            patterns = [self.pattern(2) for _ in range(arguments)]
            return t.Rule(NOWHERE, patterns, self.expression(depth - 1))

        return self.some(rule, 1, most)

    def expression(self, depth):
        def inner():
            return self.expression(depth - 1)

        def infix():
            pair = t.Record(NOWHERE, t.numbered([inner(), inner()]))
            operator = t.Name(NOWHERE, self.pick([*NAMES, "=", "=", "+", "::"]))
            return t.Apply, operator, pair, t.Fixity(6, False)

        leaves = [
            lambda: (t.Constant, self.pick(SCALARS)),
            lambda: (t.Name, self.name()),
            lambda: (t.Name, self.pick(["List.map", "Int.*", "r.a.b", "r.type", "="])),
            lambda: (t.Selector, self.pick([*LABELS, "+"])),
            lambda: (t.Hole,),
        ]
        branches = [
            *[infix] * 4,
            *[lambda: (self.pick([t.Apply, t.Apply, t.AndAlso, t.OrElse]), inner(), inner())] * 3,
            lambda: (t.Labelled, inner(), "L1"),
            lambda: (t.Select, inner(), self.pick(LABELS)),
            lambda: (t.Record, self.fields(inner)),
            lambda: (t.List, self.some(inner)),
            lambda: (t.Sequence, self.some(inner, 2)),
            lambda: (t.Typed, inner(), self.type(2)),
            lambda: (t.If, inner(), inner(), inner()),
            lambda: (t.Case, inner(), self.rules(depth)),
            lambda: (t.Fn, self.rules(depth)),
            lambda: (t.Fn, self.rules(depth, most=1), self.name()),
            lambda: (t.Let, self.declarations(depth - 1), inner()),
            lambda: (t.Raise, inner()),
        ]
        return self.one_of(depth, leaves, branches)

    def declarations(self, depth):
        return self.some(lambda: self.declaration(depth))

    def declaration(self, depth):
        def variables():
            return self.pick([[], [], ["'a"], ["'a", "''b"]])

        def binding():
            return self.pattern(2), self.expression(depth)

        def function():
            return t.Function(NOWHERE, self.name(), self.rules(depth, self.pick([1, 1, 2])))

        def alias():
            return t.TypeBinding(NOWHERE, variables(), "t", self.type(3))

        def constructor():
            return t.ConstructorBinding(NOWHERE, self.name(), self.pick([None, self.type(2)]))

        def datatype():
            return t.DatatypeBinding(NOWHERE, variables(), "t", self.some(constructor, 1))

        def fixity():
            return self.pick([None, *[t.Fixity(self.pick([0, 5, 6, 9]), self.flag())] * 3])

        leaves = [
            lambda: (t.Infix, self.some(lambda: self.pick([*NAMES, "="]), 1, 6), fixity()),
            lambda: self.pick([(t.Open, ["S", "S.T"]), (t.Structure, "S", "T.U")]),
            lambda: self.pick([(t.DatatypeCopy, "t", "S.t"), (t.ExceptionCopy, self.name(), "o")]),
        ]
        branches = [
            *[lambda: (t.Val, variables(), self.some(binding, 1, 2), self.flag())] * 3,
            *[lambda: (t.Fun, variables(), self.some(function, 1, 2))] * 3,
            lambda: (t.TypeAlias, self.some(alias, 1, 2)),
            lambda: (t.Datatype, self.some(datatype, 1, 2), self.some(alias, 0, 1)),
            lambda: (t.Exceptions, self.some(constructor, 1)),
            lambda: (t.Local, self.declarations(depth - 1), self.declarations(depth - 1)),
            lambda: (t.Structure, "S", self.declarations(depth - 1)),
        ]
        return self.one_of(depth, leaves, branches)

    def program(self):
        def phrase():
            if not self.flag():
                return self.declaration(3)
            binding = (t.NamePattern(NOWHERE, "it"), self.expression(4))
            return t.Val(NOWHERE, [], [binding], bare=True)

        return self.some(phrase, 1, 5)
