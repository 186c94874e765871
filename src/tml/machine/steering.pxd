cimport cython
from cpython cimport array

from tml.machine.instructions cimport *
from tml.machine.native cimport bytes_of, cells_of, check_signals_at
from tml.machine.tape cimport Integers, Tape

@cython.locals(
    found=array.array, bits="int *", levels="unsigned char *", kind_at="unsigned char *",
    words="int *", calls="int *", unopened=Py_ssize_t, opened=Integers, bit_of=Integers,
    guard=int, at=Py_ssize_t, step=int, site=int, number=int,
)
cpdef sweep_tests(Tape tape, bytearray marks, bytearray kinds, dict sites, int first_site, list given)

@cython.locals(cells="int *", given=array.array, chosen="int *", union=int, at=Py_ssize_t)
cpdef int united(array.array bits, steps) except -1
