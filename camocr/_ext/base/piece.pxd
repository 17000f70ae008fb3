# A piece of a label image: the pixels inside a box whose labels run from `first` to `last`.

from libc.stdint cimport int32_t, uint8_t

from camocr._ext.base.common cimport Arena, take


cdef struct Span:
    int32_t x0
    int32_t y0
    int32_t x1
    int32_t y1
    int32_t first
    int32_t last


cdef inline const Span* checked_spans(const int32_t[:, ::1] labels, const int32_t[:, ::1] spans) except? NULL:
    cdef Py_ssize_t k
    if spans.shape[1] != 6:
        raise ValueError("a span is x0, y0, x1, y1, and its first and last label")
    for k in range(spans.shape[0]):
        if not (0 <= spans[k, 0] < spans[k, 2] <= labels.shape[1]
                and 0 <= spans[k, 1] < spans[k, 3] <= labels.shape[0]):
            raise ValueError("a span's box is empty, or lies outside the image")
    return <const Span*> &spans[0, 0] if spans.shape[0] else NULL


cdef inline uint8_t* cut_out(Arena* arena, const int32_t* labels, Py_ssize_t stride, Span span) except NULL nogil:
    """The piece's mask, in the shape of its box."""
    cdef Py_ssize_t width = span.x1 - span.x0, x, y
    cdef uint8_t* mask = <uint8_t*> take(arena, width * (span.y1 - span.y0))
    cdef const int32_t* row
    for y in range(span.y1 - span.y0):
        row = labels + (span.y0 + y) * stride + span.x0
        for x in range(width):
            mask[y * width + x] = (row[x] >= span.first) & (row[x] <= span.last)
    return mask


cdef inline void shrink(const int32_t* labels, Py_ssize_t stride, Span span, uint8_t* square) noexcept nogil:
    """The piece stretched to 16 by 16, where each value counts the ink among four samples."""
    cdef Py_ssize_t[32] columns
    cdef Py_ssize_t x, y
    cdef const int32_t* row
    for x in range(32):
        columns[x] = span.x0 + (2 * x + 1) * (span.x1 - span.x0) // 64
    for x in range(256):
        square[x] = 0
    for y in range(32):
        row = labels + (span.y0 + (2 * y + 1) * (span.y1 - span.y0) // 64) * stride
        for x in range(32):
            square[(y >> 1) * 16 + (x >> 1)] += (row[columns[x]] >= span.first) & (row[columns[x]] <= span.last)
