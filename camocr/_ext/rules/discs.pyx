"""Turns a character on a small disc or tile into plain print. Otherwise the disc passes for a 0, and hides it.

A bold O is as solid, but its counter is convex, and a B, an 8 or a slashed 0 has two.
"""

from libc.math cimport M_PI, sqrt
from libc.stdint cimport int32_t, uint64_t
from libc.stdlib cimport abs
from libc.string cimport memcmp, memset

from camocr._ext.base.common cimport count_bits, enlarged, with_room
from camocr._ext.ink.labelling cimport Component
from camocr._ext.rules.frames cimport measure_rows, row_of
from camocr._ext.rules.sheet cimport grey_at
from camocr._ext.rules.tracing cimport Span


cdef enum:  # pixels
    SMALLEST = 17
    LARGEST = 64  # on a larger one, the scout finds the character
    BLUR = 2

cdef float LEAST_CONTRAST = 60
cdef float EVEN = 0.75  # of the widest step between its greys, that the narrowest must be
cdef float FIGURE = 0.3  # of the way from its ink to the ground; blur dims a thin stroke
cdef float MOST_OBLONG = 1.3
cdef float SOLID = 0.35, ROUND = 0.73  # of its box, that its ink and its whole shape fill at least
cdef float LOWEST_FIGURE = 0.33, HIGHEST_FIGURE = 0.76  # of its height; the second also of its width
cdef float FULLEST_FIGURE = 0.62  # of the figure's own box,
cdef float FEWEST_FORKS = 0.25  # or of its height, if it is bolder than that
cdef float OVAL = 0.92  # of the ellipse with its moments, that a counter fills however it is turned
cdef float OFF_CENTRE = 0.12


# As if the ink were dark.
cdef struct Greys:
    int32_t ink
    int32_t ground


cdef inline bint may_be_disc(const Component* part) noexcept nogil:
    cdef int32_t width = part.x1 - part.x0, height = part.y1 - part.y0
    return (SMALLEST <= min(width, height) and max(width, height) <= min(MOST_OBLONG * min(width, height), LARGEST)
            and part.area > SOLID * width * height and 4 * part.runs > 5 * height)


