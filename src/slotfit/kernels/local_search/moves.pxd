cimport cython

from slotfit.kernels.local_search.state cimport SearchState


@cython.final
cdef class LocalSearch(SearchState):
    cdef unsigned long long seed
    cdef long long[::1] queue, target, busy_mark, seen, weight, best_option, best_resource
    cdef long long jobs, queued, marks, best
    cdef double rise

    cdef void _record(self, long long value) noexcept nogil
    cdef inline long long _random(self, long long below) noexcept nogil
    cdef long long _pick(self, long long level) noexcept nogil
    cdef bint _move(self, long long job) noexcept nogil
    cdef bint _chain(self) noexcept nogil
    cdef bint _shift_run(self, long long job, long long option) noexcept nogil
    cdef bint _exchange(self, long long job, long long place) noexcept nogil
    cdef bint _staff(self, long long job, long long option, bint may_eject) noexcept nogil
    cdef long long _trouble(self, long long job, long long person, long long at) noexcept nogil
    cdef long long _insert(self, long long job) noexcept nogil
    cdef long long _rivals_weight(self, long long job, long long option) noexcept nogil
    cdef long long _rival(self, long long job, long long option, long long uses_end) noexcept nogil
    cdef long long _linked_rival(self, long long job, long long option, long long link) noexcept nogil
    cdef long long _holder(self, long long owner, long long moment) noexcept nogil
    cdef inline void _send(self, long long job, long long option) noexcept nogil
    cdef inline long long _time(self, long long option) noexcept nogil
    cdef inline long long _any_option(self, long long job) noexcept nogil
    cdef long long _option_at(self, long long job, long long time, long long pool) noexcept nogil
