cimport cython

from tml.data.reading.splitting cimport recent_cell
from tml.machine.tape cimport Integers
from tml.machine.values cimport Tag, node

cdef unsigned int _PLACES


@cython.final
cdef class Splitter:
    cdef int delimiter, quote
    cdef list long_cells, short_cells
    cdef Integers spellings

    @cython.locals(
        rows=list, cells=list, at=Py_ssize_t, start=Py_ssize_t, count=Py_ssize_t, is_quoted=bint,
        closer=int, character=int, widest=int, spelling="unsigned long long",
    )
    cpdef list rows(self, str text, Tag tag)

    @cython.locals(low=int, high=int, place=Py_ssize_t, known="int *")
    cdef str short_cell(self, str text, Py_ssize_t start, Py_ssize_t end, unsigned long long spelling)
