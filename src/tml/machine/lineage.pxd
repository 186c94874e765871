cimport cython

from tml.machine.instructions cimport *
from tml.machine.native cimport bytes_of, check_signals_at
from tml.machine.tape cimport Integers, Tape
from tml.machine.values cimport Node, child, child_step

cdef object CLOSURE, CONS, HOLE, NIL


@cython.final
cdef class Lineage:
    cdef Tape tape
    cdef bytearray selections
    cdef Integers waiting, parents, probed
    cdef bint is_probing
    cdef bytearray barren

    @cython.locals(folds="int *", extent=Py_ssize_t)
    cdef find_parents(self)

    @cython.locals(folds=Integers)
    cdef int around(self, Py_ssize_t extent, int step) noexcept

    @cython.locals(
        tape=Tape, reached=bytearray, ways="unsigned char *", step=int, way=int, count=Py_ssize_t
    )
    cpdef bytearray ways_to(self, list starts)

    @cython.locals(reached=bytearray, ways="unsigned char *", step=int)
    cpdef bytearray inputs_of(self, list starts)

    @cython.locals(cells="int *", at=Py_ssize_t)
    cpdef list uses(self, int step, int way)

    cdef inline int push(self, int step, int way) except -1

    @cython.locals(tape=Tape, at=Py_ssize_t, kind=int, place=int, first=int, second=int)
    cdef void expand(self, int step, int way) except *

    @cython.locals(header=int, kind=int)
    cdef void expand_mark(self, int step, int way, int mark, int inner) except *

    @cython.locals(marks="int *", at=Py_ssize_t)
    cdef void push_marked(self, int mark) except *

    @cython.locals(folds="int *", low=Py_ssize_t, high=Py_ssize_t, middle=Py_ssize_t)
    cdef int push_extent(self, int step) except -1

    cpdef bint stands_for_rows(self, int step) except -1

    @cython.locals(height=Py_ssize_t, seen=Integers, found=bint, barren="unsigned char *")
    cpdef bint reaches_input(self, int step, int way) except -1

    cpdef bytearray barren_ways(self)


@cython.locals(starts=list, seen=set, waiting=list, part=Node, position=int)
cpdef list starts_in(value, int step)
