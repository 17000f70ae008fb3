from libc.stdint cimport int32_t, uint8_t, uint16_t

from camocr._ext.base.common cimport Arena
from camocr._ext.cjk.cutting cimport Cell


cdef enum:
    OTHERS = 3


# The tunables of the decoder.
cdef struct Weights:
    float cut_weight
    float cell_worth
    float width_worth
    float crowding
    float latin_cost
    float wide_cost
    float prior_weight
    float usual_cost
    float temperature


# A character on the best path.
cdef struct Choice:
    float left
    float right
    float space  # log odds of one before it
    float sight
    float confidence
    int32_t label
    int32_t other_labels[OTHERS]  # or -1
    float other_chances[OTHERS]


cdef class Bigrams:
    cdef const uint8_t[::1] singles
    cdef const uint8_t[::1] backoffs
    cdef const int32_t[::1] starts
    cdef const uint16_t[::1] seconds
    cdef const uint8_t[::1] costs
    cdef const uint8_t[::1] kinds
    cdef readonly int classes

    cdef float cost(self, int before, int label) noexcept nogil


cdef int decode(Arena* arena, Bigrams prior, const Weights* weights, const Cell* cells, int count, Choice** choices,
                float* score) except -1 nogil
