"""Reduces a grey image to any size, with a Hamming window as wide as two of its new pixels."""

import numpy as np

from libc.stdint cimport int32_t, uint8_t, uint16_t, uint32_t
from libc.string cimport memset

cdef enum:
    WHOLE = 256  # the sum of a pixel's weights along one axis
    FEWEST_TAPS = 4  # which is all that a reduction by up to a half needs


cdef tuple taps_of(Py_ssize_t old, Py_ssize_t new):
    """The first old pixel of each new one, and the weights of those from there on. Beyond the image they are 0."""
    reach = max(old / <double> new, 1)
    middles = (np.arange(new) + 0.5) * old / new
    firsts = np.floor(middles - reach + 0.5).clip(0).astype(np.int32)
    places = firsts[:, None] + np.arange(max(int(np.ceil(2 * reach)), FEWEST_TAPS))
    offsets = (places + 0.5 - middles[:, None]) / reach
    weights = np.sinc(offsets) * (0.54 + 0.46 * np.cos(np.pi * offsets)) * ((np.abs(offsets) < 1) & (places < old))
    sums = np.rint(weights.cumsum(1) * (<int> WHOLE / weights.sum(1, keepdims=True)))
    return firsts, np.diff(sums, prepend=0).astype(np.uint16)


cdef inline void blend_along(const uint16_t* row, const int32_t* firsts, const uint16_t* weights, Py_ssize_t taps,
                             Py_ssize_t width, uint8_t* out) noexcept nogil:
    cdef Py_ssize_t x, k
    cdef uint32_t total
    for x in range(width):
        total = WHOLE * WHOLE // 2
        for k in range(taps):
            total += row[firsts[x] + k] * weights[x * taps + k]
        out[x] = total // (WHOLE * WHOLE)


def reduced_to(const uint8_t[:, ::1] grey, Py_ssize_t height, Py_ssize_t width):
    cdef Py_ssize_t old_height = grey.shape[0], old_width = grey.shape[1], x, y, k
    if min(height, width, old_height, old_width) < 1:
        raise ValueError("an image has at least one pixel")
    cdef const int32_t[::1] tops, lefts
    cdef const uint16_t[:, ::1] down, along
    tops, down = taps_of(old_height, height)
    lefts, along = taps_of(old_width, width)
    result = np.empty((height, width), np.uint8)
    cdef uint8_t[:, ::1] out = result
    cdef uint16_t[::1] sums = np.zeros(old_width + along.shape[1], np.uint16)
    cdef uint16_t* row = &sums[0]
    cdef uint16_t weight
    with nogil:
        for y in range(height):
            memset(row, 0, old_width * sizeof(uint16_t))
            for k in range(min(down.shape[1], old_height - tops[y])):
                source, weight = &grey[tops[y] + k, 0], down[y, k]
                if weight:
                    for x in range(old_width):
                        row[x] += <uint16_t> (weight * source[x])
            if along.shape[1] == FEWEST_TAPS:  # a constant count unrolls the loop
                blend_along(row, &lefts[0], &along[0, 0], FEWEST_TAPS, width, &out[y, 0])
            else:
                blend_along(row, &lefts[0], &along[0, 0], along.shape[1], width, &out[y, 0])
    return result
