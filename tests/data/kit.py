"""Short ways to write types, and to read data as them."""

from pathlib import Path

import pytest

from tml.core.constructors import Constructor
from tml.core.shapes import ANY
from tml.data import load as loading
from tml.data import python_values, result_file, tables
from tml.errors import Error
from tml.languages.ml.notation import NOTATION
from tml.languages.ml.shapes import shape_of
from tml.languages.ml.typecheck import types
from tml.languages.ml.typecheck.types import Applied, RecordType

INT, REAL, BOOL, STRING, CHAR = map(
    Applied, (types.INT, types.REAL, types.BOOL, types.STRING, types.CHAR)
)
DECIMAL, DATE, DATETIME = (
    Applied(types.SCALAR_TYPES[name]) for name in ("decimal", "date", "datetime")
)


def _shape(type_):
    return ANY if type_ is None else shape_of(type_)


def load(source, type_, name):
    return loading.load(source, shape_of(type_), name)


def to_python(value, type_=None):
    return python_values.to_python(value, _shape(type_))


def table_text(value, type_):
    return tables.table_text(value, _shape(type_), NOTATION)


def write_result(value, type_, path):
    result_file.write_result(value, _shape(type_), path)


def option(item):
    return Applied(types.OPTION, (item,))


def list_of(item):
    return Applied(types.LIST, (item,))


def record(**fields):
    return RecordType(fields)


def table(**fields):
    return list_of(RecordType(fields))


def tuple_of(*parts):
    return RecordType({str(number): part for number, part in enumerate(parts, 1)})


def datatype(name, arms):
    """`arms` is given the new type, and returns each constructor's argument type."""
    made = Applied(types.TypeConstructor(name))
    made.constructor.constructors = {
        Constructor(label, rank, int(argument is not None)): argument
        for rank, (label, argument) in enumerate(arms(made).items())
    }
    return made


TREE = datatype("tree", lambda tree: {"Leaf": None, "Node": tuple_of(tree, INT, tree)})
SEX = datatype("sex", lambda _: {"Female": None, "Male": None})
_self = types.Variable()
NATURAL = types.Mu(_self, Applied(types.SUM, (tuple_of(), _self)))


def saved(content, name="d.csv"):
    """Writes a file in the test's own folder. `name` may end in reading options."""
    data = content.encode() if isinstance(content, str) else content
    Path(name.partition("#")[0]).write_bytes(data)
    return Path(name)


def value(source, type_):
    return load(source, type_, "x").value


def read(source, type_):
    return to_python(value(source, type_), type_)


def refusal(source, type_, kind=Error):
    with pytest.raises(kind) as raised:
        load(source, type_, "x")
    return str(raised.value)


def doubled_tree(levels):
    """As Python data: 2 ** levels leaves in `levels` objects."""
    tree = "Leaf"
    for _ in range(levels):
        tree = {"Node": (tree, 1, tree)}
    return tree
