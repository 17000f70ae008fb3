"""The text cluster of a word (Sharma et al., Section II.A): difference of Gaussians, min-max clustering, no specks."""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t
from libc.string cimport memset

from camocr._ext.base.common cimport Arena, Plane, length, plane_of, release, take, take_zeros
from camocr._ext.base.simd cimport loops
from camocr._ext.ink.labelling cimport Bits, Component, Labelling, label_bits, new_bits
from camocr._ext.ink.surface cimport BLOCK, Surface, open_surface, surface_row


cdef enum:
    FAINTEST = 4  # between the two clusters, in halved greys; below it a word is blank

cdef float SPECK = 0.015  # of the largest component's height, squared
cdef float RADIUS = 0.3  # of the wide filter, as a share of the crop's shorter side
cdef float LOW_SLIVER = 0.3  # of that height, for a component on the top or bottom edge
cdef float THIN_SLIVER = 0.13  # and for one on the left or right
cdef float RULE_LENGTH = 1.5  # of the crop's shorter side; a longer component is a rule or a frame
cdef float RULE_FILL = 0.1  # if it is thinner than this share of that side


cdef void box_blur(float* values, Py_ssize_t count, Py_ssize_t step, Py_ssize_t radius, double* sums) noexcept nogil:
    cdef Py_ssize_t k, first, stop
    sums[0] = 0
    for k in range(count):
        sums[k + 1] = sums[k] + values[k * step]
    for k in range(count):
        first, stop = max(k - radius, 0), min(k + radius + 1, count)
        values[k * step] = (sums[stop] - sums[first]) / (stop - first)


