from libc.stdint cimport int32_t

from camocr._ext.base.common cimport Arena
from camocr._ext.base.mlp cimport Mlp
from camocr._ext.ink.labelling cimport Labelling
from camocr._ext.ink.pyramid cimport Levels
from camocr._ext.ink.threshold cimport Surroundings


# A labelled layer. Its number is twice the level, and one more for light ink.
cdef struct Labelled:
    const Levels* levels
    const Surroundings* around
    const Labelling* found
    int layer


# The log odds that a component needs. Beside a sure one it needs less, as a letter in glare does among its word's.
cdef struct Mesh:
    float least
    float sure
    float least_by_text


cdef int32_t sift(Arena* arena, const Labelled* labelled, Mlp sieve, Mesh mesh, int32_t* chosen, int32_t count,
                  float* odds, object crew) except -1 nogil
cdef object describe_for_sieve(Arena* arena, const Labelled* labelled, const int32_t* chosen, int32_t count)
