cdef extern from "Python.h":
    """
    #if PY_VERSION_HEX >= 0x030C0000
    #define tml_add_calls(count) (PyThreadState_Get()->py_recursion_remaining += (count))
    #else
    #define tml_add_calls(count) (PyThreadState_Get()->recursion_remaining += (count))
    #endif
    """
    void add_calls_for_this_thread "tml_add_calls"(int count)
