cimport cython

from slotfit.kernels.bitset cimport Bitset
from slotfit.kernels.matching.assignment cimport Assignment


@cython.final
cdef class MaximumMatching:
    cdef int[::1] first, low, high, root, parent, former, queue, seen_slots, depth
    cdef long long[::1] hop
    cdef long long queued, seen_count, work, epoch
    cdef Assignment assignment
    cdef Bitset seen

    cdef void _grow(self, int[::1] jobs, int[::1] batch, long long begin, long long end)
    cdef void _take_out(self, long long job)
    cdef void _put_back(self, long long job)
    cdef inline void _expect(self, long long soon, long long later) noexcept nogil
    cdef bint _phase(self, int[::1] jobs, long long begin, long long end) noexcept nogil
    cdef bint _sweep(self, int[::1] jobs, long long begin, long long end) noexcept nogil
    cdef inline long long _depth_of(self, long long job) noexcept nogil
    cdef void _mark_roots(self, int[::1] jobs, long long begin, long long end) noexcept nogil
    cdef inline void _see(self, long long slot, long long parent) noexcept nogil
    cdef long long _free_slot(self, long long job) noexcept nogil
    cdef inline long long _next(
        self, Bitset skipped, long long job, long long slot, long long high
    ) noexcept nogil
    cdef void _shift(self, long long job, long long slot) noexcept nogil
    cdef inline void _mark(self, long long job, long long parent) noexcept nogil
    cdef void _unmark(self, long long queued, long long seen_count) noexcept nogil
