from libc.stdint cimport uint8_t

from camocr._ext.base.common cimport Arena, Plane
from camocr._ext.ink.labelling cimport Bits


cdef enum:
    BLOCK = 8


# The darkest, mean and lightest grey of the 3 by 3 blocks round each block.
cdef struct Surroundings:
    uint8_t* darkest
    uint8_t* mean
    uint8_t* lightest
    Py_ssize_t width
    Py_ssize_t height


cdef int survey_blocks(Arena* arena, const Plane* grey, Surroundings* around) except -1 nogil
cdef object ranges_of(const Surroundings* around)
cdef int threshold_locally(Arena* arena, const Plane* grey, const Surroundings* around, bint light, int least,
                           Bits* ink) except -1 nogil
