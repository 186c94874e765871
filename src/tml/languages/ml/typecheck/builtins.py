"""The types, constructors and forms that no library file could declare."""

from tml.core import constructors
from tml.core.constructors import Constructor
from tml.languages.ml.typecheck import types
from tml.languages.ml.typecheck.environment import TYPE, VALUE, Entries, Symbol, TypeName
from tml.languages.ml.typecheck.types import (
    GENERIC,
    Applied,
    Arrow,
    RecordType,
    Type,
    TypeConstructor,
    Variable,
)

INT, REAL, BOOL, STRING, CHAR, EXN = map(
    Applied, (types.INT, types.REAL, types.BOOL, types.STRING, types.CHAR, types.EXN)
)
OVERLOADED = {
    "'num": (types.INT, types.REAL),
    "'ord": (types.INT, types.REAL, types.STRING, types.CHAR),
}


def polymorphic(name: str, scheme: Type) -> Symbol:
    value = Symbol(name, scheme)
    value.polymorphic = True
    return value


def constructor_value(datatype: TypeConstructor, constructor: Constructor) -> Symbol:
    result = Applied(datatype, tuple(datatype.parameters))
    argument = datatype.constructors[constructor]
    value = Symbol(constructor.name, result if argument is None else Arrow(argument, result))
    value.polymorphic = bool(datatype.parameters)
    value.constructor, value.datatype = constructor, datatype
    return value


def datatype_name(datatype: TypeConstructor) -> TypeName:
    return TypeName(datatype.parameters, Applied(datatype, tuple(datatype.parameters)), [])


_one, _other = Variable(GENERIC), Variable(GENERIC)
_pair = RecordType({"1": _one, "2": _other})
FST = polymorphic("fst", Arrow(_pair, _one))
SND = polymorphic("snd", Arrow(_pair, _other))
# The checker relates the two sides of these, once it knows the recursive type.
ROLL = polymorphic("roll", Arrow(_one, _other))
UNROLL = polymorphic("unroll", Arrow(_one, _other))
INPUT = polymorphic("input", _one)


def builtins() -> Entries:
    entries: Entries = {(TYPE, "unit"): TypeName([], RecordType({}), [])}
    for scalar in (INT, REAL, BOOL, STRING, CHAR, EXN):
        entries[TYPE, scalar.constructor.name] = TypeName([], scalar, [])
    values = [FST, SND, ROLL, UNROLL, INPUT]
    values += [
        constructor_value(types.EXN, each) for each in (constructors.MATCH, constructors.BIND)
    ]
    values += [constructor_value(types.SUM, each) for each in types.SUM.constructors]
    for datatype in (types.LIST, types.OPTION):
        entries[TYPE, datatype.name] = name = datatype_name(datatype)
        name.constructors = [constructor_value(datatype, each) for each in datatype.constructors]
        values += name.constructors
    return entries | {(VALUE, value.name): value for value in values}
