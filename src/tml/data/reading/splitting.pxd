cimport cython

from tml.machine.tape cimport Integers

cdef unsigned int _RECENT

@cython.locals(
    starts=Integers, lines=Py_ssize_t, line=Py_ssize_t, position=Py_ssize_t, at=Py_ssize_t,
    cells=list,
)
cpdef list split_columns(str text, str delimiter, Py_ssize_t width, list wanted, list recent)

@cython.locals(cells="int *", count=Py_ssize_t, lines=Py_ssize_t, at=int, character=Py_UCS4)
cdef Py_ssize_t _find_starts(str text, unsigned int delimiter, Integers starts) except -1

@cython.locals(place="unsigned int", at=Py_ssize_t, cell=str)
cdef str recent_cell(str text, Py_ssize_t start, Py_ssize_t end, list recent)

@cython.locals(cell=str)
cpdef bint none_is_blank(list cells) except -1

cpdef add_cells(list column, dict distinct, list cells)
