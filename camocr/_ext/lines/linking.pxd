from libc.stdint cimport int32_t

from camocr._ext.base.common cimport Arena
from camocr._ext.base.tuning cimport Tuning
from camocr._ext.ink.blobs cimport Blob
from camocr._ext.lines.strip cimport Knot


# A chain of blobs: the place where reading a line starts. Its knots are knots[first:first + count].
cdef struct Seed:
    float strength
    float height
    int32_t blobs
    int32_t layer
    int32_t first
    int32_t count
    float odds  # the chain filter's, once that has judged it


cdef struct Chains:
    Seed* seeds
    int32_t count
    Knot* knots
    int32_t* members  # for each knot but a seed's first and last, its blob
    int32_t knot_count
    float angle  # the commonest direction, in radians


cdef int link_blobs(const Tuning* tuning, Arena* arena, const Blob* blobs, int32_t count,
                    Chains* chains, object crew) except -1 nogil
cdef int by_strength(const void* a, const void* b) noexcept nogil
cdef const Blob* checked_blobs(records) except? NULL
