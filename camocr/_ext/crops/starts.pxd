from camocr._ext.base.common cimport Arena
from camocr._ext.crops.crop cimport Crop
from camocr._ext.crops.describing cimport Candidate
from camocr._ext.lines.strip cimport Track


# As attempts.py has them.
cdef enum Start:
    LEVEL, AXIS, SLOPING, ACROSS, ARC, CHAIN, BEST, TURNED_OVER, INVERTED, STOOD_UP, COLOUR, HUE


cdef struct Attempt:
    Start start
    float cost
    bint followed
    float height
    float pitch
    float rise


cdef const Attempt* attempt_of(int kind) noexcept nogil
cdef bint suits(Crop crop, const Attempt* attempt, const Candidate* best) noexcept nogil
cdef int lay_start(Arena* arena, Crop crop, const Attempt* attempt, const Candidate* best, bint one_word,
                   Track* track) except -1 nogil
