from libc.stdint cimport uint8_t

from camocr._ext.base.common cimport Arena
from camocr._ext.ink.pyramid cimport Levels, Pyramid
from camocr._ext.lines.strip cimport Knot


cdef int describe_close_up(Arena* arena, const Levels* levels, Knot left, Knot right, float drop, bint inverted,
                           uint8_t* window) except -1 nogil
cdef object to_close_ups(Pyramid pyramid, const float[:, :, ::1] frames, float drop)
