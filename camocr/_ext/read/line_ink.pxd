from libc.stdint cimport uint32_t

from camocr._ext.base.common cimport Arena
from camocr._ext.ink.labelling cimport Labelling
from camocr._ext.read.recognition cimport Networks, Transcript


cdef enum:
    BODY = 0x07FFFFE0  # the rows from just above the cap line to just below the baseline


# A strip's own ink, without what reaches in from the lines above and below. Each column is a bit a row.
cdef struct LineInk:
    uint32_t* columns
    int width
    Labelling pieces  # a piece's x are the strip's rows and its y the columns; a foreign one has no area
    float clutter  # how uneven the ground is, as a share of the ink's contrast


# The ink at one site, in rows and columns of the strip.
cdef struct Mark:
    int parts  # 0 if there is none
    int piece  # the largest
    float left  # from the centre to each end of those pieces
    float right
    float top
    float bottom
    float area
    float tip  # rows above the first clear one, as of a dot; 0 if there is none
    float opening  # how many are clear


cdef int find_line_ink(Arena* arena, Networks networks, const Transcript* line, LineInk* ink) except -1 nogil
cdef Mark mark_at(const LineInk* ink, float column, float breadth) noexcept nogil
cdef int blank_between(const LineInk* ink, float left, float right, uint32_t rows) noexcept nogil


cdef inline bint stands_apart(const Mark* mark, float breadth) noexcept nogil:
    """Whether it is a piece of about its character's own width."""
    return mark.parts and max(mark.left, mark.right) < 0.7 * breadth + 3
