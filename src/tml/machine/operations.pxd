cimport cython

from tml.machine.costs cimport Meter, call_cost, comparison_cost
from tml.machine.instructions cimport *
from tml.machine.native cimport check_signals, check_signals_at
from tml.machine.tape cimport Tape
from tml.machine.values cimport (
    Node, child, children_of, empty_node, is_flat, set_child, steps_of,
)

cdef Py_ssize_t _UNSHARED_PARTS, _PAIR_STEPS

@cython.locals(last=Py_ssize_t)
cdef apply(primitive, list arguments, Meter meter, Py_ssize_t paid)

cdef _plain(value)

@cython.locals(made=Node, position=int)
cdef value_of(result, int step)

@cython.locals(
    waiting=list, seen=set, count=Py_ssize_t, one=Node, other=Node, position=int, size=int,
    ones=list, others=list,
)
cdef tuple _first_difference(left, right, bint total, Meter meter, Py_ssize_t paid)

cdef bint same_key(left, right, Meter meter) except -1

@cython.locals(differ=bint, steps=Py_ssize_t)
cdef bint _differ(left, right, bint total, Meter meter) except -1

@cython.locals(
    rebuilt=dict, waiting=list, top=Node, height=Py_ssize_t, position=int, word=int, flat=int,
    parts=list, operands=list,
)
cdef int whole_step(value, int step, Tape tape) except -1

@cython.locals(part=Node)
cdef int _inspected(value, int step, dict rebuilt, Tape tape) except -1
