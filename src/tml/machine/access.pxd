cimport cython
from cpython.object cimport PyObject

from tml.machine.costs cimport Meter
from tml.machine.instructions cimport *
from tml.machine.keys cimport KeyReader
from tml.machine.native cimport fetch, small, source_at
from tml.machine.operations cimport whole_step
from tml.machine.tables cimport Buffer, Handle, new_buffer
from tml.machine.tape cimport Tape
from tml.machine.values cimport Node, Tag, new_node, node_of

cdef object HOLE, OpaqueNumber, _NOTHING
cdef Tag CONS, NIL, SOME, _SCALAR
cdef int _ACCESS_STEPS, _BUFFER_STEPS


@cython.final
cdef class Accessor:
    cdef Tape tape
    cdef bint is_tracing, is_detailed, is_decision
    cdef object sums
    cdef Meter meter
    cdef KeyReader keys
    cdef Py_ssize_t watched, versions
    cdef int address, step, found, end_of_literals

    @cython.locals(
        operation=int, one=Py_ssize_t, other=Py_ssize_t, last=Py_ssize_t, handle=Handle,
        buffer=Buffer, position=int, key_step=int,
    )
    cdef access(self, int *code, int address, PyObject **slots, int *steps, Py_ssize_t base)

    @cython.locals(tested=int, is_literal=bint, index=cython.longlong)
    cdef bint seek(self, Buffer buffer, int step, key, int key_step) except -1

    cdef int passed(self, int inspected, int step) except -1

    cdef int converted(self, int inspected, int found) except -1

    cdef int inspect(self, Tag tag, int step, int before) except -1

    cdef answer(self, value, int inspected)

    @cython.locals(made=Handle)
    cdef Handle handle(self, Buffer buffer)

    cdef Handle updated(self, Buffer buffer)

    @cython.locals(tag=Tag)
    cdef same(self, Handle one, int step, Handle other, int other_step)

    cdef Handle from_record(self, Node record, int step)

    @cython.locals(record=Node, values=list, steps=list, position=Py_ssize_t, step=int)
    cdef int copy_record(self, Buffer buffer) except -1

    @cython.locals(buffer=Buffer, inspected=int, link=Node)
    cdef from_list(self, rest, int step)

    @cython.locals(labels=list, values=list, steps=list, inspected=int, link=Node, pair=Node, tag=Tag)
    cdef to_record(self, rest, int step, name, int name_step)


cdef Node _link(Node value)
