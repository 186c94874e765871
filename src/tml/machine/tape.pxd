cimport cython
from cpython cimport array

from tml.machine.instructions cimport *
from tml.machine.native cimport cells_of, resize


@cython.final
cdef class Integers:
    cdef array.array store
    cdef int *cells
    cdef readonly Py_ssize_t size
    cdef Py_ssize_t capacity

    cdef int reserve(self, Py_ssize_t capacity) except -1
    cdef int push(self, int number) except -1
    cdef int pop(self) noexcept


@cython.final
cdef class Tape:
    cdef readonly int first, end
    cdef readonly Integers words, decisions, outcomes, marks, folds, calls
    cdef readonly dict tags, seen

    cdef int note_outcome(self, int step, int place, int decision) except -1

    @cython.locals(words=Integers)
    cdef int append(self, int word, int first, int second) except -1

    @cython.locals(count=Py_ssize_t, position=Py_ssize_t, first=int)
    cdef int append_operands(self, int word, list operands) except -1

    cdef int note_extent(self, Integers extents, int start, int what) except -1

    @cython.locals(at=Py_ssize_t, cells="int *")
    cpdef tuple entry(self, int step)
