from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t, uint32_t

from camocr._ext.base.common cimport Arena, Plane
from camocr._ext.lines.strip cimport Knot, Strip


cdef enum:
    UNKNOWN, FULL, HIGH, SHORT, DEEP, SUBSCRIPT, SUPERSCRIPT

cdef enum:
    JOINED, NEW_WORD, NEW_RUN


cdef struct Char:
    int64_t mask_start
    uint32_t code
    float confidence
    int32_t box[4]
    float quad[8]
    Knot frame
    uint32_t other_codes[3]
    float other_chances[3]
    int32_t typo_class
    int32_t opens
    float probability  # that its word is right, or negative if the method does not say


# A strip whose every ink pixel names its character, counting from 1.
cdef struct Canvas:
    const Strip* strip
    const uint16_t* owners
    int rows
    float cap_rows


cdef struct Extent:
    int32_t left
    int32_t top
    int32_t right
    int32_t bottom


# Characters and their masks, a byte a pixel, as they are collected.
cdef struct Yield:
    Arena arena
    Char* chars
    Py_ssize_t count
    Py_ssize_t room
    uint8_t* masks
    Py_ssize_t used
    Py_ssize_t mask_room


cdef int classify_extent(float top, float bottom) noexcept nogil
cdef void measure_extents(const Canvas* canvas, int count, Extent* extents) noexcept nogil
cdef int lift(const Plane* photo, const Canvas* canvas, int owner, Extent extent, int threshold,
              Yield* out) except -1 nogil
cdef const Char* chars_of(object records) except? NULL
cdef object export_yield(const Yield* out)
