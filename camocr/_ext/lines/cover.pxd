from libc.stdint cimport int32_t, uint16_t

from camocr._ext.base.common cimport Arena
from camocr._ext.lines.strip cimport Knot


# A coarse map of the photograph, for recording where text has been read.
cdef struct Cover:
    uint16_t* cells
    Py_ssize_t width
    Py_ssize_t height
    float scale


cdef int new_cover(Arena* arena, Py_ssize_t width, Py_ssize_t height, int cell, Cover* cover) except -1 nogil
cdef uint16_t* cell_at(const Cover* cover, float x, float y) noexcept nogil
cdef int32_t cover_at(const Cover* cover, float x, float y) noexcept nogil
cdef void paint_band(Cover* cover, Knot start, Knot stop, int32_t value) noexcept nogil
