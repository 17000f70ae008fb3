from libc.stdint cimport uint8_t

from camocr._ext.read.decoding cimport Site


cdef enum:
    LANES = 16


# Logit `k` lies in lane `k % LANES`.
cdef struct Lanes:
    const float* logits
    Py_ssize_t count
    float tops[LANES]


cdef float find_tops(const float* logits, Py_ssize_t count, Lanes* lanes) noexcept nogil
cdef float list_likeliest(const Lanes* lanes, float least, float best, Site* site) noexcept nogil
cdef float list_allowed(const Lanes* lanes, const uint8_t* allowed, float least, float best, float favourite,
                        Site* site) noexcept nogil
cdef float total_chance(const Lanes* lanes, float least, float best) noexcept nogil