cdef int wide_gaussian(Arena* arena, const Plane* grey, Plane* blocks) except -1 nogil:
    """Two box filters over blocks, each about as wide as the word is high."""
    cdef Py_ssize_t width = (grey.width + BLOCK - 1) // BLOCK, height = (grey.height + BLOCK - 1) // BLOCK, x, y, k
    cdef double* sums = <double*> take_zeros(arena, (max(width, height) + 1) * sizeof(double))
    cdef float* means = <float*> take_zeros(arena, width * height * sizeof(float))
    cdef uint8_t* rounded = <uint8_t*> take_zeros(arena, width * height)
    cdef Py_ssize_t radius = max(<Py_ssize_t> (RADIUS * min(width, height)), 1)
    cdef int total
    for y in range(2 * height):
        row = grey.data + min(y * 4 + 2, grey.height - 1) * grey.width
        for x in range(width):
            total = 0
            for k in range(1, BLOCK, 2):
                total += row[min(x * BLOCK + k, grey.width - 1)]
            means[y // 2 * width + x] += total / <float> 8
    for _ in range(2):
        for y in range(height):
            box_blur(means + y * width, width, 1, radius, sums)
        for x in range(width):
            box_blur(means + x, height, width, radius, sums)
    for k in range(width * height):
        rounded[k] = <uint8_t> (means[k] + 0.5)
    blocks[0] = Plane(rounded, width, height)
    return 0


cdef int band_pass(Arena* arena, const Plane* grey, uint8_t* out) except -1 nogil:
    """Half the narrow Gaussian less the wide one, plus 128."""
    cdef Plane blocks
    cdef Surface surface
    cdef Py_ssize_t x, y, width = grey.width
    wide_gaussian(arena, grey, &blocks)
    open_surface(arena, blocks, grey, &surface)
    cdef uint16_t* sums = <uint16_t*> take(arena, 2 * (width + 2))
    cdef const uint8_t* here
    cdef const uint8_t* above
    cdef const uint8_t* below
    for y in range(grey.height):
        here, ground, target = grey.data + y * width, surface_row(&surface, y), out + y * width
        above, below = here - width * (y > 0), here + width * (y + 1 < grey.height)
        for x in range(width):
            sums[x + 1] = above[x] + 2 * here[x] + below[x]
        sums[0], sums[width + 1] = sums[1], sums[width]
        for x in range(width):
            target[x] = <uint16_t> (((sums[x] + 14 * sums[x + 1] + sums[x + 2]) >> 6) + 256 - ground[x]) >> 1
    return 0


cdef int min_max_limit(const uint8_t* values, Py_ssize_t size) noexcept nogil:
    """Values join the nearer of the minimum and the maximum, which then move to their clusters' means."""
    cdef int64_t[257] counts, sums
    cdef Py_ssize_t k
    cdef int low = 0, high = 255, limit = 0
    memset(counts, 0, sizeof(counts))
    for k in range(0, size, 3):
        counts[values[k] + 1] += 1
    while not counts[low + 1]:
        low += 1
    while not counts[high + 1]:
        high -= 1
    sums[0] = 0
    for k in range(256):
        sums[k + 1], counts[k + 1] = sums[k] + k * counts[k + 1], counts[k] + counts[k + 1]
    for _ in range(8):
        if high - low < FAINTEST:
            return 0
        limit = (low + high + 2) // 2
        low, high = sums[limit] // counts[limit], (sums[256] - sums[limit]) // (counts[256] - counts[limit])
    return limit


cdef bint border_is_dark(const uint8_t* values, Py_ssize_t width, Py_ssize_t height, int limit) noexcept nogil:
    cdef Py_ssize_t k, dark = 0
    for k in range(width):
        dark += (values[k] < limit) + (values[(height - 1) * width + k] < limit)
    for k in range(height):
        dark += (values[k * width] < limit) + (values[k * width + width - 1] < limit)
    return dark > width + height


cdef inline bint is_noise(const Component* part, const Plane* grey, float tallest) noexcept nogil:
    """A speck, a rule, or a sliver of something else along an edge of the crop."""
    cdef float width = part.x1 - part.x0, height = part.y1 - part.y0
    if (part.y0 == 0 or part.y1 == grey.height) and height < LOW_SLIVER * min(tallest, <float> grey.height):
        return True
    if (part.x0 == 0 or part.x1 == grey.width) and width < THIN_SLIVER * tallest:
        return True
    cdef float side = min(grey.width, grey.height), span = length(width, height)
    if span > RULE_LENGTH * side and part.area < RULE_FILL * side * span:
        return True
    return part.area < SPECK * tallest * tallest


cdef void paint_cluster(const Labelling* found, const Plane* grey, uint8_t* ink) noexcept nogil:
    cdef Py_ssize_t y, k
    cdef int32_t run
    cdef float tallest = 0
    for k in range(found.count):
        tallest = max(tallest, <float> (found.components[k].y1 - found.components[k].y0))
    tallest = min(tallest, <float> grey.width)
    for k in range(found.count):
        if is_noise(&found.components[k], grey, tallest):
            found.components[k].area = 0
    for y in range(found.height):
        for run in range(found.rows[y], found.rows[y + 1]):
            if found.components[found.owners[run]].area:
                memset(ink + y * grey.width + found.runs[run].start, True, found.runs[run].stop - found.runs[run].start)


cdef int keep_text(Arena* arena, const Plane* values, int limit, bint above, uint8_t* ink) except -1 nogil:
    """Paint the components of the values below a limit, or `above` it, but for noise. Those may be the `ink` itself."""
    cdef uint8_t* limits = <uint8_t*> memset(take(arena, values.width), limit, values.width)
    cdef Labelling found
    cdef Py_ssize_t y
    cdef Bits bits
    new_bits(arena, values.width, values.height, &bits)
    for y in range(values.height):
        row = <uint8_t*> values.data + y * values.width
        loops.less(limits if above else row, row if above else limits, values.width, bits.words + y * bits.stride)
    label_bits(arena, &bits, True, &found)
    memset(ink, 0, values.width * values.height)
    paint_cluster(&found, values, ink)
    return 0


cdef int find_cluster(Arena* arena, const Plane* grey, int polarity, uint8_t* ink) except -1 nogil:
    """Returns 1 for light text and 0 for dark: `polarity`, or if that is -1, the cluster that the border is not."""
    cdef Plane passed = Plane(ink, grey.width, grey.height)
    band_pass(arena, grey, ink)
    cdef int limit = min_max_limit(ink, grey.width * grey.height)
    cdef bint light = limit > 0 and (polarity > 0
                                     or (polarity < 0 and border_is_dark(ink, grey.width, grey.height, limit)))
    keep_text(arena, &passed, limit - light, light, ink)
    return light


def text_cluster(const uint8_t[:, ::1] grey, int polarity=-1):
    """The ink of a word, and whether it is the lighter cluster."""
    cdef Arena arena = Arena(NULL)
    cdef Plane plane = plane_of(grey)
    cdef bint light = False
    result = np.empty((plane.height, plane.width), np.uint8)
    cdef uint8_t[:, ::1] ink = result
    if plane.data:
        try:
            with nogil:
                light = find_cluster(&arena, &plane, polarity, &ink[0, 0])
        finally:
            release(&arena, NULL)
    return result.view(bool), light


def without_noise(const uint8_t[:, ::1] mask):
    """A word's ink, less the specks, rules and slivers that `text_cluster` leaves out."""
    cdef Arena arena = Arena(NULL)
    cdef Plane plane = plane_of(mask)
    result = np.empty((plane.height, plane.width), np.uint8)
    cdef uint8_t[:, ::1] ink = result
    if plane.data:
        try:
            with nogil:
                keep_text(&arena, &plane, 0, True, &ink[0, 0])
        finally:
            release(&arena, NULL)
    return result.view(bool)
