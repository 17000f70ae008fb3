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
