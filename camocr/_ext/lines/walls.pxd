from libc.stdint cimport uint8_t

from camocr._ext.base.common cimport Plane
from camocr._ext.lines.strip cimport BASE_LINE, CAP_LINE, Strip


cdef enum:
    LEAST_WALLED = 60  # contrast, below which grain and shade would pass for a wall


cdef inline uint8_t ground_beside(const uint8_t* column) noexcept nogil:
    """The lighter of what is darkest just above a strip's letters, and just below them."""
    return max(min(column[CAP_LINE - 3], column[CAP_LINE - 2], column[CAP_LINE - 1]),
               min(column[BASE_LINE + 1], column[BASE_LINE + 2], column[BASE_LINE + 3]))


cdef void end_at_border(Strip* strip, const Plane* photo) noexcept nogil
cdef void wall_off(Strip* strip) noexcept nogil
