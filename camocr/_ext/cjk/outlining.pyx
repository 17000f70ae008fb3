"""Gives each chosen cell its ink, and carries that back to the photograph."""

from libc.stdint cimport int64_t, uint8_t, uint16_t
from libc.string cimport memset

from camocr._ext.base.common cimport Arena, Plane, clamp, take_zeros
from camocr._ext.base.otsu cimport otsu_level
from camocr._ext.cjk.cells cimport SQUARE, TALL
from camocr._ext.cut.masks cimport Canvas, Extent, Yield, lift
from camocr._ext.lines.strip cimport Strip


cdef enum:
    REACH = 4  # columns by which the cutter may miss an end
    MARGIN = (TALL - SQUARE) // 2 - 1  # rows that may hold a rule or the next line


cdef int blankest(const Strip* strip, float before, float after) noexcept nogil:
    """The column to part two neighbours at, from the end of one and the start of the other."""
    cdef int middle = <int> clamp((before + after) / 2, 0, strip.width - 1), best = middle, most = -1
    cdef int column, row, light
    for column in range(max(middle - REACH // 2, 0), min(middle + REACH // 2 + 1, strip.width)):
        light = TALL * (REACH - max(column - middle, middle - column))
        for row in range(TALL):
            light += strip.pixels[<Py_ssize_t> column * TALL + row]
        if light > most:
            best, most = column, light
    return best


cdef int threshold_of(const Strip* strip, int left, int right) noexcept nogil:
    cdef int64_t[256] counts
    cdef Py_ssize_t k
    memset(counts, 0, sizeof(counts))
    for k in range(<Py_ssize_t> left * TALL, <Py_ssize_t> right * TALL, 3):
        counts[strip.pixels[k]] += 1
    return otsu_level(counts)


cdef Extent claim_ink(const Strip* strip, int left, int right, int threshold, uint16_t* owners) noexcept nogil:
    """Ink in the margins counts only as far as it goes on from that within."""
    cdef uint8_t[TALL] inked
    cdef int column, row
    cdef Extent extent = Extent(right, MARGIN, left, TALL - MARGIN)
    memset(inked, 0, TALL)
    for column in range(left, right):
        greys = strip.pixels + <Py_ssize_t> column * TALL
        for row in range(TALL):
            inked[row] |= greys[row] < threshold
    while extent.top and inked[extent.top] and inked[extent.top - 1]:
        extent.top -= 1
    while extent.bottom < TALL and inked[extent.bottom - 1] and inked[extent.bottom]:
        extent.bottom += 1
    while extent.top + 1 < extent.bottom and not inked[extent.top]:
        extent.top += 1
    while extent.top + 1 < extent.bottom and not inked[extent.bottom - 1]:
        extent.bottom -= 1
    cdef uint16_t found
    for column in range(left, right):
        greys, own, found = strip.pixels + <Py_ssize_t> column * TALL, owners + <Py_ssize_t> column * TALL, 0
        for row in range(extent.top, extent.bottom):
            own[row] = greys[row] < threshold
            found |= own[row]
        if found:
            extent.left, extent.right = min(extent.left, column), column + 1
    return extent if extent.left < extent.right else Extent(left, MARGIN, right, TALL - MARGIN)


cdef int outline_cells(Arena* arena, const Plane* photo, const Strip* strip, const float* ends, int count,
                       Yield* out) except -1 nogil:
    """`ends` has a left and a right one for each. A character's `code` is its cell's place, as some may have no ink."""
    cdef uint16_t* owners = <uint16_t*> take_zeros(arena, <size_t> strip.width * TALL * sizeof(uint16_t))
    cdef Canvas canvas = Canvas(strip, owners, TALL, SQUARE)
    cdef int k, left, right = 0, threshold
    for k in range(count):
        left = <int> clamp(ends[2 * k] - REACH, min(right, strip.width - 1), strip.width - 1)
        right = <int> clamp(ends[2 * k + 1] + REACH, 0, strip.width)
        if k + 1 < count and ends[2 * k + 2] - ends[2 * k + 1] < 2 * REACH:
            right = blankest(strip, ends[2 * k + 1], ends[2 * k + 2])
        right = max(right, left + 1)
        threshold = threshold_of(strip, left, right)
        if lift(photo, &canvas, 1, claim_ink(strip, left, right, threshold, owners), threshold, out):
            out.chars[out.count - 1].code = k
        memset(owners + <Py_ssize_t> left * TALL, 0, (right - left) * TALL * sizeof(uint16_t))
    return 0
