cimport cython

from tml.machine.tape cimport Integers

@cython.locals(
    starts=Integers, lines=Py_ssize_t, line=Py_ssize_t, position=Py_ssize_t, at=Py_ssize_t,
    cells=list,
)
cpdef list split_columns(str text, str delimiter, Py_ssize_t width, list wanted)

@cython.locals(cells="int *", count=Py_ssize_t, lines=Py_ssize_t, at=int, character=Py_UCS4)
cdef Py_ssize_t _find_starts(str text, unsigned int delimiter, Integers starts) except -1
