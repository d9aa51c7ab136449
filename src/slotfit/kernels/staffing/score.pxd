cimport cython
from slotfit.kernels.staffing.table cimport Cells

@cython.final
cdef class Score:
    cdef Cells table
    cdef object parts
    cdef long long[::1] first_term, address, member, level, weight, first, last, amount, total
    cdef double[::1] price, owed
    cdef long long shared

    cdef long long _change(self, long long term, long long mover, bint keep) noexcept nogil
    cdef bint costs_at_most(self, double allowance) noexcept nogil
    cdef long long added(self, long long level) noexcept nogil
    cdef void keep(self) noexcept nogil
    cdef void add_up(self, long long row) noexcept nogil
    cdef bint is_broken(self, long long person) noexcept nogil
