"""Types as Standard ML prints them."""

from tml.core.constructors import is_tuple, sorted_labels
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
    resolve,
    substitute,
)
from tml.languages.ml.typecheck.unify import variables
from tml.recursion import deep_recursion

_ARROW, _SUM, _PRODUCT, _ATOM = range(4)


def type_text(type_: Type) -> str:
    """`int list`, `(int * int) list`, `{xs: int list, y: int}`, `{salary: 'a, ...} -> 'a`."""
    return TypeWriter(type_).text(type_)


def datatype_text(name: str, datatype: TypeConstructor) -> str:
    """`datatype 'a tree = Leaf | Node of 'a tree * 'a tree`"""
    writer = TypeWriter()
    head = writer.applied(name, list(datatype.parameters))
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
        if variable.choices is not None:
            return "'ord" if STRING in variable.choices else "'num"
        while variable not in self._names:
            number, letter = divmod(self._count, 26)
            self._count += 1
            name = chr(ord("a") + letter) + (str(number) if number else "")
            if name not in self._taken:
                self._names[variable] = ("''" if variable.equality else "'") + name
        return self._names[variable]

    def opened(self, type_: Mu) -> tuple[str, Type]:
        """A new name for the bound variable, which so cannot tell where the type came from."""
        bound = Variable()
        bound.rigid = self.name(bound)
        return bound.rigid, substitute(type_.body, {type_.variable: bound})

    def text(self, type_: Type) -> str:
        with deep_recursion():
            return self._text(type_, _ARROW)

    def applied(self, name: str, arguments: list[Type]) -> str:
        if len(arguments) == 1:
            return f"{self._text(arguments[0], _ATOM)} {name}"
        texts = [self._text(argument, _ARROW) for argument in arguments]
        return f"({', '.join(texts)}) {name}" if texts else name

    def _text(self, type_: Type, loosest: int) -> str:
        binding = _ATOM
        match resolve(type_):
            case Variable() as variable if variable.fields is not None:
                text = "{" + ", ".join([*self._fields(variable.fields), "..."]) + "}"
            case Variable() as variable:
                text = self.name(variable)
            case Applied(constructor, (left, right)) if constructor is SUM:
                text, binding = f"{self._text(left, _PRODUCT)} + {self._text(right, _SUM)}", _SUM
            case Applied(constructor, arguments):
                text = self.applied(constructor.name, list(arguments))
            case RecordType(fields) if not fields:
                text = "unit"
            case RecordType(fields) if is_tuple(fields):
                items = [self._text(fields[label], _ATOM) for label in sorted_labels(fields)]
                text, binding = " * ".join(items), _PRODUCT
            case RecordType(fields):
                text = "{" + ", ".join(self._fields(fields)) + "}"
            case Arrow(parameter, result):
                text = f"{self._text(parameter, _SUM)} -> {self._text(result, _ARROW)}"
                binding = _ARROW
            case Mu() as recursive:
                bound, opened = self.opened(recursive)
                text, binding = f"mu {bound}. {self._text(opened, _ARROW)}", _ARROW
        return text if binding >= loosest else f"({text})"

    def _fields(self, fields: dict[str, Type]) -> list[str]:
        return [f"{label}: {self._text(fields[label], _ARROW)}" for label in sorted_labels(fields)]
