cimport cython

from tml.machine.native cimport check_signals_at


@cython.final
cdef class Tag:
    cdef readonly int serial, size, rank
    cdef readonly bint is_tuple, is_ordered
    cdef readonly str kind, name
    cdef readonly tuple labels
    cdef public object code, stamp
    cdef public int entry
    cdef dict positions

    cdef int position_of(self, label) except -2


@cython.final
cdef class Node:
    cdef readonly Tag tag
    cdef readonly object first, second, third
    cdef readonly int first_step, second_step, third_step
    cdef int visit


cdef int _tags_made, _freeing
cdef list _unfreed

@cython.locals(made=Node)
cdef Node new_node(Tag tag, first, int first_step, second, int second_step, third, int third_step)

@cython.locals(found=list, size=int)
cdef list children_of(Node link)

@cython.locals(found=list, size=int)
cdef list steps_of(Node link)

@cython.locals(size=int)
cpdef child(Node parent, int position)

@cython.locals(size=int)
cpdef int child_step(Node parent, int position) except -1

@cython.locals(size=int)
cdef int set_child(Node parent, int position, value, int step) except -1

cdef int set_own_child(Node link, int place, value) except -1

cdef bint is_flat(Node parent) noexcept

@cython.locals(made=Node, size=int)
cdef Node empty_node(Tag tag)

@cython.locals(made=Node, link=Node, start=int, position=int)
cpdef Node node(Tag tag, children=*)

@cython.locals(made=Node, link=Node, start=int, position=int)
cdef Node node_of(Tag tag, list children, list steps)

@cython.locals(link=Node, items=list)
cpdef tuple list_items(value)

@cython.locals(
    fields=list, start=Node, last=Node, link=Node, row=Py_ssize_t, first=int, position=int,
    column=list,
)
cpdef make_table(Tag tag, columns, Py_ssize_t rows)

@cython.locals(tag=Tag)
cpdef Tag ordered_tag(labels, str name)

@cython.locals(made=Tag)
cdef Tag stamped(Tag tag, stamp)
