"""Evens out the long blanks of a strip. Its features follow the contrast nearby, so there grain would pass for ink."""

from libc.stdint cimport uint8_t
from libc.string cimport memset

from camocr._ext.lines.strip cimport BASE_LINE, CAP_LINE, ROWS


cdef enum:
    # In columns.
    SHORTEST = 40
    STRIDE = 4  # between those that are looked at for the letters' contrast
    KEPT = 4  # at each end
    CALM = 8  # the letters' contrast, over the most that a blank has
    MARGIN = 4  # rows above the letters and below them

cdef float FADED = 1.5  # greys by which even faded print darkens its band


cdef inline int range_of(const uint8_t* column) noexcept nogil:
    cdef uint8_t low = 255, high = 0
    cdef int row
    for row in range(ROWS):
        low, high = min(low, column[row]), max(high, column[row])
    return high - low


cdef int middle_grey(const uint8_t* column) noexcept nogil:
    cdef int row, total = 0
    for row in range(CAP_LINE, BASE_LINE):
        total += column[row]
    return total // (BASE_LINE - CAP_LINE)


cdef bint has_faded_ink(const Strip* strip, int first, int last) noexcept nogil:
    """Grain lies everywhere, but ink only between the typo lines."""
    cdef int column, row, inside = 0, outside = 0
    for column in range(first, last):
        inside += middle_grey(strip.pixels + column * ROWS)
        for row in range(MARGIN):
            outside += strip.pixels[column * ROWS + row] + strip.pixels[(column + 1) * ROWS - 1 - row]
    return outside / <float> (2 * MARGIN) - inside > FADED * (last - first)


cdef void even_out(Strip* strip, int first, int last) noexcept nogil:
    """From the grey of one column to that of the other."""
    cdef int column, start = middle_grey(strip.pixels + first * ROWS), end = middle_grey(strip.pixels + last * ROWS)
    for column in range(first, last + 1):
        memset(strip.pixels + column * ROWS, start + (end - start) * (column - first) // (last - first), ROWS)


cdef inline bint is_calm(const Strip* strip, int column, int contrast) noexcept nogil:
    return 0 <= column < strip.width and CALM * range_of(strip.pixels + column * ROWS) < contrast


cdef void even_blanks(Strip* strip) noexcept nogil:
    cdef int k, column, first, last = 0, contrast = 0
    if strip.width < 2 * SHORTEST:
        return
    for k in range(strip.width // STRIDE):
        contrast = max(contrast, range_of(strip.pixels + k * STRIDE * ROWS))
    for k in range(1 + strip.width // SHORTEST):
        column = k * SHORTEST
        if column >= last and is_calm(strip, column, contrast):
            first = last = column
            while is_calm(strip, first - 1, contrast):
                first -= 1
            while is_calm(strip, last + 1, contrast):
                last += 1
            if last - first >= SHORTEST and not has_faded_ink(strip, first, last):
                even_out(strip, first + KEPT * (first > 0), last - KEPT * (last < strip.width - 1))
