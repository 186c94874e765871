cimport cython

from tml.machine.instructions cimport *
from tml.machine.tape cimport Tape
from tml.machine.values cimport Node, child, child_step, empty_node, is_flat, set_child

cdef Py_ssize_t _UNSHARED_PARTS

@cython.locals(last=Py_ssize_t)
cdef apply(primitive, list arguments)

cdef _plain(value)

@cython.locals(made=Node, position=int)
cdef value_of(result, int step)

@cython.locals(waiting=list, seen=set, count=Py_ssize_t, one=Node, other=Node, position=int)
cdef tuple _first_difference(left, right, bint total)

cdef bint _differ(left, right, bint total) except -1

@cython.locals(rebuilt=dict, waiting=list, top=Node, height=Py_ssize_t, position=int, word=int, flat=int)
cdef int whole_step(value, int step, Tape tape) except -1

@cython.locals(part=Node)
cdef int _inspected(value, int step, dict rebuilt, Tape tape) except -1

@cython.locals(words=Py_ssize_t)
cdef Py_ssize_t cost(value) except -1
