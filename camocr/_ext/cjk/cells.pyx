"""What the classifier sees of a cell: how much edge runs in each of eight directions, in each of 12×12 zones.

A cell is stretched to a square unless it is narrow, so that 日 differs from the left half of 明. Two corners of the
square lie outside any character, and hold its width and whether it stands in a column.
"""

import numpy as np

from libc.math cimport sqrtf
from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t, uint16_t
from libc.string cimport memset

from camocr._ext.base.common cimport clamp
from camocr._ext.base.mlp cimport level_of, whole_level
from camocr._ext.base.simd cimport avx2, avx2_void

STRIP_ROWS, SQUARE_ROWS, FEATURES = TALL, SQUARE, CELL_FEATURES


cdef enum:
    ZONE = TALL // ZONES  # pixels
    PADDED = TALL + ZONE  # rows of a plane, with half a zone before and after
    PLANES = DIRECTIONS * PADDED
    ZONE_ROWS = PLANES // ZONE

cdef float NARROW = 34  # columns, below which a cell is not stretched any further
cdef float FRINGE = 2.5  # columns beyond a cell's ends, that hold the edges of its outer strokes
cdef float GAIN = 44, FLOOR = 9  # weak edges become zeros, which inference skips
cdef float NOISE = 1500  # a zone's edges, in a blank cell
# A zone takes in the nearer half of each neighbour. These are the weights of its own pixels, of 8.
cdef int[ZONE] OWN_WEIGHTS = [5, 7, 7, 5]
# The direction along the strip that becomes each one of a column's upright character.
cdef int[DIRECTIONS] TURNED = [3, 2, 0, 1, 6, 4, 7, 5]


cdef inline int16_t positive(int16_t value) noexcept nogil:
    return value if value > 0 else 0


cdef inline int16_t smaller(int16_t a, int16_t b) noexcept nogil:
    return a if a < b else b


cdef inline void take_column(const uint8_t* pixels, int width, float place, int16_t* out) noexcept nogil:
    cdef float held = clamp(place - <float> 0.5, 0, width - 1)
    cdef int first = <int> held, row
    cdef uint16_t share = <uint16_t> ((held - first) * 128)
    cdef const uint8_t* a = pixels + <Py_ssize_t> first * TALL
    cdef const uint8_t* b = a + TALL * (first + 1 < width)
    for row in range(TALL):
        out[row + 1] = <uint16_t> (a[row] * (128 - share) + b[row] * share + 64) >> 7
    out[0], out[TALL + 1] = out[1], out[TALL]


cdef inline void split_edges(const int16_t* before, const int16_t* here, const int16_t* after,
                             int16_t* planes) noexcept nogil:
    """Each gradient between its two nearest directions, as the strip networks' features have it."""
    cdef int16_t x, y, wide, high
    cdef int row
    for row in range(TALL):
        x, y = after[row + 1] - before[row + 1], here[row + 2] - here[row]
        wide, high = -x if x < 0 else x, -y if y < 0 else y
        planes[row], planes[PADDED + row] = 2 * positive(x - high), 2 * positive(-x - high)
        planes[2 * PADDED + row], planes[3 * PADDED + row] = 2 * positive(y - wide), 2 * positive(-y - wide)
        planes[4 * PADDED + row], planes[5 * PADDED + row] = 3 * positive(smaller(x, y)), 3 * positive(smaller(-x, y))
        planes[6 * PADDED + row], planes[7 * PADDED + row] = 3 * positive(smaller(x, -y)), 3 * positive(smaller(-x, -y))


