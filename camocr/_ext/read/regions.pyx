"""Proposes the regions that are worth a look under another light, where no sure word stands.

A window is a solid bar, much darker or lighter than its housing, with faint stems in it. A relief is a busy bar on a
calm ground, whose lights and shades balance.
"""

from libc.math cimport atan2, cosf, hypot, sinf, sqrt
from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.stdlib cimport abs
from libc.string cimport memset

from camocr._ext.base.common cimport Arena, Plane, plane_of, release, take
from camocr._ext.base.simd cimport loops
from camocr._ext.cut.masks cimport chars_of
from camocr._ext.ink.edges cimport Axis
from camocr._ext.ink.labelling cimport Bits, Labelling, Run, label_bits, new_bits
from camocr._ext.ink.pyramid cimport Levels, Pyramid
from camocr._ext.ink.threshold cimport BLOCK
from camocr._ext.lines.cover cimport Cover, cover_at, new_cover
from camocr._ext.lines.strip cimport ROWS, Knot, sample
from camocr._ext.read.unread cimport cover_characters


cdef enum:
    CELL = 8  # pixels of the cover
    MOST_PIXELS = 8000  # of the level on which windows are sought
    THRESHOLDS = 3  # for dark ones
    THINNEST = 4  # pixels of that level, or blocks
    LOOKS = 7  # along a bar, for words that stand
    MOST_HELD = 4
    COLUMNS = 96  # of the samples of a bar
    MOST_REGIONS = 6
    STEM = 3  # of those from a stroke's middle to its ground
    GRAIN = 1  # greys
    FAINTEST_STEM = 3
    CALM = 30  # a relief's shading in a column, over the step from the ground on one side to that on the other
    LEAST_BUSY = 8  # greys beyond half as much again as the usual block's range

cdef float SHORTEST = 1.8, LONGEST = 24  # thicknesses
cdef float SQUARE_WINDOW = 0.93, SQUARE_RELIEF = 0.75  # the share of its bar that its outline fills
cdef float SOLID = 0.7  # and the share of that which is its own
cdef float ONE_POLARITY = 2.2  # a window's strokes of the commoner one, over the others
cdef float UPRIGHT = 1  # and its upright ones over the level ones
cdef float LEAST_INK = 0.03  # of its area
cdef float DIM = 1.5  # the step to its housing, over their depth
cdef float BALANCED = 0.3  # the lead of its lights or its shades, over their sum


cdef bint fit_bar(const Labelling* found, int32_t component, float scale, float square, Axis* bar) noexcept nogil:
    """With the moments of a component whose rows are filled from end to end. Returns whether that is a bar."""
    cdef double count = 0, x = 0, y = 0, xx = 0, xy = 0, yy = 0, size, middle
    cdef int32_t row, run
    cdef Run span
    for row in range(found.components[component].y0, found.components[component].y1):
        span = Run(-1, 0)
        for run in range(found.rows[row], found.rows[row + 1]):
            if found.owners[run] == component:
                span = Run(found.runs[run].start if span.start < 0 else span.start, found.runs[run].stop)
        size, middle = span.stop - span.start, (span.start + span.stop) / 2.0
        count, x, y, xy = count + size, x + size * middle, y + size * (row + 0.5), xy + size * middle * (row + 0.5)
        xx, yy = xx + size * (middle * middle + size * size / 12), yy + size * ((row + 0.5) * (row + 0.5) + 1 / 12.0)
    x, y = x / count, y / count
    xx, xy, yy = xx / count - x * x, xy / count - x * y, yy / count - y * y
    cdef double spread = hypot((xx - yy) / 2, xy)
    cdef double long = sqrt(6 * (xx + yy) + 12 * spread), thick = sqrt(max(6 * (xx + yy) - 12 * spread, 0))
    bar[0] = Axis(scale * x, scale * y, atan2(2 * xy, xx - yy) / 2, scale * long, scale * thick)
    return (thick >= THINNEST and SHORTEST * thick < long < LONGEST * thick and count > square * long * thick
            and found.components[component].area > SOLID * count)


cdef Knot frame_on(const Axis* bar, float share, float fill) noexcept nogil:
    """From -0.5 to 0.5 along it, without its very ends."""
    cdef float x = cosf(bar.angle), y = sinf(bar.angle), reach = share * (bar.length - bar.thickness / 2)
    return Knot(bar.x + reach * x, bar.y + reach * y, -fill * bar.thickness * y, fill * bar.thickness * x)


