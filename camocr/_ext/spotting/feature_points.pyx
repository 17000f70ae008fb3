"""Corners and curves, found by histograms of edge directions in 5 by 5 areas (Iwamura et al., Section 2)."""

import numpy as np

from libc.math cimport fabsf
from libc.stdint cimport uint8_t, uint16_t
from libc.string cimport memset

from camocr._ext.base.common cimport Arena, release, take

cdef enum:
    CORNER_BINS = 4
    BINS = 20  # four for corners, and then sixteen for curves
    COUNTS = 32  # the bins, the number of edge pixels, and padding to one vector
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


def edge_directions(const uint8_t[:, ::1] grey, int faintest):
    """The bins of Sobel's gradient, which points to the light side; NO_EDGE where it is below `faintest`."""
    result = np.full((grey.shape[0], grey.shape[1]), NONE, np.uint8)
    cdef uint8_t[:, ::1] out = result
    cdef Py_ssize_t x, y
    cdef int gx, gy, least = min(max(faintest, 1), 2000)
    with nogil:
        for y in range(1, grey.shape[0] - 1):
            for x in range(1, grey.shape[1] - 1):
                above, here, below = &grey[y - 1, x - 1], &grey[y, x - 1], &grey[y + 1, x - 1]
                gx = above[2] + 2 * here[2] + below[2] - above[0] - 2 * here[0] - below[0]
                gy = below[0] + 2 * below[1] + below[2] - above[0] - 2 * above[1] - above[2]
                if gx * gx + gy * gy >= least * least:
                    out[y, x] = direction(gx, gy)
    return result


cdef inline void tally(const uint8_t* row, Py_ssize_t width, int change, uint8_t* columns) noexcept nogil:
    cdef Py_ssize_t x
    for x in range(width):
        if row[x] < 64:
            columns[x * COUNTS + (row[x] >> 4)] += change
            columns[x * COUNTS + CORNER_BINS + (row[x] & 15)] += change
            columns[x * COUNTS + BINS] += change


cdef inline uint8_t summed(const uint8_t* count) noexcept nogil:
    """Over five columns."""
    return count[0] + count[COUNTS] + count[2 * COUNTS] + count[3 * COUNTS] + count[4 * COUNTS]


cdef inline uint8_t features_of(const uint8_t* counts, const float* models, float least) noexcept nogil:
    """Equation 3 for the eight models side by side."""
    cdef float[8] similarities
    cdef float[BINS] shares
    cdef int k, feature, found = 0
    memset(similarities, 0, sizeof(similarities))
    for k in range(BINS):
        shares[k] = <float> counts[k] / counts[BINS]
    for k in range(BINS):
        for feature in range(8):
            similarities[feature] += min(shares[k], models[8 * k + feature])
    for feature in range(8):
        found |= (similarities[feature] > least) << feature
    return found


def find_points(const uint8_t[:, ::1] directions, const float[:, ::1] models, float least):
    """An image with bit i set where the area round a pixel is more than `least` like column i of `models`."""
    if models.shape[0] != BINS or models.shape[1] != 8:
        raise ValueError(f"there are eight models of {BINS} bins")
    cdef Arena arena = Arena(NULL)
    cdef Py_ssize_t x, y, k, width = directions.shape[1]
    cdef uint8_t[COUNTS] counts
    result = np.zeros((directions.shape[0], width), np.uint8)
    cdef uint8_t[:, ::1] out = result
    if not width:
        return result
    cdef uint8_t* columns = <uint8_t*> memset(take(&arena, width * COUNTS), 0, width * COUNTS)
    with nogil:
        for y in range(directions.shape[0]):
            tally(&directions[y, 0], width, 1, columns)
            if y < 4:
                continue
            for x in range(width - 4):
                area = columns + x * COUNTS
                if summed(area + BINS) >= FEWEST_EDGES:
                    for k in range(COUNTS):
                        counts[k] = summed(area + k)
                    out[y - 2, x + 2] = features_of(counts, &models[0, 0], least)
            tally(&directions[y - 4, 0], width, -1, columns)
    release(&arena, NULL)
    return result
