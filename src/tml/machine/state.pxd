cimport cython

from tml.machine.access cimport Accessor
from tml.machine.calls cimport Caller
from tml.machine.costs cimport Meter
from tml.machine.instructions cimport *
from tml.machine.native cimport cells_of, fetch, put, slots_of, source_at
from tml.machine.tape cimport Integers, Tape
from tml.machine.values cimport Node, Tag, new_node, node_of, stamped

cdef object HOLE
cdef Tag GUARD_TAG
cdef int _CATCH_STEPS, _STAMP_STEPS, _FAILED


cdef class State:
    cdef readonly object bytecode, inputs, watch, sums
    cdef readonly Tape tape
    cdef int *code
    cdef Integers words, decisions, expected, pending, frames, handlers, steps
    cdef list slots
    cdef Node heads
    cdef public bint keeps_outcomes
    cdef bint tracing, detailed
    cdef Py_ssize_t frame_size, most_frames, last_frame, last_base
    cdef int address, awaiting
    cdef Meter meter
    cdef Caller caller
    cdef Accessor accessor

    @cython.locals(cells="int *")
    cpdef list tests_in_progress(self)

    cdef int make_room(self, Py_ssize_t base) except -1

    @cython.locals(at=Py_ssize_t)
    cdef int postpone(self, int word, int step) except -1

    @cython.locals(at=Py_ssize_t)
    cdef int note_decision(self, int place, int step, int decision) except -1

    @cython.locals(at=Py_ssize_t, size=Py_ssize_t, step=int, word=int, pending="int *", link=Node)
    cdef int complete(self, Py_ssize_t height, Py_ssize_t slot) except -1

    @cython.locals(steps="int *", opened=Py_ssize_t, height=int, first=Py_ssize_t, slot=Py_ssize_t)
    cdef int spread(self, int address, Py_ssize_t base) except -1

    @cython.locals(
        kind=int, one=Py_ssize_t, other=Py_ssize_t, value=Node, step=int, own=int, like=int, tag=Tag
    )
    cdef int stamp(self, int address, Py_ssize_t base) except -1

    cdef int begin_try(self, int address, int base) except -1

    @cython.locals(at=Py_ssize_t, word=int)
    cdef int guard(self, int step) except -1

    @cython.locals(address=int, guards=int)
    cdef int end_try(self, bint is_caught) except -1

    @cython.locals(tried=Py_ssize_t, address=int, base=int, slot=int)
    cdef tuple unwind(self)

    @cython.locals(address=int, base=int, step=int)
    cdef tuple catch(self, raised)

    @cython.locals(address=int, base=int)
    cdef tuple give_up(self)
