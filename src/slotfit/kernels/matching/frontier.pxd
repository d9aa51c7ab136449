cimport cython


@cython.final
cdef class Frontier:
    cdef long long[::1] keys
    cdef int[::1] nodes, place
    cdef long long size

    cdef void offer(self, long long node, long long key) noexcept nogil
    cdef long long pop(self) noexcept nogil
    cdef void clear(self) noexcept nogil
    cdef void _put(self, long long at, long long node, long long key) noexcept nogil
