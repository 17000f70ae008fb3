from libc.stdint cimport int32_t, uint8_t

from camocr._ext.ink.blobs cimport Blob
from camocr._ext.ink.sieve cimport Labelled


cdef enum:
    FEATURES = 128


# The chosen components of a layer, and where their blobs go. With `features`, those are kept and not judged.
cdef struct Scoring:
    const Labelled* labelled
    void* judge  # an Mlp
    float panel_score
    const int32_t* chosen
    const int32_t* slots  # each component's place among those, or -1
    int32_t count
    Blob* blobs
    uint8_t* features


cdef int score_blobs(Scoring* scoring, object crew) except -1 nogil
