"""Candidate ink of either polarity: pixels well to one side of the mean of their 24 by 24 surroundings."""

import numpy as np

from libc.stdint cimport int16_t, uint8_t, uint16_t, uint32_t, uint64_t

from camocr._ext.base.common cimport Arena, Plane, plane_of, prefetch, release, take
from camocr._ext.base.simd cimport avx2, avx2_void, loops
from camocr._ext.ink.labelling cimport Bits, new_bits


cdef enum:
    MARGIN = 3
    DEPTH = 70  # 256ths of the way from the mean to the extreme: about half way from the ground to the ink
    LOPSIDED = 3  # ink lies far from the mean; a side this many times nearer than the other is the ground


# The statistics of one band's blocks with those above and below them, and of each block on its own.
cdef struct Scratch:
    uint8_t* low
    uint8_t* high
    uint16_t* total
    uint8_t* lows
    uint8_t* highs
    uint16_t* sums


cdef void survey_band(const Plane* grey, Py_ssize_t top, uint8_t* lows, uint8_t* highs, uint16_t* sums) noexcept nogil:
    """The blocks of eight rows. The last are filled up by repeating the border."""
    cdef const uint8_t* rows[BLOCK]
    cdef uint8_t[BLOCK][BLOCK] last
    cdef Py_ssize_t whole = grey.width // BLOCK
    cdef int r, k
    for r in range(BLOCK):
        rows[r] = grey.data + min(top + r, grey.height - 1) * grey.width
    loops.survey(rows, whole, lows, highs, sums)
    if grey.width % BLOCK:
        for r in range(BLOCK):
            for k in range(BLOCK):
                last[r][k] = rows[r][min(whole * BLOCK + k, grey.width - 1)]
            rows[r] = last[r]
        loops.survey(rows, 1, lows + whole, highs + whole, sums + whole)


cdef inline void fill_blocks(const Plane* grey, Surroundings around, Scratch scratch) noexcept nogil:
    cdef Py_ssize_t width = around.width, height = around.height, x, y, k, up, down
    low, high, total = scratch.low, scratch.high, scratch.total
    lows, highs, sums = scratch.lows, scratch.highs, scratch.sums
    for y in range(height):
        survey_band(grey, y * BLOCK, lows + y * width, highs + y * width, sums + y * width)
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
            around.darkest[k + x] = min(low[x], low[x + 1], low[x + 2])
        for x in range(width):
            around.mean[k + x] = (total[x] + total[x + 1] + total[x + 2] + 288) // 576
        for x in range(width):
            around.lightest[k + x] = max(high[x], high[x + 1], high[x + 2])


cdef avx2_void fill_blocks_avx2(const Plane* grey, Surroundings around, Scratch scratch) noexcept nogil:
    fill_blocks(grey, around, scratch)


cdef int survey_blocks(Arena* arena, const Plane* grey, Surroundings* around) except -1 nogil:
    cdef Py_ssize_t width = (grey.width + BLOCK - 1) // BLOCK, height = (grey.height + BLOCK - 1) // BLOCK
    cdef Py_ssize_t size = width * height
    around[0] = Surroundings(<uint8_t*> take(arena, size), <uint8_t*> take(arena, size), <uint8_t*> take(arena, size),
                             width, height)
    cdef void* mark = arena.newest
    cdef Py_ssize_t span = width + 2
    cdef Scratch scratch = Scratch(<uint8_t*> take(arena, span), <uint8_t*> take(arena, span),
                                   <uint16_t*> take(arena, 2 * span), <uint8_t*> take(arena, size),
                                   <uint8_t*> take(arena, size), <uint16_t*> take(arena, 2 * size))
    if avx2():
        fill_blocks_avx2(grey, around[0], scratch)
    else:
        fill_blocks(grey, around[0], scratch)
    release(arena, mark)
    return 0


cdef object ranges_of(const Surroundings* around):
    """From the darkest grey to the lightest, as an image of the blocks."""
    cdef Surroundings own = around[0]
    result = np.empty((own.height, own.width), np.uint8)
    cdef uint8_t* out = <uint8_t*> plane_of(result).data
    cdef Py_ssize_t k
    for k in range(own.width * own.height):
        out[k] = own.lightest[k] - own.darkest[k]
    return result


cdef inline void set_limits(const uint8_t* far, const uint8_t* mean, const uint8_t* near, Py_ssize_t count,
                            uint8_t flip, int least, uint64_t* limits, uint8_t* inked) noexcept nogil:
    """Eight equal bytes for each block of a band. `flip` inverts the greys of light ink."""
    cdef Py_ssize_t x
    cdef int16_t reach, limit, any_ink = 0, floor = least
    for x in range(count):
        reach = (mean[x] ^ flip) - (far[x] ^ flip)
        limit = max(<int16_t> ((mean[x] ^ flip) - MARGIN - (<int16_t> (reach * DEPTH) >> 8)), <int16_t> 0)
        limit = limit if (reach >= floor) & (LOPSIDED * reach > (near[x] ^ flip) - (mean[x] ^ flip)) else 0
        any_ink |= limit
        limits[x] = <uint64_t> <uint32_t> (<uint32_t> (limit ^ flip) * 0x01010101U) * 0x100000001ULL
    inked[0] = any_ink != 0


cdef avx2_void set_limits_avx2(const uint8_t* far, const uint8_t* mean, const uint8_t* near, Py_ssize_t count,
                               uint8_t flip, int least, uint64_t* limits, uint8_t* inked) noexcept nogil:
    set_limits(far, mean, near, count, flip, least, limits, inked)


cdef int threshold_locally(Arena* arena, const Plane* grey, const Surroundings* around, bint light, int least,
                           Bits* ink) except -1 nogil:
    """There is no ink where the extreme is less than `least` from the mean."""
    new_bits(arena, grey.width, grey.height, ink)
    cdef uint64_t* limits = <uint64_t*> take(arena, around.width * BLOCK)
    cdef const uint8_t* far = around.lightest if light else around.darkest
    cdef const uint8_t* near = around.darkest if light else around.lightest
    cdef uint64_t none = -<uint64_t> light
    cdef Py_ssize_t y, band, k, first, stop, start
    cdef uint8_t inked
    for band in range(around.height):
        k = band * around.width
        if avx2():
            set_limits_avx2(far + k, around.mean + k, near + k, around.width, 255 * light, least, limits, &inked)
        else:
            set_limits(far + k, around.mean + k, near + k, around.width, 255 * light, least, limits, &inked)
        if not inked:
            continue
        first, stop = 0, around.width
        while limits[first] == none:
            first += 1
        while limits[stop - 1] == none:
            stop -= 1
        start = first * BLOCK // 64 * 64
        stop = min((stop * BLOCK + 63) // 64 * 64, grey.width)
        for y in range(band * BLOCK, min(band * BLOCK + BLOCK, grey.height)):
            row, own = grey.data + y * grey.width + start, <const uint8_t*> limits + start
            words = ink.words + y * ink.stride + start // 64
            for k in range((stop - start) // 64):  # a large photograph is no longer in the cache
                prefetch(row + 2 * grey.width + 64 * k)
            loops.less(own if light else row, row if light else own, stop - start, words)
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
