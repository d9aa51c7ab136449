cdef class SearchState:
    cdef long long[::1] length, kind, factor, first_option, moment, pool, cost, first_use
    cdef long long[::1] first_place, low, high, first_link, linked
    cdef long long[::1] moments, day, week, pause, rest, candidates, is_watched, measure, size
    cdef long long[:, ::1] limits, owns, key, least, starting, tally, old_tally, days, weeks
    cdef long long[:, :, ::1] reach, price
    cdef int[:, ::1] capacity, room, holder
    cdef long long[::1] option, resource, job_of, head, after, before, score, old_score
    cdef long long[::1] changed, old_option, old_resource, job_mark, touched, touch_mark
    cdef double scatter, old_scatter
    cdef long long changes, touches, move, count, levels, broken

    cdef long long until(self, long long job, long long resource, long long at) noexcept nogil
    cdef bint is_free(self, long long job, long long resource, long long at) noexcept nogil
    cdef void lift(self, long long job) noexcept nogil
    cdef void put(self, long long job, long long option) noexcept nogil
    cdef void _take(self, long long job, long long sign) noexcept nogil
    cdef bint evaluate(self) noexcept nogil
    cdef bint _count(self, long long owner) noexcept nogil
    cdef long long value(self, long long level, long long owner) noexcept nogil
    cdef void keep(self) noexcept nogil
    cdef void undo(self) noexcept nogil
