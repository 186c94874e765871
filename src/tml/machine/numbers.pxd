cimport cython
from cpython cimport array

from tml.machine.native cimport cells_of, resize

@cython.locals(found=array.array, cells="int *", at=Py_ssize_t)
cpdef zeros(Py_ssize_t count)

@cython.locals(found=array.array, cells="int *", count=Py_ssize_t, at=Py_ssize_t, is_identity=bint)
cpdef flagged(numbers, bytearray flags, int wanted)

@cython.locals(found=array.array, cells="int *", known="int *", size=Py_ssize_t, at=Py_ssize_t)
cpdef looked_up(lines, positions)

@cython.locals(cells="int *", size=Py_ssize_t)
cpdef Py_ssize_t run_end(array.array numbers, Py_ssize_t start, int direction) except -1
