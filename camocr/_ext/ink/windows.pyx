"""Maxima, minima and means of square windows, for the small arrays that hold a value for each block."""

import numpy as np

from libc.stdint cimport uint8_t


cdef inline void three_way(const uint8_t* a, const uint8_t* b, const uint8_t* c, Py_ssize_t count,
                           uint8_t* out) noexcept nogil:
    cdef Py_ssize_t x
    for x in range(count):
        out[x] = max(a[x], b[x], c[x])


cdef void widen(uint8_t* values, uint8_t* spare, Py_ssize_t width, Py_ssize_t height, Py_ssize_t step) noexcept nogil:
    """Each value becomes the highest of itself and those `step` away, where the border stands for what lies beyond."""
    cdef Py_ssize_t x, y, edge = min(step, width), inner = max(width - 2 * step, 0)
    cdef uint8_t* row
    cdef uint8_t* out
    for y in range(height):
        three_way(values + max(y - step, 0) * width, values + y * width, values + min(y + step, height - 1) * width,
                  width, spare + y * width)
    for y in range(height):
        row, out = spare + y * width, values + y * width
        for x in range(edge):
            out[x] = max(row[0], row[x], row[min(x + step, width - 1)])
        if inner:
            three_way(row, row + step, row + 2 * step, inner, out + step)
        for x in range(edge + inner, width):
            out[x] = max(row[x - step], row[x], row[width - 1])


def window_extremes(const uint8_t[:, ::1] values, Py_ssize_t radius, bint lowest):
    """The highest, or the lowest, within `radius` of each place. Windows treble, so the cost is its logarithm."""
    cdef Py_ssize_t k, step, reach = 0, height = values.shape[0], width = values.shape[1]
    result = np.empty((height, width), np.uint8)
    if not result.size:
        return result
    cdef uint8_t[:, ::1] view = result, spare = np.empty_like(result)
    cdef uint8_t* out = &view[0, 0]
    cdef const uint8_t* source = &values[0, 0]
    cdef uint8_t flip = 255 * lowest
    with nogil:
        for k in range(width * height):
            out[k] = source[k] ^ flip
        while reach < radius:
            step = min(2 * reach + 1, radius - reach)
            widen(out, &spare[0, 0], width, height, step)
            reach += step
        for k in range(width * height * lowest):
            out[k] = ~out[k]
    return result


def window_means(const float[:, ::1] values):
    """The mean of each 3 by 3 window, with the border repeated."""
    cdef Py_ssize_t x, y, height = values.shape[0], width = values.shape[1]
    result = np.empty((height, width), np.float32)
    if not result.size:
        return result
    cdef float[:, ::1] view = result
    cdef float[::1] padded = np.empty(width + 2, np.float32)
    cdef float* sums = &padded[0]
    with nogil:
        for y in range(height):
            above, row, below = &values[max(y - 1, 0), 0], &values[y, 0], &values[min(y + 1, height - 1), 0]
            for x in range(width):
                sums[x + 1] = row[x] + above[x] + below[x]
            sums[0], sums[width + 1], out = sums[1], sums[width], &view[y, 0]
            for x in range(width):
                out[x] = (sums[x + 1] + sums[x] + sums[x + 2]) * <float> (1.0 / 9)
    return result
