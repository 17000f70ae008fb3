"""Copies a decoder's pixels upright, tile by tile, so that a turned image is not read against the cache."""

import numpy as np

from libc.stdint cimport uint8_t
from libc.string cimport memcpy

from camocr._ext.base.common cimport prefetch


cdef enum:
    TILE = 64
    SQUARE = 16  # the side of one that fits a processor's registers
    ACROSS = TILE // SQUARE
    FETCHED = TILE // (ACROSS * ACROSS)  # rows, with each square


# Where the stored pixel (x, y) goes: origin + x * across + y * down.
cdef struct Target:
    uint8_t* origin
    Py_ssize_t across
    Py_ssize_t down


cdef inline void shuffle(const uint8_t* pixels, uint8_t* out) noexcept nogil:
    cdef int k
    for k in range(SQUARE * SQUARE // 2):
        out[2 * k], out[2 * k + 1] = pixels[k], pixels[k + SQUARE * SQUARE // 2]


cdef inline void transpose_square(const uint8_t* source, Py_ssize_t stride, uint8_t* out,
                                  Py_ssize_t out_stride) noexcept nogil:
    """A perfect shuffle turns the bits of each pixel's place by one, so four of them exchange its row and column."""
    cdef uint8_t[SQUARE * SQUARE] square, shuffled
    cdef int k
    for k in range(SQUARE):
        memcpy(square + k * SQUARE, source + k * stride, SQUARE)
    shuffle(square, shuffled)
    shuffle(shuffled, square)
    shuffle(square, shuffled)
    shuffle(shuffled, square)
    for k in range(SQUARE):
        memcpy(out + k * out_stride, square + k * SQUARE, SQUARE)


cdef void transpose(const uint8_t* source, Py_ssize_t stride, Target to) noexcept nogil:
    """The processor follows too few rows at once, so each square fetches some rows of a later tile."""
    cdef Py_ssize_t square, row, column, k, last = (TILE - 1) * (to.down < 0)
    cdef uint8_t* out = to.origin + last * to.down
    for square in range(ACROSS * ACROSS):
        row, column = square // ACROSS * SQUARE, square % ACROSS * SQUARE
        for k in range(square * FETCHED, (square + 1) * FETCHED):
            prefetch(source + k * stride + 2 * TILE)
            prefetch(out + (k + TILE) * to.across)
            prefetch(out + (k + TILE) * to.across + TILE - 1)
        transpose_square(source + (last + row * to.down) * stride + column, to.down * stride,
                         out + column * to.across + row, to.across)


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
    cdef int channels = stored.shape[2], kept = min(channels, 3)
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
    cdef bint by_tiles = swaps and channels == 1 and min(width, height) >= TILE
    with nogil:
        while y < height:
            x, y = 0, min(y, height - TILE) if by_tiles else y  # the last tiles overlap their neighbours
            while x < width:
                x = min(x, width - TILE) if by_tiles else x
                to.origin = corner + x * to.across + y * to.down
                if by_tiles:
                    transpose(&stored[y, x, 0], stride, to)
                else:
                    copy_tile(&stored[y, x, 0], stride, min(span, width - x), min(TILE, height - y), channels, to)
                x += span
            y += TILE
    return result
