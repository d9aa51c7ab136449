cimport cython

from slotfit.kernels.bitset cimport Bitset


@cython.final
cdef class Packings:
    cdef long long length, waiting, nodes, shift
    cdef long long[::1] deadlines, phases, begins, root, parent
    cdef unsigned long long[::1] lost
    cdef Bitset vacant

    cdef void cross(self, long long low, long long high) noexcept nogil
    cdef long long start(self, long long due, long long jobs) noexcept nogil
    cdef void _enter(self, long long node, long long time) noexcept nogil
    cdef long long _next_in_use(self, long long index) noexcept nogil
    cdef long long _index(self, long long phase) noexcept nogil
    cdef long long _phase(self, long long time) noexcept nogil
