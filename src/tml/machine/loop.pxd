cimport cython
from cpython.object cimport PyObject

from tml.machine.calls cimport shape_name
from tml.machine.instructions cimport *
from tml.machine.marks cimport record_mark
from tml.machine.native cimport *
from tml.machine.scalars cimport order, real_arithmetic
from tml.machine.slots cimport entry_at, node_from, serial_at, take, unpack
from tml.machine.state cimport State
from tml.machine.values cimport Node, Tag, new_node

cdef object HOLE
cdef Tag CONS

@cython.locals(first=cython.longlong, second=cython.longlong)
cdef inline int _order(PyObject **slots, Py_ssize_t one, Py_ssize_t other) except -1

@cython.locals(first=cython.longlong, second=cython.longlong, fits=bint)
cdef inline _arithmetic(int instruction, PyObject **slots, Py_ssize_t one, Py_ssize_t other)

@cython.locals(end=Py_ssize_t, count=Py_ssize_t)
cdef inline Py_ssize_t _move_all(
    PyObject **slots, int *steps, int *code, Py_ssize_t at, Py_ssize_t base
) noexcept


@cython.final
cdef class Machine(State):
    @cython.locals(at=Py_ssize_t, cells="int *")
    cdef inline int record(self, int word, int first, int second) except -1

    @cython.locals(at=Py_ssize_t, height=Py_ssize_t)
    cdef inline int decide(self, int place, int step, int decision) except -1

    @cython.locals(record=Node, position=int)
    cdef int find_field(self, Py_ssize_t pc, Py_ssize_t at) except -1

    cpdef tuple run(self)

    @cython.locals(
        code="int *", steps="int *", frame="int *", slots="PyObject **", closure=Node,
        fuel=Py_ssize_t, top=Py_ssize_t, passed=bint, tracing=bint, instruction=int,
        target=Py_ssize_t, one=Py_ssize_t, other=Py_ssize_t, last=Py_ssize_t, step=int, found=int,
        place=Py_ssize_t, word=int, entry=Py_ssize_t,
    )
    cdef tuple run_from(self, Py_ssize_t pc, Py_ssize_t base)
