"""Candidate ink of either polarity: pixels well to one side of the mean of their 24 by 24 surroundings."""

import numpy as np

from libc.stdint cimport uint8_t, uint16_t
from libc.string cimport memset

from camocr._ext.base.common cimport Arena, Plane, plane_of, release, take
from camocr._ext.base.simd cimport avx2, avx2_void, pack_less
from camocr._ext.ink.labelling cimport Bits, new_bits


cdef enum:
    MARGIN = 3
    DEPTH = 70  # 256ths of the way from the mean to the extreme: about half way from the ground to the ink
    LOPSIDED = 3  # ink lies far from the mean; a side this many times nearer than the other is the ground


cdef void reduce_band(const Plane* grey, Py_ssize_t top, uint8_t* low, uint8_t* high, uint16_t* total) noexcept nogil:
    """Column statistics of eight rows, padded to whole blocks by repeating the border."""
    cdef const uint8_t* rows[BLOCK]
    cdef uint8_t[64] least, most
    cdef uint16_t[64] sums
    cdef uint8_t value, lowest, highest
    cdef uint16_t added
    cdef Py_ssize_t x, start = 0, count, width = grey.width
    cdef int r
    for r in range(BLOCK):
        rows[r] = grey.data + min(top + r, grey.height - 1) * width
    while start < width:  # local buffers cannot alias the image, so the loop vectorises
        count = min(64, width - start)
        for x in range(count):
            lowest, highest, added = 255, 0, 0
            for r in range(BLOCK):
                value = rows[r][start + x]
                lowest, highest, added = min(lowest, value), max(highest, value), added + value
            least[x], most[x], sums[x] = lowest, highest, added
        for x in range(count):
            low[start + x] = least[x]
        for x in range(count):
            high[start + x] = most[x]
        for x in range(count):
            total[start + x] = sums[x]
        start += 64
    for x in range(width, width + BLOCK):
        low[x], high[x], total[x] = low[width - 1], high[width - 1], total[width - 1]


cdef inline void fill_blocks(const Plane* grey, Surroundings around, uint16_t* total, uint16_t* sums) noexcept nogil:
    cdef Py_ssize_t width = around.width, height = around.height, size = width * height, x, y, k, up, down
    cdef uint8_t* store = around.darkest
    cdef uint8_t* low = <uint8_t*> (total + grey.width + BLOCK)
    cdef uint8_t* high = low + grey.width + BLOCK
    cdef uint8_t* lows = <uint8_t*> (sums + size)
    cdef uint8_t* highs = lows + size
    cdef uint8_t lowest, highest
    cdef uint16_t added
    for y in range(height):
        reduce_band(grey, y * BLOCK, low, high, total)
        for x in range(width):
            lowest = 255
            for k in range(BLOCK):
                lowest = min(lowest, low[x * BLOCK + k])
            lows[y * width + x] = lowest
        for x in range(width):
            highest = 0
            for k in range(BLOCK):
                highest = max(highest, high[x * BLOCK + k])
            highs[y * width + x] = highest
        for x in range(width):
            added = 0
            for k in range(BLOCK):
                added += total[x * BLOCK + k]
            sums[y * width + x] = added
    for y in range(height):
        k, up, down = y * width, max(y - 1, 0) * width, min(y + 1, height - 1) * width
        for x in range(width):
            low[x + 1] = min(lows[up + x], lows[k + x], lows[down + x])
        for x in range(width):
            high[x + 1] = max(highs[up + x], highs[k + x], highs[down + x])
        for x in range(width):
            total[x + 1] = sums[up + x] + sums[k + x] + sums[down + x]
        low[0], high[0], total[0] = low[1], high[1], total[1]
        low[width + 1], high[width + 1], total[width + 1] = low[width], high[width], total[width]
        for x in range(width):
            store[k + x] = min(low[x], low[x + 1], low[x + 2])
        for x in range(width):
            store[size + k + x] = (total[x] + total[x + 1] + total[x + 2] + 288) // 576
        for x in range(width):
            store[2 * size + k + x] = max(high[x], high[x + 1], high[x + 2])


cdef avx2_void fill_blocks_avx2(const Plane* grey, Surroundings around, uint16_t* total, uint16_t* sums) noexcept nogil:
    fill_blocks(grey, around, total, sums)


cdef int survey_blocks(Arena* arena, const Plane* grey, Surroundings* around) except -1 nogil:
    cdef Py_ssize_t width = (grey.width + BLOCK - 1) // BLOCK, height = (grey.height + BLOCK - 1) // BLOCK
    cdef Py_ssize_t size = width * height
    cdef uint8_t* store = <uint8_t*> take(arena, 3 * size)
    around[0] = Surroundings(store, store + size, store + 2 * size, width, height)
    cdef void* mark = arena.newest
    cdef uint16_t* total = <uint16_t*> take(arena, 4 * (grey.width + BLOCK))
    cdef uint16_t* sums = <uint16_t*> take(arena, 4 * size)
    if avx2():
        fill_blocks_avx2(grey, around[0], total, sums)
    else:
        fill_blocks(grey, around[0], total, sums)
    release(arena, mark)
    return 0


cdef int threshold_locally(Arena* arena, const Plane* grey, const Surroundings* around, bint light, int least,
                           Bits* ink) except -1 nogil:
    """There is no ink where the extreme is less than `least` from the mean."""
    new_bits(arena, grey.width, grey.height, ink)
    cdef uint8_t* limits = <uint8_t*> take(arena, around.width * BLOCK)
    cdef Py_ssize_t x, y, band, k
    cdef int reach, opposite, depth
    for band in range(around.height):
        for x in range(around.width):
            k = band * around.width + x
            reach, opposite = around.mean[k] - around.darkest[k], around.lightest[k] - around.mean[k]
            if light:
                reach, opposite = opposite, reach
            depth = MARGIN + (reach * DEPTH >> 8) if reach >= least and LOPSIDED * reach > opposite else 255
            memset(limits + x * BLOCK, min(around.mean[k] + depth, 255) if light else max(around.mean[k] - depth, 0),
                   BLOCK)
        for y in range(band * BLOCK, min(band * BLOCK + BLOCK, grey.height)):
            if light:
                pack_less(limits, grey.data + y * grey.width, grey.width, ink.words + y * ink.stride)
            else:
                pack_less(grey.data + y * grey.width, limits, grey.width, ink.words + y * ink.stride)
    return 0


def candidate_ink(const uint8_t[:, ::1] grey, bint light=False, int least=12):
    """A boolean image of the dark, or the light, candidate ink."""
    cdef Arena arena = Arena(NULL)
    cdef Plane plane = plane_of(grey)
    cdef Surroundings around
    cdef Bits bits
    cdef Py_ssize_t x, y
    result = np.empty((plane.height, plane.width), np.uint8)
    cdef uint8_t[:, ::1] out = result
    if plane.data:
        try:
            with nogil:
                survey_blocks(&arena, &plane, &around)
                threshold_locally(&arena, &plane, &around, light, least, &bits)
                for y in range(plane.height):
                    for x in range(plane.width):
                        out[y, x] = bits.words[y * bits.stride + (x >> 6)] >> (x & 63) & 1
        finally:
            release(&arena, NULL)
    return result.view(bool)
