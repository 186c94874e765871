cimport cython

from tml.machine.instructions cimport *
from tml.machine.native cimport NOT_SMALL, cells_of, check_signals, small
from tml.machine.operations cimport apply, cost, value_of, whole_step
from tml.machine.tape cimport Integers, Tape
from tml.machine.values cimport Node, Tag, child, child_step, new_node
from tml.machine.walks cimport count_whole

cdef object HOLE
cdef Tag CONS
cdef int _SLOW_PATH_STEPS

cdef inline int _at(int base, int source) noexcept

@cython.locals(one=cython.longlong, other=cython.longlong)
cdef inline int _order(left, right) except -1

@cython.locals(one=cython.longlong, other=cython.longlong, first=double, second=double, found=int)
cdef inline _arithmetic(int code, left, right)


@cython.final
cdef class Machine:
    cdef readonly object bytecode, watch
    cdef readonly Tape tape
    cdef Integers words, decisions, expected, pending, frames, steps
    cdef list slots, heads
    cdef bint tracing
    cdef int frame_size, most_frames, address, result_step
    cdef long long work

    @cython.locals(at=Py_ssize_t)
    cdef inline int record(self, int word, int first, int second) except -1

    @cython.locals(at=Py_ssize_t)
    cdef inline int postpone(self, int word, int step) except -1

    @cython.locals(at=Py_ssize_t)
    cdef inline int decide(self, int place, int step, int decision) except -1

    @cython.locals(at=Py_ssize_t, step=int, word=int, first=int)
    cdef inline int complete(self, Py_ssize_t height, int slot) except -1

    @cython.locals(cells="int *")
    cpdef list tests_in_progress(self)

    cdef int make_room(self, Py_ssize_t base) except -1

    @cython.locals(code="int *", arguments=list, steps=list, position=int, at=int, parts=Py_ssize_t)
    cdef primitive(self, int address, int base)

    @cython.locals(
        code="int *", steps="int *", slots=list, frames=Integers, parent=Node, tag=Tag,
        fuel=cython.longlong, top=Py_ssize_t, passed=bint, tracing=bint, base=int, pc=int, instruction=int,
        target=int, one=int, other=int, last=int, position=int, step=int, found=int, place=int,
        count=int, entry=int,
    )
    cpdef tuple run(self)
