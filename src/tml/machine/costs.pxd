cimport cython

from tml.machine.native cimport check_signals, count_character

cdef int _FIXED, _LINEAR, _READING, _DIGITS, _ESCAPING, _SEARCHING, _EXPLODING, _MATCHING
cdef int _LONG_NEEDLE


@cython.final
cdef class Meter:
    cdef object watch
    cdef Py_ssize_t fuel

    cpdef int spend(self, Py_ssize_t steps) except -1
    cdef Py_ssize_t refuel(self, Py_ssize_t fuel) except -1


@cython.locals(steps=Py_ssize_t)
cdef Py_ssize_t call_cost(int kind, list arguments, result) except -1

@cython.locals(steps=Py_ssize_t, are_texts=bint)
cdef Py_ssize_t dynamic_cost(int kind, list arguments, result) except -1

@cython.locals(size=Py_ssize_t)
cdef Py_ssize_t _cost(int kind, value) except -1

cdef Py_ssize_t _escaping_cost(text, result) except -1

@cython.locals(length=Py_ssize_t, size=Py_ssize_t, tries=Py_ssize_t)
cdef Py_ssize_t _searching_cost(part, text) except -1

@cython.locals(bits=Py_ssize_t)
cdef Py_ssize_t comparison_cost(left, right) except -1
