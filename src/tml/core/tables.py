"""The operations on tables and arrays, which `terms.Access` applies.

A table keeps its entries in the order in which their keys first came. Scalars in keys are equal as
Python's `==` has it, and a NaN equals a NaN; see also `dynamic.NOTE`. A key holds no function,
table or array. An operation inspects its key and all the keys, or indexes, written before.
It inspects no value. If the table or the key has a hole, so has the result.

An update uses up its table or array: the machine changes it in place, and refuses the old one.
"""

from typing import NamedTuple


class Operation(NamedTuple):
    """`type` is written as a primitive's is. A key or an index, if any, is the second argument."""

    name: str
    arity: int
    type: str
    has_key: bool = False


_TABLE, _LISTS, _ARRAY = "(''k * 'v) table'", "(''k * 'v list) table'", "'v array'"

TABLE = Operation("Prim.table", 0, f"unit -> {_TABLE}")
FIND = Operation("Prim.find", 2, f"{_TABLE} * ''k -> 'v option", True)
# An equal key that is already there stays, with the new value.
STORE = Operation("Prim.store", 3, f"{_TABLE} * ''k * 'v -> {_TABLE}", True)
# Adds to the end of a key's list, in a table that nothing else has written to.
APPEND = Operation("Prim.append", 3, f"{_LISTS} * ''k * 'v -> {_LISTS}", True)
ENTRIES = Operation("Prim.entries", 1, f"{_TABLE} -> (''k * 'v) list")

ARRAY = Operation("Prim.array", 0, f"unit -> {_ARRAY}")
ITEM = Operation("Prim.item", 2, f"{_ARRAY} * int -> 'v option", True)
# Changes nothing if the index is out of range.
PUT = Operation("Prim.put", 3, f"{_ARRAY} * int * 'v -> {_ARRAY}", True)
PUSH = Operation("Prim.push", 2, f"{_ARRAY} * 'v -> {_ARRAY}")
ITEMS = Operation("Prim.items", 1, f"{_ARRAY} -> 'v list")

# Those that ML has.
OPERATIONS = {
    each.name: each for each in (TABLE, FIND, STORE, APPEND, ENTRIES, ARRAY, ITEM, PUT, PUSH, ITEMS)
}

# The rest are for languages without static types. A lone 'a or 'b says less than they need.
STRICT_TABLE = Operation("Prim.strictTable", 0, TABLE.type)  # a key with a NaN in it is an error
SIZE = Operation("Prim.size", 1, "'a -> int")  # of a table or an array
REMOVE = Operation("Prim.remove", 2, f"{_TABLE} * ''k -> {_TABLE}", True)  # if it is there
POP = Operation("Prim.pop", 1, f"{_ARRAY} -> {_ARRAY}")  # without its last item, if it has any
FROM_LIST = Operation("Prim.fromList", 1, f"'v list -> {_ARRAY}")  # inspects the links, no item
# A strict table whose keys are the labels. It inspects no field, and stands for the record.
FROM_RECORD = Operation("Prim.fromRecord", 1, "'a -> (string * 'v) table'")
# An ordered record, from its labels with their values, and its name. It inspects no value.
TO_RECORD = Operation("Prim.toRecord", 2, "(string * 'v) list * string -> 'a")
# These two alone accept a table or an array that an update has used up.
SAME = Operation("Prim.same", 2, "'a * 'b -> bool")  # whether they are versions of one
# Whether no update has used it up. An update in a hidden branch does not run, so a slice may find
# it true where the whole run did not: no figure may depend on which it is.
IS_CURRENT = Operation("Prim.isCurrent", 1, "'a -> bool")

ALL_OPERATIONS = (
    *OPERATIONS.values(),
    *(STRICT_TABLE, SIZE, REMOVE, POP, FROM_LIST, FROM_RECORD, TO_RECORD, SAME, IS_CURRENT),
)
