cimport cython

from slotfit.kernels.bitset cimport Bitset


@cython.final
cdef class Assignment:
    cdef int[::1] slot, room, first_in, next_in, previous_in, person, bucket, next_in_bucket
    cdef bint has_people
    cdef Bitset full

    cdef void expect(self, long long job) noexcept nogil
    cdef void assign(self, long long job, long long slot) noexcept nogil
    cdef void unassign(self, long long job) noexcept nogil
    cdef bint needs_person(self, long long job) noexcept nogil
    cdef long long rival(self, long long job, long long slot) noexcept nogil
    cdef long long _hash(self, long long job, long long slot) noexcept nogil
