cimport cython

from tml.machine.native cimport bytes_of, check_signals_at
from tml.machine.tape cimport Integers
from tml.machine.values cimport Node, Tag, child, child_step, is_flat, new_node, set_own_child

cdef extern from *:
    size_t address_of "(size_t)"(object value)  # `id`, without its call and its audit event

cdef object CONS, HOLE, OpaqueNumber
cdef int _walks, _SHARED_DEPTH, _RECENT, _FEW

cdef int _new_walk() except -1

@cython.locals(part=Node)
cdef inline int _push_unvisited(value, int walk, list waiting) except -1

cdef inline bint _is_hidden(value) noexcept

cdef inline bint _holds_hidden(Node link) noexcept

cpdef Py_ssize_t count_whole(value) except -2

@cython.locals(walk=int, waiting=list, weight=Py_ssize_t, top=Node, size=int)
cdef Py_ssize_t weigh_whole(value, int each, int each_four) except? -1

@cython.locals(walk=int, waiting=list, top=Node)
cpdef list closure_codes(value)

@cython.locals(levels="unsigned char *", walk=int, waiting=list, top=Node, size=int, step=int)
cpdef mark_parts(list parts, bytearray marks, int level)

@cython.locals(walk=int, waiting=list, top=Node, position=int)
cpdef bint holds_marked(Node value, bytearray marks) except -1

@cython.locals(skipped=Py_ssize_t, link=Node)
cpdef tuple skip(rest, int step, Py_ssize_t count)

@cython.locals(found=list, position=int, link=Node)
cpdef list column(table, str label)

cpdef list children_at(list records, int position)

@cython.locals(part=Node)
cpdef bint all_have_tag(list values, Tag tag) except -1

@cython.locals(objects=list, positions=dict, found=list, recent=list, place=Py_ssize_t)
cpdef tuple distinct_objects(list values)

@cython.locals(count=Py_ssize_t)
cpdef list unseen_items(Node link, set seen)

@cython.locals(found=bytearray, at=Py_ssize_t)
cpdef bytearray hiddenness(list values)

@cython.locals(masking=_Masking, count=Py_ssize_t, link=Node)
cpdef without(value, int step, bytearray marks, bint dropped)


@cython.final
cdef class _Masking:
    cdef unsigned char *levels
    cdef bint dropped
    cdef list waiting, recent

    cdef bint keeps(self, int step) noexcept

    @cython.locals(made=Node, earlier=Node, place=int)
    cdef part(self, value, int step, int depth)

    @cython.locals(mixed=size_t, left=int)
    cdef int fill(self, Node link, int depth) except -1


@cython.locals(size=int)
cdef bint _is_twin(Node one, Node other) except -1

@cython.locals(made=Node, link=Node, size=int)
cdef Node _copy(Node original)

cdef Node _copy_link(Node link)

@cython.locals(
    root=Node, link=Node, made=Node, place=int, size=int, parents=list, resumptions=Integers,
    copies_left=int,
)
cpdef tuple numbered(value, int step, dict tags)

@cython.locals(made=Node)
cdef Node _adopted(Node original, dict tags)

@cython.locals(holder=Node, parent=Node, merged=dict, waiting=list, place=int)
cpdef merge(left, right, rule)

@cython.locals(pairs=list, size=int)
cdef int _push_pairs(Node made, Node other, list waiting) except -1
