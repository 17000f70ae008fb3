"""Copies a decoder's pixels upright, tile by tile, so that a turned image is not read against the cache."""

import numpy as np

from libc.stdint cimport uint8_t, uint64_t
from libc.string cimport memcpy


cdef enum:
    TILE = 64


# Where the stored pixel (x, y) goes: origin + x * across + y * down.
cdef struct Target:
    uint8_t* origin
    Py_ssize_t across
    Py_ssize_t down


cdef inline void exchange(uint64_t* rows, int first, int step, uint64_t mask) noexcept nogil:
    cdef uint64_t moved = (rows[first] >> 8 * step ^ rows[first + step]) & mask
    rows[first] ^= moved << 8 * step
    rows[first + step] ^= moved


cdef inline void transpose_eight(const uint8_t* source, Py_ssize_t stride, uint8_t* out,
                                 Py_ssize_t out_stride) noexcept nogil:
    """For little-endian machines."""
    cdef uint64_t[8] rows
    cdef int k
    for k in range(8):
        memcpy(&rows[k], source + k * stride, 8)
    for k in range(4):
        exchange(rows, 2 * k, 1, 0x00FF00FF00FF00FFULL)
    for k in range(4):
        exchange(rows, k + (k & 2), 2, 0x0000FFFF0000FFFFULL)
    for k in range(4):
        exchange(rows, k, 4, 0x00000000FFFFFFFFULL)
    for k in range(8):
        memcpy(out + k * out_stride, &rows[k], 8)


cdef void transpose_tile(const uint8_t* source, Py_ssize_t stride, Target to) noexcept nogil:
    cdef Py_ssize_t x, y, first = 7 * (to.down < 0)
    for x in range(0, TILE, 8):
        for y in range(first, TILE, 8):
            transpose_eight(source + y * stride + x, stride * to.down, to.origin + x * to.across + y * to.down,
                            to.across)


cdef void copy_tile(const uint8_t* source, Py_ssize_t stride, Py_ssize_t width, Py_ssize_t height, int channels,
                    Target to) noexcept nogil:
    cdef Py_ssize_t x, y
    for y in range(height):
        if channels == 1:
            for x in range(width):
                to.origin[x * to.across + y * to.down] = source[y * stride + x]
        else:
            for x in range(width):
                memcpy(to.origin + x * to.across + y * to.down, source + y * stride + channels * x, 3)


def upright(const uint8_t[:, :, ::1] stored, bint swaps, bint flips_x, bint flips_y):
    """The axes are swapped first, and then flipped. Of 1, 3 or 4 channels, a fourth is left out."""
    cdef Py_ssize_t height = stored.shape[0], width = stored.shape[1], x, y = 0
    cdef int channels = stored.shape[2], kept = min(channels, 3), one = 1
    if channels not in (1, 3, 4):
        raise ValueError("expected 1, 3 or 4 channels")
    result = np.empty((width, height, kept) if swaps else (height, width, kept), np.uint8)
    if not result.size:
        return result
    cdef uint8_t[:, :, ::1] out = result
    cdef uint8_t* corner = &out[(out.shape[0] - 1) * flips_y, (out.shape[1] - 1) * flips_x, 0]
    cdef Py_ssize_t right = kept * (1 - 2 * flips_x), down = kept * out.shape[1] * (1 - 2 * flips_y)
    cdef Target to = Target(NULL, down if swaps else right, right if swaps else down)
    cdef Py_ssize_t span = TILE if swaps else width, stride = channels * width
    cdef bint by_eights = swaps and channels == 1 and (<uint8_t*> &one)[0]
    with nogil:
        while y < height:
            x = 0
            while x < width:
                to.origin = corner + x * to.across + y * to.down
                if by_eights and x + TILE <= width and y + TILE <= height:
                    transpose_tile(&stored[y, x, 0], stride, to)
                else:
                    copy_tile(&stored[y, x, 0], stride, min(span, width - x), min(TILE, height - y), channels, to)
                x += span
            y += TILE
    return result
