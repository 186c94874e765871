from cpython cimport array

cdef extern from "Python.h":
    """
    #define TML_NOT_SMALL LLONG_MIN

    static inline long long tml_small(PyObject *value) {
        int overflow;
        long long number;
        if (!PyLong_CheckExact(value)) return TML_NOT_SMALL;
    #if PY_VERSION_HEX >= 0x030C0000
        if (PyUnstable_Long_IsCompact((PyLongObject *)value))
            return PyUnstable_Long_CompactValue((PyLongObject *)value);
    #else
        if ((size_t)(Py_SIZE(value) + 1) < 3)
            return Py_SIZE(value) * (long long)((PyLongObject *)value)->ob_digit[0];
    #endif
        number = PyLong_AsLongLongAndOverflow(value, &overflow);
        return overflow || number >= 1LL << 62 || number <= -(1LL << 62) ? TML_NOT_SMALL : number;
    }

    #ifdef __linux__
    #include <sys/mman.h>
    #endif

    /* Faulting a long tape in 4 KB at a time costs as much as writing it. */
    static inline void tml_prefer_large_pages(void *start, size_t size) {
    #ifdef MADV_HUGEPAGE
        size_t offset = (size_t)start % 4096;
        if (size >= 4 << 20) madvise((char *)start - offset, size + offset, MADV_HUGEPAGE);
    #endif
    }
    """
    void prefer_large_pages "tml_prefer_large_pages"(void *start, size_t size)
    const long long NOT_SMALL "TML_NOT_SMALL"
    long long small "tml_small"(object value)
    int check_signals "PyErr_CheckSignals"() except -1
    char *PyByteArray_AS_STRING(object store)


cdef inline int *cells_of(array.array store) noexcept:
    return store.data.as_ints

cdef inline unsigned char *bytes_of(bytearray store) noexcept:
    return <unsigned char *> PyByteArray_AS_STRING(store)

cdef inline int resize(array.array store, Py_ssize_t size) except -1:
    array.resize(store, size)
    prefer_large_pages(store.data.as_ints, size * sizeof(int))
    return 0
