cimport cython

from slotfit.kernels.off_grid.packings cimport Packings


@cython.final
cdef class Regions:
    cdef long long length, count, crossed
    cdef long long[::1] low, high, loads, later, earlier
    cdef Packings packings
    cdef object deadlines

    cdef void _forbid(self, long long low, long long high) noexcept nogil
    cdef long long _descend(self, long long release) noexcept nogil
    cdef void _add(self, long long due) noexcept nogil
    cdef long long _standing(self, long long due) noexcept nogil
    cdef long long _critical(self, long long due) noexcept nogil
