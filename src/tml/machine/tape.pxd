cimport cython
from cpython cimport array

from tml.machine.instructions cimport *
from tml.machine.native cimport cells_of, resize, zeros

cdef array.array _NO_INTEGERS


@cython.final
cdef class Integers:
    cdef array.array store
    cdef int *cells
    cdef readonly Py_ssize_t size
    cdef Py_ssize_t capacity

    cdef int start(self, Py_ssize_t capacity) except -1
    cdef int reserve(self, Py_ssize_t capacity) except -1
    cdef int push(self, int number) except -1

    @cython.locals(at=Py_ssize_t)
    cdef int push_three(self, int first, int second, int third) except -1

    cdef int pop(self) noexcept


@cython.locals(made=Integers)
cdef Integers integers(Py_ssize_t capacity)


@cython.final
cdef class Tape:
    cdef readonly int first, end
    cdef readonly Integers words, decisions, outcomes, marks, folds, calls
    cdef readonly dict tags, seen, literals
    cdef dict literal_steps

    cdef int note_outcome(self, int step, int place, int decision) except -1

    cpdef int append(self, int word, int first, int second) except -1

    @cython.locals(last=int)
    cdef int append_operands(self, int word, list operands) except -1

    @cython.locals(position=Py_ssize_t, first=int)
    cdef int all_but_last(self, list operands) except -1

    cdef int joined(self, int first, int second) except -1

    @cython.locals(step=int)
    cdef int literal(self, value) except -1

    cdef int note_extent(self, Integers extents, int start, int what) except -1

    @cython.locals(at=Py_ssize_t, cells="int *")
    cpdef tuple entry(self, int step)
