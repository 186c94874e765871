cimport cython
from cpython.object cimport PyObject

from tml.machine.instructions cimport *
from tml.machine.native cimport fetch, put, source_at
from tml.machine.tables cimport Buffer, Handle, block_key
from tml.machine.tape cimport Integers, Tape
from tml.machine.values cimport Node, Tag, new_node

cdef object CONSTRUCTOR, HOLE
cdef Tag CONS, NIL

@cython.locals(
    kind=int, count=int, source=Py_ssize_t, step=int, elements=int, mark=int, n=int, start=int
)
cdef record_mark(Tape tape, int *code, Py_ssize_t pc, PyObject **slots, int *steps, Py_ssize_t base)

@cython.locals(mark=Py_ssize_t, position=Py_ssize_t)
cdef int _new_mark(
    Tape tape, int kind, int *code, Py_ssize_t start, int count, int *steps, Py_ssize_t base
) except -1

@cython.locals(mark=Py_ssize_t)
cdef inline int _room_for_mark(Tape tape, int kind, Py_ssize_t count) except -1

cdef int _elements(
    Tape tape, int *code, Py_ssize_t start, int count, int *steps, Py_ssize_t base
) except? -1

@cython.locals(blocks=list, handle=Handle, mark=int, link=Node)
cdef int _over(Tape tape, list sources) except -1

@cython.locals(mark=int, position=Py_ssize_t)
cdef int _mark_of(Tape tape, list steps) except -1

@cython.locals(count=Py_ssize_t, level=int, index=Py_ssize_t)
cdef int _add_blocks(Tape tape, Buffer buffer, list blocks) except -1

@cython.locals(first=Py_ssize_t, n=int)
cdef int _block(Tape tape, Buffer buffer, int level, Py_ssize_t index) except -1

cdef inline int _marked(Tape tape, int mark, int step) except -1

@cython.locals(box=Node)
cdef _with_marked_argument(Tape tape, value, int mark)

@cython.locals(link=Node)
cdef bint _has_new_head(value, before) except -1

@cython.locals(first=Node, last=Node, link=Node)
cdef _with_marked_items(Tape tape, value, int mark)

@cython.locals(step=int)
cdef Node _relinked(Tape tape, Node link, int mark)

@cython.locals(part=Node)
cdef inline bint _is(value, Tag tag) noexcept

@cython.locals(box=Node, kind=int, mark=int)
cdef void _extend(Tape tape, holder, int more) except *
