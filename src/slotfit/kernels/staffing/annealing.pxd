cimport cython
from slotfit.kernels.staffing.moves cimport BlockMoves
from slotfit.kernels.staffing.score cimport Score
from slotfit.kernels.staffing.table cimport Cells

@cython.final
cdef class Annealer:
    cdef Cells table
    cdef Score score
    cdef BlockMoves moves
    cdef int[:, ::1] best_cells
    cdef long long[::1] best, is_changed, changed, wanted, broken, short
    cdef double[::1] step, worth, pressure, level_pressure
    cdef long long levels, changes, broken_people, short_needs, aim

    cdef void _keep(self) noexcept nogil
    cdef bint _mends(self) noexcept nogil
    cdef void _record(self) noexcept nogil
    cdef bint _draw(self) noexcept nogil
    cdef void _reprice(self) noexcept nogil
    cdef bint _relieve(self, long long person) noexcept nogil
