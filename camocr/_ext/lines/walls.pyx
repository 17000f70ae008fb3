"""Ends a strip where its ground does: at the edge of a label or a plate, or at a box with a word of the other polarity.

Such a wall is as dark as ink from above the letters to below them. Unlike a shadow, it has nothing darker in it.
"""

from libc.string cimport memset

from camocr._ext.lines.strip cimport ROWS


cdef enum:
    # In columns.
    REACH = 48  # from each end
    THINNEST = 5
    BLUR = 2

cdef float DARK = 0.55  # of the letters' contrast
cdef float DARKER = 0.25  # than the wall, from which something in it is ink


cdef struct Greys:
    int ink
    int ground


cdef Greys greys_of(const uint8_t* pixels, int count) noexcept nogil:
    """The darkest between the typo lines, and the mean beside them."""
    cdef uint8_t ink = 255
    cdef int k, row, total = 0
    for k in range(count):
        total += ground_beside(pixels + k * ROWS)
        for row in range(CAP_LINE + 1, BASE_LINE - 1):
            ink = min(ink, pixels[k * ROWS + row])
    return Greys(ink, total // count)


cdef bint is_solid(const uint8_t* column, float limit) noexcept nogil:
    cdef int row
    for row in range(CAP_LINE, BASE_LINE):
        if column[row] >= limit:
            return False
    return True


cdef void wall_off_end(Strip* strip, int way) noexcept nogil:
    cdef int reach = min(<int> REACH, strip.width // 2 - THINNEST), k, dark = 0
    cdef int start = strip.width - reach if way > 0 else reach - 1, edge, count
    cdef int inner = min(<int> REACH, strip.width - 2 * reach)
    cdef Greys own = greys_of(strip.pixels + (start - inner if way > 0 else reach) * ROWS, inner), wall
    cdef float contrast = own.ground - own.ink, limit = own.ground - DARK * contrast
    if contrast < LEAST_WALLED:
        return
    for k in range(reach):
        column = strip.pixels + (start + way * k) * ROWS
        dark = dark + 1 if ground_beside(column) < limit and (dark or is_solid(column, limit)) else 0
        if dark == THINNEST:
            edge, count = start + way * (k + 1 - dark), reach - (k + 1 - dark)
            wall = greys_of(strip.pixels + (edge if way > 0 else 0) * ROWS, count)
            if wall.ink > ground_beside(column) - DARKER * contrast:
                memset(strip.pixels + (edge - BLUR if way > 0 else 0) * ROWS, own.ground, (count + BLUR) * ROWS)
            return


cdef void wall_off(Strip* strip) noexcept nogil:
    """Paint over what lies beyond a wall near either end."""
    if strip.width >= 4 * THINNEST:
        wall_off_end(strip, -1)
        wall_off_end(strip, 1)
