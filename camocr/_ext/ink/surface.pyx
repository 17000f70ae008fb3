"""Interpolates a surface that is kept as one value for each 8 by 8 block, one row of pixels at a time."""

from libc.stdint cimport uint8_t, uint16_t

from camocr._ext.base.common cimport Arena, Plane, take


cdef int open_surface(Arena* arena, Plane blocks, const Plane* grey, Surface* surface) except -1 nogil:
    if not grey.data or blocks.width * BLOCK < grey.width or blocks.height * BLOCK < grey.height:
        with gil:
            raise ValueError("the blocks must cover the image, which must not be empty")
    cdef Py_ssize_t width = (blocks.width + 1) * BLOCK
    surface[0] = Surface(blocks, <uint16_t*> take(arena, 2 * width), <uint16_t*> take(arena, 2 * width),
                         <uint8_t*> take(arena, width), -2)
    return 0


cdef void widen(const Plane* blocks, Py_ssize_t band, uint16_t* out) noexcept nogil:
    cdef const uint8_t* row = blocks.data + min(max(band, 0), blocks.height - 1) * blocks.width
    cdef Py_ssize_t x
    cdef uint16_t k, left, right
    for x in range(blocks.width + 1):
        left, right = row[max(x - 1, 0)], row[min(x, blocks.width - 1)]
        for k in range(BLOCK):
            out[x * BLOCK + k] = left * (15 - 2 * k) + right * (2 * k + 1)


cdef const uint8_t* surface_row(Surface* surface, Py_ssize_t y) noexcept nogil:
    """Rows must be asked for in order."""
    cdef Py_ssize_t band = (y + BLOCK // 2) // BLOCK, x, width = (surface.blocks.width + 1) * BLOCK
    if band != surface.band:
        if surface.band < 0:
            widen(&surface.blocks, band - 1, surface.below)
        surface.above, surface.below, surface.band = surface.below, surface.above, band
        widen(&surface.blocks, band, surface.below)
    cdef uint16_t lower = 2 * ((y + BLOCK // 2) % BLOCK) + 1, upper = 16 - lower
    cdef const uint16_t* above = surface.above
    cdef const uint16_t* below = surface.below
    cdef uint8_t* row = surface.row
    for x in range(width):
        row[x] = <uint16_t> (above[x] * upper + below[x] * lower + 128) >> 8
    return row + BLOCK // 2
