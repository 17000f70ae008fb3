from camocr._ext.base.common cimport Arena, length
from camocr._ext.lines.strip cimport Knot, Track
from camocr._ext.read.line_ink cimport LineInk
from camocr._ext.read.recognition cimport Networks, Transcript


cdef int retry_bearing(Networks networks, Transcript* line) except -1 nogil
cdef int retry_on_ink(Arena* arena, Networks networks, Transcript* line, LineInk* ink) except -1 nogil


cdef inline float expected_upright(float down_x, float down_y, const Track* track) noexcept nogil:
    """Log odds that a track is the right way up, from the sum of its page's downward directions."""
    cdef Knot middle = track.knots[track.count // 2]
    cdef float agreement = (middle.dx * down_x + middle.dy * down_y) / length(middle.dx, middle.dy)
    return 7 * agreement / (length(down_x, down_y) + 6)
