"""Clears the ink under lines that are already read, so that no other level or polarity labels it again."""

import numpy as np

from libc.math cimport INFINITY
from libc.stdint cimport uint8_t, uint64_t
from libc.string cimport memset

from camocr._ext.base.common cimport Arena, clamp, release
from camocr._ext.ink.labelling cimport new_bits


cdef inline void clear_row(uint64_t* words, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    cdef uint64_t every = ~(<uint64_t> 0), before = ~(every << (start & 63)), beyond = every << (stop & 63)
    cdef Py_ssize_t k
    if start >> 6 == stop >> 6:
        words[start >> 6] &= before | beyond
        return
    words[start >> 6] &= before
    words[stop >> 6] &= beyond
    for k in range((start >> 6) + 1, stop >> 6):
        words[k] = 0


cdef void erase_band(const Band* band, float scale, Bits* ink) noexcept nogil:
    """The pixels whose centres lie inside it."""
    cdef Knot a = band.start, b = band.stop
    cdef float[5] xs = [a.x - a.dx / 2, b.x - b.dx / 2, b.x + b.dx / 2, a.x + a.dx / 2, a.x - a.dx / 2]
    cdef float[5] ys = [a.y - a.dy / 2, b.y - b.dy / 2, b.y + b.dy / 2, a.y + a.dy / 2, a.y - a.dy / 2]
    cdef float[4] slopes
    cdef float half = 0.5, left, right, x, middle
    cdef Py_ssize_t y
    cdef int k
    for k in range(5):
        xs[k], ys[k] = xs[k] * scale, ys[k] * scale
    for k in range(4):
        slopes[k] = (xs[k + 1] - xs[k]) / (ys[k + 1] - ys[k]) if ys[k + 1] != ys[k] else 0
    cdef Py_ssize_t first = <Py_ssize_t> clamp(min(ys[0], ys[1], ys[2], ys[3]) + half, 0, 2e9)
    cdef Py_ssize_t stop = <Py_ssize_t> clamp(max(ys[0], ys[1], ys[2], ys[3]) + half, 0, 2e9)
    for y in range(first, min(stop, ink.height)):
        left, right, middle = INFINITY, -INFINITY, y + half
        for k in range(4):
            if (ys[k] <= middle) != (ys[k + 1] <= middle):
                x = xs[k] + slopes[k] * (middle - ys[k]) + half
                left, right = min(left, x), max(right, x)
        if left < right:
            clear_row(ink.words + y * ink.stride, min(<Py_ssize_t> clamp(left, 0, 2e9), ink.width),
                      min(<Py_ssize_t> clamp(right, 0, 2e9), ink.width))


cdef void erase(const Explained* explained, int level, Bits* ink) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(explained.count):
        erase_band(&explained.bands[k], <float> 1 / (1 << level), ink)


def unexplained_ground(bands, int level, Py_ssize_t width, Py_ssize_t height):
    """A boolean image of a level, false under these bands: rows of two knots each."""
    cdef const float[:, ::1] rows = np.ascontiguousarray(bands, np.float32)
    if rows.shape[1] * sizeof(float) != sizeof(Band) or not np.isfinite(rows).all() or not 0 <= level < 31:
        raise ValueError("a band is eight finite numbers, and a level is from 0 to 30")
    result = np.empty((height, width), np.uint8)
    cdef uint8_t[:, ::1] out = result
    cdef Explained explained = Explained(NULL, rows.shape[0], rows.shape[0])
    if explained.count:
        explained.bands = <Band*> &rows[0, 0]
    cdef Arena arena = Arena(NULL)
    cdef Bits bits
    cdef Py_ssize_t x, y
    try:
        new_bits(&arena, width, height, &bits)
        memset(bits.words, -1, bits.stride * height * sizeof(uint64_t))
        erase(&explained, level, &bits)
        for y in range(height):
            for x in range(width):
                out[y, x] = bits.words[y * bits.stride + (x >> 6)] >> (x & 63) & 1
    finally:
        release(&arena, NULL)
    return result.view(bool)
