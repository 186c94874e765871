from cpython.object cimport Py_TYPE, PyObject, PyTypeObject

from tml.machine.values cimport Node, Tag, new_node

# Raw pointers spare these the counting of references that Cython would do.
cdef extern from *:
    """
    #ifdef __GNUC__
    #define tml_prefetch(address) __builtin_prefetch(address, 1)
    #else
    #define tml_prefetch(address)
    #endif
    """
    void prefetch "tml_prefetch"(PyObject *address)
    void put_pointer "tml_put"(PyObject **slots, int *steps, Py_ssize_t at, PyObject *value, int step)
    PyTypeObject *type_of "Py_TYPE"(PyObject *value)


cdef inline int serial_at(PyObject **slots, Py_ssize_t at) noexcept:
    return (<Node> slots[at]).tag.serial if type_of(slots[at]) == <PyTypeObject *> Node else -1


cdef inline int entry_at(PyObject **slots, Py_ssize_t at) noexcept:
    return (<Node> slots[at]).tag.entry if type_of(slots[at]) == <PyTypeObject *> Node else 0


cdef inline void take(
    PyObject **slots, int *steps, Py_ssize_t target, Py_ssize_t at, int position
) noexcept:
    cdef PyObject *link = slots[at]
    cdef int size = (<Node> link).tag.size
    while position >= 2 and size > 3:
        link = <PyObject *> (<Node> link).third
        position -= 2
        size -= 2
    cdef PyObject *part = <PyObject *> (<Node> link).first
    cdef int step = (<Node> link).first_step
    if position == 1:
        part, step = <PyObject *> (<Node> link).second, (<Node> link).second_step
    elif position == 2:
        part, step = <PyObject *> (<Node> link).third, (<Node> link).third_step
    put_pointer(slots, steps, target, part, step)


cdef inline void look_ahead(PyObject *link) noexcept:
    """Has the processor fetch what the next turns of a loop along a list will wait for."""
    if type_of(link) != <PyTypeObject *> Node:
        return
    cdef PyObject *item = <PyObject *> (<Node> link).first
    link = <PyObject *> (<Node> link).second
    if type_of(link) == <PyTypeObject *> Node:
        prefetch(<PyObject *> (<Node> link).first)
        prefetch(<PyObject *> (<Node> link).second)
    if type_of(item) == <PyTypeObject *> Node:
        prefetch(<PyObject *> (<Node> item).first)
        prefetch(<PyObject *> (<Node> item).second)


cdef inline void unpack(
    PyObject **slots, int *steps, Py_ssize_t target, Py_ssize_t at, int used
) noexcept:
    cdef PyObject *node = slots[at]
    if used == 3:
        look_ahead(<PyObject *> (<Node> node).second)
    if used & 1:
        put_pointer(slots, steps, target, <PyObject *> (<Node> node).first, (<Node> node).first_step)
    if used & 2:
        target += 1
        put_pointer(slots, steps, target, <PyObject *> (<Node> node).second, (<Node> node).second_step)


cdef inline Node node_from(
    PyObject **slots, int *steps, Py_ssize_t tag, Py_ssize_t one, Py_ssize_t two, Py_ssize_t three
):
    cdef PyObject *kind = slots[tag]
    cdef PyObject *first = slots[one]
    cdef PyObject *second = slots[two]
    cdef PyObject *third = slots[three]
    return new_node(
        <Tag> kind, <object> first, steps[one], <object> second, steps[two], <object> third,
        steps[three],
    )
