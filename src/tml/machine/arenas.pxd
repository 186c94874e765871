cdef extern from "Python.h":
    """
    #ifdef __linux__
    #include <sys/mman.h>
    #endif

    #ifdef MADV_HUGEPAGE
    #define TML_LARGE_PAGE ((size_t)2 << 20)

    static PyObjectArenaAllocator tml_usual;
    static size_t tml_usual_left = 16 << 20;  /* a short command would only waste large pages */
    static char *tml_spare;  /* the second half of the last large page */

    /* Python's own allocator frees these as it does its own, with munmap. */
    static void *tml_new_arena(void *context, size_t size) {
        char *start = tml_spare;
        size_t before;
        if (2 * size != TML_LARGE_PAGE) return tml_usual.alloc(context, size);
        if (tml_usual_left) {
            tml_usual_left -= size;
            return tml_usual.alloc(context, size);
        }
        tml_spare = NULL;
        if (start) return start;
        start = (char *)tml_usual.alloc(context, 2 * TML_LARGE_PAGE);
        if (!start) return NULL;
        before = -(size_t)start % TML_LARGE_PAGE;
        if (before) munmap(start, before);
        start += before;
        munmap(start + TML_LARGE_PAGE, TML_LARGE_PAGE - before);
        madvise(start, TML_LARGE_PAGE, MADV_HUGEPAGE);
        tml_spare = start + size;
        return start;
    }

    static void tml_replace_allocator(void) {
        PyObjectArenaAllocator ours;
        if (tml_usual.alloc) return;
        PyObject_GetArenaAllocator(&tml_usual);
        ours = tml_usual;
        ours.alloc = tml_new_arena;
        PyObject_SetArenaAllocator(&ours);
    }
    #else
    #define tml_replace_allocator()
    #endif
    """
    void replace_allocator "tml_replace_allocator"()
