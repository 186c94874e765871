cimport cython

from tml.machine.instructions cimport *
from tml.machine.native cimport compare_texts, small, text_length

cdef int _SHORT_TEXT
cdef long long _EXACT

@cython.locals(first=double, second=double, side=int)
cdef int order(left, right) except -1

@cython.locals(first=double, second=double)
cdef real_arithmetic(int instruction, left, right)

cdef bint _is_real(value) noexcept
