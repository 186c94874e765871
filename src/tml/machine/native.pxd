from cpython cimport array
from cpython.object cimport PyObject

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

    static inline void tml_put(PyObject **slots, int *steps, Py_ssize_t at, PyObject *value, int step) {
        PyObject *old = slots[at];
        Py_INCREF(value);
        slots[at] = value;
        steps[at] = step;
        Py_DECREF(old);
    }

    static inline int tml_truth(PyObject *value) {
        if (value == Py_True || value == Py_False) return value == Py_True;
        if (PyUnicode_CheckExact(value) || PyLong_CheckExact(value) || PyFloat_CheckExact(value))
            return PyObject_IsTrue(value);
        return -1;
    }

    static inline int tml_compare_texts(PyObject *left, PyObject *right) {
        Py_ssize_t at, one = PyUnicode_GET_LENGTH(left), other = PyUnicode_GET_LENGTH(right);
        const Py_UCS1 *first, *second;
        if (one > 16 || !PyUnicode_IS_COMPACT_ASCII(left) || !PyUnicode_IS_COMPACT_ASCII(right))
            return PyUnicode_Compare(left, right);
        first = PyUnicode_1BYTE_DATA(left);
        second = PyUnicode_1BYTE_DATA(right);
        for (at = 0; at < one && at < other; at++)
            if (first[at] != second[at]) return first[at] - second[at];
        return (one > other) - (one < other);
    }

    #define tml_truth_at(slots, at) tml_truth((slots)[at])
    #define tml_scrambled(number, seed) \\
        ((int)((((unsigned long long)(number) ^ (unsigned long long)(seed) << 32) \\
            * 0x9E3779B97F4A7C15ULL) >> 33))

    #define tml_move(slots, steps, to, at) tml_put(slots, steps, to, (slots)[at], (steps)[at])
    #define tml_fetch(slots, at) Py_NewRef((slots)[at])
    #define tml_holds(slots, at, value) ((slots)[at] == (value))
    #define tml_small_at(slots, at) tml_small((slots)[at])

    /* Compilers vectorise these loops. `str.count` would take longer than the search itself. */
    static inline Py_ssize_t tml_count_character(PyObject *text, Py_UCS4 code) {
        Py_ssize_t at, size = PyUnicode_GET_LENGTH(text);
        const void *data = PyUnicode_DATA(text);
        unsigned int count = 0;
        if (code > PyUnicode_MAX_CHAR_VALUE(text)) return 0;
        #define TML_COUNT(type) for (at = 0; at < size; at++) count += ((type *)data)[at] == (type)code
        if (PyUnicode_KIND(text) == PyUnicode_1BYTE_KIND) TML_COUNT(Py_UCS1);
        else if (PyUnicode_KIND(text) == PyUnicode_2BYTE_KIND) TML_COUNT(Py_UCS2);
        else TML_COUNT(Py_UCS4);
        return count;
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
    long long small_at "tml_small_at"(PyObject **slots, Py_ssize_t at)
    long long small "tml_small"(object value)
    int truth_at "tml_truth_at"(PyObject **slots, Py_ssize_t at)
    void put "tml_put"(PyObject **slots, int *steps, Py_ssize_t at, object value, int step)
    int scrambled "tml_scrambled"(Py_ssize_t number, int seed)
    void move "tml_move"(PyObject **slots, int *steps, Py_ssize_t to, Py_ssize_t at)
    object fetch "tml_fetch"(PyObject **slots, Py_ssize_t at)
    bint holds "tml_holds"(PyObject **slots, Py_ssize_t at, object value)
    PyObject **slots_of "PySequence_Fast_ITEMS"(list store)
    int compare_texts "tml_compare_texts"(object left, object right)
    Py_ssize_t text_length "PyUnicode_GET_LENGTH"(object text)
    Py_ssize_t count_character "tml_count_character"(object text, unsigned int code)
    int check_signals "PyErr_CheckSignals"() except -1
    char *PyByteArray_AS_STRING(object store)


cdef inline int *cells_of(array.array store) noexcept:
    return store.data.as_ints

cdef inline unsigned char *bytes_of(bytearray store) noexcept:
    return <unsigned char *> PyByteArray_AS_STRING(store)

cdef inline int check_signals_at(Py_ssize_t count) except -1:
    return 0 if count & 0xFFFF else check_signals()

cdef inline int resize(array.array store, Py_ssize_t size) except -1:
    array.resize(store, size)
    prefer_large_pages(store.data.as_ints, size * sizeof(int))
    return 0

cdef inline array.array zeros(array.array like, Py_ssize_t size):
    return array.clone(like, size, True)

cdef inline Py_ssize_t source_at(Py_ssize_t base, Py_ssize_t source) noexcept:
    return base + source if source >= 0 else ~source
