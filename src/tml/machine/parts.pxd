cimport cython

from tml.machine.native cimport bytes_of, check_signals_at
from tml.machine.tape cimport Integers
from tml.machine.values cimport Node, Tag, child, child_step

cdef object CONS, CONSTRUCTOR, HOLE, NONE, SOME

cpdef str child_name(Tag tag, int position)


@cython.final
cdef class Column:
    cdef readonly Column parent
    cdef readonly object key
    cdef dict children
    cdef bint is_tail
    cdef list _pieces, _of_tag
    cdef Tag _tag

    cdef Column below(self, key)
    cdef list of_children(self, Tag tag)
    cpdef list pieces(self)


@cython.final
cdef class Parts:
    cdef readonly list values, columns
    cdef Integers rows, owners

    cdef int place(self, int step, value, Column column, int row, int owner) except -1

    @cython.locals(step=int, part=Node, column=Column, row=int, owner=int, position=int)
    cdef place_children(self)

    @cython.locals(found=list)
    cpdef list positions(self, int step)

    @cython.locals(positions=list, column=Column, pieces=list)
    cpdef str path(self, int step)

    @cython.locals(
        levels="unsigned char *", groups=dict, inside=int, step=int, level=int, tested_only=bint,
        part=Node, steps=Integers, column=Column, by_column=dict, of_column=dict,
    )
    cpdef dict needed(self, bytearray marks)

    @cython.locals(found=Integers, step=int, part=Node)
    cpdef with_contents(self, steps)

    @cython.locals(position=int)
    cdef bint has_marked_child(self, Node part, bytearray marks) except -1

    @cython.locals(
        flags="unsigned char *", found=bytearray, elements=dict, step=int, owner=int, element=int,
        column=Column,
    )
    cpdef dict elements_holding(self, bytearray reached)

    @cython.locals(found=Integers, step=int, row=object)
    cpdef table_rows(self, steps, lines=*)


cdef _in_use(Integers integers)
