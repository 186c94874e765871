cimport cython

from tml.machine.native cimport check_signals_at


@cython.final
cdef class Tag:
    cdef readonly int serial, size, rank
    cdef readonly bint is_tuple, is_ordered
    cdef readonly str kind, name
    cdef readonly tuple labels
    cdef public object code, stamp
    cdef public int entry
    cdef dict positions

    cdef int position_of(self, label) except -2


@cython.final
cdef class Node:
    cdef readonly Tag tag
    cdef readonly object first, second, third
    cdef readonly int first_step, second_step, third_step
    cdef int visit


cdef extern from "Python.h":
    """
    /* Making and freeing nodes is much of a run's work, and Cython's way takes twice as long. */
    typedef struct {
        PyObject_HEAD
        PyObject *tag, *children[3];
        int steps[3], visit;
    } TmlNode;

    static PyTypeObject *tml_node_type;
    static TmlNode *tml_spare_nodes, *tml_unfreed;  /* each leads to the next by its `tag` */
    static int tml_spare_count, tml_is_freeing;

    static inline PyObject *tml_make_node(
        void *tag, PyObject *first, int one, PyObject *second, int two, PyObject *third, int three
    ) {
        TmlNode *made = tml_spare_nodes;
        if (made) {
            tml_spare_nodes = (TmlNode *)made->tag;
            tml_spare_count--;
            Py_SET_REFCNT(made, 1);
        } else if (!(made = PyObject_New(TmlNode, tml_node_type))) return NULL;
        made->tag = Py_NewRef((PyObject *)tag);
        made->children[0] = Py_NewRef(first);
        made->children[1] = Py_NewRef(second);
        made->children[2] = Py_NewRef(third);
        made->steps[0] = one, made->steps[1] = two, made->steps[2] = three, made->visit = 0;
        return (PyObject *)made;
    }

    /* Only the outermost call frees children, as recursion along a list would overflow the stack. */
    static inline void tml_free_node(PyObject *dead) {
        TmlNode *node = (TmlNode *)dead;
        Py_XDECREF(node->tag);
        if (tml_is_freeing) {
            node->tag = (PyObject *)tml_unfreed;
            tml_unfreed = node;
            return;
        }
        tml_is_freeing = 1;
        for (;;) {
            Py_XDECREF(node->children[2]);
            Py_XDECREF(node->children[1]);
            Py_XDECREF(node->children[0]);
            if (tml_spare_count < 256) {
                node->tag = (PyObject *)tml_spare_nodes;
                tml_spare_nodes = node;
                tml_spare_count++;
            } else {
                PyObject_Free(node);
                if (tml_node_type->tp_flags & Py_TPFLAGS_HEAPTYPE) Py_DECREF(tml_node_type);
            }
            if (!(node = tml_unfreed)) break;
            tml_unfreed = (TmlNode *)node->tag;
        }
        tml_is_freeing = 0;
    }

    static inline int tml_manage_nodes(void *type) {
        tml_node_type = (PyTypeObject *)type;
        if (tml_node_type->tp_basicsize != sizeof(TmlNode)) {
            PyErr_SetString(PyExc_ImportError, "TmlNode must have the fields of Node");
            return -1;
        }
        tml_node_type->tp_dealloc = tml_free_node;
        return 0;
    }
    """
    Node make_node "(void *)tml_make_node"(Tag tag, first, int one, second, int two, third, int three)
    int manage_nodes "tml_manage_nodes"(type) except -1

cdef int _tags_made

@cython.locals(made=Node)
cdef Node new_node(Tag tag, first, int first_step, second, int second_step, third, int third_step)

@cython.locals(found=list, size=int)
cdef list children_of(Node link)

@cython.locals(found=list, size=int)
cdef list steps_of(Node link)

@cython.locals(size=int)
cpdef child(Node parent, int position)

@cython.locals(size=int)
cpdef int child_step(Node parent, int position) except -1

@cython.locals(size=int)
cdef int set_child(Node parent, int position, value, int step) except -1

cdef int set_own_child(Node link, int place, value) except -1

cdef bint is_flat(Node parent) noexcept

@cython.locals(made=Node, size=int)
cdef Node empty_node(Tag tag)

@cython.locals(made=Node, link=Node, start=int, position=int)
cpdef Node node(Tag tag, children=*)

@cython.locals(made=Node, link=Node, start=int, position=int)
cdef Node node_of(Tag tag, list children, list steps)

@cython.locals(link=Node, items=list)
cpdef tuple list_items(value)

@cython.locals(
    fields=list, start=Node, last=Node, link=Node, row=Py_ssize_t, first=int, position=int,
    column=list,
)
cpdef make_table(Tag tag, columns, Py_ssize_t rows)

@cython.locals(tag=Tag)
cpdef Tag ordered_tag(labels, str name)

@cython.locals(made=Tag)
cdef Tag stamped(Tag tag, stamp)
