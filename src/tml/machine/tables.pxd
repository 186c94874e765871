cimport cython

from tml.machine.costs cimport Meter, comparison_cost
from tml.machine.instructions cimport *
from tml.machine.native cimport check_signals_at
from tml.machine.tape cimport Integers, integers
from tml.machine.values cimport Node, Tag, child, child_step, new_node

cdef Tag CONS, NOTE, _PAIR
cdef Node _EMPTY
cdef int _REMOVED, _NEW_LIST_STEPS, _UNSHARED_PARTS


@cython.final
cdef class Buffer:
    cdef Py_ssize_t version, slot, removed
    cdef bint is_table, is_strict
    cdef Node record
    cdef list keys, values
    cdef Integers steps, about, slots
    cdef dict blocks

    cdef Py_ssize_t size(self) except -1

    cdef int clear(self) except -1

    @cython.locals(mask=Py_ssize_t, slot=Py_ssize_t, position=Py_ssize_t)
    cdef int locate(self, key, int hashed, Meter meter) except -2

    @cython.locals(count=Py_ssize_t)
    cdef int add_key(self, key, int hashed, int step, Meter meter) except -1

    @cython.locals(position=Py_ssize_t, slot=Py_ssize_t)
    cdef int index(self, Py_ssize_t capacity, Meter meter) except -1

    cdef int remove(self, Py_ssize_t position, Meter meter) except -1

    @cython.locals(kept=Py_ssize_t, capacity=Py_ssize_t, position=Py_ssize_t)
    cdef int compact(self, Meter meter) except -1

    cdef int push(self, value, int step) except -1

    cdef int pop(self) except -1

    cdef int put(self, Py_ssize_t position, value, int step) except -1

    @cython.locals(level=int)
    cdef int forget_blocks(self, Py_ssize_t position) except -1

    @cython.locals(rest=Node, items=Buffer)
    cdef int append(self, int position, value, int step, Meter meter) except -1

    @cython.locals(items=Buffer)
    cdef value_at(self, int position, Meter meter)

    cdef int step_at(self, int position) except -1

    @cython.locals(made=Node, position=Py_ssize_t, step=int, key_step=int)
    cdef listed(self, Meter meter)


@cython.final
cdef class Handle:
    cdef Buffer buffer
    cdef Py_ssize_t version


@cython.locals(made=Buffer)
cdef Buffer new_buffer(bint is_table, bint is_strict, Node record)

cdef Py_ssize_t block_key(int level, Py_ssize_t index) noexcept

@cython.locals(
    waiting=list, seen=set, count=Py_ssize_t, one=Node, other=Node, is_known=bint, position=int
)
cdef bint _same_key(left, right, Meter meter) except -1

cdef bint _same_leaf(left, right, Meter meter) except -1
