cimport cython

@cython.final
cdef class Cells:
    cdef int[:, ::1] before, after
    cdef long long[::1] slot, room, crew, filled
    cdef long long[:, ::1] price
    cdef long long[::1] mover, low, high, cell_person, cell_slot
    cdef long long people, slots, movers, cells
    cdef bint is_swap

    cdef bint allows(self, long long person, long long need) noexcept nogil
    cdef bint put(self, long long person, long long slot, long long need) noexcept nogil
    cdef bint fits(self) noexcept nogil
    cdef void _count(self, long long sign) noexcept nogil
    cdef void keep(self) noexcept nogil
    cdef void undo(self) noexcept nogil

cdef class RulePart:
    cdef public long long level, weight, first, last
    cdef public double step
    cdef public bint is_shared, minds_who
    cdef public object people, when_empty

    cdef long long change(self, Cells table, long long mover, long long member, bint keep) noexcept nogil
