from libc.stdint cimport int32_t

from camocr._ext.base.common cimport Arena
from camocr._ext.base.mlp cimport Mlp
from camocr._ext.ink.pyramid cimport Levels
from camocr._ext.lines.strip cimport Knot
from camocr._ext.read.decoding cimport Site


cdef enum:
    MARK_REACH = 13  # columns of a strip, each side of a letter's centre, that the network sees


cdef class MarkNetwork:
    cdef Mlp network
    cdef const int32_t[::1] marks
    cdef const int32_t[::1] letters
    cdef float weight


cdef bint has_mark_to_weigh(MarkNetwork own, const Site* site) noexcept nogil
cdef int weigh_marks(Arena* arena, MarkNetwork own, const Levels* levels, Knot left, Knot right, bint inverted,
                     Site* site) except -1 nogil
