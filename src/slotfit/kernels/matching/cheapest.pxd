cimport cython

from slotfit.kernels.bitset cimport Bitset
from slotfit.kernels.matching.assignment cimport Assignment
from slotfit.kernels.matching.frontier cimport Frontier


@cython.final
cdef class Cheapest:
    cdef int[::1] first, low, middle, high, parent, queue
    cdef long long[::1] base, slope, target, penalty, time, paid, price, distance, asked
    cdef long long slots, queued, now, bound, last_job, last_slot, last_cost
    cdef Assignment assignment
    cdef Bitset settled, mirrored
    cdef Frontier frontier

    cdef void _search(self, long long job) noexcept nogil
    cdef void _look_around(self, long long job) noexcept nogil
    cdef inline long long _next(self, long long slot) noexcept nogil
    cdef inline long long _previous(self, long long slot) noexcept nogil
    cdef inline bint _try(self, long long job, long long k, long long slot) noexcept nogil
    cdef inline long long _cost(self, long long job, long long k, long long slot) noexcept nogil
    cdef inline void _end_at(self, long long job, long long slot, long long cost) noexcept nogil
    cdef inline void _reach(
        self, long long node, long long distance, long long parent, long long asked
    ) noexcept nogil
    cdef inline void _settle(self, long long node) noexcept nogil
    cdef void _raise_prices(self) noexcept nogil
    cdef void _shift(self) noexcept nogil
