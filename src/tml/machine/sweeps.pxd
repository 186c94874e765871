cimport cython

from tml.machine.instructions cimport *
from tml.machine.native cimport bytes_of, cells_of, check_signals, check_signals_at
from tml.machine.tape cimport Integers, Tape

@cython.locals(
    levels="unsigned char *", words="int *", at=Py_ssize_t, step=int, level=int, inspected=int
)
cpdef mark_backward(Tape tape, bytearray marks)

@cython.locals(levels="unsigned char *", words="int *", at=Py_ssize_t, step=int)
cpdef mark_forward(Tape tape, bytearray marks)

@cython.locals(origin="int *", words="int *", at=Py_ssize_t, step=int)
cpdef origins(Tape tape)

@cython.locals(sizes="int *", words="int *", at=Py_ssize_t, step=int, size=int)
cpdef formula_sizes(Tape tape, list known, int most)


@cython.final
cdef class Dependencies:
    cdef Tape tape
    cdef Integers stand_in, visits
    cdef int searches

    @cython.locals(stand_in="int *", words="int *", at=Py_ssize_t, step=int, one=int, other=int)
    cdef find_stand_ins(self, bytearray labelled)

    @cython.locals(at=Py_ssize_t, one=int, other=int)
    cdef bint includes(self, int step, int part, int depth) noexcept

    @cython.locals(words="int *", found=list, waiting=Integers, at=Py_ssize_t)
    cpdef list of(self, int step)


cdef int _unmarked(Tape tape, int step) noexcept

@cython.locals(outcomes="int *", low=Py_ssize_t, high=Py_ssize_t, middle=Py_ssize_t)
cdef tuple _outcome(Tape tape, int step)

@cython.locals(compared=bytearray, waiting=list, one=int, other=int, at=Py_ssize_t, word=int)
cpdef needed_difference(Tape old, Tape new, list pairs)