cdef void sample_bar(const Levels* levels, const Axis* bar, float fill, float share, uint8_t* pixels) noexcept nogil:
    """This `share` of its length, about its middle."""
    cdef Knot[COLUMNS] frames
    cdef int k
    for k in range(COLUMNS):
        frames[k] = frame_on(bar, share * ((k + <float> 0.5) / COLUMNS - <float> 0.5), fill)
    sample(levels, frames, COLUMNS, ROWS, ROWS, False, pixels)


cdef bint is_housed(const Levels* levels, const Axis* bar, float depth) noexcept nogil:
    """Whether it steps to its housing, the same way on both sides, by much more than this and nearly everywhere."""
    cdef uint8_t[COLUMNS * ROWS] greys
    cdef int k, above = 0, below = 0, inside = 0, open_columns = 0
    sample_bar(levels, bar, 1.4, 1, greys)
    for k in range(COLUMNS):
        above, below = above + greys[k * ROWS], below + greys[k * ROWS + ROWS - 1]
        inside += greys[k * ROWS + ROWS // 2]
    cdef int step = above - inside if abs(above - inside) < abs(below - inside) else below - inside
    for k in range(COLUMNS):  # a word is a dark bar too, but its ground shows through it
        open_columns += (greys[k * ROWS + ROWS // 2] * COLUMNS - inside) / <float> step > 0.6
    return (above > inside) == (below > inside) and abs(step) > COLUMNS * DIM * depth and 8 * open_columns < COLUMNS


cdef bint is_dim_window(const Levels* levels, const Axis* bar) noexcept nogil:
    """Its thin strokes have one polarity, many of them are upright, and they are faint beside its housing."""
    cdef uint8_t[COLUMNS * ROWS] greys
    cdef int k, row, depth, dark = 0, light = 0, across = 0
    cdef int64_t squares = 0
    cdef int step = STEM, reach = step * ROWS
    cdef float share = 0.75 * COLUMNS * bar.thickness / (ROWS * (bar.length - bar.thickness / 2))
    sample_bar(levels, bar, 0.75, min(share, <float> 1), greys)
    for k in range(STEM, COLUMNS - STEM):
        for row in range(STEM, ROWS - STEM):
            p = &greys[k * ROWS + row]
            depth = max(min(p[-reach], p[reach]) - p[0] - GRAIN, 0)
            dark, squares = dark + depth, squares + depth * depth
            depth = max(p[0] - max(p[-reach], p[reach]) - GRAIN, 0)
            light, squares = light + depth, squares + depth * depth
            across += max(min(p[-step], p[step]) - p[0] - GRAIN, p[0] - max(p[-step], p[step]) - GRAIN, 0)
    cdef float mass = max(dark, light) + <float> 1e-3, depths = squares / (mass + min(dark, light))
    return (mass > ONE_POLARITY * min(dark, light) and dark + light > UPRIGHT * across and depths > FAINTEST_STEM
            and mass > LEAST_INK * depths * COLUMNS * ROWS and is_housed(levels, bar, depths))


cdef bint is_relief(const Levels* levels, const Axis* bar) noexcept nogil:
    """Its lights and shades balance all along it, against a ground that is the same on both sides."""
    cdef uint8_t[COLUMNS * ROWS] greys
    cdef int k, row, ground, lead = 0, leads = 0, total = 0, uneven = 0, step
    sample_bar(levels, bar, 1, min(COLUMNS * bar.thickness / (ROWS * bar.length), <float> 1), greys)
    for k in range(COLUMNS):
        column = &greys[k * ROWS]
        ground, uneven = (column[0] + column[ROWS - 1]) // 2, uneven + abs(column[0] - column[ROWS - 1])
        for row in range(ROWS // 8, ROWS - ROWS // 8):
            step = column[row] - ground
            lead, total = lead + step, total + abs(step)
        if k % ROWS == ROWS - 1:
            leads, lead = leads + abs(lead), 0
    return leads < BALANCED * total and uneven * CALM < total


cdef int usual_of(const Plane* plane, int percent) noexcept nogil:
    """The grey that so many in a hundred do not exceed, from some of its pixels."""
    cdef int32_t[256] counts
    cdef Py_ssize_t size = plane.width * plane.height, step = 2 * (size // 4096) + 1, k, seen = 0
    memset(counts, 0, sizeof(counts))
    for k in range(size // step):
        counts[plane.data[k * step]] += 1
    for k in range(256):
        seen += counts[k]
        if 100 * seen >= percent * (size // step):
            break
    return k


cdef class Regions:
    """Of a pyramid, given the CHAR records that stand and the probability from which a word is sure."""

    cdef Arena arena
    cdef Pyramid pyramid
    cdef object records
    cdef float sure
    cdef Cover taken  # without cells until it is needed
    cdef list bars

    def __init__(self, Pyramid pyramid not None, records, float sure):
        chars_of(records)
        self.pyramid, self.records, self.sure, self.bars = pyramid, records, sure, []

    def __dealloc__(self):
        release(&self.arena, NULL)

    cdef bint is_free(self, const Axis* bar) except -1:
        """Whether much of it has no sure word, and it is none of the bars so far."""
        cdef const Plane* photo = &self.pyramid.levels.planes[0]
        cdef Knot frame
        cdef int k, side, holders, held = 0
        if self.taken.cells == NULL:
            new_cover(&self.arena, photo.width, photo.height, CELL, &self.taken)
            cover_characters(chars_of(self.records), len(self.records), self.sure, &self.taken)
        for k in range(LOOKS):
            frame, holders = frame_on(bar, (k + <float> 0.5) / LOOKS - <float> 0.5, 1), 0
            for side in range(-2, 3):
                holders |= cover_at(&self.taken, frame.x + side * frame.dx / 6, frame.y + side * frame.dy / 6)
            held += holders != 0
        for x, y, _, _, thickness in self.bars:
            held += LOOKS * (hypot(x - bar.x, y - bar.y) < thickness)
        return held <= MOST_HELD

    cdef list bars_in(self, const Plane* plane, int limit, bint above, float scale, bint windows):
        """Among the pixels below a limit, or above it."""
        cdef Arena scratch = Arena(NULL)
        cdef Bits bits
        cdef Labelling found
        cdef Axis bar
        cdef Py_ssize_t y
        cdef int32_t k
        cdef const Levels* levels = &self.pyramid.levels
        cdef Py_ssize_t first = len(self.bars)
        try:
            limits = <uint8_t*> memset(take(&scratch, plane.width), limit, plane.width)
            new_bits(&scratch, plane.width, plane.height, &bits)
            for y in range(plane.height):
                row = <uint8_t*> plane.data + y * plane.width
                loops.less(limits if above else row, row if above else limits, plane.width,
                           bits.words + y * bits.stride)
            label_bits(&scratch, &bits, False, &found)
            for k in range(found.count):
                if found.components[k].area < SHORTEST * THINNEST * THINNEST or len(self.bars) == MOST_REGIONS:
                    continue
                if fit_bar(&found, k, scale, SQUARE_WINDOW if windows else SQUARE_RELIEF, &bar) and self.is_free(&bar):
                    if is_dim_window(levels, &bar) if windows else is_relief(levels, &bar):
                        self.bars.append((bar.x, bar.y, bar.angle, bar.length, bar.thickness))
        finally:
            release(&scratch, NULL)
        return self.bars[first:]

    def windows(self):
        """The x, y, angle, length and thickness of each."""
        cdef const Levels* levels = &self.pyramid.levels
        cdef int level = 0, k
        while level + 1 < levels.depth and levels.planes[level].width * levels.planes[level].height > MOST_PIXELS:
            level += 1
        cdef const Plane* plane = &levels.planes[level]
        cdef int low = usual_of(plane, 1), high = usual_of(plane, 99)
        found = []
        for k in range(THRESHOLDS, 0, -1):  # the widest first, so that a window is found whole
            found += self.bars_in(plane, low + (high - low) * k // (THRESHOLDS + 1), False, 1 << level, True)
        return found + self.bars_in(plane, (low + high) // 2, True, 1 << level, True)

    def reliefs(self, const uint8_t[:, ::1] ranges):
        """The same, given the range of the greys round each block of the finest level."""
        cdef Plane plane = plane_of(ranges)
        if not plane.data:
            return []
        return self.bars_in(&plane, min(3 * usual_of(&plane, 40) // 2 + LEAST_BUSY, 255), True, BLOCK, False)
