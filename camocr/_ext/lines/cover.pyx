"""Marks the band between a line's typo lines on a coarse map."""

from libc.stdint cimport int32_t

from camocr._ext.base.common cimport Arena, clamp, length, take_zeros
from camocr._ext.lines.strip cimport Knot

cdef float BAND = 0.84  # of the capitals' height, so that close lines do not claim each other's middles


cdef int new_cover(Arena* arena, Py_ssize_t width, Py_ssize_t height, int cell, Cover* cover) except -1 nogil:
    cover[0] = Cover(NULL, width // cell + 1, height // cell + 1, <float> 1 / cell)
    cover.cells = <int32_t*> take_zeros(arena, cover.width * cover.height * sizeof(int32_t))
    return 0


cdef inline int32_t* cell_at(const Cover* cover, float x, float y) noexcept nogil:
    return (cover.cells + min(<Py_ssize_t> clamp(y * cover.scale, 0, 2e9), cover.height - 1) * cover.width
            + min(<Py_ssize_t> clamp(x * cover.scale, 0, 2e9), cover.width - 1))


cdef int32_t cover_at(const Cover* cover, float x, float y) noexcept nogil:
    return cell_at(cover, x, y)[0]


cdef void paint_band(Cover* cover, Knot start, Knot stop, int32_t value) noexcept nogil:
    cdef float limit = 2 * (cover.width + cover.height)
    cdef int along = 1 + <int> clamp(1.3 * length(stop.x - start.x, stop.y - start.y) * cover.scale, 0, limit)
    cdef int across = 1 + <int> clamp(1.3 * BAND * length(start.dx, start.dy) * cover.scale, 0, limit)
    cdef float x, y, down, per_row = BAND / across
    cdef Cover own = cover[0]  # a copy cannot alias the cells
    cdef int i, j
    for i in range(along + 1):
        x, y = start.x + (stop.x - start.x) * i / along, start.y + (stop.y - start.y) * i / along
        for j in range(across + 1):
            down = j * per_row - BAND / 2
            cell_at(&own, x + down * start.dx, y + down * start.dy)[0] = value
