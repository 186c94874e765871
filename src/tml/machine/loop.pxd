cimport cython
from cpython.object cimport PyObject

from tml.machine.access cimport Accessor
from tml.machine.calls cimport Caller, shape_name
from tml.machine.costs cimport Meter
from tml.machine.instructions cimport *
from tml.machine.marks cimport record_mark
from tml.machine.native cimport *
from tml.machine.tape cimport Integers, Tape
from tml.machine.values cimport Node, Tag, new_node, stamped

cdef object HOLE
cdef Tag CONS, GUARD_TAG
cdef int _SHORT_TEXT, _STAMP_STEPS, _CATCH_STEPS, _FAILED
cdef long long _EXACT
cdef Node _NO_CONSTRUCTOR

cdef bint _is_real(value) noexcept

@cython.locals(size=int)
cdef inline int _take(PyObject **slots, int *steps, Py_ssize_t target, Node parent, int position) except -1

@cython.locals(first=cython.longlong, second=cython.longlong)
cdef inline int _order(PyObject **slots, Py_ssize_t one, Py_ssize_t other) except -1

@cython.locals(first=double, second=double, side=int)
cdef int _order_of_others(left, right) except -1

@cython.locals(first=cython.longlong, second=cython.longlong, fits=bint)
cdef inline _arithmetic(int code, PyObject **slots, Py_ssize_t one, Py_ssize_t other)

@cython.locals(first=double, second=double)
cdef _real_arithmetic(int code, left, right)


@cython.final
cdef class Machine:
    cdef readonly object bytecode, inputs, watch, sums
    cdef readonly Tape tape
    cdef Integers words, decisions, expected, pending, frames, handlers, steps
    cdef list slots, heads
    cdef bint tracing, detailed
    cdef int frame_size, most_frames, address, result_step, awaiting
    cdef Meter meter
    cdef Caller caller
    cdef Accessor accessor

    @cython.locals(at=Py_ssize_t)
    cdef inline int record(self, int word, int first, int second) except -1

    cdef inline int both(self, int first, int second) except -1

    @cython.locals(at=Py_ssize_t)
    cdef inline int postpone(self, int word, int step) except -1

    cdef inline int decide(self, int place, int step, int decision) except -1

    @cython.locals(at=Py_ssize_t)
    cdef inline int note_decision(self, int place, int step, int decision) except -1

    @cython.locals(at=Py_ssize_t, step=int, word=int, first=int)
    cdef inline int complete(self, Py_ssize_t height, int slot) except -1

    @cython.locals(cells="int *")
    cpdef list tests_in_progress(self)

    cdef int make_room(self, Py_ssize_t base) except -1

    @cython.locals(code="int *", one=Py_ssize_t, other=Py_ssize_t, value=Node, step=int, like=int)
    cdef stamp(self, int address, int base)

    @cython.locals(at=Py_ssize_t, word=int)
    cdef inline int guard(self, int step) except -1

    @cython.locals(address=int, guards=int)
    cdef int end_try(self, bint is_caught) except -1

    @cython.locals(tried=Py_ssize_t, address=int, base=int, slot=int)
    cdef tuple unwind(self)

    @cython.locals(code="int *", address=int, base=int, step=int)
    cdef tuple catch(self, raised)

    @cython.locals(code="int *", address=int, base=int)
    cdef tuple give_up(self)

    cpdef tuple run(self)

    @cython.locals(
        code="int *", steps="int *", slots="PyObject **", frames=Integers, parent=Node, tag=Tag,
        fuel=Py_ssize_t, top=Py_ssize_t, passed=bint, tracing=bint, instruction=int,
        target=Py_ssize_t, one=Py_ssize_t, other=Py_ssize_t, last=Py_ssize_t, position=Py_ssize_t, step=int, found=int, place=Py_ssize_t,
        count=Py_ssize_t, word=int, entry=Py_ssize_t,
    )
    cdef tuple run_from(self, Py_ssize_t pc, Py_ssize_t base)
