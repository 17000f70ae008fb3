"""Measures a label image along turned or sheared axes."""

import numpy as np

from libc.math cimport INFINITY, cos, sin
from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.string cimport memset

from camocr._ext.base.common cimport Arena, release, take
from camocr._ext.base.piece cimport Span, checked_spans


def turned_extents(const int32_t[:, ::1] labels, const int32_t[:, ::1] spans, double angle):
    """Left, top, right and bottom of each span, along axes turned clockwise by `angle` radians."""
    cdef const Span* pieces = checked_spans(labels, spans)
    result = np.empty((spans.shape[0], 4), np.float32)
    cdef float[:, ::1] out = result
    cdef float ux = cos(angle), uy = sin(angle), along, down, left, top, right, bottom
    cdef Py_ssize_t k, x, y
    cdef int step
    cdef Span span
    with nogil:
        for k in range(spans.shape[0]):
            span, left, top, right, bottom = pieces[k], INFINITY, INFINITY, -INFINITY, -INFINITY
            for y in range(span.y0, span.y1):
                for step in range(-1, 2, 2):  # only a row's outermost pixels can be extremes
                    x = span.x0 if step > 0 else span.x1 - 1
                    while span.x0 <= x < span.x1 and not span.first <= labels[y, x] <= span.last:
                        x += step
                    if not span.x0 <= x < span.x1:
                        break
                    along = (x + <float> 0.5) * ux + (y + <float> 0.5) * uy
                    down = (y + <float> 0.5) * ux - (x + <float> 0.5) * uy
                    left, top, right, bottom = min(left, along), min(top, down), max(right, along), max(bottom, down)
            out[k, 0], out[k, 1], out[k, 2], out[k, 3] = left - 0.5, top - 0.5, right + 0.5, bottom + 0.5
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
    if not width:
        return result
    cdef int32_t* counts = <int32_t*> take(&arena, (width + 2 * height + 1) * sizeof(int32_t))
    with nogil:
        for k in range(shears.shape[0]):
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
