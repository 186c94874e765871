cimport cython

from tml.machine.costs cimport Meter, comparison_cost
from tml.machine.native cimport scrambled
from tml.machine.tables cimport Handle
from tml.machine.tape cimport Tape
from tml.machine.values cimport Node, Tag

cdef object HOLE, Decimal, OpaqueNumber
cdef Tag NOTE
cdef int _MOST_HASHED, _NODE_STEPS


@cython.final
cdef class KeyReader:
    cdef Tape tape
    cdef Meter meter
    cdef list waiting
    cdef bint is_strict
    cdef int hash, step

    @cython.locals(is_whole=bint, seen=set, count=Py_ssize_t, hashed=int, part=Node)
    cdef bint read(self, key, int step, bint is_strict) except -1

    @cython.locals(size=int)
    cdef bint open(self, Node part) except -1

    cdef bint take(self, part, int step) except -1

    cdef Py_ssize_t scalar_hash(self, key) except? -1
