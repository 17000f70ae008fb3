"""Corners and curves, found by histograms of edge directions in 5 by 5 areas (Iwamura et al., Section 2)."""

import numpy as np

from libc.math cimport fabsf
from libc.stdint cimport int16_t, uint8_t, uint16_t
from libc.string cimport memset

from camocr._ext.base.common cimport Arena, next_unlike, release, take_zeros
from camocr._ext.base.simd cimport avx2, avx2_void

cdef enum:
    CORNER_BINS = 4
    BINS = 20  # four for corners, and then sixteen for curves
    COUNTS = 32  # and padding to one vector
    NONE = 255
    SIDE_WEIGHT = 75  # 256ths, of each neighbour in smoothing
    FEWEST_EDGES = 8  # of 25: an area with more than 70% of no-edge pixels is ignored

NO_EDGE = NONE

cdef float[4] TANGENTS = [0.198912, 0.668179, 1.496606, 5.027339]  # between the curves' bins in one quadrant


cdef inline uint8_t direction(int gx, int gy) noexcept nogil:
    """The curve bin, plus sixteen times the corner bin. Bins run clockwise from the right."""
    cdef float across = fabsf(gx), down = fabsf(gy)
    cdef int k, fine = 0
    for k in range(4):
        fine += down > TANGENTS[k] * across
    fine = 8 - fine if gx < 0 else fine
    fine = -fine & 15 if gy < 0 else fine
    cdef int coarse = (0 if gx > 0 else 2) if across > down else (1 if gy > 0 else 3)
    return fine | coarse << 4


cdef inline void blend(const uint8_t* a, const uint8_t* b, const uint8_t* c, Py_ssize_t count,
                       uint8_t* out) noexcept nogil:
    cdef Py_ssize_t x
    for x in range(count):
        out[x] = <uint16_t> (SIDE_WEIGHT * (a[x] + c[x]) + (256 - 2 * SIDE_WEIGHT) * b[x] + 128) >> 8


def smoothed(const uint8_t[:, ::1] grey):
    """By three taps down and then three across, with the border repeated."""
    cdef Py_ssize_t y, height = grey.shape[0], width = grey.shape[1]
    result = np.empty((height, width), np.uint8)
    cdef uint8_t[:, ::1] out = result
    cdef uint8_t[::1] row = np.empty(width + 2, np.uint8)
    if not width:
        return result
    with nogil:
        for y in range(height):
            blend(&grey[max(y - 1, 0), 0], &grey[y, 0], &grey[min(y + 1, height - 1), 0], width, &row[1])
            row[0], row[width + 1] = row[1], row[width]
            blend(&row[0], &row[1], &row[2], width, &out[y, 0])
    return result


cdef inline int16_t slope_across(const uint8_t* corner, Py_ssize_t width) noexcept nogil:
    """Sobel's, of the nine pixels from their top left `corner`."""
    return (corner[2] + 2 * corner[width + 2] + corner[2 * width + 2]
            - corner[0] - 2 * corner[width] - corner[2 * width])


cdef inline int16_t slope_down(const uint8_t* corner, Py_ssize_t width) noexcept nogil:
    return (corner[2 * width] + 2 * corner[2 * width + 1] + corner[2 * width + 2]
            - corner[0] - 2 * corner[1] - corner[2])


cdef inline void direct_row(const uint8_t* above, Py_ssize_t width, int least, uint8_t* out) noexcept nogil:
    """All but the ends of the row below `above`. Few pixels are edges, so those are found first, in vectors."""
    cdef Py_ssize_t x
    cdef int16_t gx, gy
    for x in range(width - 2):
        gx, gy = slope_across(above + x, width), slope_down(above + x, width)
        out[x + 1] = NONE * (gx * gx + gy * gy < least * least)
    x = next_unlike(out, 1, width - 1, NONE)
    while x < width - 1:
        out[x] = direction(slope_across(above + x - 1, width), slope_down(above + x - 1, width))
        x = next_unlike(out, x + 1, width - 1, NONE)


cdef avx2_void direct_row_avx2(const uint8_t* above, Py_ssize_t width, int least, uint8_t* out) noexcept nogil:
    direct_row(above, width, least, out)


