cimport cython

from tml.machine.costs cimport Meter, comparison_cost
from tml.machine.instructions cimport *
from tml.machine.native cimport check_signals, check_signals_at
from tml.machine.tape cimport Tape
from tml.machine.values cimport (
    Node, Tag, child, children_of, empty_node, is_flat, new_node, set_child, steps_of,
)

cdef Py_ssize_t _UNSHARED_PARTS, _PAIR_STEPS
cdef Tag CONS, NOTE, _UNOPENED_NOTE
cdef Node _EMPTY, _NOTHING
cdef object Built

cdef plain(value)

@cython.locals(waiting=list, parent=Node, position=int)
cdef value_of(result, int step)

cdef bint _is_structure(result) noexcept

@cython.locals(made=Node, position=Py_ssize_t)
cdef Node _outermost(result, int step, list waiting)

cdef int _fill(Node parent, int position, part, int step, list waiting) except -1

@cython.locals(
    waiting=list, seen=set, count=Py_ssize_t, one=Node, other=Node, position=int, size=int,
    ones=list, others=list,
)
cdef tuple first_difference(left, right, bint total, Meter meter, Py_ssize_t paid)

@cython.locals(differ=bint, steps=Py_ssize_t)
cdef bint _differ(left, right, bint total, Meter meter) except -1

@cython.locals(
    rebuilt=dict, waiting=list, top=Node, height=Py_ssize_t, position=int, word=int, flat=int,
    parts=list, operands=list, tag=Tag,
)
cdef int whole_step(value, int step, Tape tape) except -1

@cython.locals(part=Node)
cdef int _inspected(value, int step, dict rebuilt, Tape tape) except -1
