from libc.stdint cimport uint8_t

from camocr._ext.base.common cimport Arena


cdef enum:
    CELL = 64  # 8 gradient directions by 8 rows
    SHADE = 16  # rows of darkness
    REACH = 12  # steps that a window sees on each side
    WINDOW = 9 * CELL + 12 * SHADE


# Very small text and seven segments each have a finder and one classifier of their own.
cdef enum Look:
    USUAL_LOOK, TINY, DISPLAY


# A strip's features at every step of two columns, with REACH empty steps before and after.
cdef struct Cells:
    uint8_t* edges
    uint8_t* shades
    int steps
    Look look


cdef int describe(Arena* arena, const uint8_t* pixels, int width, Cells* cells) except -1 nogil
cdef void gather(const Cells* cells, int step, uint8_t* window) noexcept nogil
