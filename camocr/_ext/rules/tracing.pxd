from libc.stdint cimport int32_t

from camocr._ext.rules.sheet cimport Rule, Sheet


cdef struct Span:
    int32_t start
    int32_t stop


# A stroke as it is followed. It is bare where nothing else touches it.
cdef struct Trace:
    bint steep
    float thickness
    int32_t first
    int32_t stop
    int32_t bare
    int32_t thinner  # places, and the last of those
    int32_t thin_place
    Span thin_span
    int32_t looks  # at its greys, which the next four sum
    int32_t sparse
    int32_t ink
    int32_t sides[2]


cdef Span cross_section(const Sheet* sheet, bint steep, int32_t along, int32_t across, int most) noexcept nogil
cdef Trace new_trace(bint steep, int32_t along, float thickness) noexcept nogil
cdef int32_t follow_stroke(Sheet* sheet, Trace* trace, int32_t along, float middle, float slope, int way) noexcept nogil
cdef int add_rule(Sheet* sheet, Rule rule) except -1 nogil
cdef int find_solid_rules(Sheet* sheet) except -1 nogil
