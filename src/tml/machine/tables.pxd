cimport cython

from tml.machine.costs cimport Meter, comparison_cost
from tml.machine.instructions cimport *
from tml.machine.native cimport check_signals_at, scrambled
from tml.machine.operations cimport same_key
from tml.machine.tape cimport Integers
from tml.machine.values cimport Node, Tag, child, new_node

cdef Tag CONS, SOME, _PAIR
cdef Node _EMPTY, _NOTHING
cdef int _MOST_HASHED


@cython.final
cdef class Buffer:
    cdef Py_ssize_t version, slot
    cdef list keys, values, ends
    cdef Integers key_steps, value_steps, hashes, slots
    cdef bint is_table
    cdef int hash

    @cython.locals(mask=Py_ssize_t, position=int)
    cdef int locate(self, key, Meter meter) except -2

    @cython.locals(count=int, mask=Py_ssize_t, position=int, slot=Py_ssize_t)
    cdef int add_key(self, key, int step, Meter meter) except -1

    cdef int push(self, value, int step) except -1

    @cython.locals(rest=Node)
    cdef int append(self, int position, value, int step, Meter meter) except -1

    @cython.locals(made=Node, end=Node)
    cdef int link(self, int position, value, int step) except -1

    cdef found(self, int position)

    @cython.locals(made=Node, position=Py_ssize_t, step=int, key_step=int)
    cdef listed(self, Meter meter)


@cython.final
cdef class Handle:
    cdef Buffer buffer
    cdef Py_ssize_t version


@cython.locals(handle=Handle)
cdef Handle handle_of(Buffer buffer)

cdef Buffer buffer_of(Handle handle)

cdef accessed(
    int operation, Buffer buffer, int position, key, int key_step, value, int step, Meter meter
)

@cython.locals(mixed=int, count=int, waiting=list, part=Node, position=int)
cdef int _hash(key, Meter meter) except -1

cdef Py_ssize_t _scalar_hash(key, Meter meter) except? -1
