from libc.stdint cimport uint8_t

from camocr._ext.lines.strip cimport Track
from camocr._ext.read.recognition cimport Networks, Transcript


# The other ways to read a line, in the order of trying. A change to them needs a new model.
cdef enum:
    TURNED_OVER, STOOD_UP, NARROWER, INVERTED  # what the scout may have got wrong
    LENGTHENED, REFITTED, LEVELLED  # and what the line's own ink shows
    KINDS


cdef struct Retry:
    int kind
    Track track
    float error  # by which the line's letters lie off its own track, in capital heights
    float clutter


cdef void describe_retry(Networks networks, const Transcript* line, const Retry* retry, uint8_t* row) noexcept nogil
cdef void describe_rival(Networks networks, const Transcript* line, const Transcript* rival,
                         uint8_t* row) noexcept nogil
