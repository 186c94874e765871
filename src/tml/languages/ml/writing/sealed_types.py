"""An input's type as a seal binds it. This text never changes, however types come to be shown."""

from tml.core import constructors
from tml.languages.ml.typecheck import types
from tml.languages.ml.typecheck.types import Type, TypeConstructor, Variable
from tml.recursion import deep_recursion


def sealed_type(type_: Type) -> str:
    """`list({name:string,pay:option(int)})`, then `;` and each datatype's constructors."""
    variables: dict[Variable, int] = {}
    datatypes: dict[TypeConstructor, int] = {}
    met: list[TypeConstructor] = []

    def text(part: Type) -> str:
        match types.resolve(part):
            case Variable() as variable:
                return f"'{variables.setdefault(variable, len(variables))}"
            case types.RecordType(fields):
                labels = constructors.sorted_labels(fields)
                return "{" + ",".join([f"{label}:{text(fields[label])}" for label in labels]) + "}"
            case types.Arrow(parameter, result):
                return f"fn({text(parameter)},{text(result)})"
            case types.Mu(bound, body):
                fresh = Variable()
                return f"mu({text(fresh)},{text(types.substitute(body, {bound: fresh}))})"
            case types.Applied(named, arguments):
                return applied(named, list(arguments))

    def applied(named: TypeConstructor, arguments: list[Type]) -> str:
        name = named.name
        if named.constructors and named not in (types.LIST, types.OPTION, types.SUM):
            if named not in datatypes:
                datatypes[named] = len(met)
                met.append(named)
            name = f"#{datatypes[named]}"
        return f"{name}({','.join([text(each) for each in arguments])})" if arguments else name

    with deep_recursion():
        texts = [text(type_)]
        for datatype in met:
            variables.clear()
            head = applied(datatype, list(datatype.parameters))
            arms = [
                constructor.name + ("" if argument is None else f" {text(argument)}")
                for constructor, argument in datatype.constructors.items()
            ]
            texts.append(f"{head}={' | '.join(arms)}")
    return ";".join(texts)
