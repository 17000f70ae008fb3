from libc.stdint cimport int32_t

from camocr._ext.base.common cimport Arena, Plane
from camocr._ext.cut.paths cimport Lattice


# A word as its lattice sees it.
cdef struct LaidWord:
    Lattice lattice
    int32_t* before  # for each row, the ink to the left of each column and of the end
    int32_t* top  # for each column, the distance to the first ink from above, and from below
    int32_t* bottom
    int32_t* projection
    double area
    float darkness  # the mean value of the ink
    float stroke
    float crossings  # strokes that an inked column meets, on average


cdef int survey_word(Arena* arena, const Plane* ink, float angle, LaidWord* word) except -1 nogil
