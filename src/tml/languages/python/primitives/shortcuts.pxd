cimport cython

cdef object _WORD, _MINUS_WORD, _decimal_class, _decimal_variables

@cython.locals(size=Py_ssize_t, has_decimal=bint)
cdef Py_ssize_t _size(object arguments) except -3
