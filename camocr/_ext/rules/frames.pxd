from libc.stdint cimport int32_t, uint8_t

from camocr._ext.ink.labelling cimport Component
from camocr._ext.rules.sheet cimport Sheet
from camocr._ext.rules.tracing cimport Span


# A closed and convex component: a box, a ring or a disc.
cdef struct Frame:
    int32_t component
    int32_t content  # the largest component inside it, or -1
    Span* rows  # its ink's extent in each of its rows
    float thickness
    float ground
    bint square
    bint taken
    bint in_field  # close beside an equal box


cdef struct Frames:
    Frame* frames
    Py_ssize_t count
    Py_ssize_t room


cdef inline Span row_of(const Frame* frame, int32_t k, int32_t height) noexcept nogil:
    return frame.rows[k] if 0 <= k < height else Span(1 << 30, 0)


cdef bint measure_rows(const Sheet* sheet, Frame* frame) noexcept nogil
cdef bint is_flat(const Component* part) noexcept nogil
cdef int find_frames(const Sheet* sheet, Frames* out) except -1 nogil
cdef void paint_frame(const Sheet* sheet, const Frame* frame, uint8_t* grey, Py_ssize_t stride, Py_ssize_t left,
                      Py_ssize_t top) noexcept nogil
