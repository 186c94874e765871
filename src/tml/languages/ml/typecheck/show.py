"""Types as Standard ML prints them."""

from collections.abc import Callable

from tml.core.constructors import sorted_labels
from tml.errors import Source, Span
from tml.languages.ml.syntax import tree
from tml.languages.ml.syntax.layout import flat
from tml.languages.ml.syntax.printing.types import type_document
from tml.languages.ml.typecheck.types import (
    GENERIC,
    STRING,
    SUM,
    Applied,
    Arrow,
    Mu,
    RecordType,
    Type,
    TypeConstructor,
    Variable,
    is_fraction,
    resolve,
    substitute,
)
from tml.languages.ml.typecheck.unify import variables
from tml.recursion import deep_recursion

_NOWHERE = Span(Source("", ""), 0, 0)
_CLASSES = {"date datetime": "'date", "int real string": "'source"}  # as the manual names them


def type_text(type_: Type) -> str:
    """`int list`, `(int * int) list`, `{xs: int list, y: int}`, `{salary: 'a, ...} -> 'a`."""
    return TypeWriter(type_).text(type_)


def datatype_text(name: str, datatype: TypeConstructor) -> str:
    """`datatype 'a tree = Leaf | Node of 'a tree * 'a tree`"""
    writer = TypeWriter()
    head = writer.applied(name, datatype.parameters)
    arms = [
        constructor.name + ("" if argument is None else f" of {writer.text(argument)}")
        for constructor, argument in datatype.constructors.items()
    ]
    return f"datatype {head} = {' | '.join(arms)}"


class TypeWriter:
    """Writes several types, naming the variables that they share alike."""

    def __init__(self, *types: Type) -> None:
        """Variables that the user has named in `types` keep their names."""
        unsolved = [variable for type_ in types for variable in variables(type_)]
        self._names = {v: v.rigid for v in unsolved if v.rigid is not None and v.level != GENERIC}
        self._taken = {name.lstrip("'") for name in self._names.values()}
        self._count = 0

    def name(self, variable: Variable) -> str:
        if is_fraction(variable):
            return "real"
        if variable.choices is not None:
            names = " ".join([choice.name for choice in variable.choices])
            return _CLASSES.get(names, "'ord" if STRING in variable.choices else "'num")
        while variable not in self._names:
            number, letter = divmod(self._count, 26)
            self._count += 1
            name = chr(ord("a") + letter) + (str(number) if number else "")
            if name not in self._taken:
                self._names[variable] = ("''" if variable.equality else "'") + name
        return self._names[variable]

    def text(self, type_: Type) -> str:
        with deep_recursion():
            return flat(type_document(self.syntax(type_, _NOWHERE)))

    def applied(self, name: str, parameters: list[Variable]) -> str:
        """`('a, 'b) name`"""
        return self.text(Applied(TypeConstructor(name), tuple(parameters)))

    def syntax(
        self,
        type_: Type,
        span: Span,
        datatype_name: Callable[[TypeConstructor], str] = lambda datatype: datatype.name,
        variable_name: Callable[[Variable], str | None] = lambda _: None,
        has_unit: bool = True,
    ) -> tree.Type:
        """`type_` as a program writes it, with sorted fields. Without `unit`, that is `{}`."""

        def fields(types: dict[str, Type]) -> list[tuple[str, tree.Type]]:
            return [(label, written(types[label])) for label in sorted_labels(types)]

        def written(part: Type) -> tree.Type:
            match resolve(part):
                case Variable() as variable if variable.fields is not None:
                    return tree.RecordType(span, fields(variable.fields), flexible=True)
                case Variable() as variable:
                    return tree.TypeVariable(span, variable_name(variable) or self.name(variable))
                case Applied(datatype, (left, right)) if datatype is SUM:
                    return tree.SumType(span, written(left), written(right))
                case Applied(datatype, arguments):
                    name = datatype_name(datatype)
                    return tree.NamedType(span, name, [written(each) for each in arguments])
                case RecordType(types) if has_unit and not types:
                    return tree.NamedType(span, "unit", [])
                case RecordType(types):
                    return tree.RecordType(span, fields(types))
                case Arrow(parameter, result):
                    return tree.ArrowType(span, written(parameter), written(result))
                case Mu(variable, body):
                    bound = Variable()  # a new name cannot tell where the type came from
                    bound.rigid = name = self.name(bound)
                    return tree.MuType(span, name, written(substitute(body, {variable: bound})))

        return written(type_)
