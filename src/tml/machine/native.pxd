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
    """
    const long long NOT_SMALL "TML_NOT_SMALL"
    long long small "tml_small"(object value)
    int check_signals "PyErr_CheckSignals"() except -1
    char *PyByteArray_AS_STRING(object store)


cdef inline int *cells_of(array.array store) noexcept:
    return store.data.as_ints

cdef inline unsigned char *bytes_of(bytearray store) noexcept:
    return <unsigned char *> PyByteArray_AS_STRING(store)

cdef inline int resize(array.array store, Py_ssize_t size) except -1:
    return array.resize(store, size)