cdef bint has_a_rim(const Sheet* sheet, const Component* part, Greys* greys) noexcept nogil:
    """Whether its four sides have one grey, and lie on one ground."""
    cdef int32_t x = (part.x0 + part.x1) // 2, y = (part.y0 + part.y1) // 2, k, edge, way, inner, outer
    cdef int32_t darkest = 255, lightest = 0, palest_ink = 0, darkest_ground = 255
    for k in range(4):
        edge = (part.y0 if k == 0 else part.y1 - 1) if k < 2 else (part.x0 if k == 2 else part.x1 - 1)
        way = -1 if k & 1 else 1
        inner = grey_at(sheet, k > 1, y if k > 1 else x, edge + way * BLUR)
        outer = grey_at(sheet, k > 1, y if k > 1 else x, edge - way * (BLUR + 1))
        darkest, palest_ink = min(darkest, inner), max(palest_ink, inner)
        lightest, darkest_ground = max(lightest, outer), min(darkest_ground, outer)
    greys[0] = Greys((darkest + palest_ink) // 2, (lightest + darkest_ground) // 2)
    return darkest_ground - palest_ink > max(EVEN * (lightest - darkest), LEAST_CONTRAST)


cdef Span inside(const Frame* disc, int32_t k, int32_t height) noexcept nogil:
    """The part of a row that is clear of its edge's blur."""
    cdef Span inner = Span(0, 1 << 30), row
    cdef int32_t n
    for n in range(-BLUR, BLUR + 1):
        row = row_of(disc, k + n, height)
        inner = Span(max(inner.start, row.start + 1), min(inner.stop, row.stop - 1))
    return inner


cdef bint is_one_piece(const uint64_t* rows, int32_t count) noexcept nogil:
    """Of some rows of bits, the first of which is not empty."""
    cdef uint64_t[LARGEST + 2] reached
    cdef uint64_t near
    cdef int32_t k
    cdef bint grown = True
    memset(reached, 0, sizeof(reached))
    reached[1] = rows[0] & -rows[0]
    while grown:
        grown = False
        for k in range(count):
            near = reached[k] | reached[k + 1] | reached[k + 2]
            near = (near | near << 1 | near >> 1) & rows[k]
            grown, reached[k + 1] = grown or near != reached[k + 1], near
    return memcmp(&reached[1], rows, count * sizeof(uint64_t)) == 0


cdef int count_forks(const uint64_t* rows, int32_t count) noexcept nogil:
    """The rows and the columns of some bits that cross more than one stroke. A convex shape has none."""
    cdef uint64_t above = 0, begun = 0, again = 0, starts
    cdef int32_t k, forks = 0
    for k in range(count):
        starts = rows[k] & ~above
        again, begun, above = again | starts & begun, begun | starts, rows[k]
        forks += count_bits(rows[k] & ~(rows[k] << 1)) > 1
    return forks + count_bits(again)


cdef bint is_oval(const uint64_t* rows, int32_t count) noexcept nogil:
    """Of some rows of bits, not all empty."""
    cdef double area = 0, x = 0, y = 0, xx = 0, xy = 0, yy = 0
    cdef int32_t row, column
    for row in range(count):
        for column in range(LARGEST):
            if rows[row] >> column & 1:
                area, x, y = area + 1, x + column, y + row
                xx, xy, yy = xx + column * column, xy + column * row, yy + row * row
    xx, xy, yy = xx - x * x / area + area / 12, xy - x * y / area, yy - y * y / area + area / 12
    return area * area > OVAL * 4 * M_PI * sqrt(xx * yy - xy * xy)


cdef bint holds_a_figure(const Sheet* sheet, const Frame* disc, Greys greys) noexcept nogil:
    """One in the middle, made of strokes."""
    cdef const Component* part = &sheet.found.components[disc.component]
    cdef int32_t width = part.x1 - part.x0, height = part.y1 - part.y0, x, y, whole = 0, area = 0
    cdef Span across = Span(part.x1, part.x0), down = Span(part.y1, part.y0), row
    cdef uint64_t[LARGEST] figure
    for y in range(part.y0, part.y1):
        whole += disc.rows[y - part.y0].stop - disc.rows[y - part.y0].start
        row, figure[y - part.y0] = inside(disc, y - part.y0, height), 0
        for x in range(row.start, row.stop):
            if grey_at(sheet, False, x, y) > greys.ink + FIGURE * (greys.ground - greys.ink):
                figure[y - part.y0] |= (<uint64_t> 1) << (x - part.x0)
                across, down = Span(min(across.start, x), max(across.stop, x + 1)), Span(min(down.start, y), y + 1)
                area += 1
    cdef int32_t rows = down.stop - down.start
    if not (area and whole > ROUND * width * height and is_one_piece(&figure[down.start - part.y0], rows)):
        return False
    if (abs(across.start + across.stop - part.x0 - part.x1) > 2 * OFF_CENTRE * width
            or abs(down.start + down.stop - part.y0 - part.y1) > 2 * OFF_CENTRE * height):
        return False
    cdef int32_t columns = across.stop - across.start, forks = count_forks(&figure[down.start - part.y0], rows)
    cdef bint slender = area < FULLEST_FIGURE * rows * columns and not is_oval(&figure[down.start - part.y0], rows)
    cdef bint stroked = slender or forks > FEWEST_FORKS * rows
    return stroked and LOWEST_FIGURE * height < rows < HIGHEST_FIGURE * height and columns < HIGHEST_FIGURE * width


cdef int find_discs(const Sheet* sheet, Frames* out) except -1 nogil:
    cdef Span[LARGEST] rows
    cdef const Component* part
    cdef Frame disc
    cdef Greys greys
    cdef size_t size
    cdef int32_t k
    for k in range(sheet.found.count):
        part, disc = &sheet.found.components[k], Frame(k, -1, &rows[0], 0, 0, False, True, False)
        if not (may_be_disc(part) and has_a_rim(sheet, part, &greys) and measure_rows(sheet, &disc)):
            continue
        if holds_a_figure(sheet, &disc, greys):
            size, disc.ground = (part.y1 - part.y0) * sizeof(Span), greys.ground
            disc.rows = <Span*> enlarged(sheet.arena, rows, size, size)
            out.frames = <Frame*> with_room(sheet.arena, out.frames, out.count, out.count + 1, &out.room, sizeof(Frame))
            out.frames[out.count], out.count = disc, out.count + 1
    return 0


cdef void paint_disc(const Sheet* sheet, const Frame* disc, uint8_t* grey) noexcept nogil:
    """Its inside is mirrored about the greys of its ink and its ground, and its blurred edge becomes ground."""
    cdef const Component* part = &sheet.found.components[disc.component]
    cdef int32_t height = part.y1 - part.y0, ground = <int32_t> disc.ground, ink = 0, x, y, n, own
    cdef Span outer, inner, row
    for y in range(height // 4, height - height // 4):
        ink += grey_at(sheet, False, disc.rows[y].start + BLUR, part.y0 + y)
    ink //= height - 2 * (height // 4)
    for y in range(max(part.y0 - BLUR, 0), min(part.y1 + BLUR, sheet.ink.height)):
        outer, inner = Span(1 << 30, 0), inside(disc, y - part.y0, height)
        for n in range(-BLUR, BLUR + 1):
            row = row_of(disc, y - part.y0 + n, height)
            outer = Span(min(outer.start, row.start - BLUR), max(outer.stop, row.stop + BLUR))
        for x in range(max(outer.start, 0), min(outer.stop, sheet.ink.width)):
            pixel = grey + y * sheet.ink.width + x
            own = max((pixel[0] ^ sheet.flip) - ink, 0) if inner.start <= x < inner.stop else 0
            pixel[0] = max(ground - own, 0) ^ sheet.flip