cdef inline void pool_columns(const uint8_t* pixels, int width, float left, float right, int16_t* sums) noexcept nogil:
    """`sums` has PLANES for each zone of columns, and for one more on each side."""
    cdef float step = max(right - left, NARROW) / SQUARE, origin = (left + right - step * (TALL - 1)) / 2
    cdef int first = <int> clamp((left - FRINGE - origin) / step + 1, 0, TALL // 2), column, k
    cdef int16_t[TALL + 2][TALL + 2] greys
    cdef int16_t[PLANES] planes
    cdef int16_t own, other
    memset(planes, 0, sizeof(planes))
    for column in range(first, TALL + 2 - first):
        take_column(pixels, width, origin + (column - 1) * step, greys[column])
    for column in range(first, TALL - first):
        split_edges(greys[column], greys[column + 1], greys[column + 2], &planes[ZONE // 2])
        own = OWN_WEIGHTS[column % ZONE]
        other, zone = 8 - own, sums + (column // ZONE + 1) * PLANES
        for k in range(PLANES):
            zone[k] += own * planes[k]
        zone += PLANES if column % ZONE >= ZONE // 2 else -PLANES
        for k in range(PLANES):
            zone[k] += other * planes[k]


cdef inline void fill_features(const uint8_t* pixels, int width, float left, float right, bint column,
                               uint8_t* features) noexcept nogil:
    cdef int16_t[(ZONES + 2) * PLANES] sums
    cdef int32_t[ZONES * ZONE_ROWS + 1] rising, falling
    cdef int32_t[CELL_FEATURES] pooled
    cdef uint8_t[CELL_FEATURES] levels
    cdef int64_t total = 1, squares = 0
    cdef int k, x, y
    memset(sums, 0, sizeof(sums))
    pool_columns(pixels, width, left, right, sums)
    for k in range(ZONES * ZONE_ROWS):
        four = &sums[PLANES + ZONE * k]
        rising[k] = four[0] + 3 * four[1] + 5 * four[2] + 7 * four[3]
        falling[k] = 7 * four[0] + 5 * four[1] + 3 * four[2] + four[3]
    for k in range(ZONES * DIRECTIONS):
        for y in range(ZONES):
            pooled[k * ZONES + y] = rising[k * (ZONES + 1) + y] + falling[k * (ZONES + 1) + y + 1]
    for k in range(CELL_FEATURES):
        total, squares = total + pooled[k], squares + <int64_t> pooled[k] * pooled[k]
    # The mean that each value weighs by itself is the contrast of a dot as of a dense character.
    cdef float gain = GAIN * GAIN / (squares / total + NOISE)
    cdef uint8_t* out = &levels[0] if column else features
    for k in range(CELL_FEATURES):
        out[k] = whole_level(<int32_t> (sqrtf(pooled[k] * gain) - FLOOR))
    if column:
        for x in range(ZONES):
            for k in range(DIRECTIONS):
                out = features + (x * DIRECTIONS + k) * ZONES
                for y in range(ZONES):
                    out[y] = levels[(y * DIRECTIONS + TURNED[k] + 1) * ZONES - 1 - x]
    for k in range(DIRECTIONS):
        features[k * ZONES] = level_of(8 * (right - left - 6 * k))
        features[CELL_FEATURES - 1 - k * ZONES] = 30 * column


cdef avx2_void fill_features_avx2(const uint8_t* pixels, int width, float left, float right, bint column,
                                  uint8_t* features) noexcept nogil:
    fill_features(pixels, width, left, right, column, features)


cdef void describe_cell(const uint8_t* pixels, int width, float left, float right, bint column,
                        uint8_t* features) noexcept nogil:
    """Zone by zone from the upright character's left; in each, direction by direction; in each, from the top."""
    if avx2():
        fill_features_avx2(pixels, width, left, right, column, features)
    else:
        fill_features(pixels, width, left, right, column, features)


cdef int checked_width(const uint8_t[:, ::1] strip) except -1:
    if strip.shape[1] != TALL or not 0 < strip.shape[0] <= 1 << 24:
        raise ValueError(f"a strip has {TALL} rows and 1 to {1 << 24} columns")
    return strip.shape[0]


def cell_features(const uint8_t[:, ::1] strip, const float[:, ::1] extents, bint column=False):
    """For each left and right end, in a strip of shape (columns, 48)."""
    cdef Py_ssize_t k
    cdef int width = checked_width(strip)
    if extents.shape[1] != 2:
        raise ValueError("a cell has two ends")
    result = np.empty((extents.shape[0], CELL_FEATURES), np.uint8)
    cdef uint8_t[:, ::1] out = result
    with nogil:
        for k in range(extents.shape[0]):
            describe_cell(&strip[0, 0], width, extents[k, 0], extents[k, 1], column, &out[k, 0])
    return result
