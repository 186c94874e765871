cimport cython
from cpython.object cimport PyObject

from tml.machine.costs cimport Meter, call_cost, dynamic_cost
from tml.machine.instructions cimport *
from tml.machine.native cimport fetch, source_at
from tml.machine.operations cimport first_difference, plain, value_of, whole_step
from tml.machine.tables cimport Handle
from tml.machine.tape cimport Tape
from tml.machine.values cimport Node, Tag
from tml.machine.walks cimport weigh_whole

cdef object HOLE, RECORD, OpaqueNumber
cdef Tag CONS, NIL, NONE
cdef int _CALL_STEPS, _NODE_STEPS, _DEEPEST


@cython.final
cdef class Routine:
    cdef object primitive, function, estimate
    cdef bint is_dynamic, compares, is_total
    cdef int cost


@cython.final
cdef class Caller:
    cdef Tape tape
    cdef Meter meter
    cdef object sums
    cdef bint is_tracing
    cdef int step

    @cython.locals(
        routine=Routine, count=Py_ssize_t, n=Py_ssize_t, values=list, operands=list, first=int,
        second=int,
    )
    cdef call(self, int *code, int address, PyObject **slots, int *steps, Py_ssize_t base)

    @cython.locals(walked=Py_ssize_t, arguments=list, n=Py_ssize_t, last=int)
    cdef call_with(self, Routine routine, list values, list steps, int address, bint is_test)

    cdef int record(self, int address, bint is_test, int first, int second) except -1

    cdef apply(self, Routine routine, list arguments, Py_ssize_t walked)

    @cython.locals(walked=Py_ssize_t, weight=Py_ssize_t)
    cdef Py_ssize_t weigh(self, list values) except -2

    @cython.locals(tag=Tag, items=list, link=Node)
    cdef given(self, value, int depth)


cdef bint _is_leaf(value) noexcept

cdef bint _all_scalars(list values) except -1

cdef bint _has_hole(list values) except -1

@cython.locals(handle=Handle)
cdef shape_name(value)

@cython.locals(part=Node)
cdef Tag _seen_as(value)

@cython.locals(tag=Tag, word=int, links=list, link=Node, rest=int)
cdef int _given_step(value, int step, Tape tape) except -1
