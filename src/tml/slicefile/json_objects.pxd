cdef dict _MARKS

cpdef json_object(list pairs)
