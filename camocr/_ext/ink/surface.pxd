from libc.stdint cimport uint8_t, uint16_t

from camocr._ext.base.common cimport Arena, Plane


cdef enum:
    BLOCK = 8


cdef struct Surface:
    Plane blocks
    uint16_t* above
    uint16_t* below
    uint8_t* row
    Py_ssize_t band


cdef int open_surface(Arena* arena, Plane blocks, const Plane* grey, Surface* surface) except -1 nogil
cdef const uint8_t* surface_row(Surface* surface, Py_ssize_t y) noexcept nogil
