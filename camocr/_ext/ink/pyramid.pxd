from libc.stdint cimport uint8_t

from camocr._ext.base.common cimport Plane


cdef enum:
    MAX_LEVELS = 24


cdef struct Levels:
    Plane planes[MAX_LEVELS]
    int depth


cdef class Pyramid:
    cdef Levels levels
    cdef object store
    cdef readonly object grey
    cdef bint borrowed  # that is the caller's array

    cdef void reduce(self, const uint8_t* colours, const int* weights, Py_ssize_t top, Py_ssize_t stop) noexcept nogil
    cdef uint8_t* own_grey(self) except NULL
