"""Keeps all of a script's objects in one array, so that any number of names can share them.

A handle is then an object's position in that array, which is a variable like any other. Nothing
needs writing back, but a test that guards a change to one object steers all of them, and none is
freed. So only a script that shows signs of needing it gets it: see `aliases`.
"""

from __future__ import annotations

from tml.core import tables
from tml.core.constructors import CONS, SOME
from tml.core.dynamic import NOTE
from tml.core.tables import Operation
from tml.core.terms import Const, Var
from tml.languages.python.translation.builder import Builder, Value

_MAKING = {tables.ARRAY, tables.STRICT_TABLE, tables.FROM_LIST, tables.FROM_RECORD}
_CHANGING = {tables.PUT, tables.PUSH, tables.POP, tables.STORE, tables.REMOVE}
_KEYED = {tables.FIND, tables.STORE, tables.REMOVE}


class Heap(Builder):
    def access(self, operation: Operation, *arguments: Value) -> Value:
        if not self.program.has_heap or operation == tables.TO_RECORD:
            return super().access(operation, *arguments)
        if operation == tables.IS_CURRENT:
            return Value(Const(True))
        names = " ".join(["handle", "key", "value"][: operation.arity])
        function = self.program.synthetic(operation, names, lambda b: b.access_body(operation))
        return self.run(function, list(arguments))

    def start_heap(self) -> None:
        self.set_heap(super().access(tables.ARRAY))

    def set_heap(self, heap: Value) -> None:
        self.set(self.program.heap, heap.term)
        self.note_write(self.program.heap)

    def heap(self) -> Value:
        self.function.mentions[self.program.heap] = None
        return Value(Var(self.program.heap))

    def position_in(self, handle: Value) -> Value:
        """A frozenset that is a key has its position in a NOTE, followed by its members."""
        found = self.name()

        def noted(note: Value, _: Value) -> None:
            self.match(note, [(NOTE, lambda position: self.set(found, position.term))])

        self.set(found, handle.term)
        self.match(handle, [(CONS, noted)])
        return Value(Var(found))

    def contents_of(self, handle: Value) -> Value:
        """The table or array itself."""
        if not self.program.has_heap:
            return handle
        found, item = (
            self.name(),
            super().access(tables.ITEM, self.heap(), self.position_in(handle)),
        )
        arm = SOME, lambda contents: self.set(found, contents.term)
        self.match(item, [arm], lambda: self.refuse("this object is gone"))
        return Value(Var(found))

    def access_body(self, operation: Operation) -> None:
        given, apply = [Value(Var(name)) for name in self.function.parameters], super().access
        if operation in _MAKING:
            result = apply(tables.SIZE, self.heap())
            self.set_heap(apply(tables.PUSH, self.heap(), apply(operation, *given)))
        elif operation == tables.SAME:
            result = self.plain("==", *map(self.position_in, given))
        else:
            if operation in _KEYED:
                given[1] = self.library("_as_key", given[1])
            result = apply(operation, self.contents_of(given[0]), *given[1:])
            if operation in _CHANGING:
                self.set_heap(apply(tables.PUT, self.heap(), self.position_in(given[0]), result))
                result = given[0]
        self.give(result)
