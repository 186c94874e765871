"""The operations on tables and arrays, which `terms.Access` applies.

A table keeps its entries in the order in which their keys first came. Keys are equal as
`Prim.compare` has it. An operation inspects its key and all the keys, or indexes, written before.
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

OPERATIONS = {
    each.name: each for each in (TABLE, FIND, STORE, APPEND, ENTRIES, ARRAY, ITEM, PUT, PUSH, ITEMS)
}
