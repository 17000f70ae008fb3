"""Ends a strip where its ground does: at the edge of a label or a plate, or at a box with a word of the other polarity.

Such a wall is as dark as ink from above the letters to below them. Unlike a shadow, it has nothing darker in it.
"""

from libc.math cimport fabsf
from libc.string cimport memset

from camocr._ext.lines.strip cimport ROWS, Knot, keep_between


cdef enum:
    # In columns.
    REACH = 48  # from each end
    THINNEST = 5
    BLUR = 2
    SHORTEST_DASH = 4
    LINE_OF_PRINT = 260  # from which a crop is more likely cut close than through a letter
    # The rows in which a dash may lie, and the most that it takes.
    DASH_TOP = 12
    DASH_BOTTOM = 23
    THICKEST_DASH = 6

cdef float DARK = 0.55  # of the letters' contrast
cdef float DARKER = 0.25  # than the wall, from which something in it is ink


cdef struct Margins:
    uint8_t rows[2][3]  # above the letters and below them, from the nearest on


cdef int darkest_in(const uint8_t* pixels, int count) noexcept nogil:
    """Between the typo lines."""
    cdef uint8_t ink = 255
    cdef int k, row
    for k in range(count):
        for row in range(CAP_LINE + 1, BASE_LINE - 1):
            ink = min(ink, pixels[k * ROWS + row])
    return ink


cdef bint is_solid(const uint8_t* column, float limit) noexcept nogil:
    """With its neighbours, since an edge may lean."""
    cdef int row
    for row in range(CAP_LINE, BASE_LINE):
        if min(column[row - ROWS], column[row], column[row + ROWS]) >= limit:
            return False
    return True


cdef Margins margins_of(const uint8_t* letters, int count) noexcept nogil:
    """A rim close above or below the letters is not their ground."""
    cdef Margins margins
    cdef int[3] sums
    cdef int side, k, n
    for side in range(2):
        for n in range(3):
            margins.rows[side][n], sums[n] = BASE_LINE + 1 + n if side else CAP_LINE - 1 - n, 0
            for k in range(0, count, 2):
                sums[n] += letters[k * ROWS + margins.rows[side][n]]
        for n in range(1, 3):
            if sums[n] < sums[0] - LEAST_WALLED * count // 2:
                margins.rows[side][n] = margins.rows[side][0]
    return margins


cdef inline uint8_t ground_in(const Margins* margins, const uint8_t* column) noexcept nogil:
    """As `ground_beside`."""
    cdef const uint8_t* above = margins.rows[0]
    cdef const uint8_t* below = margins.rows[1]
    return max(min(column[above[0]], column[above[1]], column[above[2]]),
               min(column[below[0]], column[below[1]], column[below[2]]))


cdef void wall_off_end(Strip* strip, int way) noexcept nogil:
    cdef int reach = min(<int> REACH, strip.width // 2 - THINNEST), k, dark = 0
    cdef int start = strip.width - reach if way > 0 else reach - 1, edge, count
    cdef int inner = min(<int> REACH, max(strip.width - 2 * reach, strip.width // 3))
    cdef int aside = min(reach, (strip.width - inner) // 2)
    cdef const uint8_t* letters = strip.pixels + (strip.width - aside - inner if way > 0 else aside) * ROWS
    cdef Margins margins = margins_of(letters, inner)
    cdef int ground = 0, darkest = 255
    for k in range(0, inner, 2):
        ground += ground_in(&margins, letters + k * ROWS)
    ground //= (inner + 1) // 2
    for k in range(reach // THINNEST):
        column = strip.pixels + (start + way * (k * THINNEST + THINNEST - 1)) * ROWS
        darkest = min(darkest, ground_in(&margins, column))
    if darkest > ground - DARK * LEAST_WALLED:
        return
    cdef float contrast = ground - darkest_in(letters, inner), limit = ground - DARK * contrast
    if contrast < LEAST_WALLED:
        return
    for k in range(reach - 1):
        column = strip.pixels + (start + way * k) * ROWS
        dark = dark + 1 if ground_in(&margins, column) < limit and (dark or is_solid(column, limit)) else 0
        if dark == THINNEST:
            edge, count = start + way * (k + 1 - dark), reach - (k + 1 - dark)
            darkest = darkest_in(strip.pixels + (edge if way > 0 else 0) * ROWS, count)
            if darkest > ground_in(&margins, column) - DARKER * contrast:
                memset(strip.pixels + (edge - BLUR if way > 0 else 0) * ROWS, ground, (count + BLUR) * ROWS)
            return


cdef void wall_off(Strip* strip) noexcept nogil:
    """Paint over what lies beyond a wall near either end."""
    if strip.width >= 4 * THINNEST:
        wall_off_end(strip, -1)
        wall_off_end(strip, 1)


cdef inline bint lies_outside(const Knot* frame, const Plane* photo) noexcept nogil:
    """Beyond the two sides that its line runs into."""
    if fabsf(frame.dy) > fabsf(frame.dx):
        return not 0 <= frame.x <= photo.width
    return not 0 <= frame.y <= photo.height


cdef bint is_dash(const uint8_t* column) noexcept nogil:
    cdef int row, low = 255, high = 0, rows = 0
    for row in range(CAP_LINE, BASE_LINE + 1):
        low, high = min(low, column[row]), max(high, column[row])
    for row in range(CAP_LINE, BASE_LINE + 1):
        if 2 * column[row] < low + high:
            rows += 1 if DASH_TOP <= row < DASH_BOTTOM else ROWS
    return high - low >= LEAST_WALLED and rows <= THICKEST_DASH


cdef int last_kept(const Strip* strip, const Plane* photo, int end, int way) noexcept nogil:
    """Going inward from an end: the first column in the photograph, or that end if the rest is to stay."""
    cdef int column = end, k
    while SHORTEST_DASH <= column + way * SHORTEST_DASH < strip.width - SHORTEST_DASH:
        if not lies_outside(&strip.frames[column], photo):
            break
        column += way
    if column == end:
        return end
    if strip.width < LINE_OF_PRINT:
        for k in range(SHORTEST_DASH):
            if not is_dash(strip.pixels + (column + way * k) * ROWS):
                return end
    return column


cdef void end_at_border(Strip* strip, const Plane* photo) noexcept nogil:
    """Sampling repeats the photograph's border, which would draw out a hyphen, a stop or a serif that touches it.

    Round a few words only a dash is ended, since that is how the networks know the scraps of a letter that was cut off.
    """
    keep_between(strip, last_kept(strip, photo, 0, 1), last_kept(strip, photo, strip.width - 1, -1))
