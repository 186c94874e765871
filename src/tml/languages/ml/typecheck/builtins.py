"""The types, constructors and forms that no library file could declare."""

from tml.core import constructors
from tml.core.constructors import Constructor
from tml.core.scalars import SCALARS
from tml.languages.ml.typecheck import types
from tml.languages.ml.typecheck.environment import (
    FRACTION,
    HANDLERS,
    TYPE,
    VALUE,
    Entries,
    Symbol,
    TypeName,
)
from tml.languages.ml.typecheck.types import (
    GENERIC,
    Applied,
    Arrow,
    RecordType,
    Type,
    TypeConstructor,
    Variable,
)

SCALAR = {name: Applied(each) for name, each in types.SCALAR_TYPES.items()}
INT, BOOL, EXN = SCALAR["int"], SCALAR["bool"], Applied(types.EXN)


def overloading_classes(scalars: tuple[str, ...]) -> types.Classes:
    return {
        "'num": tuple([types.SCALAR_TYPES[name] for name in scalars if SCALARS[name].is_number]),
        "'ord": tuple([types.SCALAR_TYPES[name] for name in scalars if SCALARS[name].is_ordered]),
    }


def polymorphic(name: str, scheme: Type) -> Symbol:
    symbol = Symbol(name, scheme)
    symbol.polymorphic = True
    return symbol


def constructor_symbol(datatype: TypeConstructor, constructor: Constructor) -> Symbol:
    result = Applied(datatype, tuple(datatype.parameters))
    argument = datatype.constructors[constructor]
    symbol = Symbol(constructor.name, result if argument is None else Arrow(argument, result))
    symbol.polymorphic = bool(datatype.parameters)
    symbol.constructor, symbol.datatype = constructor, datatype
    return symbol


def datatype_name(datatype: TypeConstructor) -> TypeName:
    return TypeName(datatype.parameters, Applied(datatype, tuple(datatype.parameters)), [])


_one, _other = Variable(GENERIC), Variable(GENERIC)
_pair = RecordType({"1": _one, "2": _other})
FST = polymorphic("fst", Arrow(_pair, _one))
SND = polymorphic("snd", Arrow(_pair, _other))
# The checker relates the two sides of these, once it knows the recursive type.
ROLL = polymorphic("roll", Arrow(_one, _other))
UNROLL = polymorphic("unroll", Arrow(_one, _other))
# For the library alone, as members of `Prim`. Each makes the `terms.Mark` of its name.
MARKS = [
    polymorphic(name, Arrow(_pair, _other)) for name in ("for", "over", "each", "fold", "also")
]
INPUT = polymorphic("input", _one)
_TABLE = TypeConstructor("table'", 1)  # also the library's alone


def builtins(scalars: tuple[str, ...]) -> Entries:
    entries: Entries = {(TYPE, "unit"): TypeName([], RecordType({}), [])}
    for scalar in [*[SCALAR[name] for name in scalars], EXN]:
        entries[TYPE, scalar.constructor.name] = TypeName([], scalar, [])
    if "decimal" in scalars:  # from edition 2 on
        fraction = Variable(GENERIC)
        fraction.choices = types.REAL, types.DECIMAL
        entries[FRACTION] = polymorphic("fraction", fraction)
        entries[HANDLERS] = polymorphic("handle", EXN)
        entries[TYPE, _TABLE.name] = datatype_name(_TABLE)
    symbols = [FST, SND, ROLL, UNROLL, INPUT]
    symbols += [
        constructor_symbol(types.EXN, each) for each in (constructors.MATCH, constructors.BIND)
    ]
    symbols += [constructor_symbol(types.SUM, each) for each in types.SUM.constructors]
    for datatype in (types.LIST, types.OPTION):
        entries[TYPE, datatype.name] = name = datatype_name(datatype)
        name.constructors = [constructor_symbol(datatype, each) for each in datatype.constructors]
        symbols += name.constructors
    return entries | {(VALUE, symbol.name): symbol for symbol in symbols}
