cimport cython
from slotfit.kernels.staffing.table cimport Cells

@cython.final
cdef class BlockMoves:
    cdef Cells table
    cdef unsigned long long seed
    cdef long long[::1] kind, day, first_slot, first_need, first_candidate, candidates
    cdef long long days

    cdef long long random(self, long long below) noexcept nogil
    cdef long long candidate(self, long long need) noexcept nogil
    cdef bint draw(self, long long person) noexcept nogil
    cdef bint join(self, long long person, long long need) noexcept nogil
    cdef long long _shift_of(self, long long person, long long near) noexcept nogil
    cdef long long _block_end(self, long long slot, long long days) noexcept nogil
    cdef long long _block_start(self, long long slot, long long days) noexcept nogil
    cdef long long _block_length(self) noexcept nogil
    cdef long long _near(self, long long slot) noexcept nogil
    cdef long long _like(self, long long person, long long slot, long long need) noexcept nogil
    cdef bint _set(self, long long person, long long slot, long long days, long long need) noexcept nogil
    cdef bint _swap(self, long long one, long long other, long long slot, long long days) noexcept nogil
    cdef bint _shift(self, long long person, long long slot, long long to, long long days) noexcept nogil
