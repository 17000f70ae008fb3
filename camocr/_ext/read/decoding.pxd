from libc.stdint cimport int8_t, int32_t, uint8_t

from camocr._ext.base.common cimport Arena
from camocr._ext.base.tuning cimport Tuning


cdef enum:
    OPTIONS = 5
    ALTERNATIVES = 3
    REACHES_X_LINE = 1
    REACHES_CAP_LINE = 2


# A place on the strip where a character may be centred.
cdef struct Site:
    float column
    float boundary  # the strongest sign of a boundary or a space since the site before
    float space
    float nothing  # the probability that no character is centred here
    float junk  # the part of that which says that this is not text at all
    float allowed  # the share of the characters' probability that the charset allows
    int32_t count
    int32_t labels[OPTIONS]  # most likely first
    float chances[OPTIONS]


cdef struct Letter:
    float column
    float confidence
    float sight  # the classifiers' own probability, before the language prior
    float fluency  # the language prior's log ratio
    float allowed
    int32_t label
    int32_t after_space
    int32_t dropped  # a better reading holds this place
    int32_t other_labels[ALTERNATIVES]  # -1 where there are fewer
    float other_chances[ALTERNATIVES]


cdef class Language:
    cdef const int8_t[::1] spelling
    cdef const int8_t[::1] casing
    cdef const uint8_t[::1] symbols
    cdef const uint8_t[::1] kinds
    cdef const float[::1] biases
    cdef const float[::1] widths
    cdef const uint8_t[::1] reaches
    cdef const int32_t[::1] twins
    cdef readonly int classes
    cdef Tuning tuning


cdef int decode(Arena* arena, Language language, const Site* sites, int count, Letter* letters) except -1 nogil