def edge_directions(const uint8_t[:, ::1] grey, int faintest):
    """The bins of Sobel's gradient, which points to the light side; NO_EDGE where it is below `faintest`."""
    result = np.full((grey.shape[0], grey.shape[1]), NONE, np.uint8)
    cdef uint8_t[:, ::1] out = result
    cdef Py_ssize_t y, width = grey.shape[1]
    cdef int least = min(max(faintest, 1), 2000)
    if not width:
        return result
    with nogil:
        for y in range(1, grey.shape[0] - 1):
            if avx2():
                direct_row_avx2(&grey[y - 1, 0], width, least, &out[y, 0])
            else:
                direct_row(&grey[y - 1, 0], width, least, &out[y, 0])
    return result


cdef inline void tally(const uint8_t* row, Py_ssize_t width, int change, uint8_t* columns,
                       uint8_t* edges) noexcept nogil:
    """Add a row to the histogram of each column, and to its number of `edges`, or take it away."""
    cdef Py_ssize_t x = next_unlike(row, 0, width, NONE)
    while x < width:
        if row[x] < 64:
            columns[x * COUNTS + (row[x] >> 4)] += change
            columns[x * COUNTS + CORNER_BINS + (row[x] & 15)] += change
            edges[x] += change
        x = next_unlike(row, x + 1, width, NONE)


cdef inline uint8_t summed(const uint8_t* count) noexcept nogil:
    """Over five columns."""
    return count[0] + count[COUNTS] + count[2 * COUNTS] + count[3 * COUNTS] + count[4 * COUNTS]


cdef inline uint8_t features_of(const uint8_t* area, int edges, const float* models, float least) noexcept nogil:
    """Equation 3 for the eight models side by side."""
    cdef float[8] similarities
    cdef uint8_t[COUNTS] counts
    cdef float[COUNTS] shares
    cdef float[8 * BINS] overlaps
    cdef int k, feature, found = 0
    memset(similarities, 0, sizeof(similarities))
    for k in range(COUNTS):
        counts[k] = summed(area + k)
    for k in range(COUNTS):
        shares[k] = <float> counts[k] / edges
    for k in range(BINS):  # apart from the sums, or the compiler takes several bins at once and transposes them
        for feature in range(8):
            overlaps[8 * k + feature] = shares[k]
    for k in range(8 * BINS):
        overlaps[k] = min(overlaps[k], models[k])
    for k in range(BINS):
        for feature in range(8):
            similarities[feature] += overlaps[8 * k + feature]
    for feature in range(8):
        found |= (similarities[feature] > least) << feature
    return found


cdef inline void mark_row(const uint8_t* columns, const uint8_t* edges, Py_ssize_t count, const float* models,
                          float least, uint8_t* out) noexcept nogil:
    """The points of `count` areas."""
    cdef Py_ssize_t x
    cdef uint8_t total
    for x in range(count):
        total = edges[x] + edges[x + 1] + edges[x + 2] + edges[x + 3] + edges[x + 4]
        out[x] = total if total >= FEWEST_EDGES else 0
    x = next_unlike(out, 0, count, 0)
    while x < count:
        out[x] = features_of(columns + x * COUNTS, out[x], models, least)
        x = next_unlike(out, x + 1, count, 0)


cdef avx2_void mark_row_avx2(const uint8_t* columns, const uint8_t* edges, Py_ssize_t count, const float* models,
                             float least, uint8_t* out) noexcept nogil:
    mark_row(columns, edges, count, models, least, out)


def find_points(const uint8_t[:, ::1] directions, const float[:, ::1] models, float least):
    """An image with bit i set where the area round a pixel is more than `least` like column i of `models`."""
    if models.shape[0] != BINS or models.shape[1] != 8:
        raise ValueError(f"there are eight models of {BINS} bins")
    cdef Arena arena = Arena(NULL)
    cdef Py_ssize_t y, width = directions.shape[1]
    result = np.zeros((directions.shape[0], width), np.uint8)
    cdef uint8_t[:, ::1] out = result
    if width < 5:
        return result
    cdef uint8_t* columns = <uint8_t*> take_zeros(&arena, width * (COUNTS + 1))
    cdef uint8_t* edges = columns + width * COUNTS
    with nogil:
        for y in range(directions.shape[0]):
            tally(&directions[y, 0], width, 1, columns, edges)
            if y < 4:
                continue
            if avx2():
                mark_row_avx2(columns, edges, width - 4, &models[0, 0], least, &out[y - 2, 2])
            else:
                mark_row(columns, edges, width - 4, &models[0, 0], least, &out[y - 2, 2])
            tally(&directions[y - 4, 0], width, -1, columns, edges)
    release(&arena, NULL)
    return result
