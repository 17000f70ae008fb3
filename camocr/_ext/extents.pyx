"""Measures a label image along turned or sheared axes."""

import numpy as np

from libc.math cimport INFINITY, cos, sin
from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.string cimport memset

from camocr._ext.common cimport Arena, release, take


def turned_extents(const int32_t[:, ::1] labels, Py_ssize_t count, double angle):
    """Left, top, right and bottom of the labels 1 to `count`, along axes turned clockwise by `angle` radians."""
    result = np.empty((count, 4), np.float32)
    result[:] = INFINITY, INFINITY, -INFINITY, -INFINITY
    cdef float[:, ::1] out = result
    cdef float ux = cos(angle), uy = sin(angle), along, down
    cdef Py_ssize_t x, y, k, start, width = labels.shape[1]
    cdef int32_t label, any_ink
    with nogil:
        for y in range(labels.shape[0]):
            for start in range(0, width, 32):
                any_ink, row = 0, &labels[y, start]
                if start + 32 <= width:  # a fixed length vectorises
                    for k in range(32):
                        any_ink |= row[k]
                else:
                    any_ink = True
                for k in range(min(32, width - start) if any_ink else 0):
                    label, x = row[k] - 1 if row[k] > 0 else -1, start + k
                    if 0 <= label < count:
                        along = (x + <float> 0.5) * ux + (y + <float> 0.5) * uy
                        down = (y + <float> 0.5) * ux - (x + <float> 0.5) * uy
                        out[label, 0], out[label, 2] = min(out[label, 0], along), max(out[label, 2], along)
                        out[label, 1], out[label, 3] = min(out[label, 1], down), max(out[label, 3], down)
    result += np.array([-0.5, -0.5, 0.5, 0.5], np.float32)
    return result


def shear_sharpness(const uint8_t[:, ::1] ink, const double[::1] shears):
    """For each shear, in columns to the right a row down, the sum of the squared projection along it."""
    cdef Arena arena = Arena(NULL)
    cdef Py_ssize_t k, x, y, width = ink.shape[1], height = ink.shape[0]
    cdef int64_t total
    if not (np.abs(shears) <= 1).all():
        raise ValueError("a shear is at most one column a row")
    result = np.zeros(shears.shape[0], np.int64)
    cdef int64_t[::1] out = result
    cdef int32_t* counts = <int32_t*> take(&arena, (width + 2 * height + 1) * sizeof(int32_t))
    with nogil:
        for k in range(shears.shape[0] if width else 0):
            memset(counts, 0, (width + 2 * height + 1) * sizeof(int32_t))
            for y in range(height):
                shifted, row = counts + <Py_ssize_t> (height - shears[k] * y + 0.5), &ink[y, 0]
                for x in range(width):
                    shifted[x] += row[x] != 0
            total = 0
            for x in range(width + 2 * height + 1):
                total += <int64_t> counts[x] * counts[x]
            out[k] = total
    release(&arena, NULL)
    return result
