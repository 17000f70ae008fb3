from libc.stdint cimport int32_t, uint8_t

from camocr._ext.base.common cimport Arena
from camocr._ext.base.mlp cimport Mlp
from camocr._ext.base.neighbours cimport Box
from camocr._ext.base.tuning cimport Tuning
from camocr._ext.ink.erasing cimport Explained
from camocr._ext.ink.labelling cimport Bits, Labelling
from camocr._ext.ink.pyramid cimport Levels
from camocr._ext.ink.sieve cimport Labelled, Mesh
from camocr._ext.ink.threshold cimport Surroundings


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
    float odds  # the sieve's, as a logarithm
    float contrast  # in grey levels
    int32_t layer  # twice the level, and one more for light ink
    int32_t component  # its number in that layer


cdef struct Harvest:
    Arena* arena
    Blob* blobs
    uint8_t* features
    Py_ssize_t count
    Py_ssize_t room
    Py_ssize_t feature_room
    float least  # score of a blob
    float panel_score
    Mesh mesh


cdef inline Harvest new_harvest(Arena* arena, const Tuning* tuning) noexcept nogil:
    return Harvest(arena, NULL, NULL, 0, 0, 0, tuning.faintest_blob, tuning.panel_score,
                   Mesh(tuning.sieve_odds, tuning.sure_odds, tuning.odds_by_text))


cdef int ink_of_layer(Arena* arena, const Levels* levels, const Surroundings* around, int layer,
                      const Explained* explained, float strictness, Bits* bits) except -1 nogil
cdef int label_layer(Arena* arena, const Levels* levels, const Surroundings* around, int layer,
                     Labelling* found) except -1 nogil
cdef int check_filters(Mlp sieve, Mlp judge) except -1
cdef int harvest_all(const Levels* levels, Mlp sieve, Mlp judge, int first, int stop, Harvest* harvest) except -1 nogil
cdef int harvest_layer(Arena* arena, const Labelled* labelled, Mlp sieve, Mlp judge, Harvest* harvest,
                       object crew) except -1 nogil
