cimport cython
from cpython.object cimport PyObject

from tml.machine.instructions cimport *
from tml.machine.native cimport fetch, put
from tml.machine.tape cimport Integers, Tape
from tml.machine.values cimport Node, Tag, new_node

cdef object HOLE
cdef Tag CONS

@cython.locals(
    kind=int, count=int, source=Py_ssize_t, step=int, elements=int, before=Py_ssize_t, mark=int,
    position=int,
)
cdef void record_mark(
    Tape tape, int *code, Py_ssize_t pc, PyObject **slots, int *steps, Py_ssize_t base
) except *

cdef inline Py_ssize_t _at(Py_ssize_t base, Py_ssize_t source) noexcept

@cython.locals(marks=Integers, mark=Py_ssize_t, position=Py_ssize_t)
cdef int _new_mark(
    Tape tape, int *code, Py_ssize_t start, int count, int *steps, Py_ssize_t base
) except -1

@cython.locals(link=Node)
cdef int _add_elements(Tape tape, int mark, rest) except -1

@cython.locals(link=Node, head=int)
cdef _with_marked_head(Tape tape, value, int before, int elements)

@cython.locals(box=Node, kind=int, mark=int)
cdef void _extend(Tape tape, holder, int more) except *
