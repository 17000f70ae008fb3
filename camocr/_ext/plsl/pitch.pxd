from libc.stdint cimport int32_t

from camocr._ext.base.common cimport Arena


# What a row of characters gains by having its start, its end or a cut at each place.
cdef struct Gains:
    const float* starts
    const float* ends
    const float* cuts
    int places


cdef int regular_cuts(Arena* arena, const Gains* gains, float usual, float stiffness, float oddness, int32_t* points,
                      float* score) except -1 nogil
