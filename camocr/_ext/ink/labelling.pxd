from libc.stdint cimport int32_t, int64_t, uint64_t

from camocr._ext.base.common cimport Arena, Plane


# One bit a pixel, lowest first. Every row ends in at least one clear bit.
cdef struct Bits:
    uint64_t* words
    Py_ssize_t width
    Py_ssize_t height
    Py_ssize_t stride


cdef struct Run:
    int32_t start
    int32_t stop


cdef struct Component:
    int32_t x0
    int32_t y0
    int32_t x1
    int32_t y1
    int32_t runs
    int64_t area
    int64_t twice_x  # sums over the pixels' centres, doubled to stay whole
    int64_t twice_y


# Row y has the runs from rows[y] to rows[y + 1]. Components count from 0 in the order of their first pixels.
cdef struct Labelling:
    Run* runs
    int32_t* owners
    int32_t* rows
    Py_ssize_t height
    Component* components
    int32_t count


cdef int new_bits(Arena* arena, Py_ssize_t width, Py_ssize_t height, Bits* bits) except -1 nogil
cdef int pack_ink(Arena* arena, const Plane* ink, Bits* bits) except -1 nogil
cdef int label_bits(Arena* arena, const Bits* bits, bint diagonal, Labelling* found) except -1 nogil
cdef void paint_labels(const Labelling* found, Py_ssize_t width, int32_t* labels) noexcept nogil
