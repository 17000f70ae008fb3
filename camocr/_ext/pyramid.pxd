from camocr._ext.common cimport Plane


cdef enum:
    MAX_LEVELS = 24


cdef class Pyramid:
    cdef Plane planes[MAX_LEVELS]
    cdef int depth
    cdef object store
    cdef readonly object grey
