from libc.stdint cimport int32_t

from camocr._ext.base.neighbours cimport Box


# A component that may be text, in the photograph's pixels whatever level it was found on.
cdef struct Blob:
    Box box
    float x
    float y
    float xx  # central second moments
    float xy
    float yy
    float stroke
    float score  # the filter's probability that it is text
    int32_t layer  # twice the level, and one more for light ink
