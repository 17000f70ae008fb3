"""Feature points vote for where a character is (Iwamura et al., Section 3.2).

Spreading the points over discs of radius r, and then looking each voting vector up, gives the paper's sum.
"""

import numpy as np

from libc.math cimport sqrt
from libc.stdint cimport int32_t, uint8_t

from camocr._ext.base.common cimport Arena, release, take


def spread_points(const uint8_t[:, ::1] points, double radius):
    """Each pixel gets the bits of all the points within `radius` of it."""
    if not 0 <= radius <= 1000:
        raise ValueError("the radius is from 0 to 1000 pixels")
    cdef Py_ssize_t x, y, dy, dx, half, reach = <Py_ssize_t> radius, height = points.shape[0], width = points.shape[1]
    result = np.zeros((height, width), np.uint8)
    cdef uint8_t[:, ::1] out = result
    with nogil:
        for y in range(height if width else 0):
            for dy in range(max(-reach, -y), min(reach + 1, height - y)):
                half, source, target = <Py_ssize_t> sqrt(radius * radius - dy * dy), &points[y + dy, 0], &out[y, 0]
                for dx in range(-half, half + 1):
                    for x in range(max(-dx, 0), min(width - dx, width)):
                        target[x] |= source[x + dx]
    return result


def count_votes(const uint8_t[:, ::1] spread, const int32_t[:, ::1] vectors, Py_ssize_t rows, Py_ssize_t columns,
                Py_ssize_t stride=1, double least=0):
    """The share of the `vectors` (x, y, feature) that are met, for an origin at every `stride`-th pixel.

    Shares below `least` are given as 0, which lets most places be left after a few vectors.
    """
    cdef Py_ssize_t x, y, k, misses, count = vectors.shape[0], width = spread.shape[1]
    if vectors.shape[1] != 3 or not count or stride < 1 or rows < 1 or columns < 1 or not 0 <= least <= 1:
        raise ValueError("expected some vectors of three values, a grid of origins and a share")
    for k in range(count):
        if not (0 <= vectors[k, 0] < width - (columns - 1) * stride and 0 <= vectors[k, 2] < 8
                and 0 <= vectors[k, 1] < spread.shape[0] - (rows - 1) * stride):
            raise ValueError("a vector leads outside the image, or names no feature")
    result = np.zeros((rows, columns), np.float32)
    cdef float[:, ::1] out = result
    cdef Py_ssize_t allowed = <Py_ssize_t> ((1 - least) * count + 1e-6)
    cdef Arena arena = Arena(NULL)
    cdef Py_ssize_t* offsets = <Py_ssize_t*> take(&arena, count * (sizeof(Py_ssize_t) + 1))
    cdef uint8_t* bits = <uint8_t*> (offsets + count)
    with nogil:
        for k in range(count):
            offsets[k], bits[k] = vectors[k, 1] * width + vectors[k, 0], 1 << vectors[k, 2]
        for y in range(rows):
            for x in range(columns):
                origin, misses = &spread[y * stride, x * stride], 0
                for k in range(count):
                    misses += not origin[offsets[k]] & bits[k]
                    if misses > allowed:
                        break
                else:
                    out[y, x] = <float> (count - misses) / count
    release(&arena, NULL)
    return result
