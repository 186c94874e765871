cimport cython

from tml.machine.costs cimport Meter
from tml.machine.keys cimport KeyReader
from tml.machine.tables cimport Buffer, Handle, new_buffer
from tml.machine.values cimport Node, Tag, node_of


@cython.locals(buffer=Buffer, meter=Meter, position=int)
cpdef contents_of(Handle handle)

@cython.locals(buffer=Buffer, meter=Meter, keys=KeyReader, at=Py_ssize_t, position=int, made=Handle)
cpdef handle_of(contents)

cpdef Node node_with_steps(Tag tag, list children, list steps)
