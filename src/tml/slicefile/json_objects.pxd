from tml.machine.native cimport check_signals

cdef dict _MARKS

cpdef json_object(list pairs)
