"""Marks the band between a line's typo lines on a coarse map."""

from libc.stdint cimport UINT16_MAX, int32_t, int64_t, uint16_t, uint64_t

from camocr._ext.base.common cimport Arena, clamp, length, take_zeros
from camocr._ext.lines.strip cimport Knot

cdef float BAND = 0.84  # of the capitals' height, so that close lines do not claim each other's middles
cdef float DENSITY = 1.3  # points a cell, so that a slanting band leaves none out


cdef int new_cover(Arena* arena, Py_ssize_t width, Py_ssize_t height, int cell, Cover* cover) except -1 nogil:
    cover[0] = Cover(NULL, width // cell + 1, height // cell + 1, <float> 1 / cell)
    cover.cells = <uint16_t*> take_zeros(arena, cover.width * cover.height * sizeof(uint16_t))
    return 0


cdef uint16_t* cell_at(const Cover* cover, float x, float y) noexcept nogil:
    return (cover.cells + min(<Py_ssize_t> clamp(y * cover.scale, 0, 2e9), cover.height - 1) * cover.width
            + min(<Py_ssize_t> clamp(x * cover.scale, 0, 2e9), cover.width - 1))


cdef int32_t cover_at(const Cover* cover, float x, float y) noexcept nogil:
    return cell_at(cover, x, y)[0]


cdef inline int64_t fixed(float cells) noexcept nogil:
    return <int64_t> (clamp(cells, -1e7, 1e7) * 65536)


cdef void paint_band(Cover* cover, Knot start, Knot stop, int32_t value) noexcept nogil:
    cdef Cover own = cover[0]  # a copy cannot alias the cells
    cdef float limit = 2 * (own.width + own.height)
    cdef int along = 1 + <int> clamp(DENSITY * length(stop.x - start.x, stop.y - start.y) * own.scale, 0, limit)
    cdef int across = 1 + <int> clamp(DENSITY * BAND * length(start.dx, start.dy) * own.scale, 0, limit)
    cdef int64_t down_x = fixed(BAND * start.dx * own.scale / across)
    cdef int64_t down_y = fixed(BAND * start.dy * own.scale / across)
    cdef int64_t on_x = fixed((stop.x - start.x) * own.scale / along)
    cdef int64_t on_y = fixed((stop.y - start.y) * own.scale / along)
    cdef int64_t top_x = fixed((start.x - BAND / 2 * start.dx) * own.scale), x
    cdef int64_t top_y = fixed((start.y - BAND / 2 * start.dy) * own.scale), y
    value = min(value, <int32_t> UINT16_MAX)
    for _ in range(along + 1):
        x, y = top_x, top_y
        for _ in range(across + 1):
            if <uint64_t> (x >> 16) < <uint64_t> own.width and <uint64_t> (y >> 16) < <uint64_t> own.height:
                own.cells[(y >> 16) * own.width + (x >> 16)] = value
            else:
                own.cells[min(max(y >> 16, 0), own.height - 1) * own.width
                          + min(max(x >> 16, 0), own.width - 1)] = value
            x, y = x + down_x, y + down_y
        top_x, top_y = top_x + on_x, top_y + on_y
