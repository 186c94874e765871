cimport cython
from cpython cimport array

from tml.machine.native cimport bytes_of, cells_of, check_signals_at
from tml.machine.tape cimport Integers
from tml.machine.values cimport Node, Tag, child, child_step

cdef object CONS, HOLE, NONE, SOME
cdef int _DEEPEST, _WIDEST


@cython.final
cdef class Column:
    cdef readonly Column parent
    cdef readonly object key
    cdef dict children, _of_tag
    cdef bint is_tail
    cdef readonly bint in_list, in_mapping
    cdef list _pieces

    cdef Column below(self, key)

    @cython.locals(found=list, holder=Column)
    cdef list of_children(self, Tag tag)

    cpdef list pieces(self)


@cython.final
cdef class Parts:
    cdef object keyed
    cdef int end, recent
    cdef list tops, top_columns
    cdef Integers starts, rows, owners

    cdef int add(self, value, int step, Column column, int row, int owner) except -1

    @cython.locals(step=int, column=Column, row=int, owner=int, part=Node, at=int, is_tail=bint)
    cdef add_all(self, list waiting)

    @cython.locals(starts="int *", low=Py_ssize_t, high=Py_ssize_t, middle=Py_ssize_t)
    cdef int stretch_of(self, int step) except -1

    @cython.locals(stretch=int, at=int, position=int)
    cdef value(self, int step)

    @cython.locals(stretch=int, at=int, position=int, column=Column, part=Node)
    cdef Column column(self, int step)

    @cython.locals(found=list, stretch=int)
    cpdef list positions(self, int step)

    @cython.locals(positions=list, pieces=list)
    cpdef str path(self, int step)

    @cython.locals(found=array.array, cells="int *", owners="int *", at=Py_ssize_t, stretch=int)
    cpdef table_rows(self, steps, lines=*, bint inner=*)

    @cython.locals(given=array.array, cells="int *", found=Integers, at=Py_ssize_t, part=Node)
    cpdef with_contents(self, steps)

    @cython.locals(needs=_Needs, stretch=Py_ssize_t, start=int, end=int)
    cpdef dict needed(self, bytearray marks)

    @cython.locals(column=Column, start=int)
    cdef int element_start(self, Py_ssize_t stretch) except -1

    @cython.locals(count=int, stretch=Py_ssize_t, element=int)
    cpdef int element_count(self, Column column) except -1

    @cython.locals(
        elements=dict, unreported=Integers, stretch=Py_ssize_t, owner=int, element=int, start=int,
        column=Column,
    )
    cpdef dict elements_holding(self, bytearray reached)

    @cython.locals(found=bytearray, stretch=Py_ssize_t, start=int)
    cpdef bytearray with_items(self, bytearray marks)


@cython.final
cdef class ByStep:
    cdef Parts parts
    cdef bint gives_columns


@cython.final
cdef class _Needs:
    cdef bytearray marks
    cdef unsigned char *levels
    cdef dict groups, by_column

    @cython.locals(levels="unsigned char *", level=int, inside=int, part=Node)
    cdef void visit(self, value, int step, Column column, int end) except *

    @cython.locals(size=int, position=int, step=int)
    cdef void visit_children(self, Node link, list columns, int end) except *

    @cython.locals(size=int)
    cdef bint has_marked_child(self, Node link) except -1

    @cython.locals(of_column=dict, steps=Integers)
    cdef int add(self, int step, Column column, int level, bint tested_only) except -1


@cython.locals(part=Node)
cdef bint _is_link(value) except -1

@cython.locals(link=Node, size=int)
cdef bint _is_shallow(value, int depth) except -1

@cython.locals(size=int, passed=int, rest=Node)
cdef int _position_holding(Node link, int step) except -1

@cython.locals(levels="unsigned char *", step=int)
cdef bint _any_between(bytearray marks, int start, int end) noexcept

cdef _in_use(Integers integers)
